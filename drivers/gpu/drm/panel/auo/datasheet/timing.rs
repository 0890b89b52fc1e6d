// SPDX-License-Identifier: GPL-2.0

//! The video timings that a panel accepts.
//!
//! One check serves the built-in modes at compile time and a board's `panel-timing` at probe.

use crate::{
    datasheet::units::{
        Decimal,
        Range, //
    },
    kapi::drm::video::{
        Timing,
        TimingRange, //
    }, //
};
use kernel::{
    fmt,
    prelude::*, //
};

/// A datasheet's timing table. Horizontal figures and clocks are for the whole width.
pub(crate) struct Limits {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) h_total: Range,
    pub(crate) v_total: Range,
    pub(crate) clock_khz: Range,
    /// A clock outside `clock_khz` that the panel's own EDID lists.
    pub(crate) edid_clock_khz: Option<u32>,
    pub(crate) line_rate_hz: Range,
    pub(crate) refresh_millihz: Range,
}

/// A figure that is checked: its name, its unit, and by how many percent it can miss its range and
/// still be meant for this panel. A figure with a unit counts thousandths of it.
type Field = (&'static str, &'static str, u32);

/// A controller may need a size that is a multiple of 32. A size further off is another panel's.
const FIELDS: &[Field; 7] = &[
    ("hactive", "", 2),
    ("vactive", "", 2),
    ("horizontal total", "", 10),
    ("vertical total", "", 10),
    ("clock-frequency", " MHz", 10),
    ("line rate", " kHz", 10),
    ("refresh rate", " Hz", 10),
];

/// The first figure of a timing that is out of range.
pub(crate) struct Violation {
    field: &'static Field,
    value: u32,
    range: Range,
}

impl Limits {
    pub(crate) const fn check(&self, timing: &Timing) -> Result<(), Violation> {
        self.compare(timing, false)
    }

    /// Like [`Self::check`], but accepts a timing that is only a little outside the limits.
    pub(crate) fn check_roughly(&self, timing: &Timing) -> Result<(), Violation> {
        self.compare(timing, true)
    }

    const fn compare(&self, timing: &Timing, is_rough: bool) -> Result<(), Violation> {
        let h = &timing.horizontal;
        let v = &timing.vertical;
        let line_rate = per_thousand(timing.clock_khz, h.total());
        let refresh = per_thousand(line_rate, v.total());
        let clocks = match self.edid_clock_khz {
            Some(clock) if clock == timing.clock_khz => Range::ANY,
            _ => self.clock_khz,
        };

        let figures: [(u32, Range); FIELDS.len()] = [
            (h.active, Range::new(self.width, self.width)),
            (v.active, Range::new(self.height, self.height)),
            (h.total(), self.h_total),
            (v.total(), self.v_total),
            (timing.clock_khz, clocks),
            (line_rate, self.line_rate_hz),
            (refresh, self.refresh_millihz),
        ];
        let mut index = 0;
        while index < FIELDS.len() {
            let (value, range) = figures[index];
            let percent = if is_rough { FIELDS[index].2 } else { 0 };
            if !stretch(range, percent).contains(value) {
                return Err(Violation {
                    field: &FIELDS[index],
                    value,
                    range,
                });
            }
            index += 1;
        }
        Ok(())
    }

    /// Returns `typical` with the range of clocks at which its totals stay within the limits.
    pub(crate) fn widen(&self, typical: Timing) -> TimingRange {
        let mut clocks = Range::new(typical.clock_khz, typical.clock_khz);

        if self.clock_khz.contains(typical.clock_khz) {
            let h_total = typical.horizontal.total();
            let v_total = typical.vertical.total();
            let line_rates = scale(self.refresh_millihz, v_total, self.line_rate_hz);
            clocks = scale(line_rates, h_total, self.clock_khz);
        }
        TimingRange {
            typical,
            min_clock_khz: clocks.min,
            max_clock_khz: clocks.max,
        }
    }
}

const fn stretch(range: Range, percent: u32) -> Range {
    Range::new(
        range
            .min
            .saturating_sub(range.min.saturating_mul(percent) / 100),
        range
            .max
            .saturating_add(range.max.saturating_mul(percent) / 100),
    )
}

