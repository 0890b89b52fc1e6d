// SPDX-License-Identifier: GPL-2.0

//! Splits the start of a CSV into its comments, its heading rows and its first samples.

use super::cell::{self, Unit};
use crate::input::lines::{legible, Line};
use crate::input::sigrok;
use crate::model::error::Error;

const MOST_COLUMNS: usize = 1024;
/// A comma comes last, since it may be a decimal mark between any of the others.
const SEPARATORS: [u8; 4] = [b';', b'\t', b'|', b','];

pub(super) struct Row {
    pub(super) line: u64,
    pub(super) cells: Vec<String>,
}

impl Row {
    pub(super) fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }

    /// Older Tektronix files have their settings beside the first samples.
    pub(super) fn has_settings_beside(&self) -> bool {
        let is_number = |index| cell::number(self.cell(index)).is_some_and(f64::is_finite);
        self.cell(0) == "Record Length" && is_number(3) && is_number(4)
    }

    /// The columns in which it has something that no sample can be.
    fn texts(&self) -> impl Iterator<Item = usize> + '_ {
        let is_value = |text: &str| cell::number(text).is_some() || cell::is_date(text);
        // Only a heading has an X where the times are.
        let is_x = |index| index == 0 && self.cell(0).eq_ignore_ascii_case("x");
        (0..self.cells.len()).filter(move |&index| !is_value(self.cell(index)) || is_x(index))
    }

    /// `remarks` are the columns that hold text in every row.
    fn is_samples(&self, remarks: &[usize]) -> bool {
        let is_number = |text: &String| cell::number(text).is_some_and(f64::is_finite);
        self.cells.iter().any(is_number) && self.texts().all(|index| remarks.contains(&index))
    }

    /// Whether it is like `next` but for one cell, which is not what a heading would have.
    fn is_spoilt_sample(&self, next: &Self) -> bool {
        let texts: Vec<_> = self.texts().map(|index| self.cell(index)).collect();
        let is_heading = |text: &str| {
            cell::is_time(text) || Unit::parse(text).is_some() || Unit::split_from(text).is_some()
        };
        self.cells.len() == next.cells.len()
            && self.cells.len() > 2
            && matches!(texts[..], [text] if !is_heading(text))
    }
}

/// Returns where the samples start, if they fill most of the rest.
fn first_samples(rows: &[Row]) -> Option<usize> {
    let last = &rows[rows.len() - rows.len().div_ceil(4).min(20)..];
    let texts: Vec<Vec<_>> = last.iter().map(|row| row.texts().collect()).collect();
    let is_usual =
        |index: &usize| 2 * texts.iter().filter(|row| row.contains(index)).count() > last.len();
    let remarks: Vec<_> = texts.first()?.iter().copied().filter(is_usual).collect();
    let is_samples = |row: &Row| row.is_samples(&remarks);
    // A number alone above the heading is a title.
    let is_start = |rows: &[Row]| {
        is_samples(&rows[0]) && (rows[0].cells.len() > 1 || rows.get(1).is_none_or(is_samples))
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
    /// Those above the samples, without their marks.
    pub(super) comments: Vec<String>,
    pub(super) above: Vec<Row>,
    pub(super) samples: Vec<Row>,
}

/// Returns what follows a comment's mark.
pub(super) fn comment(line: &[u8]) -> Option<&[u8]> {
    // sigrok's mark can be a separator too.
    let after_semicolon = || {
        line.strip_prefix(b"; ")
            .filter(|rest| rest.first().is_some_and(u8::is_ascii_alphabetic))
    };
    // A spreadsheet's errors start with the other.
    let errors = ["DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!"];
    let is_error = |rest: &[u8]| {
        errors
            .iter()
            .any(|error| rest.starts_with(error.as_bytes()))
    };
    line.strip_prefix(b"#")
        .filter(|rest| !is_error(rest))
        .or_else(after_semicolon)
}

/// Splits lines one at a time, so that a stray quote in a title spoils no other.
pub(super) struct Splitter(csv::Reader<std::io::Cursor<Vec<u8>>>);

impl Splitter {
    pub(super) fn new(separator: u8) -> Self {
        Self(super::reader(separator, std::io::Cursor::default()))
    }

    /// Leaves out empty cells at the end, and all past the most that a row may have.
    pub(super) fn split(&mut self, text: &str) -> Vec<String> {
        *self.0.get_mut().get_mut() = text.into();
        let mut record = csv::ByteRecord::new();
        let restart = self
            .0
            .seek_raw(std::io::SeekFrom::Start(0), csv::Position::new());
        if restart
            .and_then(|()| self.0.read_byte_record(&mut record))
            .is_err()
        {
            return Vec::new();
        }
        let cells = record.iter().take(MOST_COLUMNS + 1);
        // A quote after a space is not the CSV's own.
        let mut cells: Vec<String> = cells
            .map(|cell| legible(cell).trim().trim_matches('"').into())
            .collect();
        while cells.last().is_some_and(String::is_empty) {
            cells.pop();
        }
        cells
    }
}

impl Head {
    /// Returns nothing unless the lines end in rows of numbers.
    pub(super) fn find(lines: &[Line]) -> Result<Option<Self>, Error> {
        let has = |separator: &u8| {
            *separator == b',' || lines.iter().any(|line| line.bytes.contains(separator))
        };
        let mut heads = SEPARATORS
            .into_iter()
            .filter(has)
            .filter_map(|separator| Self::split(lines, separator));
        let Some(head) = heads.find(|head| {
            head.separator == b',' || head.samples.iter().any(|row| row.cells.len() > 1)
        }) else {
            return Ok(None);
        };
        match head
            .above
            .iter()
            .chain(&head.samples)
            .find(|row| row.cells.len() > MOST_COLUMNS)
        {
            Some(row) => Err(Error::at(
                row.line,
                format!("more than {MOST_COLUMNS} columns"),
            )),
            None => Ok(Some(head)),
        }
    }

    fn split(lines: &[Line], separator: u8) -> Option<Self> {
        let (mut comments, mut above) = (Vec::new(), Vec::new());
        let mut splitter = Splitter::new(separator);
        for line in lines {
            let text = legible(&line.bytes);
            if let Some(rest) = comment(&line.bytes) {
                comments.push((line.number, legible(rest).trim().to_owned()));
            } else if sigrok::is_aside(&text) {
                comments.push((line.number, text.into()));
            } else {
                let cells = splitter.split(&text);
                above.extend((!cells.is_empty()).then_some(Row {
                    line: line.number,
                    cells,
                }));
            }
        }

        let beside = above.iter().position(Row::has_settings_beside);
        let first = beside.or_else(|| first_samples(&above))?;
        let samples = above.split_off(first);
        comments.retain(|(line, _)| *line < samples[0].line);
        let comments = comments.into_iter().map(|(_, text)| text).collect();
        Some(Self {
            separator,
            comments,
            above,
            samples,
        })
    }

    /// What follows `key` and a colon in a comment.
    pub(super) fn commented(&self, key: &str) -> Option<&str> {
        self.comments.iter().find_map(|comment| {
            let (name, value) = comment.split_once(':')?;
            name.to_lowercase().starts_with(key).then_some(value.trim())
        })
    }

    /// The last row above the samples that starts with `key`.
    pub(super) fn setting(&self, key: &str) -> Option<&Row> {
        self.above
            .iter()
            .rfind(|row| row.cell(0).eq_ignore_ascii_case(key))
    }
}
