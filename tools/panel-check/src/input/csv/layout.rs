// SPDX-License-Identifier: GPL-2.0

//! Works out a CSV's channels and times from its head.

use super::cell::{self, Unit};
use super::head::{Head, Row, Splitter};
use crate::input::lines::Line;
use crate::input::sigrok;
use crate::model::error::Error;
use crate::model::time::SECOND;

/// Gives a row's time, in ns: `start` and so many times `step`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Clock {
    /// Where the number of steps is. Without a column, each row is one.
    pub(super) column: Option<usize>,
    pub(super) start: f64,
    pub(super) step: f64,
}

impl Clock {
    fn new(column: Option<usize>, start: f64, step: f64) -> Self {
        let (start, step) = (start * SECOND as f64, step * SECOND as f64);
        Self {
            column,
            start,
            step,
        }
    }
}

pub(super) struct Column {
    pub(super) index: usize,
    /// As the file has it first.
    pub(super) names: Vec<String>,
    pub(super) unit: Unit,
    pub(super) clock: Clock,
}

pub(in crate::input) struct Layout {
    pub(super) head: Head,
    pub(super) columns: Vec<Column>,
    /// The most cells that a row can fill.
    pub(super) width: usize,
    /// Unknown until a cell shows it.
    pub(super) has_decimal_comma: Option<bool>,
    /// sigrok's, whose rows may leave out samples that changed nothing.
    pub(super) declared_hertz: Option<f64>,
}

struct Heading {
    text: String,
    name: String,
    unit: Option<Unit>,
}

impl Heading {
    fn new(text: &str, unit: &str) -> Self {
        let (name, own) =
            Unit::split_from(text).map_or((text, None), |(name, unit)| (name, Some(unit)));
        Self {
            text: text.into(),
            name: name.into(),
            unit: Unit::parse(unit).or(own),
        }
    }

    fn is_time(&self, index: usize) -> bool {
        // A later channel may well be called X or T.
        let is_named_so = cell::is_time(&self.name) && (index == 0 || self.name.len() > 1);
        match self.unit {
            Some(unit) => matches!(unit, Unit::Seconds(_) | Unit::Count),
            None => is_named_so || (index == 0 && self.name.is_empty()),
        }
    }
}

impl Layout {
    /// Returns nothing if the lines are not those of a CSV.
    pub(in crate::input) fn find(lines: &[Line]) -> Result<Option<Self>, Error> {
        let Some(head) = Head::find(lines)? else {
            return Ok(None);
        };
        let first = &head.samples[0];
        let is_sigrok = head
            .comments
            .iter()
            .any(|comment| comment.contains("libsigrok"));
        let keys = ["samplerate", "meta samplerate", "sample rate"];
        let hertz = keys
            .into_iter()
            .find_map(|key| sigrok::hertz(head.commented(key)?));

        let (columns, width) = match first.has_settings_beside() {
            true => (beside_settings(&head.samples), usize::MAX),
            false => {
                let headings = match head.commented("channels").filter(|_| is_sigrok) {
                    Some(channels) => sigrok_headings(&head, channels),
                    None => headings(&head),
                };
                let columns = columns(&head, &headings, hertz, is_sigrok);
                (
                    columns.map_err(|cause| Error::at(first.line, cause))?,
                    headings.len(),
                )
            }
        };
        let cells = head.samples.iter().flat_map(|row| {
            let indexes = columns
                .iter()
                .flat_map(|column| column.clock.column.into_iter().chain([column.index]));
            indexes.map(|index| row.cell(index))
        });
        let mark = cells
            .filter_map(|text| text.chars().find(|c| ".,".contains(*c)))
            .next();
        Ok(Some(Self {
            columns,
            width,
            has_decimal_comma: mark.map(|mark| mark == ','),
            declared_hertz: hertz.filter(|_| is_sigrok),
            head,
        }))
    }
}

/// Each channel has six columns: a setting's name, value and unit, a time, a value, and a gap.
fn beside_settings(rows: &[Row]) -> Vec<Column> {
    let starts = (0..rows[0].cells.len()).filter(|&start| rows[0].cell(start) == "Record Length");
    let columns = starts.enumerate().map(|(number, start)| {
        let setting = |key| {
            Some(
                rows.iter()
                    .find(|row| row.cell(start) == key)?
                    .cell(start + 1),
            )
        };
        Column {
            index: start + 4,
            names: vec![setting("Source").map_or(format!("CH{}", number + 1), String::from)],
            unit: setting("Vertical Units")
                .and_then(Unit::parse)
                .unwrap_or(Unit::Plain),
            clock: Clock::new(Some(start + 3), 0.0, 1.0),
        }
    });
    columns.collect()
}

/// A comment names the channels. The row below it may give their units, and a time before them.
fn sigrok_headings(head: &Head, channels: &str) -> Vec<Heading> {
    let labels = head.above.last().map_or(&[][..], |row| &row.cells);
    let names: Vec<_> = channels.split(", ").collect();
    let has_time = match labels.first() {
        Some(first) => {
            first == "Time" || matches!(Unit::parse(first), Some(Unit::Seconds(_) | Unit::Count))
        }
        None => head.samples[0].cells.len() > names.len(),
    };
    let names = has_time.then_some("Time").into_iter().chain(names);
    let mut headings: Vec<_> = names.map(|name| Heading::new(name, "")).collect();
    for (heading, label) in headings.iter_mut().zip(labels) {
        if *label != heading.text {
            heading.unit = Unit::parse(label);
        }
    }
    headings.extend(
        labels
            .last()
            .filter(|last| *last == "Trigger")
            .map(|last| Heading::new(last, "")),
    );
    headings
}

