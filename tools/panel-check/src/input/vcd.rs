// SPDX-License-Identifier: GPL-2.0

//! Reads a value change dump.

use std::io::{self, BufRead, Read};

use vcd::{Command, IdCode, ParseError, Parser, VarType};

use super::lines::{Lines, LONGEST_LINE};
use super::{stamp, Inventory};
use crate::sample::{Sample, Sink, Value};
use crate::time::{Nanos, LATEST, SECOND};
use crate::wiring::Wiring;
use crate::Error;

/// Stands for a space in a name. PulseView writes such names; the format forbids them.
const NAME_SPACE: &str = "\u{1f}";
const DEEPEST_SCOPE: usize = 256;

/// Whether `line` opens a VCD.
pub(super) fn begins(line: &str) -> bool {
    let keywords = [
        "$date",
        "$version",
        "$comment",
        "$timescale",
        "$scope",
        "$var",
    ];
    let word = line.split_ascii_whitespace().next();
    word.is_some_and(|word| keywords.contains(&word))
}

/// Reads from the current line on, and returns when the capture ends.
pub(super) fn read(
    lines: Lines<impl Read>,
    wiring: &Wiring,
    sink: &mut Sink<'_>,
) -> Result<Nanos, Error> {
    let mut parser = Parser::new(Text::new(lines));
    let (tick, codes) = read_header(&mut parser, wiring)?;
    let mut instant = Instant {
        time: 0,
        levels: vec![None; codes.len()],
    };

    loop {
        let command = match next(&mut parser) {
            Ok(Some(command)) => command,
            Ok(None) => break,
            Err(Error::Capture { .. }) if parser.reader().is_cut => break,
            Err(error) => return Err(error),
        };
        let (code, value) = match command {
            Command::Timestamp(ticks) => {
                let text = parser.reader();
                match tick.times(ticks) {
                    Some(time) if time > instant.time => instant.advance(time, sink),
                    Some(time) if time == instant.time => {}
                    Some(_) if text.is_cut => break,
                    Some(_) => return Err(text.error("time goes backwards")),
                    None => return Err(text.error("the timestamp is out of range")),
                }
                continue;
            }
            Command::ChangeScalar(code, value) => (code, Some(value)),
            Command::ChangeVector(code, bits) => (code, bits.iter().last()),
            _ => continue,
        };
        for wire in (0..codes.len()).filter(|&wire| codes[wire] == code) {
            instant.levels[wire] = Some(level(value, wiring.wires[wire].signal.inverted));
        }
    }
    instant.advance(instant.time, sink);
    Ok(instant.time)
}

fn level(value: Option<vcd::Value>, inverted: bool) -> Option<bool> {
    match value? {
        vcd::Value::V0 => Some(inverted),
        vcd::Value::V1 => Some(!inverted),
        // A floating pin does not drive the panel, but an inverter makes anything of it.
        vcd::Value::Z if !inverted => Some(false),
        vcd::Value::Z | vcd::Value::X => None,
    }
}

/// The changes that share a timestamp.
struct Instant {
    time: Nanos,
    levels: Vec<Option<Option<bool>>>,
}

impl Instant {
    /// The analyser could not tell these changes apart, so they go out in the legal order.
    fn advance(&mut self, next: Nanos, sink: &mut Sink<'_>) {
        let wires = 0..self.levels.len();
        let down = wires.clone().rev().map(|wire| (wire, false));
        for (wire, up) in down.chain(wires.map(|wire| (wire, true))) {
            if let Some(level) = self.levels[wire].take_if(|level| (*level == Some(true)) == up) {
                let (time, value) = (self.time, Value::Driven(level));
                sink(Sample { time, wire, value });
            }
        }
        self.time = next;
    }
}

/// The timescale, as a fraction of a second.
#[derive(Clone, Copy)]
struct Tick(u32, u64);

impl Tick {
    fn times(self, ticks: u64) -> Option<Nanos> {
        let nanos = u128::from(ticks) * u128::from(self.0) * SECOND as u128 / u128::from(self.1);
        Nanos::try_from(nanos).ok().filter(|&time| time <= LATEST)
    }
}

