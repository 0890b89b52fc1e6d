// SPDX-License-Identifier: GPL-2.0

//! Ranges and figures as datasheets give them.

use kernel::{
    fmt,
    time::Delta, //
};

/// Returns `millis` milliseconds.
pub(crate) const fn ms(millis: u16) -> Delta {
    Delta::from_millis(millis as i64)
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

/// Displays a count of thousandths as a decimal: millivolts as volts, or kilohertz as megahertz.
#[derive(Clone, Copy)]
pub(crate) struct Milli(pub(crate) u32);

impl fmt::Display for Milli {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (whole, fraction) = (self.0 / 1000, self.0 % 1000);
        match fraction {
            0 => write!(f, "{whole}"),
            _ if fraction % 100 == 0 => write!(f, "{whole}.{}", fraction / 100),
            _ => write!(f, "{whole}.{fraction:03}"),
        }
    }
}
