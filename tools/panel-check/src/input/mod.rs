// SPDX-License-Identifier: GPL-2.0

//! Reads a capture in any of its formats as a stream of samples.

mod event;
mod ftrace;
mod lines;
mod stamp;
mod vcd;

use std::collections::BTreeSet;
use std::io::Read;

use crate::sample::Sink;
use crate::time::Nanos;
use crate::wiring::{Wire, Wiring};
use crate::Error;

/// Sends the wired signals' samples to `sink` in order, and returns when the capture ends.
pub(crate) fn read(
    capture: impl Read,
    wiring: &Wiring,
    starts_off: bool,
    sink: &mut Sink<'_>,
) -> Result<Nanos, Error> {
    let mut lines = lines::Lines::new(capture)?;
    let mut trace = ftrace::Trace::new(wiring, starts_off);
    // Either format may follow a shell prompt or a tool's banner.
    while lines.advance()? {
        if !trace.has_begun() && vcd::begins(&lines.text()) {
            return vcd::read(lines, wiring, sink);
        }
        match trace.line(&lines.text(), sink) {
            // A capture may be cut anywhere, which spoils its first and its last line.
            Err(ftrace::Fault::Damaged(_)) if lines.number() == 1 || lines.is_cut() => {}
            Err(fault) => return Err(Error::at(lines.number(), fault.into_cause())),
            Ok(()) => {}
        }
    }
    if lines.number() == 0 {
        return Err(Error::capture("the capture is empty"));
    }
    trace.finish(sink).map_err(Error::capture)
}

/// The first few signals of a capture, to help with a wrong name.
#[derive(Default)]
struct Inventory {
    names: BTreeSet<String>,
    has_more: bool,
}

impl Inventory {
    const MOST_NAMES: usize = 24;
    const LONGEST_NAME: usize = 60;

    fn add(&mut self, name: impl FnOnce() -> String) {
        if !self.has_more {
            let name = name();
            let printable = name.chars().filter(|c| !c.is_control());
            self.names
                .insert(printable.take(Self::LONGEST_NAME).collect());
            self.has_more = self.names.len() >= Self::MOST_NAMES;
        }
    }

    fn lacks(&self, wire: &Wire) -> String {
        let names: Vec<_> = self.names.iter().map(String::as_str).collect();
        format!(
            "{} {}: the capture has no such signal; it has {}{}",
            wire.role.option(),
            wire.signal,
            if names.is_empty() {
                "none".into()
            } else {
                names.join(", ")
            },
            if self.has_more { ", ..." } else { "" }
        )
    }
}