/// Returns the timescale and each wire's code. Unlike the crate's own header parser, this
/// keeps no list of all variables and does not recurse.
fn read_header<R: Read>(
    parser: &mut Parser<Text<R>>,
    wiring: &Wiring,
) -> Result<(Tick, Vec<IdCode>), Error> {
    let mut tick = None;
    let mut scopes = Vec::new();
    let mut inventory = Inventory::default();
    let mut codes = vec![None; wiring.wires.len()];
    loop {
        match next(parser)? {
            Some(Command::Enddefinitions) => break,
            Some(Command::Timescale(count @ 1.., unit)) => tick = Some(Tick(count, unit.divisor())),
            Some(Command::ScopeDef(..)) if scopes.len() == DEEPEST_SCOPE => {
                return Err(parser.reader().error("the scopes nest too deeply"));
            }
            Some(Command::ScopeDef(_, name)) => scopes.push(name),
            Some(Command::Upscope) => drop(scopes.pop()),
            Some(Command::VarDef(kind, width, code, name, index)) => {
                let mut name = name.replace(NAME_SPACE, " ");
                name.extend(index.map(|index| index.to_string()));
                let path = format!("{}.{name}", scopes.join("."));
                for (wire, found) in wiring.wires.iter().zip(&mut codes) {
                    let wanted = wire.signal.source.to_string();
                    if wanted != name && wanted != path {
                        continue;
                    }
                    let problem = if width != 1 || matches!(kind, VarType::Real | VarType::String) {
                        "it is not a one-bit signal".into()
                    } else if found.replace(code).is_some_and(|other| other != code) {
                        format!("several signals have this name; give a full one, as {path:?}")
                    } else {
                        continue;
                    };
                    let cause = format!("{} {}: {problem}", wire.role.option(), wire.signal);
                    return Err(parser.reader().error(&cause));
                }
                inventory.add(|| name);
            }
            None | Some(Command::Timestamp(_)) => {
                return Err(parser
                    .reader()
                    .error("the VCD's header has no $enddefinitions"));
            }
            Some(_) => {}
        }
    }

    let tick = tick.ok_or_else(|| Error::capture("the VCD has no usable $timescale"))?;
    let codes = (codes.into_iter().zip(&wiring.wires))
        .map(|(code, wire)| code.ok_or_else(|| Error::capture(inventory.lacks(wire))));
    Ok((tick, codes.collect::<Result<_, _>>()?))
}

fn next<R: Read>(parser: &mut Parser<Text<R>>) -> Result<Option<Command>, Error> {
    parser.reader().command_length = 0;
    parser
        .next()
        .transpose()
        .map_err(|error| match error.downcast::<Error>() {
            Ok(own) => own,
            Err(error) => {
                // The parser's own line numbers leave out what stood before the VCD.
                let syntax = error
                    .get_ref()
                    .and_then(|inner| inner.downcast_ref::<ParseError>());
                let cause = syntax.map_or(error.to_string(), |syntax| syntax.kind().to_string());
                parser.reader().error(&format!("not a valid VCD: {cause}"))
            }
        })
}

/// The capture's lines, tidied for the parser.
struct Text<R> {
    lines: Lines<R>,
    line: String,
    position: usize,
    is_cut: bool,
    /// The parser buffers a whole command, however many lines it takes.
    command_length: usize,
}

impl<R: Read> Text<R> {
    fn new(lines: Lines<R>) -> Self {
        let mut text = Self {
            lines,
            line: String::new(),
            position: 0,
            is_cut: false,
            command_length: 0,
        };
        text.load();
        text
    }

    fn load(&mut self) {
        let line = self.lines.text();
        self.line.clear();
        self.position = 0;
        self.is_cut = self.lines.is_cut();
        if let Some(declaration) = join_name(&line) {
            self.line += &declaration;
        } else if stamp::console(&line).is_none_or(|message| !message.before.is_empty()) {
            self.line += &line;
        }
        self.line.push('\n');
    }

    fn error(&self, cause: &str) -> Error {
        Error::at(self.lines.number(), cause)
    }
}

/// Makes one word of a name with spaces in a `$var` line.
fn join_name(line: &str) -> Option<String> {
    let inside = line.trim().strip_prefix("$var")?.strip_suffix("$end")?;
    let words: Vec<_> = inside.split_ascii_whitespace().collect();
    let (head, name) = words.split_at_checked(3)?;
    let is_indexed = matches!(name, [_, index] if index.parse::<vcd::ReferenceIndex>().is_ok());
    (!is_indexed && !name.contains(&"$end"))
        .then(|| format!("$var {} {} $end", head.join(" "), name.join(NAME_SPACE)))
}

impl<R: Read> BufRead for Text<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position == self.line.len() && self.lines.advance().map_err(io::Error::other)? {
            self.load();
            self.command_length += self.line.len();
            if self.command_length > 4 * LONGEST_LINE {
                return Err(io::Error::other(self.error("a VCD command has no $end")));
            }
        }
        Ok(&self.line.as_bytes()[self.position..])
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount;
    }
}

impl<R: Read> Read for Text<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}
