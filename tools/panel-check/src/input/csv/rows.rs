// SPDX-License-Identifier: GPL-2.0

//! Finds from a CSV's first rows which samples have a row, and how exact their times are.

use std::collections::HashSet;

use super::cell::Numbers;
use super::clock::Clock;
use super::layout::{Column, Layout};

/// Fewer steps between rows show no pattern.
const FEWEST_STEPS: usize = 8;
const MOST_LEVELS_IN_A_LIST: usize = 16;
/// A smaller change of a value is an instrument's noise, which no list of changes has.
const LEAST_CHANGE: f64 = 0.2;

/// Rounded times wander by less than this many sample periods.
const LEAST_GAP: f64 = 2.5;
/// Uneven rows have a gap if they are this many of their longer steps apart, and this many ns.
const LEAST_UNEVEN_GAP: (f64, f64) = (5.0, 2e6);

/// Which samples of the instrument have a row.
#[derive(Clone, Copy)]
pub(super) enum Spacing {
    /// All do, and are this many ns apart.
    Regular(f64),
    /// All do, but at uneven times, as from a data logger. Nine in ten are at most so far apart.
    Irregular(f64),
    /// Only those that changed something.
    Changes,
}

pub(super) struct Rows {
    pub(super) spacing: Spacing,
    /// How many rows usually have one time, because of rounding or of peak detection.
    per_time: f64,
    /// How far a sample may be from its time, in ns.
    pub(super) slack: f64,
}

impl Rows {
    fn exact(spacing: Spacing) -> Self {
        Self {
            spacing,
            per_time: 1.0,
            slack: 0.0,
        }
    }

    /// The time from one sample to the next, or 0 in a list of changes.
    pub(super) fn step(&self) -> f64 {
        match self.spacing {
            Spacing::Regular(step) | Spacing::Irregular(step) => step,
            Spacing::Changes => 0.0,
        }
    }

    /// Whether samples are missing after `count` rows that have one time. `before` and `after` are
    /// the distances to the times on either side.
    pub(super) fn is_gap(&self, count: f64, before: Option<f64>, after: f64) -> bool {
        match self.spacing {
            Spacing::Changes => false,
            Spacing::Irregular(step) => after > (LEAST_UNEVEN_GAP.0 * step).max(LEAST_UNEVEN_GAP.1),
            Spacing::Regular(step) => {
                let are_too_few =
                    |before: f64| (before + after) / 2.0 > (1.25 * count + 1.0) * step;
                // The first rows may be only the last few of those that had their time.
                after > LEAST_GAP * (step * count.max(self.per_time)).max(1.0)
                    || before.is_some_and(are_too_few)
            }
        }
    }

    /// Spreads those rows evenly over the times that round to theirs. Returns how far the first is
    /// from its written time, and the step to the next.
    pub(super) fn place(
        &mut self,
        count: f64,
        before: Option<f64>,
        after: Option<f64>,
    ) -> (f64, f64) {
        let is_whole = self.per_time == 1.0 || (before.is_some() && after.is_some());
        if self.step() == 0.0 || (count == 1.0 && is_whole) {
            return (0.0, 0.0);
        }
        let is_regular = matches!(self.spacing, Spacing::Regular(_));
        let expected = self.step() * if is_regular { count } else { 1.0 };
        let (start, span) = match (before, after) {
            (Some(before), Some(after)) => (-before / 2.0, (before + after) / 2.0),
            (Some(before), None) => (-before / 2.0, expected),
            (None, Some(after)) => (after / 2.0 - expected, expected),
            (None, None) => (-expected / 2.0, expected),
        };
        let step = span / count;
        let excess = ((span - expected).abs() - self.step()).max(0.0);
        let error = if is_regular {
            step / 2.0 + excess
        } else {
            span
        };
        self.slack = self.slack.max(error);
        (start + step / 2.0, step)
    }

