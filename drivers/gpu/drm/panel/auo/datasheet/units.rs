// SPDX-License-Identifier: GPL-2.0

//! Ranges and figures as datasheets give them.

use core::ops::Add;
use kernel::fmt;

/// A duration in milliseconds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Millis(pub(crate) u16);

impl Millis {
    pub(crate) const ZERO: Self = Self(0);

    pub(crate) fn as_micros(self) -> u32 {
        u32::from(self.0).saturating_mul(1000)
    }
}

impl Add for Millis {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

/// The values from `min` to `max`, both included.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub(crate) min: u32,
    pub(crate) max: u32,
}

impl Range {
    /// For a figure on which the datasheet sets no limit.
    pub(crate) const ANY: Self = Self::new(0, u32::MAX);

    pub(crate) const fn new(min: u32, max: u32) -> Self {
        Self { min, max }
    }

    pub(crate) const fn contains(self, value: u32) -> bool {
        self.min <= value && value <= self.max
    }

    /// Returns the value in the range that is nearest to `value`.
    pub(crate) fn nearest(self, value: u32) -> u32 {
        value.max(self.min).min(self.max)
    }
}

/// Displays a count of whole units, or of thousandths without trailing zeros.
#[derive(Clone, Copy)]
pub(crate) struct Decimal {
    pub(crate) count: u32,
    pub(crate) is_thousandths: bool,
}

impl Decimal {
    /// For millivolts as volts, or kilohertz as megahertz.
    pub(crate) fn thousandths(count: u32) -> Self {
        Self {
            count,
            is_thousandths: true,
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.is_thousandths {
            return self.count.fmt(f);
        }
        (self.count / 1000).fmt(f)?;

        let mut rest = self.count % 1000;
        if rest != 0 {
            f.write_str(".")?;
        }
        while rest != 0 {
            (rest / 100).fmt(f)?;
            rest = rest % 100 * 10;
        }
        Ok(())
    }
}
