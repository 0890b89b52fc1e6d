// SPDX-License-Identifier: GPL-2.0

//! One wire's values, and the two levels between which it switches.

use super::spool::{Point, Spool};
use crate::time::Nanos;
use crate::wiring::Role;

const BINS_PER_VOLT: f32 = 100.0;
const LOWEST_VOLTS: f32 = -2.0;
const BINS: usize = 3200;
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
}

#[derive(Default)]
pub(crate) struct Channel {
    pub(super) spool: Spool,
    /// The first of the latest samples that are alike, and the time of the last.
    run: Option<(Point, Nanos)>,
    /// The time spent at 0 and at 1.
    logic: [f64; 2],
    /// The time spent at each other voltage. It is empty for logic levels.
    histogram: Vec<f64>,
}

fn bin(volts: f32) -> usize {
    (((volts - LOWEST_VOLTS) * BINS_PER_VOLT + 0.5) as usize).min(BINS - 1)
}

fn volts(bin: usize) -> f32 {
    bin as f32 / BINS_PER_VOLT + LOWEST_VOLTS
}

impl Channel {
    /// Takes 0, 1, volts, or NaN for unknown. Of several at one time, the last counts.
    pub(crate) fn push(&mut self, time: Nanos, value: f32) {
        match &mut self.run {
            Some((first, last)) if first.value.to_bits() == value.to_bits() => *last = time,
            _ => {
                if self.run.is_some_and(|(first, _)| first.time < time) {
                    self.close_run(time);
                }
                self.run = Some((Point { time, value }, time));
            }
        }
    }

    /// Repeats the latest value at `time`, unless that is past.
    pub(crate) fn hold(&mut self, time: Nanos) {
        if let Some((_, last)) = &mut self.run {
            *last = time.max(*last);
        }
    }

    pub(super) fn close_run(&mut self, end: Nanos) {
        let Some((first, last)) = self.run.take() else {
            return;
        };
        self.spool.push(first);
        if first.time < last && last < end {
            self.spool.push(Point {
                time: last,
                ..first
            });
        }
        let length = (end - first.time).max(1) as f64;
        match first.value {
            0.0 => self.logic[0] += length,
            1.0 => self.logic[1] += length,
            value if value.is_nan() => {}
            value => {
                self.histogram.resize(BINS, 0.0);
                self.histogram[bin(value)] += length;
            }
        }
    }

    pub(super) fn is_in_volts(&self) -> bool {
        !self.histogram.is_empty()
    }

    /// As an oscilloscope does, this takes the levels at which the channel dwells, not its peaks.
    /// A rail's base is 0 V.
    pub(super) fn thresholds(&self, role: Role, is_rail: bool) -> Thresholds {
        if !self.is_in_volts() {
            return Thresholds::between(0.0, 1.0);
        }
        let mut histogram = self.histogram.clone();
        histogram[bin(0.0)] += self.logic[0];
        histogram[bin(1.0)] += self.logic[1];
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
