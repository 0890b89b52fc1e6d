// SPDX-License-Identifier: GPL-2.0

//! Reads an oscilloscope's or a logic analyser's table of samples.

mod cell;
mod head;
mod layout;
mod track;

use std::io::{self, Read};

use csv::{ByteRecord, ReaderBuilder, Terminator};

use super::lines::{legible, Lines};
use super::{excerpt, sigrok};
use crate::input::recording::Recording;
use crate::model::error::Error;
use crate::model::time::SECOND;
use cell::Unit;
use layout::Clock;
pub(super) use layout::Layout;
use track::{Tap, Track};

fn reader<R: Read>(separator: u8, text: R) -> csv::Reader<R> {
    ReaderBuilder::new()
        .delimiter(separator)
        .terminator(Terminator::Any(b'\n'))
        .has_headers(false)
        .flexible(true)
        .from_reader(text)
}

pub(super) fn read(
    lines: Lines<'_>,
    layout: &Layout,
    recording: &mut Recording<'_>,
) -> Result<(), Error> {
    let mut table = Table {
        tracks: bind(layout, recording)?,
        numbers: Numbers {
            has_decimal_comma: layout.has_decimal_comma,
        },
        layout,
        rows: 0.0,
    };
    let feed = Feed {
        lines,
        first_line: layout.head.samples[0].line,
        position: None,
        is_in_row: false,
    };
    let mut reader = reader(layout.head.separator, feed);
    let mut row = ByteRecord::new();
    while !table.tracks.is_empty() {
        reader.get_mut().is_in_row = false;
        match reader
            .read_byte_record(&mut row)
            .map_err(csv::Error::into_kind)
        {
            Ok(true) => {}
            Err(csv::ErrorKind::Io(error)) => {
                return Err(error.downcast().unwrap_or_else(Error::Read))
            }
            // Nothing else can go wrong with rows of bytes and of any length.
            Ok(false) | Err(_) => break,
        }
        if let Err(cause) = table.row(&row) {
            let lines = &reader.get_ref().lines;
            if !lines.is_cut() {
                return Err(Error::at(lines.number(), cause));
            }
        }
    }

    for mut track in table.tracks {
        let time_base = track.finish();
        for tap in track.taps {
            recording.add(tap.wire, tap.channel, time_base)?;
        }
    }
    Ok(())
}

/// Finds the wired columns.
fn bind(layout: &Layout, recording: &mut Recording<'_>) -> Result<Vec<Track>, Error> {
    for column in &layout.columns {
        recording.inventory.add(|| column.names[0].clone());
    }
    let mut tracks: Vec<Track> = Vec::new();
    for (index, wire) in recording.wiring.wires.iter().enumerate() {
        let wanted = wire.signal.source.to_string();
        let named = |is_same: fn(&str, &str) -> bool| -> Vec<_> {
            let columns = layout.columns.iter();
            columns
                .filter(|column| column.names.iter().any(|name| is_same(name, &wanted)))
                .collect()
        };
        let exact = Some(named(|a, b| a == b)).filter(|columns| !columns.is_empty());
        let mut columns = exact
            .unwrap_or_else(|| named(str::eq_ignore_ascii_case))
            .into_iter();
        let Some(column) = columns.next() else {
            continue;
        };
        let refuse = |cause| Err(Error::capture(wire.fault(cause)));
        let factor = match column.unit {
            _ if columns.next().is_some() => return refuse("several columns have this name"),
            Unit::Volts(factor) => factor,
            Unit::Plain => 1.0,
            _ => return refuse("this column holds neither volts nor logic levels"),
        };
        let place = tracks.iter().position(|track| track.clock == column.clock);
        let place = place.unwrap_or_else(|| {
            tracks.push(Track::new(column.clock, layout));
            tracks.len() - 1
        });
        tracks[place]
            .taps
            .push(Tap::new(index, column.index, factor));
    }
    Ok(tracks)
}

impl Clock {
    /// The time that a cell gives.
    fn nanos(&self, number: f64, unit: Option<Unit>) -> f64 {
        match unit {
            Some(Unit::Seconds(factor)) => number * factor * SECOND as f64,
            _ => self.start + number * self.step,
        }
    }
}

struct Numbers {
    has_decimal_comma: Option<bool>,
}

