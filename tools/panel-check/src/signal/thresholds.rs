// SPDX-License-Identifier: GPL-2.0

//! Finds the voltages up to which a channel is low, and from which it is high.

use super::noise::Noise;
use super::trace::Trace;
use crate::limits::limit::LogicLevels;

/// A differential LVDS pair swings less than any logic signal.
pub(super) const LEAST_VIDEO_SWING: f32 = 0.4;
/// One leg of an LVDS pair toggles by at least 0.25 V, of which a probe may lose some.
const LEAST_TOGGLE: f32 = 0.15;
/// The share of the time at either extreme that may be spikes and ringing.
const OUTLIERS: f64 = 0.001;

#[derive(Clone, Copy)]
pub(super) struct Thresholds {
    pub(super) low: f32,
    pub(super) high: f32,
    /// The voltage at which the channel dwells while it is high.
    pub(super) top: f32,
    pub(super) noise: Noise,
    /// A channel that starts between the thresholds is taken to be low below this voltage.
    pub(super) starts_low_below: f32,
    /// A high channel that drops below this voltage has gone off, even if it never gets low.
    pub(super) is_off_below: f32,
}

/// The voltage at which a channel dwells while it is high, if it ever gets above `least`.
pub(super) fn top(trace: &Trace, least: f32) -> Option<f32> {
    let greatest = [1.0 - OUTLIERS, 1.0].map(|share| trace.quantile(.., share));
    let greatest = greatest.into_iter().find(|&greatest| greatest >= least)?;
    Some(trace.quantile(greatest / 2.0.., 0.5)).filter(|&top| top >= least)
}

impl Thresholds {
    fn new(low: f32, high: f32, top: f32, noise: Noise) -> Self {
        Self {
            low,
            high,
            top,
            noise,
            starts_low_below: f32::MIN,
            is_off_below: f32::MIN,
        }
    }

    /// 10 % and 90 % of `top`. `min` is the low end of the supply's range.
    pub(super) fn of_supply(top: f32, min: Option<f32>, noise: Noise) -> Self {
        let half = min.map_or(0.5 * top, |min| min.min(0.5 * top));
        Self {
            starts_low_below: half,
            is_off_below: half,
            ..Self::new(0.1 * top, 0.9 * top, top, noise)
        }
    }

    /// The `given` levels, or else 30 % and 70 % of `top`. They count from 0 V and not from the
    /// channel's own low level, since the panel's inputs do too.
    pub(super) fn of_logic(trace: &Trace, top: f32, given: LogicLevels) -> Self {
        // No 5 V input takes 30 % for low, but a switched 12 V may well fall slowly.
        let own_low = (0.3 * top).min((0.1 * top).max(1.0));
        let low = given.high.map_or(own_low, |high| own_low.min(0.5 * high));
        let high = (0.7 * top).max(1.5 * given.low.unwrap_or(0.0));
        let (low, high) = (given.low.unwrap_or(low), given.high.unwrap_or(high));
        let volts = Noise::at_rest(trace, top).volts.min(0.5 * low);
        Self::new(low, high, top, Noise { volts })
    }

    /// The thresholds of a channel that has only the values 0 and 1.
    pub(super) fn of_bits() -> Self {
        Self::new(0.3, 0.7, 1.0, Noise::default())
    }

    /// A clock may rest between its levels.
    fn of_clock(base: f32, top: f32) -> Self {
        let margin = 0.3 * (top - base);
        Self {
            starts_low_below: f32::MAX,
            ..Self::new(base + margin, top - margin, top, Noise::default())
        }
    }

    /// The thresholds of a differential probe's clock, which swings around 0 V.
    pub(super) fn of_differential_pair(trace: &Trace) -> Option<Self> {
        let [least, greatest] = [OUTLIERS, 1.0 - OUTLIERS].map(|share| trace.quantile(.., share));
        let is_pair = greatest - least >= LEAST_VIDEO_SWING && least < -0.5 * greatest;
        is_pair.then(|| Self::of_clock(least, greatest))
    }

    /// The thresholds of a small toggle on top of the high level, as on one leg of an LVDS pair.
    pub(super) fn of_small_toggle(self, trace: &Trace) -> Option<Self> {
        let [valley, peak] = [0.01, 0.99].map(|share| trace.quantile(0.6 * self.top.., share));
        let (valley, peak) = (valley + self.noise.volts, peak - self.noise.volts);
        let least = LEAST_TOGGLE.max(0.1 * self.top).max(self.noise.peak());
        (peak - valley >= least).then(|| Self::of_clock(valley, peak))
    }
}
