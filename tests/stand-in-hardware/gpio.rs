// SPDX-License-Identifier: GPL-2.0

//! The GPIO controller.

use crate::{
    bindings::{
        self,
        gpio_chip, //
    },
    hpd,
    support::{
        self,
        table, //
    }, //
};
use kernel::{
    c_str,
    debugfs::ScopedDir,
    device::{
        Bound,
        Device, //
    },
    error::to_result,
    prelude::*,
    sync::atomic::{
        Atomic,
        Full,
        Relaxed, //
    }, //
};

const BASE: c_int = 900;
const LINES: u16 = 32;

static LEVELS: Atomic<u32> = Atomic::new(0);
static OUTPUTS: Atomic<u32> = Atomic::new(0);
static PULLED_UP: Atomic<u32> = Atomic::new(0);
static FAIL_HIGH: Atomic<u32> = Atomic::new(0);
static FAIL_LOW: Atomic<u32> = Atomic::new(0);
static FAIL_GET: Atomic<u32> = Atomic::new(0);
static FAIL_REQUEST: Atomic<u32> = Atomic::new(0);

/// The mask of the line that a property names; empty without the property.
pub(crate) fn line_mask(dev: &Device, name: &CStr) -> Result<u32> {
    let line = support::properties(dev)?.property_read::<u32>(name);
    line.optional()
        .map_or(Ok(0), |line| 1u32.checked_shl(line).ok_or(EINVAL))
}

pub(crate) fn all_high(mask: u32) -> bool {
    LEVELS.load(Relaxed) & mask == mask
}

/// Returns whether any level changed.
pub(crate) fn set_levels(mask: u32, high: bool) -> bool {
    assign(&LEVELS, mask, high)
}

fn assign(bits: &Atomic<u32>, mask: u32, set: bool) -> bool {
    loop {
        let old = bits.load(Relaxed);
        let new = if set { old | mask } else { old & !mask };
        if bits.cmpxchg(old, new, Full).is_ok() {
            return old != new;
        }
    }
}

fn has(bits: &Atomic<u32>, line: c_uint) -> bool {
    bits.load(Relaxed) & (1 << line) != 0
}

extern "C" fn request(_: *mut gpio_chip, line: c_uint) -> c_int {
    if has(&FAIL_REQUEST, line) {
        return EIO.to_errno();
    }
    0
}

extern "C" fn get(_: *mut gpio_chip, line: c_uint) -> c_int {
    if has(&FAIL_GET, line) {
        return EIO.to_errno();
    }
    has(&LEVELS, line).into()
}

extern "C" fn drive(_: *mut gpio_chip, line: c_uint, value: c_int) -> c_int {
    let high = value != 0;
    if has(if high { &FAIL_HIGH } else { &FAIL_LOW }, line) {
        return EIO.to_errno();
    }
    assign(&OUTPUTS, 1 << line, true);
    if set_levels(1 << line, high) {
        hpd::line_changed(1 << line, high);
    }
    0
}

extern "C" fn get_direction(_: *mut gpio_chip, line: c_uint) -> c_int {
    if has(&OUTPUTS, line) {
        bindings::GPIO_LINE_DIRECTION_OUT as c_int
    } else {
        bindings::GPIO_LINE_DIRECTION_IN as c_int
    }
}

extern "C" fn direction_input(_: *mut gpio_chip, line: c_uint) -> c_int {
    assign(&OUTPUTS, 1 << line, false);
    set_levels(PULLED_UP.load(Relaxed) & (1 << line), true);
    0
}

/// Puts the lines as the bootloader left them.
pub(crate) fn reset(dev: &Device) -> Result {
    let node = support::properties(dev)?;
    let high: u32 = node.property_read(c_str!("test,initial-high")).or(0);
    let pulled_up: u32 = node.property_read(c_str!("test,pulled-up")).or(0);
    PULLED_UP.store(pulled_up, Relaxed);
    LEVELS.store(high | pulled_up, Relaxed);
    OUTPUTS.store(high, Relaxed);
    for mask in [&FAIL_HIGH, &FAIL_LOW, &FAIL_GET, &FAIL_REQUEST] {
        mask.store(0, Relaxed);
    }
    Ok(())
}

pub(crate) fn register(dev: &Device<Bound>) -> Result<*mut gpio_chip> {
    let tells_direction =
        !support::properties(dev)?.property_read_bool(c_str!("test,no-direction"));
    let chip = support::allocate(
        dev,
        table!(gpio_chip {
            label: c_str!("rig-pins").as_char_ptr(),
            parent: support::raw(dev),
            base: BASE,
            ngpio: LINES,
            request: Some(request),
            get: Some(get),
            set: Some(drive),
            get_direction: tells_direction.then_some(get_direction),
            direction_input: Some(direction_input),
            direction_output: Some(drive),
        }),
    )?;
    // SAFETY: `dev` is bound, and `chip` is an earlier managed resource, so it is freed later.
    to_result(unsafe { bindings::rig_devm_gpiochip_add(support::raw(dev), chip) })?;
    Ok(chip)
}

pub(crate) fn add_files(dir: &ScopedDir<'_, '_>) {
    support::add_read_only_number(dir, c_str!("levels"), &LEVELS);
    support::add_number(dir, c_str!("fail_high"), &FAIL_HIGH);
    support::add_number(dir, c_str!("fail_low"), &FAIL_LOW);
    support::add_number(dir, c_str!("fail_get"), &FAIL_GET);
    support::add_number(dir, c_str!("fail_request"), &FAIL_REQUEST);
}
