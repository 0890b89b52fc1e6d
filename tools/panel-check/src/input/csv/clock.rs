// SPDX-License-Identifier: GPL-2.0

//! Finds the columns of times, and how a row's time follows from them.

use chrono::{DateTime, FixedOffset, NaiveDateTime};

use super::cell::{self, Numbers};
use super::head::Head;
use super::heading::Heading;
use super::name;
use super::settings::Settings;
use crate::input::hints::Hints;
use crate::input::unit::Unit;
use crate::input::{excerpt, sigrok};
use crate::model::time::SECOND;

/// Gives a row's time, in ns: `start` and so many times `step`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Clock {
    /// Where the number of steps is. Without a column, each row is one step.
    pub(super) column: Option<usize>,
    start: f64,
    pub(super) step: f64,
    /// Nothing says that the steps are seconds.
    pub(super) is_assumed: bool,
    /// The first row's date, if the column has dates. Times count from there.
    pub(super) epoch: Option<NaiveDateTime>,
}

impl Clock {
    /// `start` and `step` are in seconds.
    fn new(column: Option<usize>, start: f64, step: f64) -> Self {
        Self {
            column,
            start: start * SECOND as f64,
            step: step * SECOND as f64,
            is_assumed: false,
            epoch: None,
        }
    }

    /// The time that a cell gives, or NaN if it gives none.
    #[inline]
    pub(super) fn nanos(&self, cell: &[u8], numbers: &mut Numbers) -> Result<f64, String> {
        let since = |epoch: NaiveDateTime| {
            (date(&String::from_utf8_lossy(cell))? - epoch).num_nanoseconds()
        };
        if let Some(nanos) = self.epoch.and_then(since) {
            return Ok(nanos as f64);
        }
        Ok(match numbers.read(cell)? {
            (number, Some(Unit::Seconds(factor))) => number * factor * SECOND as f64,
            (number, _) => self.after(number),
        })
    }

    pub(super) fn after(&self, steps: f64) -> f64 {
        self.start + steps * self.step
    }
}

/// Reads a date and time in ISO 8601, with or without its zone.
fn date(text: &str) -> Option<NaiveDateTime> {
    let text = text.trim().replacen(' ', "T", 1);
    let zoned = text.parse::<DateTime<FixedOffset>>();
    zoned.map(|it| it.naive_utc()).or(text.parse()).ok()
}

fn first_date(head: &Head, index: usize) -> Option<NaiveDateTime> {
    date(head.column(index).next()?)
}

/// Whether a column keeps rising, as times do and signals do not. A peak-detecting oscilloscope
/// gives each time twice, and a few rows may be damaged.
fn is_rising(numbers: &[f64]) -> bool {
    let steps = || numbers.windows(2).map(|pair| pair[1] - pair[0]);
    let rises = steps().filter(|&step| step > 0.0).count();
    let falls = steps().filter(|&step| step < 0.0).count();
    rises >= 2 && 5 * rises >= 2 * steps().len() && 10 * falls <= rises
}

fn is_whole(numbers: &[f64]) -> bool {
    numbers.iter().all(|number| number.fract() == 0.0)
}

/// The columns that hold times or sample numbers, from left to right. They are those whose
/// headings say so, or else those that keep rising.
pub(super) fn time_columns(head: &Head, headings: &[Heading]) -> Vec<usize> {
    let all = || 0..headings.len();
    let is_count = |index: &usize| headings[*index].unit == Some(Unit::Count);
    let named = all().filter(|&index| headings[index].is_time(index));
    let (counts, times): (Vec<_>, Vec<_>) = named
        .filter(|&index| head.column(index).next().is_some())
        .partition(is_count);
    if !times.is_empty() {
        return times;
    }

    let rising: Vec<_> = all()
        .filter(|&index| headings[index].unit.is_none() && is_rising(&head.numbers(index)))
        .collect();
    // A column that goes up by one may only number the rows.
    let is_timed = |&&index: &&usize| {
        let last_word = name::split_last_word(&headings[index].text);
        let numbers = head.numbers(index);
        last_word.is_some_and(|(_, unit, _)| unit.seconds().is_some())
            || numbers.windows(2).any(|pair| pair[1] - pair[0] != 1.0)
    };
    let first = rising.first().filter(|_| counts.is_empty());
    let Some(&chosen) = rising.iter().find(is_timed).or(first) else {
        let dated = all().find(|&index| first_date(head, index).is_some());
        return dated.map_or(counts, |index| vec![index]);
    };
    // Each channel may have times of its own.
    let is_alike =
        |index: &usize| *index >= chosen && headings[*index].text == headings[chosen].text;
    rising.iter().copied().filter(is_alike).collect()
}

