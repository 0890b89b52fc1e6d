// SPDX-License-Identifier: GPL-2.0

//! Reads the kernel's trace events: from the `trace` file, `trace-cmd report` or `perf script`,
//! and with `tp_printk` from the console, `dmesg` or the journal.

mod event;
mod pin;
mod stamp;

use super::Inventory;
use crate::model::remark::{Remark, Topic};
use crate::model::sample::{Sample, Sink, Value};
use crate::model::signal::Source;
use crate::model::time::{seconds, Nanos, MILLISECOND, SECOND};
use crate::model::wiring::{Role, Wiring};
use event::{Action, Parsed};
use pin::Pin;

/// CPUs' clocks, and the order in which they reach the console, can disagree by this much.
const CLOCK_SKEW: Nanos = MILLISECOND;
/// Bounds what piles up when every line of a log has a prefix, as in syslog.
const LONGEST_EVENT: usize = 512;
/// A clock that stops in a suspend still counts the way in and out, which takes less than this.
const SUSPEND_OVERHEAD: Nanos = SECOND;
const DAMAGED: Fault = Fault::Damaged("the event's fields are damaged");

fn is_header(line: &str) -> bool {
    line.starts_with("# tracer:") || line.starts_with("cpus=")
}

/// Whether `line` can only be of a trace or a log.
pub(super) fn begins(line: &str) -> bool {
    let line = stamp::plain(line);
    let is_event = |text: &str| {
        text.split(' ')
            .next()
            .is_some_and(|name| name.ends_with(':'))
    };
    is_header(&line)
        || event::mentions(&line).any(is_event)
        || (line.contains("] ") && stamp::trace(&line).is_some())
}

pub(super) fn is_kernel_message(line: &str) -> bool {
    stamp::message(line).is_some_and(|message| message.before.is_empty())
}

/// If a line of a trace shows a signal's level, returns when, which, and any level that it sets.
#[cfg(target_os = "linux")]
pub(crate) fn event_in(line: &str) -> Option<(Nanos, Source, Option<bool>)> {
    let (time, text) = stamp::trace(line)?;
    let Parsed::Event(source, action) = event::parse(text) else {
        return None;
    };
    let level = match action {
        Action::Nothing => return None,
        Action::Set(high) => Some(high),
        Action::Stop => Some(false),
        Action::Direction { is_input } => Some(is_input),
        _ => None,
    };
    Some((time, source, level))
}

pub(crate) enum Fault {
    /// The line is spoilt, as it also is when a capture is cut there.
    Damaged(&'static str),
    Fatal(String),
}

impl Fault {
    pub(crate) fn into_cause(self) -> String {
        match self {
            Self::Damaged(cause) => cause.into(),
            Self::Fatal(cause) => cause,
        }
    }
}

pub(crate) struct Trace<'a> {
    wiring: &'a Wiring,
    starts_off: bool,
    pins: Vec<Pin>,
    inventory: Inventory,
    now: Option<Nanos>,
    has_header: bool,
    has_trace_lines: bool,
    has_console_events: bool,
    has_old_pwm: bool,
    is_relayed: bool,
    /// When the trace showed the machine going to sleep.
    asleep_since: Option<Nanos>,
    /// The log has shown a suspend's start and not its end. Its clock stops somewhere between.
    is_suspending: bool,
    /// The start of a line that a kernel message interrupted.
    interrupted: String,
}

impl<'a> Trace<'a> {
    pub(crate) fn new(wiring: &'a Wiring, starts_off: bool) -> Self {
        Self {
            wiring,
            starts_off,
            pins: vec![Pin::default(); wiring.wires.len()],
            inventory: Inventory::default(),
            now: None,
            has_header: false,
            has_trace_lines: false,
            has_console_events: false,
            has_old_pwm: false,
            is_relayed: false,
            asleep_since: None,
            is_suspending: false,
            interrupted: String::new(),
        }
    }

    fn has_begun(&self) -> bool {
        self.has_header || self.now.is_some()
    }

