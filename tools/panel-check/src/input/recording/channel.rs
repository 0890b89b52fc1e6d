// SPDX-License-Identifier: GPL-2.0

//! The values of one wire, and how long the wire spent at each voltage.

use super::spool::{Point, Spool};
use crate::model::time::Nanos;

const BINS_PER_VOLT: f32 = 100.0;
const LOWEST_VOLTS: f32 = -32.0;
pub(crate) const BINS: usize = 9600;

#[derive(Default)]
pub(crate) struct Channel {
    pub(crate) spool: Spool,
    /// The first of the latest samples that are alike, and the time of the last.
    run: Option<(Point, Nanos)>,
    has_history: bool,
    /// The time spent at 0 and at 1.
    pub(crate) logic: [f64; 2],
    /// The time spent at each other voltage. It is empty for logic levels.
    pub(crate) histogram: Vec<f64>,
    /// The time spent below and above the instrument's range.
    pub(crate) over_range: [f64; 2],
}

pub(crate) fn bin(volts: f32) -> usize {
    (((volts - LOWEST_VOLTS) * BINS_PER_VOLT + 0.5) as usize).min(BINS - 1)
}

pub(crate) fn volts(bin: usize) -> f32 {
    (bin as f32 + LOWEST_VOLTS * BINS_PER_VOLT) / BINS_PER_VOLT
}

impl Channel {
    /// Takes 0 or 1 for a logic level, volts, NaN for a missing sample, or an infinity for a sample
    /// that is above or below the instrument's range.
    ///
    /// A value that is replaced at its own time is kept as a pulse, unless it is only a first value.
    pub(crate) fn push(&mut self, time: Nanos, value: f32) {
        match &mut self.run {
            Some((first, last)) if first.value.to_bits() == value.to_bits() => *last = time,
            _ => {
                let is_pulse = |first: Point| self.has_history && !first.value.is_nan();
                if self
                    .run
                    .is_some_and(|(first, _)| first.time < time || is_pulse(first))
                {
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

    pub(crate) fn close_run(&mut self, end: Nanos) {
        let Some((first, last)) = self.run.take() else {
            return;
        };
        self.has_history = true;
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
                match value.is_finite() {
                    true => self.histogram[bin(value)] += length,
                    false => self.over_range[usize::from(value > 0.0)] += length,
                }
            }
        }
    }

    pub(crate) fn is_in_volts(&self) -> bool {
        !self.histogram.is_empty()
    }
}
