// SPDX-License-Identifier: GPL-2.0

//! Tells a capture's format from its content, and reads it.

mod csv;
pub(crate) mod hints;
mod lines;
pub(crate) mod log;
pub(crate) mod recording;
mod sigrok;
mod unit;
mod vcd;

use std::collections::BTreeSet;
use std::io::Read;

use crate::input::recording::Recording;
use crate::model::error::Error;
use crate::model::remark::Remark;
use crate::model::sample::Sink;
use crate::model::text::plain;
use crate::model::time::Nanos;
use crate::model::wiring::{Wire, Wiring};
use hints::Hints;
use lines::{Line, Lines, EXPORT};

/// How much of a capture is looked at together. A CSV's header has to fit, with a few rows.
const HEAD_LINES: usize = 1000;
const HEAD_BYTES: usize = 128 * 1024;

enum Format {
    Log,
    Vcd,
    Csv(csv::Layout),
}

pub(crate) struct Capture<'a> {
    lines: Lines<'a>,
    format: Format,
    hints: &'a Hints,
}

impl<'a> Capture<'a> {
    /// Any format may follow a shell prompt, a tool's banner or a boot's messages.
    pub(crate) fn open(capture: &'a mut dyn Read, hints: &'a Hints) -> Result<Self, Error> {
        let mut lines = Lines::new(capture)?;
        let (mut head, mut size) = (Vec::new(), 0);
        let format = loop {
            let has_ended = !lines.advance()?;
            if !has_ended {
                let text = lines.text();
                if vcd::begins(&text) {
                    head = vec![lines.current()];
                    break Format::Vcd;
                }
                if sigrok::is_analogue_reading(&text) && !csv::is_setting(&text) {
                    continue;
                }
                size += text.len();
                head.push(lines.current());
                if log::begins(&text) {
                    break Format::Log;
                }
            }
            if has_ended || head.len() >= HEAD_LINES || size >= HEAD_BYTES {
                if let Some(layout) = csv::Layout::find(&head, hints)? {
                    break Format::Csv(layout);
                }
                if is_binary(&head) {
                    return Err(Error::capture(format!(
                        "the capture is a binary file; {EXPORT}"
                    )));
                }
                if has_ended {
                    break Format::Log;
                }
                // The last lines may be the start of what is to come.
                head.drain(..head.len() - head.len() / 4);
                size = head.iter().map(|line| line.bytes.len()).sum();
            }
        };
        if lines.number() == 0 {
            return Err(Error::capture("the capture is empty"));
        }
        lines.put_back(head);
        Ok(Self {
            lines,
            format,
            hints,
        })
    }

    pub(crate) fn is_log(&self) -> bool {
        matches!(self.format, Format::Log)
    }

    /// Sends the wired signals' samples to `sink` in order, and returns when the capture ends.
    pub(crate) fn read_log(
        mut self,
        wiring: &Wiring,
        starts_off: bool,
        sink: &mut Sink<'_>,
    ) -> Result<(Nanos, Vec<Remark>), Error> {
        let lines = &mut self.lines;
        let mut trace = log::Trace::new(wiring, starts_off);
        while lines.advance()? {
            match trace.line(&lines.text(), sink) {
                // A capture may be cut anywhere, which spoils its first and its last line.
                Err(log::Fault::Damaged(_)) if lines.number() == 1 || lines.is_cut() => {}
                Err(fault) => return Err(Error::at(lines.number(), fault.into_cause())),
                Ok(()) => {}
            }
        }
        trace.finish(sink).map_err(Error::capture)
    }

    /// Adds the wired channels that this file has.
    pub(crate) fn read_channels(self, recording: &mut Recording<'_>) -> Result<(), Error> {
        match self.format {
            Format::Vcd => vcd::read(self.lines, self.hints, recording),
            Format::Csv(layout) => csv::read(self.lines, &layout, self.hints, recording),
            Format::Log => Err(Error::capture(
                "--with joins only VCD and CSV files, and this is neither",
            )),
        }
    }
}

/// Whether lines are full of control characters, and are not a console's log with line noise.
fn is_binary(lines: &[Line]) -> bool {
    let bytes = || lines.iter().flat_map(|line| &line.bytes);
    let controls = bytes().filter(|byte| matches!(byte, 0..=6 | 14..=26 | 28..=31));
    let is_message = |line: &Line| log::is_kernel_message(&String::from_utf8_lossy(&line.bytes));
    100 * controls.count() > bytes().count() && !lines.iter().any(is_message)
}

/// The first few signals of a capture, to help with a wrong name.
#[derive(Default)]
pub(crate) struct Inventory {
    names: BTreeSet<String>,
    has_more: bool,
}

impl Inventory {
    const MOST_NAMES: usize = 24;

    fn add(&mut self, name: impl FnOnce() -> String) {
        if !self.has_more {
            self.names.insert(excerpt(&name()));
            self.has_more = self.names.len() >= Self::MOST_NAMES;
        }
    }

    pub(crate) fn lacks(&self, wire: &Wire) -> String {
        let names: Vec<_> = self.names.iter().map(String::as_str).collect();
        let names = match names.is_empty() {
            true => "none".into(),
            false => names.join(", "),
        };
        let more = if self.has_more { ", ..." } else { "" };
        wire.fault(&format!(
            "the capture has no such signal; it has {names}{more}"
        ))
    }
}

/// As much of a capture's text as a message can hold.
fn excerpt(text: &str) -> String {
    plain(&text.chars().take(60).collect::<String>())
}
