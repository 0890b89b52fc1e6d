// SPDX-License-Identifier: GPL-2.0

//! The wired columns that share one clock, and the samples that are missing from them.

use super::cell;
use super::layout::{Clock, Layout};
use crate::input::recording::{Channel, TimeBase};
use crate::model::time::{seconds, Nanos, LATEST, SECOND};

/// Oscilloscopes leave a few rows empty at either end.
const MOST_EMPTY_AT_END: u64 = 4;
/// Rounded times wander by less than this many sample periods.
const LEAST_GAP: f64 = 2.5;

pub(super) struct Tap {
    pub(super) wire: usize,
    pub(super) column: usize,
    pub(super) volts_per_unit: f64,
    pub(super) channel: Channel,
    last_value: Option<Nanos>,
    /// When its cells began to be empty, and how many are.
    empty: Option<(Nanos, u64)>,
}

impl Tap {
    pub(super) fn new(wire: usize, column: usize, volts_per_unit: f64) -> Self {
        Self {
            wire,
            column,
            volts_per_unit,
            channel: Channel::default(),
            last_value: None,
            empty: None,
        }
    }

    pub(super) fn push(&mut self, time: Nanos, volts: f64) {
        // Instruments write 9.9e37 for a sample that they do not have.
        if volts.abs() < 1e6 {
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
    /// Set if every sample has its row.
    period: Option<f64>,
    declared_period: Option<f64>,
    start: Option<Nanos>,
    now: Nanos,
    /// How many rows have had that time.
    repeats: f64,
}

impl Track {
    pub(super) fn new(clock: Clock, layout: &Layout) -> Self {
        let declared_period = layout.declared_hertz.map(|hertz| SECOND as f64 / hertz);
        Self {
            clock,
            taps: Vec::new(),
            period: regular_period(clock, layout).filter(|_| declared_period.is_none()),
            declared_period,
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
            (self.start, self.now) = (Some(time), time);
        }
        if time < self.now {
            return Err(format!(
                "time goes back from {:.9} s to {:.9} s; export one acquisition, in its own order",
                seconds(self.now),
                seconds(time)
            ));
        }
        if time > self.now {
            let expected = self.period.map(|period| period * self.repeats);
            if let Some(expected) =
                expected.filter(|step| (time - self.now) as f64 > LEAST_GAP * step.max(1.0))
            {
                for tap in &mut self.taps {
                    tap.push(self.now + (expected as Nanos).max(1), f64::NAN);
                }
            }
            (self.now, self.repeats) = (time, 0.0);
        }
        self.repeats += 1.0;
        Ok(time)
    }

    pub(super) fn finish(&mut self) -> TimeBase {
        for tap in &mut self.taps {
            match tap.empty {
                Some((_, rows)) if rows > MOST_EMPTY_AT_END => tap.mark_empty(),
                _ => {}
            }
        }
        let period = self.period.or(self.declared_period);
        TimeBase {
            start: self.start.unwrap_or(0),
            end: self.now,
            tick: 0,
            sample_period: period.map(|period| period.round() as Nanos),
            has_every_sample: self.period.is_some(),
        }
    }
}

/// The time between rows, if the first ones show that there is a row for each sample. A file with
/// a row for each change can be as regular, but has only logic levels, and no two rows alike.
fn regular_period(clock: Clock, layout: &Layout) -> Option<f64> {
    let Some(column) = clock.column else {
        return Some(clock.step);
    };
    let rows = &layout.head.samples;
    let nanos = |text: &str| {
        let (number, unit) = cell::parse(text, text.contains(','))?;
        Some(clock.nanos(number, unit)).filter(|nanos| nanos.is_finite())
    };
    let times: Vec<_> = rows
        .iter()
        .filter_map(|row| nanos(row.cell(column)))
        .collect();
    let mut steps: Vec<_> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.sort_by(f64::total_cmp);
    let (tenth, median) = (steps.len() / 10, *steps.get(steps.len() / 2)?);
    let is_regular = steps.len() >= 8
        && median > 0.0
        && steps[tenth] > 0.6 * median
        && steps[steps.len() - 1 - tenth] < 1.4 * median;

    let values = |row: usize| {
        layout
            .columns
            .iter()
            .map(move |column| rows[row].cell(column.index))
    };
    let alike = (1..rows.len()).filter(|&row| values(row).eq(values(row - 1)));
    let is_analogue = |text| cell::number(text).is_some_and(|value| value.fract().abs() > 0.0);
    let has_every_sample =
        alike.count() >= 2 || (0..rows.len()).any(|row| values(row).any(is_analogue));
    (is_regular && has_every_sample).then_some(median)
}
