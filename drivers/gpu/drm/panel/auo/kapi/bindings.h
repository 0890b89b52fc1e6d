/* SPDX-License-Identifier: GPL-2.0 */
/* The input to bindgen. bindgen_parameters selects what is bound. */

#include <linux/backlight.h>
#include <linux/debugfs.h>
#include <linux/gpio/consumer.h>
#include <linux/i2c.h>
#include <linux/kmemleak.h>
#include <linux/kthread.h>
#include <linux/media-bus-format.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/pwm.h>
#include <linux/rcupdate.h>
#include <linux/reboot.h>
#include <linux/regulator/consumer.h>
#include <linux/suspend.h>
#include <linux/uaccess.h>

#include <drm/display/drm_dp_aux_bus.h>
#include <drm/display/drm_dp_helper.h>
#include <drm/drm_bridge.h>
#include <drm/drm_connector.h>
#include <drm/drm_device.h>
#include <drm/drm_edid.h>
#include <drm/drm_modes.h>
#include <drm/drm_of.h>
#include <drm/drm_panel.h>

#include <video/display_timing.h>
#include <video/of_display_timing.h>

/* bindgen cannot bind these macros, so they are wrapped in constants and functions. */

static const u32 __maybe_unused kapi_DL_FLAG_STATELESS = DL_FLAG_STATELESS;
static const int __maybe_unused kapi_ORIENTATION_UNKNOWN = DRM_MODE_PANEL_ORIENTATION_UNKNOWN;
static const int __maybe_unused kapi_ORIENTATION_NORMAL = DRM_MODE_PANEL_ORIENTATION_NORMAL;
static const int __maybe_unused kapi_ORIENTATION_BOTTOM_UP = DRM_MODE_PANEL_ORIENTATION_BOTTOM_UP;
static const int __maybe_unused kapi_ORIENTATION_LEFT_UP = DRM_MODE_PANEL_ORIENTATION_LEFT_UP;
static const int __maybe_unused kapi_ORIENTATION_RIGHT_UP = DRM_MODE_PANEL_ORIENTATION_RIGHT_UP;

static inline void kapi_debugfs_create_file(const char *name, umode_t mode, struct dentry *parent,
					    void *data, const struct file_operations *fops)
{
	debugfs_create_file(name, mode, parent, data, fops);
}

/* A deleted device does not keep its parent alive, so the parent is looked up by its address. */
static inline struct device *kapi_get_hardware_of(struct device *dev)
{
	struct device *found = NULL, *previous;

	if (dev_fwnode(dev) || dev_is_platform(dev))
		return get_device(dev);
	do {
		previous = found;
		found = bus_find_next_device(&platform_bus_type, previous);
		put_device(previous);
	} while (found && found != dev->parent);
	return found ?: get_device(dev);
}

/* Reads a pointer in another driver's object, which nothing keeps alive. A fault gives NULL. */
static inline void *kapi_peek(const void *field)
{
	void *value;

	return copy_from_kernel_nofault(&value, field, sizeof(value)) ? NULL : value;
}

static inline bool kapi_has_suspend_callback(struct device *dev)
{
	const struct device_driver *driver = READ_ONCE(dev->driver);
	const struct dev_pm_ops *ops = driver ? kapi_peek(&driver->pm) : NULL;

	return ops && kapi_peek(&ops->suspend);
}

static inline bool kapi_has_shutdown_callback(struct device *dev)
{
	struct device_driver *driver = READ_ONCE(dev->driver);

	return driver && dev_is_platform(dev) && kapi_peek(&to_platform_driver(driver)->shutdown);
}

static inline bool kapi_has_attached_bridge(struct device *dev)
{
	struct drm_bridge *bridge = of_drm_find_bridge(dev->of_node);

	return bridge && kapi_peek(&bridge->dev);
}

static inline bool kapi_is_being_unbound(struct fwnode_handle *node)
{
	struct i2c_client *client = i2c_find_device_by_fwnode(node);
	struct device *dev = client ? &client->dev :
				      bus_find_device_by_fwnode(&platform_bus_type, node);
	bool is_so = dev && READ_ONCE(dev->links.status) == DL_DEV_UNBINDING;

	put_device(dev);
	return is_so;
}

/* device_del() takes the device from its node before it unbinds the driver. */
static inline bool kapi_is_deleted(struct device *dev)
{
	return dev->fwnode && READ_ONCE(dev->fwnode->dev) != dev;
}

static inline void kapi_leak_bridge(struct drm_bridge *bridge)
{
	kmemleak_not_leak(drm_bridge_get(bridge)->container);
}

static inline struct fwnode_handle *kapi_of_fwnode_handle(struct device_node *node)
{
	return of_fwnode_handle(node);
}

static inline int kapi_platform_driver_register(struct platform_driver *driver)
{
	return platform_driver_register(driver);
}

static inline void kapi_refcount_set(struct device *dev, int count)
{
	refcount_set(&dev->kobj.kref.refcount, count);
}

static inline void kapi_mutex_lock(struct mutex *lock)
{
	mutex_lock(lock);
}

static inline void kapi_synchronize_rcu_tasks(void)
{
	synchronize_rcu_tasks();
}

/* Some kernels have the two callbacks in unions, which bindgen names differently. */
static inline void kapi_device_attr_init(struct device_attribute *attr,
					 ssize_t (*show)(struct device *dev,
							 struct device_attribute *attr, char *page),
					 ssize_t (*store)(struct device *dev,
							  struct device_attribute *attr,
							  const char *input, size_t len))
{
	sysfs_attr_init(&attr->attr);
	attr->show = show;
	attr->store = store;
}

/* Without CONFIG_SYSFS this function is inline and variadic, which bindgen cannot wrap. */
static inline int kapi_sysfs_emit(char *page, const char *format, const void *argument)
{
	return sysfs_emit(page, format, argument);
}

static inline struct device_node *kapi_to_of_node(struct fwnode_handle *fwnode)
{
	return to_of_node(fwnode);
}
