// SPDX-License-Identifier: GPL-2.0

//! The two ways in which a model shows its output: on a pin, or as registers in the trace.

use crate::{
    bindings,
    support::{
        self,
        Shared, //
    }, //
};
use kernel::{
    c_str,
    device::Device,
    error::from_err_ptr,
    prelude::*, //
};

/// The first registers of a chip, which are all that decide its output.
pub(crate) type Registers = [u32; 16];

/// Returns `test,registers`, which is what reset or the firmware left in them. The default is 0.
pub(crate) fn initial_registers(dev: &Device) -> Result<Registers> {
    let registers = support::properties(dev)?.property_read(c_str!("test,registers"));
    Ok(registers.optional().unwrap_or_default())
}

/// Adds `registers: <0 or 1> <the bytes in hexadecimal>` to the trace. This never sleeps.
pub(crate) fn trace(has_clock: bool, registers: &Registers) {
    // SAFETY: There are sixteen registers.
    unsafe { bindings::rig_trace_registers(has_clock, registers.as_ptr()) };
}

/// A model's `output-gpios`. It stays as the firmware left it until the model first sets it.
pub(crate) struct OutputPin(Shared<bindings::gpio_desc>);

impl OutputPin {
    pub(crate) fn new(dev: &Device) -> Result<Self> {
        let name = c"output".as_ptr().cast();
        // SAFETY: `dev` and `name` are valid for the call.
        let line = unsafe {
            bindings::gpiod_get(support::raw(dev), name, bindings::gpiod_flags_GPIOD_ASIS)
        };
        Ok(Self(Shared(from_err_ptr(line)?)))
    }

    pub(crate) fn is_high(&self) -> bool {
        // SAFETY: The line is requested, and is never released.
        unsafe { bindings::gpiod_get_value_cansleep(self.0.get()) == 1 }
    }

    pub(crate) fn set(&self, high: bool) {
        // SAFETY: The line is requested, and is never released.
        unsafe { bindings::gpiod_direction_output(self.0.get(), high.into()) };
    }
}