/// Divides a rate by `total`, giving a unit a thousand times finer.
const fn per_thousand(rate: u32, total: u32) -> u32 {
    match rate.saturating_mul(1000).checked_div(total) {
        Some(divided) => divided,
        None => 0,
    }
}

/// The reverse of [`per_thousand`] for a range, rounded inwards and kept inside `bounds`.
fn scale(rates: Range, total: u32, bounds: Range) -> Range {
    Range::new(
        bounds.nearest(rates.min.saturating_mul(total).saturating_add(999) / 1000),
        bounds.nearest(rates.max.saturating_mul(total) / 1000),
    )
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, unit, _) = *self.field;
        let is_thousandths = !unit.is_empty();
        let figure = |count| Decimal {
            count,
            is_thousandths,
        };
        let value = figure(self.value);
        let min = figure(self.range.min);
        let max = figure(self.range.max);
        f.write_fmt(fmt!("{name} is {value}{unit}, outside {min}..{max}{unit}"))
    }
}

#[cfg(CONFIG_DRM_PANEL_AUO_KUNIT_TEST)]
#[kunit_tests(panel_auo_timing)]
mod tests {
    use super::*;
    use crate::kapi::drm::video::{
        Axis,
        Signals, //
    };

    /// A monitor, whose datasheet limits the line rate and the refresh rate too.
    const MONITOR: Limits = Limits {
        width: 1920,
        height: 1080,
        h_total: Range::new(2008, 2200),
        v_total: Range::new(1092, 1793),
        clock_khz: Range::new(109_600, 180_000),
        edid_clock_khz: None,
        line_rate_hz: Range::new(55_000, 90_000),
        refresh_millihz: Range::new(50_000, 76_000),
    };

    const MODE: Timing = Timing {
        clock_khz: 142_400,
        horizontal: Axis {
            active: 1920,
            front_porch: 60,
            sync: 40,
            back_porch: 80,
        },
        vertical: Axis {
            active: 1080,
            front_porch: 10,
            sync: 5,
            back_porch: 35,
        },
        signals: Signals::SYNC_LOW_DE_HIGH,
    };

    fn refused(limits: &Limits, timing: Timing) -> Option<&'static str> {
        limits
            .check(&timing)
            .err()
            .map(|violation| violation.field.0)
    }

    fn monitor_with(change: fn(&mut Timing)) -> Option<&'static str> {
        let mut timing = MODE;
        change(&mut timing);
        refused(&MONITOR, timing)
    }

    #[test]
    fn totals_may_touch_their_limits() {
        assert_eq!(monitor_with(|t| t.horizontal.back_porch += 100), None);
        assert_eq!(
            monitor_with(|t| t.horizontal.back_porch += 101),
            Some("horizontal total")
        );
    }

    #[test]
    fn each_figure_is_named() {
        assert_eq!(monitor_with(|t| t.horizontal.active = 960), Some("hactive"));
        assert_eq!(monitor_with(|t| t.vertical.active = 1200), Some("vactive"));
        assert_eq!(
            monitor_with(|t| t.clock_khz = 180_001),
            Some("clock-frequency")
        );
        assert_eq!(monitor_with(|t| t.clock_khz = 110_000), Some("line rate"));
        assert_eq!(
            monitor_with(|t| t.clock_khz = 118_000),
            Some("refresh rate")
        );
    }

    #[test]
    fn huge_porches_do_not_wrap() {
        assert_eq!(
            monitor_with(|t| t.vertical.sync = u32::MAX),
            Some("vertical total")
        );
    }

    #[test]
    fn only_the_edid_clock_is_excepted() {
        let limits = Limits {
            edid_clock_khz: Some(94_000),
            line_rate_hz: Range::ANY,
            refresh_millihz: Range::ANY,
            ..MONITOR
        };
        let at = |clock_khz| Timing { clock_khz, ..MODE };
        assert_eq!(refused(&limits, at(94_000)), None);
        assert_eq!(refused(&limits, at(94_001)), Some("clock-frequency"));
    }

    #[test]
    fn a_clock_range_keeps_the_refresh_rate_legal() {
        let range = MONITOR.widen(MODE);
        assert_eq!(range.min_clock_khz, 118_650);
        assert_eq!(range.max_clock_khz, 180_000);
    }
}