impl Numbers {
    fn read(&mut self, cell: &[u8]) -> Result<(f64, Option<Unit>), String> {
        let cell = cell.trim_ascii();
        if let [digit @ b'0'..=b'9'] = cell {
            return Ok((f64::from(digit - b'0'), None));
        }
        if self.has_decimal_comma == Some(false) {
            if let Some(number) = std::str::from_utf8(cell)
                .ok()
                .and_then(|text| text.parse().ok())
            {
                return Ok((number, None));
            }
        }
        let text = legible(cell);
        let text = text.trim_matches('"');
        if self.has_decimal_comma.is_none() && text.contains(['.', ',']) {
            self.has_decimal_comma = Some(text.contains(','));
        }
        cell::parse(text, self.has_decimal_comma == Some(true)).ok_or_else(|| {
            let cause = if cell::is_date(text) {
                "is a date or a time of day; export the times in seconds"
            } else if cell::number(&text.replace([',', '.'], "")).is_some() {
                "does not have the file's one decimal mark; leave out thousands separators"
            } else {
                "is not a number"
            };
            format!("{:?} {cause}", excerpt(text))
        })
    }
}

struct Table<'a> {
    layout: &'a Layout,
    tracks: Vec<Track>,
    numbers: Numbers,
    rows: f64,
}

impl Table<'_> {
    fn row(&mut self, row: &ByteRecord) -> Result<(), String> {
        let is_filled = |cell: &[u8]| !cell.trim_ascii().is_empty();
        let Some(last) = row.iter().rposition(is_filled) else {
            return Ok(());
        };
        let columns = &self.layout.columns;
        let needed = columns.last().map_or(0, |column| column.index + 1);
        // Columns with times of their own may end early.
        let is_short = row.len() < needed && columns[0].clock == columns[columns.len() - 1].clock;
        if last >= self.layout.width || is_short {
            let hint = match !is_short && self.layout.head.separator == b',' {
                true => "; decimal commas need another separator",
                false => "",
            };
            return Err(format!(
                "the row has {} cells, but the heading {needed}{hint}",
                last + 1
            ));
        }

        for track in &mut self.tracks {
            let (steps, unit) = match track.clock.column {
                Some(column) => self.numbers.read(row.get(column).unwrap_or_default())?,
                None => (self.rows, None),
            };
            let cell = |tap: &Tap| row.get(tap.column).unwrap_or_default();
            let nanos = track.clock.nanos(steps, unit);
            if nanos.is_nan() {
                match track.taps.iter().any(|tap| is_filled(cell(tap))) {
                    true => return Err("the row has no time".into()),
                    false => continue,
                }
            }
            let time = track.advance(nanos)?;
            for tap in &mut track.taps {
                let volts = match self.numbers.read(cell(tap))? {
                    (number, Some(Unit::Volts(factor))) => number * factor,
                    (number, None) => number * tap.volts_per_unit,
                    _ => {
                        return Err(format!(
                            "{:?} is not in volts",
                            excerpt(&legible(cell(tap)))
                        ))
                    }
                };
                tap.push(time, volts);
            }
        }
        self.rows += 1.0;
        Ok(())
    }
}

/// Hands the rows of samples to the parser one at a time, so that each has its line's number.
struct Feed<'a> {
    lines: Lines<'a>,
    first_line: u64,
    /// How much of the line has been handed over, until its end has too.
    position: Option<usize>,
    is_in_row: bool,
}

impl Feed<'_> {
    fn is_aside(&self) -> bool {
        let line = self.lines.bytes();
        self.lines.number() < self.first_line
            || match line.first() {
                None => true,
                Some(b'0'..=b'9' | b'-') => false,
                Some(_) => head::comment(line).is_some() || sigrok::is_aside(&self.lines.text()),
            }
    }
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.position.is_none() {
            if self.is_in_row && !self.lines.is_cut() {
                return Err(io::Error::other(Error::at(
                    self.lines.number(),
                    "a quote is not closed",
                )));
            }
            if !self.lines.advance().map_err(io::Error::other)? {
                return Ok(0);
            }
            self.is_in_row = !self.is_aside();
            self.position = self.is_in_row.then_some(0);
        }
        let start = self.position.take().unwrap_or(0);
        let length = (&self.lines.bytes()[start..]).read(buffer)?;
        let Some(end) = buffer.get_mut(length) else {
            self.position = Some(start + length);
            return Ok(length);
        };
        *end = b'\n';
        Ok(length + 1)
    }
}