/// All that a file and the user say about time.
pub(super) struct Timing<'a> {
    pub(super) head: &'a Head,
    pub(super) headings: &'a [Heading],
    pub(super) settings: &'a Settings,
    pub(super) hints: &'a Hints,
    /// Whether sigrok wrote the file, whose times are in ticks that it rounds down.
    pub(super) is_sigrok: bool,
}

impl Timing<'_> {
    /// The time between the instrument's samples, in seconds, if the user or the file states it.
    pub(super) fn interval(&self) -> Option<f64> {
        let stated = || self.settings.interval().ok().flatten();
        self.hints.sample_interval.or_else(stated)
    }

    /// The clock of a file that counts its samples in `column`, or else has a row for each.
    pub(super) fn counted(&self, column: Option<usize>) -> Result<Clock, String> {
        if let Some(interval) = self.interval() {
            let start = self.settings.start().unwrap_or(0.0);
            return Ok(Clock::new(column, start, interval));
        }
        let first = self.headings.first().map_or("", |heading| &heading.text);
        let cause = self.settings.interval().err().unwrap_or_else(|| {
            format!(
                "its first column is {:?}, not one such as \"Time (s)\"",
                excerpt(first)
            )
        });
        Err(format!(
            "the CSV has no times and no sample rate: {cause}; give the time between samples, as \
             --sample-interval 1ms"
        ))
    }

    /// The clock of one of the [`time_columns`].
    pub(super) fn clock(&self, index: usize) -> Result<Clock, String> {
        let heading = &self.headings[index];
        let in_unit = |seconds| Ok(Clock::new(Some(index), 0.0, seconds));
        if let epoch @ Some(_) = first_date(self.head, index) {
            return in_unit(1.0).map(|clock| Clock { epoch, ..clock });
        }
        let interval = self.interval();
        if let Some(interval) = interval.filter(|_| self.is_sigrok) {
            // sigrok writes zeros when it learns the rate too late.
            return match self.head.column(index).all(|text| text == "0") {
                true => self.counted(None),
                false => in_unit(interval / sigrok::ticks_per_sample(1.0 / interval)),
            };
        }

        let last_word = || name::split_last_word(&heading.text).map(|(_, unit, _)| unit);
        let doubt = |what: &str| {
            Err(format!(
                "the times under {:?} {what}; give their unit, as --time-unit ms",
                excerpt(&heading.text)
            ))
        };
        match (heading.unit.or_else(last_word), self.hints.time_unit) {
            (Some(Unit::Seconds(own)), Some(given)) if (own / given - 1.0).abs() > 1e-9 => {
                Err(format!(
                    "--time-unit contradicts the heading {:?}",
                    excerpt(&heading.text)
                ))
            }
            (Some(Unit::Seconds(seconds)), _) | (_, Some(seconds)) => in_unit(seconds),
            (Some(Unit::Count), _) => self.counted(Some(index)),
            (Some(Unit::Other), _) => doubt("are not in seconds or a part of a second"),
            _ if !heading.unit_text.is_empty() => {
                let unit = excerpt(&heading.unit_text);
                doubt(&format!("are in {unit:?}, which is not a known unit"))
            }
            _ => match self.without_unit(index) {
                Some(clock) => Ok(clock),
                None => doubt("are whole numbers with no unit, so they may not be seconds"),
            },
        }
    }

    /// The clock of a column whose heading has no unit, unless that is open to doubt.
    fn without_unit(&self, index: usize) -> Option<Clock> {
        let in_unit = |seconds| Clock::new(Some(index), 0.0, seconds);
        let numbers = self.head.numbers(index);
        let has_own_unit = |text: &str| {
            cell::parse(text, text.contains(',')).is_some_and(|(_, unit)| unit.is_some())
        };
        let stated_unit = self.settings.time_unit();
        let has_own_units = self.head.column(index).all(has_own_unit);
        if !is_whole(&numbers) || numbers.iter().all(|&number| number == 0.0) || has_own_units {
            return Some(Clock {
                is_assumed: stated_unit.is_none() && !has_own_units,
                ..in_unit(stated_unit.unwrap_or(1.0))
            });
        }

        // If every row is one step on, the sample interval shows how long a step is.
        let mut steps = numbers.windows(2).map(|pair| pair[1] - pair[0]);
        let step = steps
            .next()
            .filter(|&first| steps.all(|step| step == first));
        let by_interval = step.zip(self.interval()).and_then(|(step, interval)| {
            let unit = interval / step;
            let thousands = unit.log(1000.0);
            if step == 1.0 && stated_unit.is_none_or(|unit| unit == 1.0) {
                self.counted(Some(index)).ok()
            } else {
                let is_usual_unit = (thousands - thousands.round()).abs() < 1e-6;
                (is_usual_unit && stated_unit.is_none()).then(|| in_unit(unit))
            }
        });
        by_interval.or(stated_unit.map(in_unit))
    }
}
