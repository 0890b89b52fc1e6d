// SPDX-License-Identifier: GPL-2.0

//! Finds the two levels between which a channel switches.

use crate::input::recording::channel::{bin, volts, Channel, BINS};
use crate::model::wiring::Role;

/// A smaller swing is the noise on a loose probe.
const LEAST_SWING: f32 = 0.8;
/// A differential LVDS pair swings less than any logic.
const LEAST_VIDEO_SWING: f32 = 0.4;
/// The share of the time at either extreme that may be spikes and ringing.
const OUTLIERS: f64 = 0.001;

/// The 10 % and 90 % points.
#[derive(Clone, Copy)]
pub(super) struct Thresholds {
    pub(super) low: f32,
    pub(super) high: f32,
    /// The level that it is taken to have if it starts between them.
    pub(super) rest: Option<bool>,
}

impl Thresholds {
    fn between(base: f32, top: f32) -> Self {
        let margin = 0.1 * (top - base);
        Self {
            low: base + margin,
            high: top - margin,
            rest: None,
        }
    }

    fn always(level: bool) -> Self {
        let beyond = if level { f32::MIN } else { f32::MAX };
        Self {
            low: beyond,
            high: beyond,
            rest: None,
        }
    }

    /// As an oscilloscope does, this takes the levels at which the channel dwells, not its peaks.
    /// A rail's base is 0 V.
    pub(super) fn of(channel: &Channel, role: Role, is_rail: bool) -> Thresholds {
        if !channel.is_in_volts() {
            return Thresholds::between(0.0, 1.0);
        }
        let mut histogram = channel.histogram.clone();
        histogram[bin(0.0)] += channel.logic[0];
        histogram[bin(1.0)] += channel.logic[1];
        let quantile = |from: usize, to: usize, share: f64| {
            let mut left = share * histogram[from..to].iter().sum::<f64>();
            let mut used = (from..to).filter(|&bin| histogram[bin] > 0.0);
            let last = used.clone().next_back();
            let found = used.find(|&bin| {
                left -= histogram[bin];
                left <= 0.0
            });
            volts(found.or(last).unwrap_or(from))
        };

        let least_swing = match role {
            Role::Video => LEAST_VIDEO_SWING,
            _ => LEAST_SWING,
        };
        let extremes = [OUTLIERS, 0.0].map(|share| {
            let least = if is_rail {
                0.0
            } else {
                quantile(0, BINS, share)
            };
            (least, quantile(0, BINS, 1.0 - share))
        });
        let swing = extremes
            .into_iter()
            .find(|(least, greatest)| greatest - least >= least_swing);
        let Some((least, greatest)) = swing else {
            return Thresholds::always(quantile(0, BINS, 0.5) >= LEAST_SWING);
        };
        if role == Role::Video && least < -0.5 * greatest {
            // A differential pair rests between its levels.
            return Thresholds {
                rest: Some(false),
                ..Thresholds::between(0.6 * least, 0.6 * greatest)
            };
        }
        let middle = bin((least + greatest) / 2.0);
        let base = if is_rail {
            0.0
        } else {
            quantile(0, middle, 0.5)
        };
        let top = quantile(middle, BINS, 0.5);
        match top - base >= least_swing {
            true => Thresholds::between(base, top),
            // It dwells at one level, with noise or ripple that would pass for two.
            false if top < LEAST_SWING => Thresholds::always(false),
            false => Thresholds::between(0.0, top),
        }
    }
}
