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

static inline int rig_platform_driver_register(struct platform_driver *driver)
{
	return platform_driver_register(driver);
}

#ifdef RIG_MODELS

#include <linux/clk-provider.h>
#include <linux/mfd/syscon.h>
#include <linux/of_address.h>
#include <linux/of_platform.h>
#include <linux/regmap.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/of_regulator.h>
#include <linux/serdev.h>
#include <linux/tracepoint.h>

#include <drm/drm_mipi_dsi.h>

static inline void rig_module_get(struct module *module)
{
	__module_get(module);
}

static inline struct regmap *rig_regmap_init(void *context, const struct regmap_config *config)
{
	return regmap_init(NULL, NULL, context, config);
}

/* trace_puts() would make the kernel warn that it is a debug build. */
static inline void rig_trace_registers(bool has_clock, const u32 *sixteen_registers)
{
	char line[160];

	snprintf(line, sizeof(line), "registers: %d %64phN\n", has_clock, sixteen_registers);
#if __has_include(<linux/trace_printk.h>)
	__trace_puts(0, line);
#else
	__trace_puts(0, line, strlen(line));
#endif
}

#endif

#ifdef RIG_HOST1X

#include <linux/host1x.h>

static inline int rig_host1x_client_register(struct host1x_client *client)
{
	return host1x_client_register(client);
}

#endif