/// The last row above the samples has the names, or else their units, with the names above it.
fn headings(head: &Head) -> Vec<Heading> {
    let Some((last, rest)) = head.above.split_last() else {
        // NumPy makes a comment of them.
        let cells = head
            .comments
            .last()
            .map(|text| Splitter::new(head.separator).split(text));
        let cells = cells.filter(|cells| cells.len() > 1).unwrap_or_default();
        return cells.iter().map(|text| Heading::new(text, "")).collect();
    };
    let is_unit = |text: &String| Unit::parse(text).is_some() || cell::number(text).is_some();
    let is_of_time =
        |text: &String| matches!(Unit::parse(text), Some(Unit::Seconds(_) | Unit::Count));
    if !last.cells.iter().any(is_of_time) || !last.cells.iter().all(is_unit) {
        let unit = |index| if index == 0 { last.cell(0) } else { "" };
        let cells = last.cells.iter().enumerate();
        return cells
            .map(|(index, text)| Heading::new(text, unit(index)))
            .collect();
    }

    let times = last.cells.iter().position(is_of_time).unwrap_or(0);
    let is_heading = |row: &&Row| Heading::new(row.cell(times), "").is_time(0);
    let names = head.setting("Source").or(rest.last().filter(is_heading));
    // Some Siglent files name their one channel only in a setting, as `CH1:0.05`.
    let scaled = head
        .setting("Vertical Scale")
        .and_then(|row| row.cell(1).split_once(':'));
    let name = |index| match (names, scaled) {
        (Some(row), _) => row.cell(index),
        (None, Some((name, _))) if index == 1 => name,
        (None, _) => last.cell(index),
    };
    let width = last.cells.len().max(names.map_or(0, |row| row.cells.len()));
    (0..width)
        .map(|index| Heading::new(name(index), last.cell(index)))
        .collect()
}

/// Rigol gives a start and a step instead of times: under `Start` and `Increment`, or as
/// `t0 = ` and `tInc = `. Returns them, and the columns that they take up.
fn rigol_sweep(head: &Head, headings: &[Heading]) -> Option<(f64, f64, [usize; 2])> {
    let find = |keys: [&str; 2]| {
        headings.iter().enumerate().find_map(|(index, heading)| {
            let text = match heading.text.split_once('=') {
                Some((key, value)) if key.trim().eq_ignore_ascii_case(keys[1]) => value,
                None if heading.text.eq_ignore_ascii_case(keys[0]) => {
                    head.above.last()?.cell(index)
                }
                _ => return None,
            };
            Some((
                cell::number(text).filter(|number| number.is_finite())?,
                index,
            ))
        })
    };
    let ((start, first), (step, second)) = (find(["Start", "t0"])?, find(["Increment", "tInc"])?);
    (step > 0.0).then_some((start, step, [first, second]))
}

fn columns(
    head: &Head,
    headings: &[Heading],
    hertz: Option<f64>,
    is_sigrok: bool,
) -> Result<Vec<Column>, String> {
    if headings.is_empty() {
        return Err("the CSV has no heading that names its columns; export it with one".into());
    }
    let rigol = rigol_sweep(head, headings);
    let is_sweep = |index| rigol.is_some_and(|(.., taken)| taken.contains(&index));
    let time_base = rigol
        .map(|(start, step, _)| (start, step))
        .or(hertz.map(|hertz| (0.0, 1.0 / hertz)));

    let clock = |(index, heading): (usize, &Heading)| {
        let counted = |column| time_base.map(|(start, step)| Clock::new(column, start, step));
        match (heading.unit, hertz.filter(|_| is_sigrok)) {
            _ if !heading.is_time(index) || is_sweep(index) => None,
            // sigrok writes zeros when it learns the rate too late.
            (_, Some(_)) if head.samples.iter().all(|row| row.cell(index) == "0") => counted(None),
            (_, Some(hertz)) => Some(Clock::new(
                Some(index),
                0.0,
                1.0 / hertz / sigrok::ticks_per_sample(hertz),
            )),
            (Some(Unit::Count), _) => counted(Some(index)),
            (Some(Unit::Seconds(factor)), _) => Some(Clock::new(Some(index), 0.0, factor)),
            _ => Some(Clock::new(Some(index), 0.0, 1.0)),
        }
    };
    let clocks: Vec<_> = headings.iter().enumerate().map(clock).collect();
    let by_rows = time_base.map(|(start, step)| Clock::new(None, start, step));
    let Some(mut clock) = clocks.iter().flatten().next().copied().or(by_rows) else {
        let first = crate::input::excerpt(&headings[0].text);
        return Err(format!(
            "the CSV has no times and no sample rate; its first column is {first:?}, not one such \
             as \"Time (s)\""
        ));
    };

    // Tektronix has the user's own names in a row above.
    let labels = head.setting("Label");
    let mut columns = Vec::new();
    for (index, heading) in headings.iter().enumerate() {
        // A channel goes by the nearest times on its left.
        clock = clocks[index].unwrap_or(clock);
        if !heading.is_time(index) && !heading.text.is_empty() && !is_sweep(index) {
            let label = labels
                .map(|row| row.cell(index))
                .filter(|label| !label.is_empty());
            let names = [heading.text.as_str(), &heading.name]
                .into_iter()
                .chain(label);
            columns.push(Column {
                index,
                names: names.map(String::from).collect(),
                unit: heading.unit.unwrap_or(Unit::Plain),
                clock,
            });
        }
    }
    Ok(columns)
}
