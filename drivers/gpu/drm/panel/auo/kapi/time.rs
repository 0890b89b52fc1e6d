// SPDX-License-Identifier: GPL-2.0

//! The clock that keeps running during suspend, time-outs, and precise sleeps.
//!
//! C header: [`include/linux/delay.h`](srctree/include/linux/delay.h)

use super::bindings;
use kernel::{
    prelude::*,
    sync::{
        CondVar,
        MutexGuard, //
    },
};

/// A time-out in timer ticks.
pub(crate) type Jiffies = c_ulong;

/// Converts milliseconds to timer ticks, rounding up.
pub(crate) fn msecs_to_jiffies(millis: u32) -> Jiffies {
    // SAFETY: This function accepts any value.
    unsafe { bindings::__msecs_to_jiffies(millis) }
}

/// Unlocks `guard` and sleeps until `condvar` is notified, a signal arrives or `timeout` passes.
pub(crate) fn wait_timeout<T>(condvar: &CondVar, guard: &mut MutexGuard<'_, T>, timeout: Jiffies) {
    let _ = condvar.wait_interruptible_timeout(guard, timeout);
}

/// Returns the nanoseconds on `CLOCK_BOOTTIME`.
pub(crate) fn boot_ns() -> i64 {
    // SAFETY: This function may be called anywhere outside of an NMI.
    unsafe { bindings::ktime_get_boottime() }
}

/// Returns whether the system has been suspended or hibernated since it booted.
pub(crate) fn has_slept() -> bool {
    // Read this clock first, so that only time spent asleep can put it ahead of the other clock.
    let with_sleep = boot_ns();
    // SAFETY: This function may be called anywhere outside of an NMI.
    with_sleep > unsafe { bindings::ktime_get() }
}

/// Sleeps on a high-resolution timer. [`kernel::time::delay::fsleep`] may instead be late by a tick
/// or a quarter of the wait.
pub(crate) fn sleep_us(micros: u32) {
    const SLACK_US: c_ulong = 10;

    let micros = micros as c_ulong;
    // SAFETY: The end of the range is not before its start.
    unsafe {
        bindings::usleep_range_state(
            micros,
            micros.saturating_add(SLACK_US),
            bindings::TASK_UNINTERRUPTIBLE,
        )
    };
}
