// SPDX-License-Identifier: GPL-2.0

//! Time, as a plain number.

/// A moment, in nanoseconds on a clock that runs through suspend.
///
/// Its arithmetic cannot panic. It would take centuries to wrap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Moment(pub(crate) i64);

impl Moment {
    /// A moment so early that every wait counted from it is over.
    pub(crate) const LONG_AGO: Self = Self(i64::MIN / 2);

    /// About four seconds. The cap keeps divisions within 32 bits, which every architecture has.
    pub(crate) const LONGEST_MICROS: u32 = u32::MAX / 1000;

    pub(crate) fn plus_ns(self, nanos: i64) -> Self {
        Self(self.0.wrapping_add(nanos))
    }

    pub(crate) fn plus_ms(self, millis: u16) -> Self {
        self.plus_ns(i64::from(millis).wrapping_mul(1_000_000))
    }

    pub(crate) fn minus_ms(self, millis: u16) -> Self {
        self.plus_ns(i64::from(millis).wrapping_mul(-1_000_000))
    }

    /// Returns the microseconds from `earlier`, rounded up, from 0 to [`Self::LONGEST_MICROS`].
    pub(crate) fn micros_since(self, earlier: Self) -> u32 {
        let nanos = self.0.wrapping_sub(earlier.0).max(0);
        let nanos = u32::try_from(nanos).unwrap_or(u32::MAX);
        nanos.saturating_add(999) / 1000
    }
}