    pub(crate) fn line(&mut self, line: &str, sink: &mut Sink<'_>) -> Result<(), Fault> {
        if line.is_empty() {
            return Ok(());
        }
        let line = &*stamp::plain(line);
        let message = stamp::message(line);
        let own = message.as_ref().map_or(line, |message| message.before);
        // Two timestamps are two lines: what looked interrupted was whole.
        if stamp::trace(&self.interrupted).is_some() && stamp::trace(own).is_some() {
            self.flush(sink)?;
        }
        let Some(message) = message else {
            if self.interrupted.is_empty() {
                return self.trace_line(line, sink);
            }
            self.interrupted += line;
            return self.flush(sink);
        };

        if self.interrupted.len() > LONGEST_EVENT {
            self.interrupted.clear();
        }
        self.interrupted += own;
        match event::parse(&message.text) {
            Parsed::Event(source, action) => {
                self.has_console_events = true;
                self.is_relayed |= message.is_relayed;
                let time = self.advance(message.time, sink)?;
                if self.is_suspending && self.is_power_up(&source, action) {
                    sleep(time, sink);
                }
                self.event(time, &source, action, sink);
            }
            Parsed::Damaged if event::opens_like_event(&message.text) => return Err(DAMAGED),
            // An ordinary message is on another clock than the trace, so its time is no use.
            _ => self.ordinary_message(&message.text)?,
        }
        Ok(())
    }

    fn ordinary_message(&mut self, text: &str) -> Result<(), Fault> {
        if let Some(step) = text.strip_prefix("PM: suspend ") {
            self.is_suspending =
                step.starts_with("entry") || (self.is_suspending && step != "exit");
        }
        let is_loss = text.contains("Missed ") && text.ends_with(" kernel messages");
        match is_loss && self.has_console_events {
            true => Err(Fault::Fatal(
                "events were lost: the journal missed kernel messages".into(),
            )),
            false => Ok(()),
        }
    }

    fn is_power_up(&self, source: &Source, action: Action) -> bool {
        self.wiring.wires.iter().any(|wire| {
            let is_on = matches!(action, Action::Set(high) if high != wire.signal.inverted);
            is_on && wire.role == Role::Vdd && wire.signal.source == *source
        })
    }

    fn flush(&mut self, sink: &mut Sink<'_>) -> Result<(), Fault> {
        let line = std::mem::take(&mut self.interrupted);
        self.trace_line(&line, sink)
    }

    fn trace_line(&mut self, line: &str, sink: &mut Sink<'_>) -> Result<(), Fault> {
        if line.contains(" PERF_RECORD_LOST") {
            return Err(Fault::Fatal(
                "events were lost: raise perf record's --mmap-pages".into(),
            ));
        }
        let Some((time, text)) = stamp::trace(line) else {
            return self.unstamped_line(line);
        };
        self.has_trace_lines = true;
        let time = self.advance(time, sink)?;
        match event::parse(text) {
            Parsed::Event(source, action) => self.event(time, &source, action, sink),
            Parsed::Sleep { has_begun: true } => self.asleep_since = Some(time),
            Parsed::Sleep { has_begun: false } => {
                if self
                    .asleep_since
                    .take()
                    .is_none_or(|since| time - since < SUSPEND_OVERHEAD)
                {
                    sleep(time, sink);
                }
            }
            Parsed::Damaged => return Err(DAMAGED),
            Parsed::Unrelated => {}
        }
        Ok(())
    }

    fn unstamped_line(&mut self, line: &str) -> Result<(), Fault> {
        self.has_header |= is_header(line);
        if let Some(loss) = loss(line, self.has_console_events) {
            return Err(Fault::Fatal(format!("events were lost: {loss}")));
        }
        if event::is_within(line) {
            return Err(Fault::Damaged(
                "the event has no timestamp in seconds since boot; use the nop tracer without \
                 latency-format and a trace_clock such as boot, printk.time=1 on a console, plain \
                 dmesg, or journalctl -o json",
            ));
        }
        Ok(())
    }

