/* SPDX-License-Identifier: GPL-2.0 */
/* What bindgen reads. bindgen_parameters chooses from it. */

#include "../stand-in-hardware/bindings.h"

#include <linux/clk-provider.h>
#include <linux/host1x.h>
#include <linux/module.h>
#include <linux/of_address.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/of_regulator.h>
#include <linux/serdev.h>
#include <linux/tracepoint.h>

/* Macros, which bindgen cannot see until they are functions. */

static inline int parts_host1x_client_register(struct host1x_client *client)
{
	return host1x_client_register(client);
}

static inline void parts_module_get(struct module *module)
{
	__module_get(module);
}

/* trace_puts() would make the kernel warn that it is a debug build. */
static inline void parts_trace_registers(bool has_clock, const u32 *sixteen_registers)
{
	char line[160];

	snprintf(line, sizeof(line), "registers: %d %64phN\n", has_clock, sixteen_registers);
#if __has_include(<linux/trace_printk.h>)
	__trace_puts(0, line);
#else
	__trace_puts(0, line, strlen(line));
#endif
}
