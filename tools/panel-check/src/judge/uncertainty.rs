// SPDX-License-Identifier: GPL-2.0

//! The one rule for uncertainty, and what would settle a check that the rule leaves open.

use crate::model::remark::Topic;
use crate::model::time::{millis, Edge};

/// A check passes if it holds for every value from `least` to `greatest`, and fails if it holds
/// for none of them. Otherwise it is undecided, and this returns `None`.
pub(super) fn holds((least, greatest): (f64, f64), (min, max): (f64, f64)) -> Option<bool> {
    if greatest < min || least > max {
        Some(false)
    } else {
        (least >= min && greatest <= max).then_some(true)
    }
}

/// Why a measurement is undecided.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Uncertainty {
    /// The interval began before the capture shows its signal.
    Start,
    /// The clock may have stopped in a suspend.
    Sleep,
    /// A poll or a sync gives only bounds for an edge.
    Bound,
    /// The samples are `period` ms apart, and `needed` ms would be close enough.
    Sampling {
        period: f64,
        needed: f64,
    },
    /// An edge takes this many ms to pass its thresholds.
    SlowEdge(f64),
    PwmSampling,
    /// A voltage is nearer to its limit than the noise.
    Noise,
    /// A list of changes shows a supply's ramp as one step.
    Step,
    /// The interval started, and its end edge never came.
    NoEnd,
    /// It would fail, but only by a doubtful assumption.
    Assumption,
}

impl Uncertainty {
    /// Finds why the time from `start` to `end` lies on both sides of a limit.
    pub(super) fn of_edges(start: Edge, end: Edge, (min, max): (f64, f64)) -> Self {
        let (least, greatest) = start.until(end);
        let period = millis(start.step().max(end.step()));
        // An edge's bounds are up to one sample too wide on either side.
        let excess = millis(start.step() + end.step());
        let finer = (least + excess, greatest - excess);
        if period > 0.0 && (finer.0 >= finer.1 || holds(finer, (min, max)).is_some()) {
            let value = millis(end.nominal - start.nominal);
            let margin = (value - min).abs().min((value - max).abs());
            let needed = (period / 10.0).min(if margin > 0.0 { margin / 4.0 } else { period });
            return Self::Sampling { period, needed };
        }
        let width = |edge: Edge| edge.latest - edge.start();
        let widest = if width(start) > width(end) {
            start
        } else {
            end
        };
        match widest.is_bound || !start.is_seen() {
            true => Self::Bound,
            false => Self::SlowEdge(millis(width(widest))),
        }
    }

    pub(super) fn is_like(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }

    /// Says why the check `id` is undecided, and what would settle it.
    pub(super) fn explain(self, id: &str) -> Option<(Topic, String)> {
        Some(match self {
            Self::Start => return None,
            Self::Sleep => (
                Topic::Suspend,
                "the clock may have stopped in a suspend; trace with trace_clock set to boot".into(),
            ),
            Self::Bound => (
                Topic::LooseEdge,
                "an edge's time is known too loosely; capture that edge itself, or a faster signal".into(),
            ),
            Self::Sampling { period, needed } => (
                Topic::CoarseSampling,
                format!(
                    "sampling every {period} ms is too coarse for the margin of {id}; sample at {} or faster",
                    rate(needed)
                ),
            ),
            Self::SlowEdge(length) => (
                Topic::LooseEdge,
                format!(
                    "a signal takes {length:.3} ms to pass its thresholds; give the board a steeper edge or more margin, reduce the noise, or check --logic-levels"
                ),
            ),
            Self::PwmSampling => (
                Topic::CoarseSampling,
                "the sampling is too coarse, or one period is unlike its neighbours; sample 200 times faster than the PWM".into(),
            ),
            Self::Noise => (
                Topic::Voltage,
                "the noise hides on which side of its limit the voltage is; reduce the noise, or sample faster".into(),
            ),
            Self::Step => (
                Topic::CoarseSampling,
                "the file shows the ramp as one step; export every sample".into(),
            ),
            Self::Assumption => (
                Topic::Assumption,
                "it fails only by a doubtful assumption".into(),
            ),
            Self::NoEnd => (
                Topic::NotSeen,
                "its end edge did not follow its start; check the order of the two signals".into(),
            ),
        })
    }
}

/// The slowest rate of the series 1, 2, 5 that has a sample at least every `period` ms.
fn rate(period: f64) -> String {
    let needed = 0.999 * 1000.0 / period;
    let mut series = (0..12).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    let hertz = series
        .find(|&hertz| hertz as f64 >= needed)
        .unwrap_or(1_000_000_000_000);
    match hertz {
        1_000_000_000.. => format!("{} GHz", hertz / 1_000_000_000),
        1_000_000.. => format!("{} MHz", hertz / 1_000_000),
        1_000.. => format!("{} kHz", hertz / 1_000),
        _ => format!("{hertz} Hz"),
    }
}
