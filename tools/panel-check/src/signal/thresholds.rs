// SPDX-License-Identifier: GPL-2.0

//! Finds the voltages up to which a channel is low, and from which it is high.

use super::noise::Noise;
use super::trace::{Trace, LEAST_SWING};
use crate::limits::limit::LogicLevels;

/// A differential LVDS pair swings less than any logic signal.
const LEAST_VIDEO_SWING: f32 = 0.4;
/// One leg of an LVDS pair toggles by at least 0.25 V.
const LEAST_TOGGLE: f32 = 0.15;
/// The share of the time at either extreme that may be spikes and ringing.
const OUTLIERS: f64 = 0.001;
const ANY: (f32, f32) = (f32::MIN, f32::MAX);

#[derive(Clone, Copy)]
pub(super) struct Thresholds {
    pub(super) low: f32,
    pub(super) high: f32,
    /// The voltage at which the channel dwells while it is high.
    pub(super) top: f32,
    pub(super) noise: Noise,
    /// A channel that starts between the thresholds is taken to be low below this voltage.
    pub(super) starts_low_below: f32,
}

/// Returns the levels at which a logic channel dwells, as an oscilloscope does, and not its peaks.
fn swing(trace: &Trace, least_swing: f32) -> Option<(f32, f32)> {
    let extremes = [OUTLIERS, 0.0].map(|share| {
        (
            trace.quantile(ANY.0, ANY.1, share),
            trace.quantile(ANY.0, ANY.1, 1.0 - share),
        )
    });
    let (least, greatest) = extremes
        .into_iter()
        .find(|(least, greatest)| greatest - least >= least_swing)?;
    let middle = (least + greatest) / 2.0;
    let base = trace.quantile(ANY.0, middle, 0.5);
    let top = trace.quantile(middle, ANY.1, 0.5);
    // A long stay at a wrong voltage must not become the low level.
    let lowest = trace.quantile(ANY.0, middle, 0.01).max(0.0);
    match top - base >= least_swing {
        true => Some((base.min(lowest), top)),
        // The channel dwells at one level, with noise or ripple that would pass for two.
        false => (top >= LEAST_SWING).then_some((0.0, top)),
    }
}

impl Thresholds {
    fn new(low: f32, high: f32, top: f32, noise: Noise) -> Self {
        Self {
            low,
            high,
            top,
            noise,
            starts_low_below: f32::MIN,
        }
    }

    fn of_swing(base: f32, top: f32) -> Self {
        let margin = 0.3 * (top - base);
        Self::new(base + margin, top - margin, top, Noise::default())
    }

    fn always(level: bool) -> Self {
        let beyond = if level { f32::MIN } else { f32::MAX };
        Self::new(beyond, beyond, 0.0, Noise::default())
    }

    /// A clock may rest between its levels.
    fn of_clock(base: f32, top: f32) -> Self {
        Self {
            starts_low_below: f32::MAX,
            ..Self::of_swing(base, top)
        }
    }

    /// 10 % and 90 % of the voltage at which a supply dwells. `range` is the datasheet's.
    pub(super) fn of_supply(trace: &Trace, (min, max): (Option<f32>, Option<f32>)) -> Self {
        let greatest = [1.0 - OUTLIERS, 1.0].map(|share| trace.quantile(ANY.0, ANY.1, share));
        let measured = greatest
            .into_iter()
            .find(|&greatest| greatest >= LEAST_SWING)
            .map(|greatest| {
                // A long sag or a long back-powering must not become the supply's own voltage.
                let half = greatest / 2.0;
                let near_range = min.map_or(half, |min| half.max(0.9 * min));
                let is_common =
                    trace.time_within(near_range, ANY.1) >= 0.05 * trace.time_within(half, ANY.1);
                trace.quantile(if is_common { near_range } else { half }, ANY.1, 0.5)
            });
        let stated = min.map(|min| (min + max.unwrap_or(min)) / 2.0);
        let Some(top) = measured.filter(|&top| top >= LEAST_SWING).or(stated) else {
            return Self::always(false);
        };
        Self {
            starts_low_below: 0.5 * top,
            ..Self::new(0.1 * top, 0.9 * top, top, Noise::of(trace, top))
        }
    }

    /// The `given` levels, or else 30 % and 70 % of the channel's swing.
    pub(super) fn of_logic(trace: &Trace, given: LogicLevels, is_video: bool) -> Self {
        if !trace.channel.is_in_volts() {
            return Self::of_swing(0.0, 1.0);
        }
        let swing = swing(
            trace,
            if is_video {
                LEAST_VIDEO_SWING
            } else {
                LEAST_SWING
            },
        );
        let median = trace.quantile(ANY.0, ANY.1, 0.5);
        let Some(any_given) = given.high.or(given.low) else {
            let Some((base, top)) = swing else {
                return Self::always(median >= LEAST_SWING);
            };
            return Self {
                noise: Noise::of(trace, top - base),
                ..Self::of_swing(base, top)
            };
        };
        let (base, top) = swing.unwrap_or((0.0, median));
        let own = Self::of_swing(base, top.max(any_given));
        let low = given.low.unwrap_or(own.low.min(0.5 * any_given));
        let high = given.high.unwrap_or(own.high.max(1.5 * any_given));
        Self::new(low, high, top, Noise::of(trace, top.max(high)))
    }

    /// The thresholds of a differential probe's clock, which swings around 0 V.
    pub(super) fn of_differential_pair(trace: &Trace) -> Option<Self> {
        let least = trace.quantile(ANY.0, ANY.1, OUTLIERS);
        let greatest = trace.quantile(ANY.0, ANY.1, 1.0 - OUTLIERS);
        let is_pair = greatest - least >= LEAST_VIDEO_SWING && least < -0.5 * greatest;
        is_pair.then(|| Self::of_clock(least, greatest))
    }

    /// The thresholds of a small toggle on top of a steady voltage, as on one leg of an LVDS pair.
    ///
    /// The levels are the means of the channel's peaks and valleys. A toggling channel has so many
    /// of them that its rests and its ramps do not count.
    pub(super) fn of_small_toggle(trace: &Trace) -> Option<Self> {
        const LEAST_TURNS: u32 = 8;

        let top = trace.quantile(ANY.0, ANY.1, 1.0 - OUTLIERS);
        let near_zero = |share| trace.quantile(ANY.0, 0.3 * top, share);
        let noise =
            (near_zero(0.5) - near_zero(OUTLIERS)).max(1.3 * (near_zero(0.95) - near_zero(0.5)));
        let least_turn = LEAST_TOGGLE.max(0.1 * top).max(2.3 * noise);

        let (mut sums, mut turns) = ([0.0f64; 2], [0u32; 2]);
        let (mut is_rising, mut extreme) = (true, f32::MIN);
        for point in trace.points() {
            let further = if is_rising {
                point.value - extreme
            } else {
                extreme - point.value
            };
            if further > 0.0 {
                extreme = point.value;
            } else if -further > least_turn {
                if extreme > 0.15 * top {
                    sums[usize::from(is_rising)] += f64::from(extreme);
                    turns[usize::from(is_rising)] += 1;
                }
                is_rising = !is_rising;
                extreme = point.value;
            }
        }
        let [valley, peak] = [0, 1].map(|side| (sums[side] / f64::from(turns[side])) as f32);
        (turns[0] >= LEAST_TURNS && peak - valley >= least_turn)
            .then(|| Self::of_clock(valley, peak))
    }
}
