// SPDX-License-Identifier: GPL-2.0

//! The panel's hot-plug detect signal, which follows VDD.

use crate::{
    bindings,
    gpio,
    support, //
};
use core::ptr;
use kernel::{
    c_str,
    debugfs::ScopedDir,
    device::{
        Bound,
        Device, //
    },
    error::from_err_ptr,
    prelude::*,
    sync::atomic::{
        Acquire,
        Atomic,
        Full,
        Relaxed,
        Release, //
    },
    time::Delta,
    types::Opaque, //
};

const DEFAULT_DELAY_US: u32 = 80_000;

static HIGH: Atomic<u32> = Atomic::new(0);
static VDD_MASK: Atomic<u32> = Atomic::new(0);
static VDD_IS_ACTIVE_LOW: Atomic<u32> = Atomic::new(0);
static INPUT_MASK: Atomic<u32> = Atomic::new(0);
static DELAY_US: Atomic<u32> = Atomic::new(0);
static WITHHOLD: Atomic<u32> = Atomic::new(0);
/// The address of a `gpio_desc`, or 0.
static MARKER: Atomic<usize> = Atomic::new(0);

struct Rise {
    timer: Opaque<bindings::hrtimer>,
    waiters: Opaque<bindings::wait_queue_head>,
}

// SAFETY: Timers and wait queues do their own locking.
unsafe impl Sync for Rise {}

static RISE: Rise = Rise {
    timer: Opaque::uninit(),
    waiters: Opaque::uninit(),
};

/// # Safety
///
/// Call once, before anything else in this module.
pub(crate) unsafe fn init() {
    // SAFETY: Both are static, and not yet in use.
    unsafe {
        bindings::rig_init_waitqueue_head(RISE.waiters.get());
        bindings::hrtimer_setup(
            RISE.timer.get(),
            Some(rise),
            bindings::CLOCK_MONOTONIC as c_int,
            bindings::hrtimer_mode_HRTIMER_MODE_REL,
        );
    }
}

pub(crate) extern "C" fn is_high() -> bool {
    HIGH.load(Acquire) != 0
}

pub(crate) fn wait(timeout: Delta) -> Result {
    // SAFETY: `init` set the queue up.
    let status = unsafe {
        bindings::rig_wait_event_hrtimeout(RISE.waiters.get(), Some(is_high), timeout.as_nanos())
    };
    (status == 0).then_some(()).ok_or(ETIMEDOUT)
}

fn set(high: bool) {
    if is_high() == high {
        return;
    }
    // The marker goes first, so that nothing reacts to an edge before the trace has it.
    // SAFETY: The marker is null, which is allowed, or a line of the rig's chip. The chip outlives
    // its own callbacks, and the timer is stopped between clearing the marker and freeing it.
    unsafe {
        bindings::gpiod_set_value(
            ptr::with_exposed_provenance_mut(MARKER.load(Acquire)),
            high.into(),
        )
    };
    gpio::set_levels(INPUT_MASK.load(Relaxed), high);
    HIGH.store(high.into(), Release);
}

extern "C" fn rise(_: *mut bindings::hrtimer) -> bindings::hrtimer_restart {
    set(true);
    // SAFETY: `init` set the queue up.
    unsafe { bindings::rig_wake_up_all(RISE.waiters.get()) };
    bindings::hrtimer_restart::HRTIMER_NORESTART
}

pub(crate) fn stop_timer() {
    // SAFETY: `init` set the timer up.
    unsafe { bindings::hrtimer_cancel(RISE.timer.get()) };
}

/// VDD has one consumer, which orders its own edges, so this needs no lock.
pub(crate) fn line_changed(mask: u32, high: bool) {
    if mask != VDD_MASK.load(Relaxed) {
        return;
    }
    if high == (VDD_IS_ACTIVE_LOW.load(Relaxed) != 0) {
        stop_timer();
        set(false);
    } else if let Some(remaining) = WITHHOLD.load(Relaxed).checked_sub(1) {
        WITHHOLD.store(remaining, Relaxed);
    } else {
        let delay = Delta::from_micros(DELAY_US.load(Relaxed).into());
        // SAFETY: `init` set the timer up.
        unsafe {
            bindings::hrtimer_start_range_ns(
                RISE.timer.get(),
                delay.as_nanos(),
                0,
                bindings::hrtimer_mode_HRTIMER_MODE_REL,
            )
        };
    }
}

/// Starts HPD at the level of VDD.
pub(crate) fn reset(dev: &Device) -> Result {
    let vdd = gpio::line_mask(dev, c_str!("test,vdd-line"))?;
    let input = gpio::line_mask(dev, c_str!("test,hpd-line"))?;
    let is_active_low = support::properties(dev)?.property_read_bool(c_str!("test,vdd-active-low"));
    let high = vdd != 0 && gpio::all_high(vdd) != is_active_low;
    VDD_IS_ACTIVE_LOW.store(is_active_low.into(), Relaxed);
    VDD_MASK.store(vdd, Relaxed);
    INPUT_MASK.store(input, Relaxed);
    DELAY_US.store(DEFAULT_DELAY_US, Relaxed);
    WITHHOLD.store(0, Relaxed);
    HIGH.store(high.into(), Release);
    gpio::set_levels(input, high);
    Ok(())
}

/// # Safety
///
/// `chip` must be registered as a managed resource of `dev`.
pub(crate) unsafe fn claim_marker(dev: &Device<Bound>, chip: *mut bindings::gpio_chip) -> Result {
    let mask = gpio::line_mask(dev, c_str!("test,hpd-marker-line"))?;
    if mask == 0 {
        return Ok(());
    }
    // On VDD, the marker would make the timer wait for itself.
    if mask == VDD_MASK.load(Relaxed) {
        return Err(EINVAL);
    }
    let level = if is_high() {
        bindings::gpiod_flags_GPIOD_OUT_HIGH
    } else {
        bindings::gpiod_flags_GPIOD_OUT_LOW
    };
    // SAFETY: The caller guarantees that `chip` is valid, and the label is static.
    let marker = from_err_ptr(unsafe {
        bindings::gpiochip_request_own_desc(
            chip,
            mask.trailing_zeros(),
            c_str!("hpd-marker").as_char_ptr(),
            bindings::gpio_lookup_flags_GPIO_ACTIVE_HIGH,
            level,
        )
    })?;
    MARKER.store(marker.expose_provenance(), Release);
    support::on_unbind(dev, || {
        let marker = ptr::with_exposed_provenance_mut(MARKER.xchg(0, Full));
        stop_timer();
        // SAFETY: It was requested above, and its chip is an earlier managed resource.
        unsafe { bindings::gpiochip_free_own_desc(marker) };
    })
}

pub(crate) fn add_files(dir: &ScopedDir<'_, '_>) {
    support::add_number(dir, c_str!("hpd_delay_us"), &DELAY_US);
    support::add_number(dir, c_str!("hpd_withhold"), &WITHHOLD);
}
