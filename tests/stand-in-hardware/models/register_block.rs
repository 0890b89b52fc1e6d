// SPDX-License-Identifier: GPL-2.0

//! `test,register-block`: the registers of a memory-mapped PWM, and the clock that drives it.
//!
//! The registers are plain memory at `reg`, which the PWM's own node names too. A write to memory
//! cannot be trapped, so the registers are read whenever the PWM's driver has had a chance to write
//! them: at the `pwm_apply` tracepoint, and when the clock starts or stops. The times are therefore
//! exact, and no polling is needed.
//!
//! | Property | Meaning |
//! |---|---|
//! | `clock-frequency` | The rate of the clock that this node provides. |
//! | `test,registers` | The first sixteen registers at boot. |
//! | `test,clock-running` | The firmware left the clock on. |

use super::output::{
    self,
    Registers, //
};
use crate::{
    bindings::{
        self,
        clk_hw, //
    },
    support::{
        self,
        table,
        Shared, //
    }, //
};
use core::{
    array,
    ptr, //
};
use kernel::{
    c_str,
    device::{
        Bound,
        Device, //
    },
    error::to_result,
    prelude::*,
    sync::atomic::{
        Atomic,
        Relaxed, //
    }, //
};

pub(crate) struct Block {
    base: Shared<u32>,
    pub(crate) clock_hz: u32,
    has_clock: Atomic<u32>,
}

impl Block {
    pub(crate) fn new(dev: &Device) -> Result<Self> {
        let node = support::properties(dev)?;
        // SAFETY: The node is valid.
        let base = unsafe { bindings::of_iomap(support::of_node(dev), 0) };
        if base.is_null() {
            return Err(EINVAL);
        }
        let block = Self {
            base: Shared(base.cast()),
            clock_hz: node
                .property_read(c_str!("clock-frequency"))
                .required_by(dev)?,
            has_clock: Atomic::new(node.property_read_bool(c_str!("test,clock-running")).into()),
        };
        for (index, value) in output::initial_registers(dev)?.into_iter().enumerate() {
            block.write(index, value);
        }
        Ok(block)
    }

    fn address(&self, index: usize) -> *mut c_void {
        assert!(index < size_of::<Registers>() / size_of::<u32>());
        self.base.get().wrapping_add(index).cast()
    }

    pub(crate) fn read(&self, index: usize) -> u32 {
        // SAFETY: At least a page is mapped for good, and the address is in it.
        unsafe { bindings::readl(self.address(index)) }
    }

    pub(crate) fn write(&self, index: usize, value: u32) {
        // SAFETY: As in `read`.
        unsafe { bindings::writel(value, self.address(index)) };
    }

    pub(crate) fn trace(&self) {
        let registers = array::from_fn(|index| self.read(index));
        output::trace(self.has_clock.load(Relaxed) != 0, &registers);
    }
}

/// What a chip does beyond storing its registers. None of these may sleep.
pub(crate) trait Behaviour: Sync + 'static {
    fn block(&self) -> &Block;
    fn clock_started(&self) {}
    fn registers_written(&self) {}
}

impl Behaviour for Block {
    fn block(&self) -> &Block {
        self
    }
}

#[repr(C)]
struct Clock {
    hw: clk_hw,
    chip: &'static dyn Behaviour,
}

/// # Safety
///
/// `hw` must be the clock that [`register`] made.
unsafe fn chip_of(hw: *mut clk_hw) -> &'static dyn Behaviour {
    // SAFETY: `hw` is the first field of a `Clock`.
    unsafe { (*hw.cast::<Clock>()).chip }
}

/// # Safety
///
/// Only for the clock core.
unsafe extern "C" fn start_clock(hw: *mut clk_hw) -> c_int {
    // SAFETY: The clock core passes our clock.
    let chip = unsafe { chip_of(hw) };
    chip.block().has_clock.store(1, Relaxed);
    chip.clock_started();
    chip.block().trace();
    0
}

/// # Safety
///
/// Only for the clock core.
unsafe extern "C" fn stop_clock(hw: *mut clk_hw) {
    // SAFETY: The clock core passes our clock.
    let block = unsafe { chip_of(hw) }.block();
    block.has_clock.store(0, Relaxed);
    block.trace();
}

/// # Safety
///
/// Only for the clock core.
unsafe extern "C" fn clock_rate(hw: *mut clk_hw, _parent_rate: c_ulong) -> c_ulong {
    // SAFETY: The clock core passes our clock.
    unsafe { chip_of(hw) }.block().clock_hz as c_ulong
}

const CLOCK_OPS: &bindings::clk_ops = &table!(clk_ops {
    enable: Some(start_clock),
    disable: Some(stop_clock),
    recalc_rate: Some(clock_rate),
});

/// Ignores the tracepoint's arguments, since they are what was asked for and not what was done.
///
/// # Safety
///
/// Only for the `pwm_apply` tracepoint, with a static `T` as its data.
unsafe extern "C" fn after_apply<T: Behaviour>(
    chip: *mut c_void,
    _pwm: *mut c_void,
    _state: *const c_void,
    _error: c_int,
) {
    // SAFETY: The data is a static `T`.
    let chip = unsafe { &*chip.cast::<T>() };
    chip.registers_written();
    chip.block().trace();
}

/// # Safety
///
/// `tracepoint` must be valid, and `found` must point to a pointer to a tracepoint.
unsafe extern "C" fn find_pwm_apply(tracepoint: *mut bindings::tracepoint, found: *mut c_void) {
    // SAFETY: The caller guarantees both pointers, and every tracepoint has a name.
    unsafe {
        if CStr::from_char_ptr((*tracepoint).name).to_bytes() == b"pwm_apply" {
            *found.cast() = tracepoint;
        }
    }
}

fn watch_applies<T: Behaviour>(chip: &'static T) -> Result {
    let mut tracepoint: *mut bindings::tracepoint = ptr::null_mut();
    // SAFETY: The callback gets the pointer that it expects.
    unsafe {
        bindings::for_each_kernel_tracepoint(Some(find_pwm_apply), (&raw mut tracepoint).cast())
    };
    if tracepoint.is_null() {
        return Err(ENOENT);
    }
    let data = ptr::from_ref(chip).cast_mut().cast();
    // SAFETY: The callback has the tracepoint's arguments, and `chip` and the module both stay.
    to_result(unsafe {
        bindings::tracepoint_probe_register(tracepoint, after_apply::<T> as *mut c_void, data)
    })
}

/// Starts watching the registers of `chip`, and provides its clock.
pub(crate) fn register<T: Behaviour>(dev: &Device<Bound>, chip: &'static T) -> Result {
    chip.block().trace();
    watch_applies(chip)?;

    let description = table!(clk_init_data {
        name: support::c_name(c"pwm-model"),
        ops: CLOCK_OPS,
    });
    let hw = table!(clk_hw { init: &description });
    let clock = support::allocate(dev, Clock { hw, chip })?;
    // SAFETY: `dev` is bound, the clock starts with its `clk_hw` and is an earlier managed
    // resource, and the clock core reads the description only while it registers the clock.
    unsafe {
        to_result(bindings::devm_clk_hw_register(
            support::raw(dev),
            clock.cast(),
        ))?;
        to_result(bindings::devm_of_clk_add_hw_provider(
            support::raw(dev),
            Some(bindings::of_clk_hw_simple_get),
            clock.cast(),
        ))
    }
}

fn probe(dev: &Device<Bound>) -> Result {
    register(dev, super::make_permanent(Block::new(dev)?)?)
}

crate::platform_driver!(c"test,register-block", probe);