    /// A list of changes can be as regular as samples are, but it has no two rows alike, and its
    /// channels have few levels.
    pub(super) fn of(clock: Clock, layout: &Layout) -> Self {
        let Some(column) = clock.column else {
            return Self::exact(Spacing::Regular(clock.step));
        };
        if layout.may_skip_rows {
            return Self::exact(Spacing::Changes);
        }
        let head = &layout.head;
        let rows = &head.samples;
        let values = |row: usize| {
            let columns = layout.columns.iter();
            columns.map(move |column| rows[row].cell(column.index))
        };
        let alike = (1..rows.len()).filter(|&row| values(row).eq(values(row - 1)));
        let alike = alike.count();
        let numbers = |column: &Column| head.numbers(column.index);
        let numbers = Vec::from_iter(layout.columns.iter().map(numbers));
        let has_fractions = numbers.iter().flatten().any(|number| number.fract() != 0.0);
        let is_sampled = (alike >= FEWEST_STEPS && 2 * alike >= rows.len())
            || numbers.iter().any(|numbers| is_measured(numbers));

        let mut reader = Numbers::new(head.has_decimal_comma(&[column]));
        let nanos = |text: &str| clock.nanos(text.as_bytes(), &mut reader).ok();
        let times = head.column(column).filter_map(nanos).map(f64::round);
        let times = Vec::from_iter(times.filter(|nanos| nanos.is_finite()));
        let all_steps = sorted_steps(&times, 1);
        let steps = usual(&all_steps);
        let longest = steps.last().copied().unwrap_or(0.0);
        let median = steps.get(steps.len() / 2).copied().unwrap_or(0.0);
        let tick = tick(&all_steps, median);

        // Rounding to a number of digits makes the ticks uneven, but not a long run of rows.
        let repeats = times.windows(2).filter(|pair| pair[0] == pair[1]).count();
        let run = if repeats >= FEWEST_STEPS {
            times.len() / 4
        } else {
            1
        };
        let runs = sorted_steps(&times, run);
        if (is_even(steps) || is_even(usual(&runs))) && (alike >= 2 || has_fractions) {
            let (period, slack) = match run {
                1 => (median, tick / 2.0),
                _ => (mean_without_gaps(&runs, longest) / run as f64, 0.0),
            };
            return Self {
                spacing: Spacing::Regular(period),
                per_time: (median / period).round().max(1.0),
                slack,
            };
        }
        match is_sampled {
            true => {
                let step = longest.max(layout.stated_interval.unwrap_or(0.0));
                Self {
                    slack: tick / 2.0,
                    ..Self::exact(Spacing::Irregular(step))
                }
            }
            false => Self::exact(Spacing::Changes),
        }
    }
}

/// Whether a column has the many values, or the noise, of a measured voltage.
fn is_measured(numbers: &[f64]) -> bool {
    let fractions = numbers.iter().filter(|number| number.fract() != 0.0);
    let levels = fractions.map(|it| it.to_bits()).collect::<HashSet<_>>();
    let is_noise = |pair: &&[f64]| pair[0] != pair[1] && (pair[0] - pair[1]).abs() < LEAST_CHANGE;
    levels.len() > MOST_LEVELS_IN_A_LIST
        || numbers.windows(2).filter(is_noise).count() >= FEWEST_STEPS
}

/// The times between rows that are `rows` apart and differ in time, in order.
fn sorted_steps(times: &[f64], rows: usize) -> Vec<f64> {
    let steps = times.windows(rows + 1).map(|it| it[rows] - it[0]);
    let mut steps = Vec::from_iter(steps.filter(|&step| step > 0.0));
    steps.sort_by(f64::total_cmp);
    steps
}

/// Leaves out the tenth at either extreme. Even among a few steps, the longest may be a gap.
fn usual(steps: &[f64]) -> &[f64] {
    let tenth = steps.len() / 10;
    let possible_gaps = tenth.max(usize::from(steps.len() > 2));
    &steps[tenth..steps.len() - possible_gaps]
}

/// Rounded times are a whole number of ticks apart. The rare steps count too, because a tick that
/// is close to the sample period shows only in those.
fn tick(steps: &[f64], median: f64) -> f64 {
    let steps = &steps[..steps.partition_point(|&step| step <= LEAST_GAP * median)];
    let differences = steps.windows(2).map(|pair| pair[1] - pair[0]);
    differences.filter(|&it| it > 1.0).fold(0.0, f64::max)
}

/// Rounding changes the length of a run of rows by at most one `step`. A run that exceeds the
/// median by more has a gap in it.
fn mean_without_gaps(runs: &[f64], step: f64) -> f64 {
    let most = runs.get(runs.len() / 2).unwrap_or(&0.0) + step;
    let runs = &runs[..runs.partition_point(|&run| run <= most)];
    runs.iter().sum::<f64>() / runs.len() as f64
}

/// Whether all of these steps, which are in order, are close to their median.
fn is_even(steps: &[f64]) -> bool {
    let median = || steps[steps.len() / 2];
    steps.len() >= FEWEST_STEPS
        && steps[0] > 0.6 * median()
        && steps[steps.len() - 1] < 1.4 * median()
}