    /// Moves the clock to `time`, or keeps it if that is a little earlier.
    fn advance(&mut self, time: Nanos, sink: &mut Sink<'_>) -> Result<Nanos, Fault> {
        if self.now.is_none() && self.starts_off {
            let value = Value::Driven(Some(false));
            for wire in (0..self.pins.len()).filter(|&w| Some(w) != self.wiring.find(Role::Hpd)) {
                sink(Sample { time, wire, value });
            }
        }
        let now = self.now.unwrap_or(time);
        if time < now - CLOCK_SKEW {
            let reason = match self.has_console_events && self.has_trace_lines {
                true => "the capture has events both from tp_printk and from the trace buffer",
                false => "the capture joins two runs, or needs trace_clock set to boot",
            };
            return Err(Fault::Fatal(format!(
                "time goes back from {:.6} s to {:.6} s; {reason}",
                seconds(now),
                seconds(time)
            )));
        }
        Ok(*self.now.insert(now.max(time)))
    }

    fn event(&mut self, time: Nanos, source: &Source, action: Action, sink: &mut Sink<'_>) {
        self.inventory.add(|| source.to_string());
        self.has_old_pwm |= matches!(source, Source::OldPwm(_));
        for (wire, (wired, pin)) in self.wiring.wires.iter().zip(&mut self.pins).enumerate() {
            if wired.signal.source == *source {
                let mut emit = |value| sink(Sample { time, wire, value });
                pin.follow(action, wired, self.starts_off, &mut emit);
            }
        }
    }

    /// Returns when the capture ends, or why it is of no use.
    pub(crate) fn finish(mut self, sink: &mut Sink<'_>) -> Result<(Nanos, Vec<Remark>), String> {
        if let Err(Fault::Fatal(cause)) = self.flush(sink) {
            return Err(cause);
        }
        let (Some(end), false) = (self.now, self.inventory.names.is_empty()) else {
            return Err(match self.has_begun() {
                true => "the trace has no GPIO, regulator or PWM events; enable them first",
                false => {
                    "this is not an ftrace capture, a log with trace events, a VCD, or a CSV with \
                     rows of numbers between commas, semicolons or tabs; export a CSV from an instrument"
                }
            }
            .into());
        };

        let relayed = "these times may be when the journal read each message; \
                       journalctl -o json has the kernel's own";
        let mut remarks = Vec::from_iter(
            self.is_relayed
                .then(|| Remark::new(Topic::Reading, relayed)),
        );
        for (wire, pin) in self.wiring.wires.iter().zip(&self.pins) {
            if !pin.is_mentioned {
                let hint = match self.has_old_pwm && wire.signal.source.is_pwm() {
                    true => "; this older kernel names a PWM by a pointer, so give that",
                    false => "",
                };
                return Err(self.inventory.lacks(wire) + hint);
            }
            if !pin.is_sampled {
                return Err(wire.fault(
                    "no event shows its level; every call failed, or only some events of its \
                     group were enabled",
                ));
            }
            remarks.extend(pin.emulated.map(|is_source| {
                let predicate = match is_source {
                    true => "is read as an open source: low while it is an input",
                    false => "is read as an open drain: high while it is an input",
                };
                Remark::on(wire, Topic::Reading, predicate)
            }));
        }
        Ok((end, remarks))
    }
}

fn sleep(time: Nanos, sink: &mut Sink<'_>) {
    let (wire, value) = (0, Value::Sleep);
    sink(Sample { time, wire, value });
}

/// Recognises the ways in which the kernel and trace-cmd report missing events.
fn loss(line: &str, has_console_events: bool) -> Option<&'static str> {
    const OVERRUN: &str = "the trace buffer overflowed; raise buffer_size_kb or filter the events";

    if let Some((_, counts)) = line.split_once("entries-in-buffer/entries-written:") {
        let (kept, written) = counts.split_ascii_whitespace().next()?.split_once('/')?;
        return (kept.parse::<u64>().ok()? < written.parse().ok()?).then_some(OVERRUN);
    }
    let marks = ["[LOST ", "EVENTS DROPPED]", " buffer started ##"];
    if line.contains("CPU") && marks.iter().any(|mark| line.contains(mark)) {
        return Some(OVERRUN);
    }
    (has_console_events && line.contains("printk messages dropped"))
        .then_some("the console dropped messages; raise log_buf_len or filter the events")
}
