// SPDX-License-Identifier: GPL-2.0

//! The power sequence's clock, which is `CLOCK_BOOTTIME`.

use crate::{
    kapi::time::{
        self,
        msecs_to_jiffies,
        Jiffies, //
    },
    sequence::moment::Moment, //
};

pub(crate) fn now() -> Moment {
    Moment(time::boot_ns())
}

/// Returns at most [`Moment::LONGEST_MICROS`], and 0 once `due` has passed.
pub(crate) fn micros_until(due: Moment) -> u32 {
    due.micros_since(now())
}

/// Like [`micros_until`], rounded up to jiffies.
pub(crate) fn jiffies_until(due: Moment) -> Jiffies {
    msecs_to_jiffies(micros_until(due).saturating_add(999) / 1000)
}

pub(crate) fn sleep_until(due: Moment) {
    while let micros @ 1.. = micros_until(due) {
        time::sleep_us(micros);
    }
}
