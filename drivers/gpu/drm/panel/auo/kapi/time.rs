// SPDX-License-Identifier: GPL-2.0

//! Deadlines on the clock that runs through suspend.
//!
//! C header: [`include/linux/delay.h`](srctree/include/linux/delay.h)

use super::bindings;
use kernel::{
    prelude::*,
    time::{
        msecs_to_jiffies,
        BootTime,
        ClockSource,
        Delta,
        Jiffies, //
    },
};

/// A moment on `CLOCK_BOOTTIME`.
///
/// Unlike that of [`kernel::time::Instant`], its arithmetic saturates and so cannot panic.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Moment(i64);

impl Moment {
    /// A moment so early that every wait counted from it is over.
    pub(crate) const LONG_AGO: Self = Self(i64::MIN);

    pub(crate) fn now() -> Self {
        Self(BootTime::ktime_get())
    }

    pub(crate) fn plus(self, delta: Delta) -> Self {
        Self(self.0.saturating_add(delta.as_nanos()))
    }

    pub(crate) fn minus(self, delta: Delta) -> Self {
        Self(self.0.saturating_sub(delta.as_nanos()))
    }

    pub(crate) fn since(self, earlier: Self) -> Delta {
        Delta::from_nanos(self.0.saturating_sub(earlier.0))
    }

    /// Returns the microseconds left, rounded up and capped at about four seconds.
    ///
    /// The cap keeps the division within 32 bits.
    pub(crate) fn micros_left(self) -> u32 {
        let nanos = self.since(Self::now()).as_nanos().max(0);
        u32::try_from(nanos).unwrap_or(u32::MAX).div_ceil(1000)
    }

    /// Like [`Self::micros_left`], in jiffies.
    pub(crate) fn jiffies_left(self) -> Jiffies {
        msecs_to_jiffies(self.micros_left().div_ceil(1000))
    }

    pub(crate) fn has_passed(self) -> bool {
        self <= Self::now()
    }
}

/// Sleeps until `deadline`, or returns at once if it has passed.
///
/// This uses a high-resolution timer, where [`kernel::time::delay::fsleep`] may be late by a tick
/// or a quarter of the wait.
pub(crate) fn sleep_until(deadline: Moment) {
    const SLACK_US: c_ulong = 10;

    while let micros @ 1.. = deadline.micros_left() as c_ulong {
        // SAFETY: Any range whose end is not before its start may be slept.
        unsafe {
            bindings::usleep_range_state(
                micros,
                micros.saturating_add(SLACK_US),
                bindings::TASK_UNINTERRUPTIBLE,
            )
        };
    }
}
