// SPDX-License-Identifier: GPL-2.0

//! Points in time.

use crate::datasheet::units::Millis;
use core::ops::{
    Add,
    Sub, //
};

const NANOS_PER_MILLI: i64 = 1_000_000;

/// A point in time, in nanoseconds on a clock that keeps running during system sleep.
///
/// The arithmetic wraps, so that it cannot panic. It would take centuries to wrap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Moment(pub(crate) i64);

impl Moment {
    /// The time of an edge that is so old that every delay after it has passed.
    pub(crate) const LONG_AGO: Self = Self(i64::MIN / 2);

    /// About four seconds. The cap keeps divisions within 32 bits, which every architecture has.
    pub(crate) const LONGEST_MICROS: u32 = u32::MAX / 1000;

    pub(crate) fn plus_nanos(self, nanos: i64) -> Self {
        Self(self.0.wrapping_add(nanos))
    }

    /// Returns the microseconds from `earlier`, rounded up, from 0 to [`Self::LONGEST_MICROS`].
    pub(crate) fn micros_since(self, earlier: Self) -> u32 {
        let nanos = self.0.wrapping_sub(earlier.0).max(0);
        let nanos = u32::try_from(nanos).unwrap_or(u32::MAX);
        nanos.saturating_add(999) / 1000
    }
}

impl Add<Millis> for Moment {
    type Output = Self;

    fn add(self, millis: Millis) -> Self {
        self.plus_nanos(i64::from(millis.0).wrapping_mul(NANOS_PER_MILLI))
    }
}

impl Sub<Millis> for Moment {
    type Output = Self;

    fn sub(self, millis: Millis) -> Self {
        self.plus_nanos(i64::from(millis.0).wrapping_mul(-NANOS_PER_MILLI))
    }
}
