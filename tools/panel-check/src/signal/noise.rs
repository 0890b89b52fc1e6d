// SPDX-License-Identifier: GPL-2.0

//! Estimates a channel's noise, and tells a real departure from a level from that noise.

use super::trace::Trace;
use crate::model::time::{Nanos, MILLISECOND};

/// The estimate uses the start of the channel, since an instrument's noise does not change.
const MOST_POINTS: usize = 1 << 18;
/// With fewer turns, they are the signal's own.
const LEAST_TURNS: u32 = 32;
/// A larger turn, as a share of the swing, is a pulse.
const LARGEST_TURN: f32 = 0.25;
const STEPS: usize = 250;
/// Ripple that is slower than the sampling does not show as noise, so this share of the swing is
/// always allowed to a brief departure.
const RIPPLE: f32 = 0.02;
/// The mean of a departure counts once the departure is this long.
pub(super) const AVERAGE: Nanos = MILLISECOND;

#[derive(Clone, Copy, Default)]
pub(super) struct Noise {
    /// A sample is taken to be at most this far from the true voltage. It is about two standard
    /// deviations.
    pub(super) volts: f32,
    pub(super) ripple: f32,
}

impl Noise {
    /// Measures how far single samples stick out from both of their neighbours. Ramps and steps
    /// add nothing to that.
    pub(super) fn of(trace: &Trace, swing: f32) -> Self {
        let step = LARGEST_TURN * swing / STEPS as f32;
        let mut time_at = [0.0; STEPS];
        let mut turns = 0;
        let mut points = trace.points().take(MOST_POINTS);
        let mut last_two = points.next().zip(points.next());
        for next in points {
            let Some((before, point)) = last_two else {
                break;
            };
            let (up, down) = (point.value - before.value, point.value - next.value);
            let turn = if up * down > 0.0 {
                up.abs().min(down.abs())
            } else {
                0.0
            };
            let place = Some((turn / step).ceil() as usize).filter(|&place| place < STEPS);
            turns += u32::from(place.is_some_and(|place| place > 0));
            time_at[place.unwrap_or(0)] += (next.time - point.time) as f64;
            last_two = Some((point, next));
        }

        let mut left = 0.9 * time_at.iter().sum::<f64>();
        let ninetieth = time_at.iter().position(|time| {
            left -= time;
            left <= 0.0
        });
        let turn = ninetieth.filter(|_| turns >= LEAST_TURNS).unwrap_or(0) as f32 * step;
        Self {
            volts: (1.25 * turn).min(0.1 * swing),
            ripple: RIPPLE * swing,
        }
    }

    /// How far noise can move the mean of `count` samples, even in a long capture.
    fn of_mean(self, count: u32) -> f32 {
        2.5 * self.volts / (count.max(1) as f32).sqrt()
    }

    /// How far past a threshold a single sample must be to count.
    pub(super) fn of_peak(self) -> f32 {
        self.of_mean(1).max(self.ripple)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Certainty {
    Noise,
    Possible,
    Certain,
}

/// Samples in a row that are not certainly on the good side of a threshold.
#[derive(Clone, Copy)]
pub(super) struct Departure {
    /// The greatest distance past the threshold.
    peak: f32,
    sum: f64,
    pub(super) length: Nanos,
    count: u32,
}

impl Departure {
    pub(super) const EMPTY: Self = Self {
        peak: f32::MIN,
        sum: 0.0,
        length: 0,
        count: 0,
    };

    /// Adds a sample that is `distance` past the threshold and holds for `length`.
    pub(super) fn add(&mut self, distance: f32, length: Nanos) {
        self.peak = self.peak.max(distance);
        self.sum += f64::from(distance) * length as f64;
        self.length += length;
        self.count = self.count.saturating_add(1);
    }

    fn mean(&self) -> f32 {
        (self.sum / self.length.max(1) as f64) as f32
    }

    /// How far past the threshold the signal itself went.
    pub(super) fn distance(&self, noise: Noise) -> f32 {
        let peak = self.peak - noise.volts;
        if self.length > 0 {
            peak.max(self.mean())
        } else {
            peak
        }
    }

    /// Whether the signal itself went past the threshold.
    pub(super) fn certainty(&self, noise: Noise) -> Certainty {
        let (mean, error) = (self.mean(), noise.of_mean(self.count));
        let is_long = self.length >= AVERAGE;
        if self.peak > noise.of_peak() || (is_long && mean > error) {
            Certainty::Certain
        } else if is_long
            && ((self.count >= 2 && mean > 0.0) || (self.count >= 16 && mean > -error))
        {
            Certainty::Possible
        } else {
            Certainty::Noise
        }
    }
}
