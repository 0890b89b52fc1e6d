// SPDX-License-Identifier: GPL-2.0

//! Splits the start of a CSV into its comments, the rows above the samples, and the first samples.

use std::ops::Range;

use super::split::{Splitter, MOST_COLUMNS, SPACES};
use super::{cell, key, name, packed};
use crate::input::lines::Line;
use crate::input::sigrok;
use crate::model::error::Error;

/// A comma may be a decimal mark between any of the others, and spaces may pad any cell.
const SEPARATORS: [u8; 5] = [b';', b'\t', b'|', b',', SPACES];

pub(super) struct Row {
    pub(super) line: u64,
    pub(super) text: String,
    pub(super) cells: Vec<String>,
}

impl Row {
    pub(super) fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }

    /// The columns in which it has something that no sample can be.
    fn texts(&self) -> impl Iterator<Item = usize> + '_ {
        let is_value = |text: &str| is_number(text) || cell::is_date(text);
        // Only a heading has an X where the times are.
        let is_x = |index| index == 0 && self.cell(0).eq_ignore_ascii_case("x");
        (0..self.cells.len()).filter(move |&index| !is_value(self.cell(index)) || is_x(index))
    }

    /// `remarks` are the columns that hold text in every row.
    fn is_samples(&self, remarks: &[usize]) -> bool {
        self.cells.iter().any(|text| is_sample(text))
            && self.texts().all(|index| remarks.contains(&index))
    }

    /// Whether it is like `next` but for one cell, which is not what a heading would have.
    fn is_spoilt_sample(&self, next: &Self) -> bool {
        let [index] = self.texts().collect::<Vec<_>>()[..] else {
            return false;
        };
        let text = self.cell(index);
        self.cells.len() == next.cells.len()
            && self.cells.len() > 2
            && !next.cell(index).is_empty()
            && !name::is_known(text)
            && !key::is_key(text)
    }

    /// Moves the cells of `columns` to a row of their own.
    fn take(&mut self, columns: &Range<usize>) -> Self {
        let mut taken = Self {
            line: self.line,
            text: String::new(),
            cells: Vec::new(),
        };
        let cells = self.cells.iter_mut().take(columns.end).skip(columns.start);
        taken.cells.extend(cells.map(std::mem::take));
        taken
    }
}

/// Whether it is a number, or stands for one that is missing.
fn is_number(text: &str) -> bool {
    cell::number(text).is_some() || packed::is_code(text)
}

fn is_sample(text: &str) -> bool {
    cell::number(text).map_or_else(|| packed::is_code(text), |number| !number.is_nan())
}

/// The rows that show what the table is like further on.
fn last_rows(rows: &[Row]) -> &[Row] {
    &rows[rows.len() - rows.len().div_ceil(4).min(20)..]
}

/// Some files have their settings beside the first samples: a name and a value, in columns that
/// are empty further down. Returns each run of such columns, if the rows start with one.
fn margins(rows: &[Row]) -> Vec<Range<usize>> {
    let last = last_rows(rows);
    let width = last.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let used = (0..width).filter(|&index| last.iter().any(|row| !row.cell(index).is_empty()));
    let mut margins = Vec::new();
    let mut start = 0;
    for index in used {
        if index >= start + 2 {
            margins.push(start..index);
        }
        start = index + 1;
    }
    let is_beside = margins.first().is_some_and(|margin| margin.start == 0)
        && !rows.iter().any(|row| is_sample(row.cell(0)));
    if !is_beside {
        margins.clear();
    }
    margins
}

/// Returns where the samples start, if they fill most of the rest.
fn first_samples(rows: &[Row], separator: u8) -> Option<usize> {
    let last = last_rows(rows);
    let texts: Vec<Vec<_>> = last.iter().map(|row| row.texts().collect()).collect();
    let is_usual =
        |index: &usize| 2 * texts.iter().filter(|row| row.contains(index)).count() > last.len();
    let remarks: Vec<_> = texts.first()?.iter().copied().filter(is_usual).collect();
    if separator == SPACES && !remarks.is_empty() {
        // Any text is words and numbers between spaces.
        return None;
    }
    let is_samples = |row: &Row| row.is_samples(&remarks);
    // A number alone above the heading is a title, and several numbers there are settings.
    let is_start = |rows: &[Row]| {
        let is_damaged = |next: &Row| next.cells.iter().any(|text| is_sample(text));
        let goes_on =
            |next: &Row| is_samples(next) || (rows[0].cells.len() > 1 && is_damaged(next));
        is_samples(&rows[0]) && rows.get(1).is_none_or(goes_on)
    };
    let first = (0..rows.len()).find(|&index| is_start(&rows[index..]))?;

    let is_most =
        2 * rows[first..].iter().filter(|row| is_samples(row)).count() >= rows.len() - first;
    // A log can have numbers and text between commas too, but has no heading for them.
    let is_headed = |row: &Row| remarks.iter().all(|&index| index < row.cells.len());
    let is_table = remarks.is_empty() || rows[..first].last().is_some_and(is_headed);
    let is_late = first >= 2 && rows[first - 1].is_spoilt_sample(&rows[first]);
    (is_most && is_table).then_some(first - usize::from(is_late))
}

