// SPDX-License-Identifier: GPL-2.0

//! The wired columns that share one clock, and the samples that are missing from them.

use std::collections::HashSet;

use super::cell;
use super::clock::Clock;
use super::layout::{Column, Layout};
use super::packed::Bit;
use crate::input::recording::{Channel, TimeBase};
use crate::model::time::{seconds, Nanos, LATEST};

/// Oscilloscopes leave a few rows empty at either end.
const MOST_EMPTY_AT_END: u64 = 4;
/// Rounded times wander by less than this many sample periods.
const LEAST_GAP: f64 = 2.5;
/// Fewer steps between rows show no pattern.
const FEWEST_STEPS: usize = 8;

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
            last_value: None,
            empty: None,
        }
    }

    pub(super) fn push(&mut self, time: Nanos, volts: f64) {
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
    start: Option<Nanos>,
    now: Nanos,
    /// How many rows have had that time.
    repeats: f64,
}

impl Track {
    pub(super) fn new(clock: Clock, layout: &Layout, tap: Tap) -> Self {
        Self {
            clock,
            taps: vec![tap],
            rows: Rows::of(clock, layout),
            stated_interval: layout.stated_interval,
            start: None,
            now: 0,
            repeats: 0.0,
        }
    }

    /// Moves on to a row at `nanos`, and returns its time.
    pub(super) fn advance(&mut self, nanos: f64) -> Result<Nanos, String> {
        if nanos.abs() > (LATEST / 2) as f64 {
            return Err("the time is out of range".into());
        }
        let time = (nanos + 0.5f64.copysign(nanos)) as Nanos;
        if self.start.is_none() {
            self.start = Some(time);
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
            self.mark_gap(time);
            self.now = time;
            self.repeats = 0.0;
        }
        self.repeats += 1.0;
        Ok(time)
    }

    /// Marks samples as lost if rows are missing before the one at `time`.
    fn mark_gap(&mut self, time: Nanos) {
        let Rows::Regular(period) = self.rows else {
            return;
        };
        let expected = (period * self.repeats).max(1.0);
        if (time - self.now) as f64 > LEAST_GAP * expected {
            for tap in &mut self.taps {
                tap.push(self.now + expected as Nanos, f64::NAN);
            }
        }
    }

    pub(super) fn finish(&mut self) -> TimeBase {
        for tap in &mut self.taps {
            match tap.empty {
                Some((_, rows)) if rows > MOST_EMPTY_AT_END => tap.mark_empty(),
                _ => {}
            }
        }
        let period = match self.rows {
            Rows::Regular(period) => Some(period),
            Rows::Irregular => None,
            Rows::Changes => self.stated_interval,
        };
        TimeBase {
            start: self.start.unwrap_or(0),
            end: self.now,
            tick: 0,
            sample_period: period.map(|period| period.round() as Nanos),
            has_every_sample: self.rows != Rows::Changes,
        }
    }
}

/// Which samples of the instrument have a row, as far as the first rows show it.
#[derive(Clone, Copy, PartialEq)]
enum Rows {
    /// All do, and are this many ns apart.
    Regular(f64),
    /// All do, but come at uneven times, as from a data logger or a simulator.
    Irregular,
    /// Only those that changed something.
    Changes,
}

impl Rows {
    /// A list of changes can be as regular as samples are, but it has no two rows alike, and its
    /// channels have few levels.
    fn of(clock: Clock, layout: &Layout) -> Self {
        const MOST_LEVELS_IN_A_LIST: usize = 16;
        let Some(column) = clock.column else {
            return Self::Regular(clock.step);
        };
        if layout.may_skip_rows {
            return Self::Changes;
        }
        let head = &layout.head;
        let rows = &head.samples;
        let values = |row: usize| {
            let columns = layout.columns.iter();
            columns.map(move |column| rows[row].cell(column.index))
        };
        let alike = (1..rows.len()).filter(|&row| values(row).eq(values(row - 1)));
        let alike = alike.count();
        let fractions = |column: &Column| {
            let numbers = head.numbers(column.index).into_iter();
            let fractions = numbers.filter(|number| number.fract() != 0.0);
            fractions.map(f64::to_bits).collect::<HashSet<_>>().len()
        };
        let levels = layout.columns.iter().map(fractions).max().unwrap_or(0);

        let nanos = |text: &str| {
            let (number, unit) = cell::parse(text, text.contains(','))?;
            Some(clock.nanos(number, unit)).filter(|nanos| nanos.is_finite())
        };
        let times: Vec<_> = head.column(column).filter_map(nanos).collect();
        let is_mostly_alike = alike >= FEWEST_STEPS && 2 * alike >= rows.len();
        match regular_step(&times) {
            Some(step) if alike >= 2 || levels > 0 => Self::Regular(step),
            _ if is_mostly_alike || levels > MOST_LEVELS_IN_A_LIST => Self::Irregular,
            _ => Self::Changes,
        }
    }
}

/// The usual step from one time to the next, if nearly all steps are close to it.
fn regular_step(times: &[f64]) -> Option<f64> {
    let mut steps: Vec<_> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.sort_by(f64::total_cmp);
    let tenth = steps.len() / 10;
    let median = *steps.get(steps.len() / 2)?;
    let is_regular = steps.len() >= FEWEST_STEPS
        && median > 0.0
        && steps[tenth] > 0.6 * median
        && steps[steps.len() - 1 - tenth] < 1.4 * median;
    is_regular.then_some(median)
}
