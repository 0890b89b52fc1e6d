// SPDX-License-Identifier: GPL-2.0

//! The wired columns that share one clock, and the samples that are missing from them.

use super::clock::Clock;
use super::layout::Layout;
use super::packed::Bit;
use super::rows::{Rows, Spacing};
use crate::input::recording::{Channel, TimeBase};
use crate::model::time::{seconds, Nanos, LATEST};

/// Oscilloscopes leave a few rows empty at either end.
const MOST_EMPTY_AT_END: u64 = 4;
const MOST_ROWS_AT_ONE_TIME: usize = 100_000;

/// What a column's cells hold.
#[derive(Clone, Copy)]
pub(super) enum Values {
    /// Logic levels, or volts once multiplied by this.
    Scaled(f64),
    Packed(Bit),
}

/// A wired column.
pub(super) struct Tap {
    pub(super) wire: usize,
    pub(super) column: usize,
    pub(super) values: Values,
    pub(super) channel: Channel,
    /// The values of the rows that have the latest time.
    pub(super) pending: Vec<f64>,
    /// The mean of the first and the last value at the time before, unless a gap follows that.
    middle: f64,
    /// The first two peaks of the file or after a gap, with their start and step. They are stored
    /// once the next rows show their order.
    first_pair: Option<([f64; 2], Nanos, f64)>,
    last_value: Option<Nanos>,
    /// When its cells began to be empty, and how many are.
    empty: Option<(Nanos, u64)>,
}

impl Tap {
    pub(super) fn new(wire: usize, column: usize, values: Values) -> Self {
        Self {
            wire,
            column,
            values,
            channel: Channel::default(),
            pending: Vec::new(),
            middle: f64::NAN,
            first_pair: None,
            last_value: None,
            empty: None,
        }
    }

    /// Stores the pending values, from `start` on and `step` apart.
    fn spread(&mut self, start: Nanos, step: f64) {
        let middle = match self.pending[..] {
            [value] => value,
            [first, .., last] => (first + last) / 2.0,
            [] => f64::NAN,
        };
        let is_first = self.middle.is_nan();
        let trend = self.set_middle(middle);
        let mut pending = std::mem::take(&mut self.pending);
        match pending[..] {
            // A row usually has a time of its own, and a large file spends much of its time here.
            [value] => self.push(start, value),
            [first, second] if is_first => self.first_pair = Some(([first, second], start, step)),
            [first, second] => self.push_pair([first, second], start, step, trend),
            _ => self.push_evenly(&pending, start, step),
        }
        pending.clear();
        self.pending = pending;
    }

    /// Returns the change from the previous middle, and stores `first_pair` in that direction.
    fn set_middle(&mut self, middle: f64) -> f64 {
        let trend = middle - std::mem::replace(&mut self.middle, middle);
        if let Some((pair, start, step)) = self.first_pair.take() {
            self.push_pair(pair, start, step, trend);
        }
        trend
    }

    /// Peak detection gives a minimum and a maximum. Only the trend shows which came first.
    fn push_pair(&mut self, mut pair: [f64; 2], start: Nanos, step: f64, trend: f64) {
        if step > 0.0 && 4.0 * trend / (pair[1] - pair[0]) < -1.0 {
            pair.reverse();
        }
        self.push_evenly(&pair, start, step);
    }

    fn push_evenly(&mut self, values: &[f64], start: Nanos, step: f64) {
        for (index, &value) in values.iter().enumerate() {
            self.push(start + (index as f64 * step) as Nanos, value);
        }
    }

    fn push(&mut self, time: Nanos, volts: f64) {
        // Instruments write 9.9e37 for a sample that they do not have.
        if volts.abs() < 1e6 || volts.is_infinite() {
            self.mark_empty();
            self.channel.push(time, volts as f32);
            self.last_value = Some(time);
        } else if self.last_value != Some(time) {
            self.empty.get_or_insert((time, 0)).1 += 1;
        }
    }

