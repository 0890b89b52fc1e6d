/* SPDX-License-Identifier: GPL-2.0 */
/* What bindgen reads. bindgen_parameters chooses from it. */

#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/media-bus-format.h>
#include <linux/mfd/syscon.h>
#include <linux/module.h>
#include <linux/of_address.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/regmap.h>

#include <drm/display/drm_dp.h>
#include <drm/drm_atomic_state_helper.h>
#include <drm/drm_bridge.h>
#include <drm/drm_mipi_dsi.h>

/* Macros, which bindgen cannot see until they are functions. */

static inline int bridges_devm_gpiochip_add(struct device *dev, struct gpio_chip *chip)
{
	return devm_gpiochip_add_data(dev, chip, NULL);
}

static inline struct regmap *bridges_regmap_init(void *context, const struct regmap_config *config)
{
	return regmap_init(NULL, NULL, context, config);
}

static inline void bridges_module_get(struct module *module)
{
	__module_get(module);
}

static inline int test_platform_driver_register(struct platform_driver *driver)
{
	return platform_driver_register(driver);
}
