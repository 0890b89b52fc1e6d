// SPDX-License-Identifier: GPL-2.0

//! Measures a supply's voltage: while the supply is on, and where it stops between its levels.

use std::iter::Peekable;
use std::ops::Range;

use super::noise::{Certainty, Departure, Noise, AVERAGE};
use super::trace::{Points, Trace};
use crate::model::time::Nanos;

/// Walks forward through a channel.
pub(super) struct Cursor<'a> {
    points: Peekable<Points<'a>>,
    value: f32,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(trace: &'a Trace) -> Self {
        Self {
            points: trace.points().peekable(),
            value: f32::NAN,
        }
    }

    /// Calls `visit` with each value in `times`, and with the time for which the value holds.
    pub(super) fn walk(&mut self, times: Range<Nanos>, mut visit: impl FnMut(f32, Range<Nanos>)) {
        let mut now = times.start;
        while let Some(point) = self.points.next_if(|point| point.time < times.end) {
            if point.time > now && !self.value.is_nan() {
                visit(self.value, now..point.time);
            }
            now = now.max(point.time);
            self.value = point.value;
        }
        if times.end > now && !self.value.is_nan() {
            visit(self.value, now..times.end);
        }
    }

    /// The voltage at which a supply of `top` volts spends most of `times`, if there is one.
    pub(super) fn dwell(
        &mut self,
        times: Range<Nanos>,
        top: f32,
        least_time: Nanos,
    ) -> Option<f32> {
        const BINS: usize = 32;

        let length = times.end - times.start;
        if length < least_time {
            return None;
        }
        let mut bins = [(0.0f64, 0.0f64); BINS];
        self.walk(times, |value, held| {
            let bin = &mut bins[((value / top * BINS as f32) as usize).min(BINS - 1)];
            let time = (held.end - held.start) as f64;
            bin.0 += time;
            bin.1 += time * f64::from(value);
        });
        let groups = bins.windows(3).map(|group| {
            group
                .iter()
                .fold((0.0, 0.0), |total, bin| (total.0 + bin.0, total.1 + bin.1))
        });
        let (time, sum) = groups.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (time >= (length / 2).max(least_time) as f64).then_some((sum / time) as f32)
    }
}

/// The least and the greatest mean over 1 ms, each with its time. An oscilloscope's own noise
/// would fill a supply's range if single samples were reported.
#[derive(Default)]
pub(super) struct Means {
    pub(super) least: Option<(f32, Nanos)>,
    pub(super) greatest: Option<(f32, Nanos)>,
    sum: f64,
    length: Nanos,
}

impl Means {
    pub(super) fn add(&mut self, value: f32, Range { mut start, end }: Range<Nanos>) {
        while start < end {
            let part = match self.length {
                0 => end - start,
                _ => (end - start).min(AVERAGE - self.length),
            };
            self.sum += f64::from(value) * part as f64;
            self.length += part;
            start += part;
            if self.length < AVERAGE {
                continue;
            }
            let mean = ((self.sum / self.length as f64) as f32, start - self.length);
            if self.least.is_none_or(|least| mean.0 < least.0) {
                self.least = Some(mean);
            }
            if self.greatest.is_none_or(|greatest| mean.0 > greatest.0) {
                self.greatest = Some(mean);
            }
            self.sum = 0.0;
            self.length = 0;
        }
    }
}

/// A time past one end of a supply's range.
#[derive(Clone)]
pub(super) struct Violation {
    pub(super) times: Range<Nanos>,
    pub(super) volts: f32,
}

/// Watches one end of a supply's range.
pub(super) struct Bound {
    pub(super) limit: f32,
    /// It is 1 for a maximum and -1 for a minimum.
    pub(super) direction: f32,
    noise: Noise,
    spike: Nanos,
    current: Option<(Nanos, Departure)>,
    /// The violation that goes farthest.
    pub(super) worst: Option<Violation>,
    /// The first violation that is no longer than a spike.
    pub(super) first_spike: Option<Violation>,
    /// When the supply was first so near the limit that the noise hides on which side.
    pub(super) first_doubt: Option<Nanos>,
}

impl Bound {
    pub(super) fn new(limit: f32, direction: f32, noise: Noise, spike: Nanos) -> Self {
        Self {
            limit,
            direction,
            noise,
            spike,
            current: None,
            worst: None,
            first_spike: None,
            first_doubt: None,
        }
    }

    pub(super) fn past(&self, volts: f32) -> f32 {
        (volts - self.limit) * self.direction
    }

    pub(super) fn add(&mut self, value: f32, times: Range<Nanos>) {
        let distance = self.past(value);
        if distance <= -self.noise.volts {
            return self.close();
        }
        let (_, departure) = self.current.get_or_insert((times.start, Departure::EMPTY));
        departure.add(distance, times.end - times.start);
    }

    pub(super) fn close(&mut self) {
        let Some((start, departure)) = self.current.take() else {
            return;
        };
        let violation = Violation {
            times: start..start + departure.length,
            volts: self.limit + self.direction * departure.distance(self.noise),
        };
        match departure.certainty(self.noise) {
            Certainty::Noise => {}
            Certainty::Possible => self.first_doubt = self.first_doubt.or(Some(start)),
            Certainty::Certain if departure.length <= self.spike => {
                self.first_spike.get_or_insert(violation);
            }
            Certainty::Certain => {
                let is_worse =
                    |worst: &Violation| self.past(violation.volts) > self.past(worst.volts);
                if self.worst.as_ref().is_none_or(is_worse) {
                    self.worst = Some(violation);
                }
            }
        }
    }
}
