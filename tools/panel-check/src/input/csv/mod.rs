// SPDX-License-Identifier: GPL-2.0

//! Reads an oscilloscope's or a logic analyser's table of samples.
//!
//! The layout comes from the structure of the file's first lines, not from knowing its maker:
//!
//! 1. `head` finds the separator, and where the rows of numbers start.
//! 2. `settings` and `heading` read what stands above and beside those rows.
//! 3. `clock` finds the times, and `layout` lists the channels.
//! 4. `bind` picks the channels that the user named.
//!
//! This module then reads the rows, and `track` gives each sample its time, as `rows` says.

mod bind;
mod cell;
mod clock;
mod head;
mod heading;
mod key;
mod layout;
mod name;
mod packed;
mod rows;
mod settings;
mod split;
mod track;

use super::hints::Hints;
use super::lines::Lines;
use super::recording::Recording;
use super::unit::Unit;
use super::{excerpt, sigrok};
use crate::model::error::Error;
use cell::Numbers;
pub(super) use key::is_key as is_setting;
pub(super) use layout::Layout;
use split::{Cells, Splitter, SPACES};
use track::{Track, Values};

pub(super) fn read(
    mut lines: Lines<'_>,
    layout: &Layout,
    hints: &Hints,
    recording: &mut Recording<'_>,
) -> Result<(), Error> {
    let mut table = Table::new(layout, bind::tracks(layout, hints, recording)?);
    let mut splitter = Splitter::new(layout.head.separator);
    let first_line = layout.head.samples[0].line;
    while !table.tracks.is_empty() && lines.advance()? {
        if lines.number() < first_line || is_aside(&lines) {
            continue;
        }
        match table.row(&splitter.split(lines.bytes())) {
            // A capture may be cut anywhere, which spoils its last line.
            Err(cause) if !lines.is_cut() => return Err(Error::at(lines.number(), cause)),
            _ => {}
        }
    }

    for mut track in table.tracks {
        let time_base = track.finish();
        recording.assumes_seconds |= track.clock.is_assumed;
        for tap in track.taps {
            recording.add(tap.wire, tap.channel, time_base)?;
        }
    }
    Ok(())
}

/// Whether a line among the samples is a comment or a message.
fn is_aside(lines: &Lines<'_>) -> bool {
    match lines.bytes() {
        [b'0'..=b'9' | b'-' | b'+' | b',', ..] => false,
        line => head::comment(line).is_some() || sigrok::is_aside(&lines.text()),
    }
}

struct Table<'a> {
    layout: &'a Layout,
    tracks: Vec<Track>,
    numbers: Numbers,
    /// The fewest cells that a row must have.
    least_width: usize,
    rows: f64,
}

impl<'a> Table<'a> {
    fn new(layout: &'a Layout, tracks: Vec<Track>) -> Self {
        let columns = &layout.columns;
        let times = columns.iter().filter_map(|column| column.clock.column);
        let used: Vec<_> = times
            .chain(columns.iter().map(|column| column.index))
            .collect();
        // Columns with times of their own may end early.
        let has_one_clock = columns
            .iter()
            .all(|column| column.clock == columns[0].clock);
        let last = columns.last().filter(|_| has_one_clock);
        Self {
            layout,
            tracks,
            numbers: Numbers::new(layout.head.has_decimal_comma(&used)),
            least_width: last.map_or(0, |column| column.index + 1),
            rows: 0.0,
        }
    }

    /// `filled` is the row's length without any empty cells at its end.
    fn check_width(&self, row: &Cells<'_>, filled: usize) -> Result<(), String> {
        let is_short = row.len() < self.least_width;
        if !is_short && filled <= self.layout.width {
            return Ok(());
        }
        let hint = match self.layout.head.separator {
            b',' if !is_short => "; decimal commas need another separator",
            SPACES => "; put quotes around a heading with spaces, or give --columns",
            _ => "",
        };
        let columns = self.layout.columns.last();
        let expected = columns.map_or(0, |column| column.index + 1);
        Err(format!(
            "the row has {filled} cells, but the heading {expected}{hint}"
        ))
    }

    fn row(&mut self, row: &Cells<'_>) -> Result<(), String> {
        if row.has_open_quote {
            return Err("a quote is not closed".into());
        }
        let Some(last) = (0..row.len()).rfind(|&index| row.is_filled(index)) else {
            return Ok(());
        };
        self.check_width(row, last + 1)?;

        for track in &mut self.tracks {
            let nanos = match track.clock.column {
                Some(column) => track.clock.nanos(row.get(column), &mut self.numbers)?,
                None => track.clock.after(self.rows),
            };
            if nanos.is_nan() {
                match track.taps.iter().any(|tap| row.is_filled(tap.column)) {
                    true => return Err("the row has no time".into()),
                    false => continue,
                }
            }
            track.advance(nanos)?;
            for tap in &mut track.taps {
                let cell = row.get(tap.column);
                let value = match tap.values {
                    Values::Scaled(factor) => volts(cell, factor, &mut self.numbers)?,
                    Values::Packed(bit) => bit.read(cell, &mut self.numbers)?,
                };
                tap.pending.push(value);
            }
        }
        self.rows += 1.0;
        Ok(())
    }
}

/// `factor` applies unless the cell has a unit of its own.
fn volts(cell: &[u8], factor: f64, numbers: &mut Numbers) -> Result<f64, String> {
    match numbers.read(cell)? {
        (number, None) => Ok(number * factor),
        (number, Some(Unit::Volts(factor))) => Ok(number * factor),
        _ => Err(format!(
            "{:?} is not in volts",
            excerpt(&String::from_utf8_lossy(cell))
        )),
    }
}
