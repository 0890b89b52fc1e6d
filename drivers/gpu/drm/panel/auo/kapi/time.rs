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
/// Unlike that of [`kernel::time::Instant`], its arithmetic cannot panic. It would take
/// centuries to wrap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Moment(i64);

impl Moment {
    /// A moment so early that every wait counted from it is over.
    pub(crate) const LONG_AGO: Self = Self(i64::MIN / 2);

    /// About four seconds. The cap keeps divisions within 32 bits, which every architecture has.
    pub(crate) const LONGEST_MICROS: u32 = u32::MAX / 1000;

    pub(crate) fn now() -> Self {
        Self(BootTime::ktime_get())
    }

    pub(crate) fn plus(self, delta: Delta) -> Self {
        Self(self.0.wrapping_add(delta.as_nanos()))
    }

    pub(crate) fn plus_ms(self, millis: u16) -> Self {
        self.plus(Delta::from_millis(millis.into()))
    }

    pub(crate) fn minus(self, delta: Delta) -> Self {
        Self(self.0.wrapping_sub(delta.as_nanos()))
    }

    /// Returns the microseconds from `earlier`, rounded up, from 0 to [`Self::LONGEST_MICROS`].
    pub(crate) fn micros_since(self, earlier: Self) -> u32 {
        let nanos = self.0.wrapping_sub(earlier.0).max(0);
        let nanos = u32::try_from(nanos).unwrap_or(u32::MAX);
        nanos.saturating_add(999) / 1000
    }

    /// Like [`Self::micros_since`], from now.
    pub(crate) fn micros_left(self) -> u32 {
        self.micros_since(Self::now())
    }

    /// Like [`Self::micros_left`], in jiffies.
    pub(crate) fn jiffies_left(self) -> Jiffies {
        msecs_to_jiffies(self.micros_left().saturating_add(999) / 1000)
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
