// SPDX-License-Identifier: GPL-2.0

//! Finds each column's heading: its names and its unit.

use super::cell;
use super::head::{Head, Row};
use super::name::{is_known, is_time, split_unit};
use super::settings::Settings;
use super::split::{self, Splitter, SPACES};
use crate::input::sigrok;
use crate::input::unit::{self, is_among, Unit};

/// Headings that say what kind of value a column has, but not which channel it is.
const GENERIC_NAMES: &str = "ampl amplitude data signal level y";
/// What some programs put before each line of the head.
const LINE_MARKS: [char; 3] = ['%', '/', '!'];

#[derive(Clone, Default)]
pub(super) struct Heading {
    /// As the file has it.
    pub(super) text: String,
    /// The text without its unit.
    pub(super) name: String,
    pub(super) unit: Option<Unit>,
    /// What stands in the row of units, or else in brackets. It need not be a known unit.
    pub(super) unit_text: String,
}

impl Heading {
    /// `unit` is the cell in a row of units, if the file has one.
    fn new(text: &str, unit: &str) -> Self {
        let split = split_unit(text);
        let in_brackets = unit::split_brackets(text).filter(|_| !is_time(text));
        let written = match unit {
            "" => in_brackets.map_or("", |(_, inside)| inside),
            _ => unit::without_brackets(unit),
        };
        let unit = Unit::parse(unit).or(split.map(|(_, unit)| unit));
        Self {
            text: text.into(),
            name: split.map_or(text, |(name, _)| name).into(),
            unit,
            unit_text: written.into(),
        }
    }

    /// Whether the heading says that its column has times or sample numbers.
    pub(super) fn is_time(&self, index: usize) -> bool {
        match self.unit {
            Some(unit) => matches!(unit, Unit::Seconds(_) | Unit::Count),
            // A later channel may well be called X or T.
            None => is_time(&self.name) && (index == 0 || self.name.len() > 1),
        }
    }

    /// Whether its text alone names the time, which shows that its row is a real heading.
    pub(super) fn names_time(&self, index: usize) -> bool {
        Self::new(&self.text, "").is_time(index)
    }

    /// Whether it is that of a column for notes, which rows may leave out.
    pub(super) fn is_for_notes(&self) -> bool {
        is_among("comment comments note notes", &self.text.to_lowercase())
    }

    /// Whether it fails to tell one channel from another, as `Ampl` or `Volt` does.
    pub(super) fn is_generic(&self) -> bool {
        self.name.is_empty()
            || is_among(GENERIC_NAMES, &self.name.to_lowercase())
            || (self.name.len() > 1 && Unit::parse(&self.name).is_some())
            || cell::is_date(&self.name)
    }

    /// The text, and its shorter forms: `CH1` of `CH1_Voltage(mV)`, and `vdd` of `V(vdd)`.
    pub(super) fn names(&self) -> Vec<String> {
        let shorter = split_unit(&self.name).map(|(name, _)| name);
        let node = unit::split_brackets(&self.text)
            .filter(|(function, _)| is_among("V v X", function))
            .map(|(_, node)| node);
        let names = [Some(&*self.text), Some(&*self.name), shorter, node];
        let names = names.into_iter().flatten().filter(|name| !name.is_empty());
        names.map(String::from).collect()
    }
}

/// The headings that the user gave, separated by commas.
pub(super) fn given(columns: &str) -> Vec<Heading> {
    let names = Splitter::new(b',').texts(columns);
    from_names(&names)
}

/// The headings of a file from sigrok, which names its channels in a comment. The row below the
/// comments may give their units, and a time before them.
pub(super) fn from_sigrok(head: &Head) -> Option<Vec<Heading>> {
    let names = sigrok::channels(head.comments.iter().map(|row| row.text.as_str()))?;
    let labels = head.above.last().map_or(&[][..], |row| &row.cells);
    let has_time = match labels.first() {
        Some(first) => first == "Time" || Heading::new("", first).is_time(0),
        None => head.samples[0].cells.len() > names.len(),
    };
    let names = has_time.then_some("Time").into_iter().chain(names);
    let mut headings: Vec<_> = names.map(|name| Heading::new(name, "")).collect();
    for (heading, label) in headings.iter_mut().zip(labels) {
        if *label != heading.text {
            heading.unit = Unit::parse(label);
        }
    }
    let trigger = labels.last().filter(|last| *last == "Trigger");
    headings.extend(trigger.map(|last| Heading::new(last, "")));
    Some(headings)
}