    fn mark_empty(&mut self) {
        if let Some((since, _)) = self.empty.take() {
            self.channel.push(since, f32::NAN);
        }
    }
}

pub(super) struct Track {
    pub(super) clock: Clock,
    pub(super) taps: Vec<Tap>,
    rows: Rows,
    stated_interval: Option<f64>,
    /// The latest time, and how many rows have had it.
    now: Nanos,
    repeats: usize,
    /// How long before that the time before it is, unless samples are missing there.
    before: Option<f64>,
    /// The times that the first and the last stored row were given.
    times: Option<(Nanos, Nanos)>,
    /// The earliest time that the next row may be given.
    free: Nanos,
}

impl Track {
    pub(super) fn new(clock: Clock, layout: &Layout, tap: Tap) -> Self {
        Self {
            clock,
            taps: vec![tap],
            rows: Rows::of(clock, layout),
            stated_interval: layout.stated_interval,
            now: 0,
            repeats: 0,
            before: None,
            times: None,
            free: Nanos::MIN,
        }
    }

    /// Moves on to a row at `nanos`.
    pub(super) fn advance(&mut self, nanos: f64) -> Result<(), String> {
        if nanos.abs() > (LATEST / 2) as f64 {
            return Err("the time is out of range".into());
        }
        let time = (nanos + 0.5f64.copysign(nanos)) as Nanos;
        if self.repeats == 0 {
            self.now = time;
        }
        if time < self.now {
            return Err(format!(
                "time goes back from {:.9} s to {:.9} s; export one acquisition, in its own order",
                seconds(self.now),
                seconds(time)
            ));
        }
        if time > self.now {
            self.store(Some(time));
            self.now = time;
        }
        self.repeats += 1;
        match self.repeats > MOST_ROWS_AT_ONE_TIME {
            true => Err(format!(
                "more than {MOST_ROWS_AT_ONE_TIME} rows have one time; export the times with more digits"
            )),
            false => Ok(()),
        }
    }

    /// Stores the rows that have the latest time. If the `next` time is too far away, the samples
    /// before it are lost.
    fn store(&mut self, next: Option<Nanos>) {
        let count = std::mem::take(&mut self.repeats) as f64;
        let after = next.map(|next| (next - self.now) as f64);
        let is_gap = after.is_some_and(|after| self.rows.is_gap(count, self.before, after));
        let after = after.filter(|_| !is_gap);
        let (offset, step) = self.rows.place(count, self.before, after);
        self.before = after;

        // Rows that crowd in on their neighbours keep their order.
        let start = (self.now + offset as Nanos).max(self.free);
        let last = start + ((count - 1.0) * step) as Nanos;
        self.free = last
            + if is_gap {
                (self.rows.step() as Nanos).max(1)
            } else {
                0
            };
        self.times = Some((self.times.map_or(start, |(first, _)| first), last));
        for tap in &mut self.taps {
            tap.spread(start, step);
            if is_gap {
                tap.set_middle(f64::NAN);
                tap.push(self.free, f64::NAN);
            }
        }
    }

    pub(super) fn finish(&mut self) -> TimeBase {
        if self.repeats > 0 {
            self.store(None);
        }
        let (start, end) = self.times.unwrap_or_default();
        for tap in &mut self.taps {
            tap.set_middle(f64::NAN);
            match tap.empty {
                Some((_, rows)) if rows > MOST_EMPTY_AT_END => tap.mark_empty(),
                _ => {}
            }
        }
        let (period, tick) = match self.rows.spacing {
            Spacing::Regular(period) => (Some(period), 0.0),
            Spacing::Irregular(step) => (None, step),
            Spacing::Changes => (self.stated_interval, 0.0),
        };
        TimeBase {
            start,
            end,
            tick: tick as Nanos,
            slack: self.rows.slack as Nanos,
            sample_period: period.map(|period| period.round() as Nanos),
            has_every_sample: !matches!(self.rows.spacing, Spacing::Changes),
        }
    }
}
