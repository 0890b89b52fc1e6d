/* SPDX-License-Identifier: GPL-2.0 */
/* What bindgen reads. bindgen_parameters chooses from it. */

#include <linux/backlight.h>
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/gpio/machine.h>
#include <linux/hrtimer.h>
#include <linux/i2c.h>
#include <linux/math64.h>
#include <linux/media-bus-format.h>
#include <linux/module.h>
#include <linux/of_graph.h>
#include <linux/platform_device.h>
#include <linux/pwm.h>
#include <linux/wait.h>

#include <drm/display/drm_dp_aux_bus.h>
#include <drm/display/drm_dp_helper.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_bridge.h>
#include <drm/drm_bridge_connector.h>
#include <drm/drm_crtc_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_gem_dma_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_modeset_helper.h>
#include <drm/drm_of.h>
#include <drm/drm_panel.h>
#include <drm/drm_probe_helper.h>

#include <video/display_timing.h>

MODULE_IMPORT_NS("PWM");

/* Macros, which bindgen cannot see until they are constants or functions. */

static const u32 rig_DRM_BRIDGE_ATTACH_NO_CONNECTOR = DRM_BRIDGE_ATTACH_NO_CONNECTOR;
static const u32 rig_DRM_FORMAT_XRGB8888 = DRM_FORMAT_XRGB8888;
static const fop_flags_t rig_FOP_UNSIGNED_OFFSET = FOP_UNSIGNED_OFFSET;

static inline u32 rig_count_suppliers(struct device *dev)
{
	return list_count_nodes(&dev->links.suppliers);
}

static inline int rig_devm_gpiochip_add(struct device *dev, struct gpio_chip *chip)
{
	return devm_gpiochip_add_data(dev, chip, NULL);
}

static inline void rig_init_waitqueue_head(struct wait_queue_head *queue)
{
	init_waitqueue_head(queue);
}

static inline void rig_mutex_lock(struct mutex *lock)
{
	mutex_lock(lock);
}

static inline int rig_wait_event_hrtimeout(struct wait_queue_head *queue, bool (*condition)(void),
					   s64 timeout_ns)
{
	return wait_event_hrtimeout(*queue, condition(), ns_to_ktime(timeout_ns));
}

static inline void rig_wake_up_all(struct wait_queue_head *queue)
{
	wake_up_all(queue);
}

static inline int test_platform_driver_register(struct platform_driver *driver)
{
	return platform_driver_register(driver);
}
