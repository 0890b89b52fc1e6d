// SPDX-License-Identifier: GPL-2.0

//! Reads a value change dump.
//!
//! The `vcd` crate refuses types, attributes and values that simulators write, and `wellen` holds
//! every variable in memory and cannot read a pipe, so this has a reader of its own.

mod header;
mod words;

use super::hints::Hints;
use super::lines::Lines;
use crate::input::recording::{Channel, Recording, TimeBase};
use crate::model::error::Error;
use crate::model::time::{Nanos, LATEST};
use header::{Header, Variable};
use words::Words;

const FEMTOS_PER_NANO: u64 = 1_000_000;

/// Whether `line` opens a VCD.
pub(super) fn begins(line: &str) -> bool {
    let keywords = [
        "$date",
        "$version",
        "$comment",
        "$timescale",
        "$timezero",
        "$scope",
        "$var",
        "$attrbegin",
    ];
    let word = line.split_ascii_whitespace().next();
    word.is_some_and(|word| keywords.contains(&word))
}

struct Tap {
    wire: usize,
    variable: Variable,
    is_inverted: bool,
    channel: Channel,
}

struct Body<'a> {
    words: Words<'a>,
    femtos_per_tick: u64,
    taps: Vec<Tap>,
    /// The first timestamp, or 0 if values come before it.
    start: Option<Nanos>,
    now: Nanos,
    /// The least time between two timestamps so far.
    step: Nanos,
    /// The value that the next word is the code for.
    value: Vec<u8>,
}

pub(super) fn read(
    lines: Lines<'_>,
    hints: &Hints,
    recording: &mut Recording<'_>,
) -> Result<(), Error> {
    let mut words = Words::new(lines);
    let Header {
        femtos_per_tick,
        sample_period,
        variables,
    } = header::read(&mut words, hints, recording)?;
    let taps = variables
        .into_iter()
        .enumerate()
        .filter_map(|(wire, variable)| {
            Some(Tap {
                wire,
                variable: variable?,
                is_inverted: recording.wiring.wires[wire].signal.inverted,
                channel: Channel::default(),
            })
        });
    let mut body = Body {
        words,
        femtos_per_tick,
        taps: taps.collect(),
        start: None,
        now: 0,
        step: LATEST,
        value: Vec::new(),
    };
    while body.words.advance()? {
        match body.word() {
            Err(Error::Capture { .. }) if body.words.is_cut() => break,
            result => result?,
        }
    }

    let time_base = TimeBase {
        start: body.start.unwrap_or(0),
        end: body.now,
        tick: (femtos_per_tick / FEMTOS_PER_NANO) as Nanos,
        slack: 0,
        sample_period,
        has_every_sample: false,
    };
    for mut tap in body.taps {
        tap.channel.hold(time_base.end);
        recording.add(tap.wire, tap.channel, time_base)?;
    }
    Ok(())
}

impl Body<'_> {
    fn word(&mut self) -> Result<(), Error> {
        let word = self.words.word();
        let (kind, rest) = (word[0].to_ascii_lowercase(), &word[1..]);
        self.value.clear();
        let code_start = match kind {
            b'#' => return self.timestamp(),
            // These only bracket changes.
            b'$' if rest.starts_with(b"dump") || rest == b"end" => return Ok(()),
            b'$' => return self.words.command().map(drop),
            // With VHDL's uninitialised, weak and don't-care values.
            b'0' | b'1' | b'x' | b'z' | b'u' | b'w' | b'l' | b'h' | b'-' => {
                self.value.push(kind);
                usize::from(!rest.is_empty())
            }
            b'b' | b'r' | b's' | b'p' => {
                self.value.extend_from_slice(rest);
                0
            }
            _ => return Err(self.words.unexpected()),
        };
        // An extended VCD's port has two strengths before its code.
        for _ in code_start..if kind == b'p' { 3 } else { 1 } {
            if !self.words.advance()? {
                return Ok(());
            }
        }

        self.start.get_or_insert(self.now);
        let code = &self.words.word()[code_start..];
        for tap in self.taps.iter_mut().filter(|tap| tap.variable.code == code) {
            let value = match kind {
                b'r' => real(&self.value),
                b'p' => port(bit(&self.value, tap.variable.bit), tap.is_inverted),
                _ => logic(bit(&self.value, tap.variable.bit), tap.is_inverted),
            };
            let value = value.ok_or_else(|| {
                let text = super::excerpt(&String::from_utf8_lossy(&self.value));
                self.words
                    .error(&format!("not a valid VCD: {text:?} is no value"))
            })?;
            if kind == b'r' {
                // A dump leaves out the samples that changed nothing.
                tap.channel.hold(self.now - self.step);
            }
            tap.channel.push(self.now, value);
        }
        Ok(())
    }

    fn timestamp(&mut self) -> Result<(), Error> {
        let text = std::str::from_utf8(&self.words.word()[1..]).unwrap_or_default();
        let femtos = match (text.parse::<u64>(), text.parse::<f64>()) {
            (Ok(ticks), _) => u128::from(ticks) * u128::from(self.femtos_per_tick),
            // Migen writes fractions.
            (_, Ok(ticks)) if ticks >= 0.0 => (ticks * self.femtos_per_tick as f64).round() as u128,
            _ => return Err(self.words.unexpected()),
        };
        let time = Nanos::try_from(femtos / u128::from(FEMTOS_PER_NANO)).ok();
        let time = time.filter(|&time| time <= LATEST);
        let time = time.ok_or_else(|| self.words.error("the timestamp is out of range"))?;
        if time < self.now {
            return Err(self.words.error("time goes backwards"));
        }
        if time > self.now {
            self.step = self.step.min(time - self.now);
        }
        self.start.get_or_insert(time);
        self.now = time;
        Ok(())
    }
}

/// A vector leaves out leading bits: zeros, or more of an `x` or `z` that it starts with.
fn bit(bits: &[u8], place: usize) -> Option<u8> {
    let filler = bits
        .first()
        .map(|&first| if first == b'1' { b'0' } else { first });
    bits.iter().rev().nth(place).copied().or(filler)
}

fn logic(bit: Option<u8>, is_inverted: bool) -> Option<f32> {
    match bit?.to_ascii_lowercase() {
        b'0' | b'l' => Some(0.0),
        b'1' | b'h' => Some(1.0),
        // A floating pin does not drive the panel, but an inverter makes anything of it.
        b'z' if !is_inverted => Some(0.0),
        b'z' | b'x' | b'u' | b'w' | b'-' => Some(f32::NAN),
        _ => None,
    }
}

fn port(state: Option<u8>, is_inverted: bool) -> Option<f32> {
    let bit = match state? {
        b'D' | b'd' | b'L' | b'l' | b'0' => b'0',
        b'U' | b'u' | b'H' | b'h' | b'1' => b'1',
        b'Z' | b'T' | b'F' | b'f' => b'z',
        _ => b'x',
    };
    logic(Some(bit), is_inverted)
}

fn real(text: &[u8]) -> Option<f32> {
    let volts: f32 = std::str::from_utf8(text).ok()?.parse().ok()?;
    Some(if volts.abs() < 1e6 { volts } else { f32::NAN })
}