pub(super) struct Head {
    pub(super) separator: u8,
    /// The comments above the samples, without their marks.
    pub(super) comments: Vec<Row>,
    pub(super) above: Vec<Row>,
    /// What stands beside the table, with a row for each line and run of columns.
    pub(super) beside: Vec<Row>,
    /// There is at least one.
    pub(super) samples: Vec<Row>,
}

/// Returns what follows a comment's mark.
pub(super) fn comment(line: &[u8]) -> Option<&[u8]> {
    // A semicolon can be a separator too.
    let after_semicolon = || {
        line.strip_prefix(b"; ")
            .filter(|rest| rest.first().is_some_and(u8::is_ascii_alphabetic))
    };
    // A spreadsheet's errors start with the other mark.
    let errors = ["DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!"];
    let is_error = |rest: &[u8]| {
        errors
            .iter()
            .any(|error| rest.starts_with(error.as_bytes()))
    };
    // Hantek puts a setting over the column that it is for, as `,#voltbase=500000(uV)`.
    let over_column = || {
        let rest = line.strip_prefix(b",#").or(line.strip_prefix(b";#"));
        rest.filter(|rest| rest.contains(&b'='))
    };
    line.strip_prefix(b"#")
        .filter(|rest| !is_error(rest))
        .or_else(after_semicolon)
        .or_else(over_column)
}

impl Head {
    /// Returns nothing unless the lines end in rows of numbers.
    pub(super) fn find(lines: &[Line]) -> Result<Option<Self>, Error> {
        // A single column has no separator, and counts as separated by commas.
        let is_possible = |separator: &u8| {
            *separator == b',' || lines.iter().any(|line| line.bytes.contains(separator))
        };
        let mut heads = SEPARATORS
            .into_iter()
            .filter(is_possible)
            .filter_map(|separator| Self::split(lines, separator));
        let Some(head) = heads.find(|head| head.separator == b',' || head.width() > 1) else {
            return Ok(None);
        };
        let mut rows = head.above.iter().chain(&head.samples);
        if let Some(row) = rows.find(|row| row.cells.len() > MOST_COLUMNS) {
            let cause = format!("more than {MOST_COLUMNS} columns");
            return Err(Error::at(row.line, cause));
        }
        Ok(Some(head))
    }

    fn split(lines: &[Line], separator: u8) -> Option<Self> {
        let mut comments = Vec::new();
        let mut rows = Vec::new();
        let mut splitter = Splitter::new(separator);
        for line in lines {
            let comment = comment(&line.bytes);
            let text = String::from_utf8_lossy(comment.unwrap_or(&line.bytes));
            let row = Row {
                line: line.number,
                cells: splitter.texts(&text),
                text: text.trim().into(),
            };
            if comment.is_some() || sigrok::is_aside(&text) {
                comments.push(row);
            } else if !row.cells.is_empty() {
                rows.push(row);
            }
        }

        let margins = margins(&rows);
        let mut beside = Vec::new();
        for row in &mut rows {
            let length = row.cells.len();
            let reached = margins.iter().filter(|margin| margin.start < length);
            beside.extend(reached.map(|margin| row.take(margin)));
        }
        rows.retain(|row| row.cells.iter().any(|text| !text.is_empty()));

        let samples = rows.split_off(first_samples(&rows, separator)?);
        comments.retain(|row| row.line < samples[0].line);
        Some(Self {
            separator,
            comments,
            above: rows,
            beside,
            samples,
        })
    }

    /// The number of cells in the longest of the first samples.
    pub(super) fn width(&self) -> usize {
        let widths = self.samples.iter().map(|row| row.cells.len());
        widths.max().unwrap_or(0)
    }

    /// The filled cells of a column in the first samples.
    pub(super) fn column(&self, index: usize) -> impl Iterator<Item = &str> + Clone {
        let cells = self.samples.iter().map(move |row| row.cell(index));
        cells.filter(|text| !text.is_empty())
    }

    /// The finite numbers of a column in the first samples.
    pub(super) fn numbers(&self, index: usize) -> Vec<f64> {
        let numbers = self.column(index).filter_map(cell::number);
        numbers.filter(|number| number.is_finite()).collect()
    }

    /// Whether the first number with a decimal mark in these columns has a comma.
    pub(super) fn has_decimal_comma(&self, columns: &[usize]) -> Option<bool> {
        let rows = self.samples.iter();
        let mut cells = rows.flat_map(|row| columns.iter().map(|&index| row.cell(index)));
        let marked = cells.find(|text| text.contains(['.', ',']) && is_sample(text))?;
        Some(marked.contains(','))
    }
}