/// The last row above the samples has the names, or else their units, with the names above it.
pub(super) fn find(head: &Head, settings: &Settings) -> Vec<Heading> {
    let is_no_setting = |row: &&Row| !settings.occupies(row.line, 0);
    // A row of dashes says only that the columns have no units.
    let has_text = |row: &&Row| row.cells.iter().any(|text| !text.is_empty() && text != "-");
    let mut rows = Vec::from_iter(head.above.iter().filter(is_no_setting).filter(has_text));
    if rows.is_empty() {
        // NumPy and gnuplot make a comment of the heading.
        let comments = head.comments.iter().filter(is_no_setting);
        rows.extend(comments.filter(|row| row.cells.len() > 1));
    }
    let mut rows = rows.into_iter().rev().map(|row| cells(row, head, settings));
    let Some(last) = rows.next() else {
        return Vec::new();
    };
    let names = rows.next().unwrap_or_default();
    if !is_units(&last) {
        return from_names(&last);
    }

    let is_time = |(name, unit): (&String, &String)| {
        Heading::new("", unit).is_time(0) && (name.is_empty() || Heading::new(name, "").is_time(0))
    };
    let units = last.iter().rposition(|text| is_unit(text)).unwrap_or(0) + 1;
    let is_name = |text: &String| cell::number(text).is_none_or(|number| number.fract() == 0.0);
    let are_names = names.iter().zip(&last).any(is_time)
        || (names.len() >= units && names.iter().all(|name| name.is_empty() || is_name(name)));
    let names = if are_names { &names } else { &last };
    let cell = |row: &[String], index| row.get(index).cloned().unwrap_or_default();
    (0..names.len().max(units))
        .map(|index| Heading::new(&cell(names, index), &cell(&last, index)))
        .collect()
}

fn from_names(names: &[String]) -> Vec<Heading> {
    let heading = |(index, text): (usize, &String)| {
        // The first column's heading may be only its unit, as `Second` or `Index`. A letter
        // other than `s` is a channel's name.
        let is_unit = index == 0 && (text.len() > 1 || text == "s") && Unit::parse(text).is_some();
        Heading::new(text, if is_unit { text } else { "" })
    };
    names.iter().enumerate().map(heading).collect()
}

/// A row's cells, without those that are settings.
fn cells(row: &Row, head: &Head, settings: &Settings) -> Vec<String> {
    let mut cells = row.cells.clone();
    for (index, text) in cells.iter_mut().enumerate() {
        if settings.occupies(row.line, index) && head.column(index).next().is_none() {
            text.clear();
        }
    }
    if let Some(first) = cells.first_mut() {
        *first = first.trim_start_matches(LINE_MARKS).trim().into();
    }
    if head.separator == SPACES {
        cells.retain(|text| !text.is_empty());
        let line = row.text.trim_start_matches(LINE_MARKS);
        let width = head.samples[0].cells.len();
        cells = split::group_words(line, &cells, width).unwrap_or(cells);
    }
    cells
}

fn is_unit(text: &str) -> bool {
    let is_bracketed = unit::split_brackets(text).is_some_and(|(outside, _)| outside.is_empty());
    is_bracketed || Unit::parse(text).is_some()
}

/// Whether a row has the columns' units. The values of settings may stand beside them.
fn is_units(cells: &[String]) -> bool {
    let fits = |text: &String| is_unit(text) || cell::number(text).is_some();
    let is_sure = |text: &String| is_unit(text) && Unit::parse(text) != Some(Unit::Other);
    match cells {
        [first, rest @ ..] if !fits(first) => {
            // The unit of time may be in any language, if the others cannot be channels' names.
            let is_repeated = rest.len() > 1 && is_sure(&rest[0]) && rest[0] == rest[1];
            is_repeated && rest.iter().all(fits) && !is_known(first)
        }
        _ => cells.iter().all(fits) && cells.iter().any(is_sure),
    }
}
