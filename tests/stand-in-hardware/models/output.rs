// SPDX-License-Identifier: GPL-2.0

//! The registers of a PWM, which show its output in the trace.

use crate::{
    bindings,
    support, //
};
use kernel::{
    c_str,
    device::Device,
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
