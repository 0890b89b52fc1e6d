// SPDX-License-Identifier: GPL-2.0

//! Reads the `trace` file, `trace-cmd report` and the console output of `tp_printk`.

use super::event::{self, Action, Parsed, PwmState};
use super::{stamp, Inventory};
use crate::sample::{Sample, Sink, Value, Waveform};
use crate::signal::Source;
use crate::time::{seconds, Nanos, MILLISECOND, SECOND};
use crate::wiring::{Role, Wiring};

/// CPUs' clocks, and the order in which they reach the console, can disagree by this much.
const CLOCK_SKEW: Nanos = MILLISECOND;
/// Bounds what piles up when every line of a log has a prefix, as in syslog.
const LONGEST_EVENT: usize = 512;
const DAMAGED: Fault = Fault::Damaged("the event's fields are damaged");

pub(super) enum Fault {
    /// The line is spoilt, as it also is when a capture is cut there.
    Damaged(&'static str),
    Fatal(String),
}

impl Fault {
    pub(super) fn into_cause(self) -> String {
        match self {
            Self::Damaged(cause) => cause.into(),
            Self::Fatal(cause) => cause,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct WireState {
    mentioned: bool,
    sampled: bool,
    converted: Option<PwmState>,
}

pub(super) struct Trace<'a> {
    wiring: &'a Wiring,
    starts_off: bool,
    wires: Vec<WireState>,
    inventory: Inventory,
    now: Option<Nanos>,
    has_header: bool,
    has_trace_lines: bool,
    has_console_events: bool,
    /// The start of a line that a kernel message interrupted.
    interrupted: String,
}

impl<'a> Trace<'a> {
    pub(super) fn new(wiring: &'a Wiring, starts_off: bool) -> Self {
        Self {
            wiring,
            starts_off,
            wires: vec![WireState::default(); wiring.wires.len()],
            inventory: Inventory::default(),
            now: None,
            has_header: false,
            has_trace_lines: false,
            has_console_events: false,
            interrupted: String::new(),
        }
    }

    pub(super) fn has_begun(&self) -> bool {
        self.has_header || self.now.is_some()
    }

    pub(super) fn line(&mut self, line: &str, sink: &mut Sink<'_>) -> Result<(), Fault> {
        if line.is_empty() {
            return Ok(());
        }
        let message = stamp::console(line);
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
        match event::parse(message.text) {
            Parsed::Event(source, action) => {
                self.has_console_events = true;
                let time = self.advance(message.time, sink)?;
                self.event(time, &source, action, sink);
            }
            Parsed::Damaged if event::opens_like_event(message.text) => return Err(DAMAGED),
            // An ordinary message is on another clock than the trace, so its time is no use.
            Parsed::Damaged | Parsed::Unrelated => {}
        }
        Ok(())
    }

    fn flush(&mut self, sink: &mut Sink<'_>) -> Result<(), Fault> {
        let line = std::mem::take(&mut self.interrupted);
        self.trace_line(&line, sink)
    }

    fn trace_line(&mut self, line: &str, sink: &mut Sink<'_>) -> Result<(), Fault> {
        let Some((time, text)) = stamp::trace(line) else {
            return self.unstamped_line(line);
        };
        self.has_trace_lines = true;
        let time = self.advance(time, sink)?;
        match event::parse(text) {
            Parsed::Event(source, action) => self.event(time, &source, action, sink),
            Parsed::Damaged => return Err(DAMAGED),
            Parsed::Unrelated => {}
        }
        Ok(())
    }

    fn unstamped_line(&mut self, line: &str) -> Result<(), Fault> {
        self.has_header |= line.starts_with("# tracer:") || line.starts_with("cpus=");
        if let Some(loss) = loss(line, self.has_console_events) {
            return Err(Fault::Fatal(format!("events were lost: {loss}")));
        }
        if event::is_within(line) {
            return Err(Fault::Damaged(
                "the event has no timestamp in seconds; use the nop tracer without \
                 latency-format and a trace_clock such as mono, or printk.time=1 on a console",
            ));
        }
        Ok(())
    }

    /// Moves the clock to `time`, or keeps it if that is a little earlier.
    fn advance(&mut self, time: Nanos, sink: &mut Sink<'_>) -> Result<Nanos, Fault> {
        if self.now.is_none() && self.starts_off {
            let value = Value::Driven(Some(false));
            for wire in (0..self.wires.len()).filter(|&w| Some(w) != self.wiring.find(Role::Hpd)) {
                sink(Sample { time, wire, value });
            }
        }
        let now = self.now.unwrap_or(time);
        if time < now - CLOCK_SKEW {
            let reason = match self.has_console_events && self.has_trace_lines {
                true => "the capture has events both from tp_printk and from the trace buffer",
                false => "the capture joins two runs, or needs trace_clock set to mono",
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
        for (wire, state) in self.wires.iter_mut().enumerate() {
            let signal = &self.wiring.wires[wire].signal;
            if signal.source != *source {
                continue;
            }
            state.mentioned = true;
            let converted = state.converted.take();
            let mut emit = |value| {
                state.sampled = true;
                sink(Sample { time, wire, value });
            };
            match (action, converted) {
                (Action::Set(high), _) => emit(Value::Driven(Some(high != signal.inverted))),
                (Action::Get(high), _) => emit(Value::Polled(high != signal.inverted)),
                (Action::ReadBack(pwm), _) => {
                    emit(Value::Polled(waveform(pwm, signal.inverted).is_some()));
                }
                (Action::Apply(pwm), _) | (Action::Write, Some(pwm)) => {
                    let waveform = waveform(pwm, signal.inverted);
                    emit(Value::Driven(Some(waveform.is_some())));
                    waveform.map(Value::Waveform).into_iter().for_each(emit);
                }
                (Action::Convert(pwm), _) => state.converted = Some(pwm),
                (Action::Write | Action::Nothing, _) => {}
            }
        }
    }

    /// Returns when the capture ends, or why it is of no use.
    pub(super) fn finish(mut self, sink: &mut Sink<'_>) -> Result<Nanos, String> {
        if let Err(Fault::Fatal(cause)) = self.flush(sink) {
            return Err(cause);
        }
        let (Some(end), false) = (self.now, self.inventory.names.is_empty()) else {
            return Err(match self.has_begun() {
                true => "the trace has no GPIO, regulator or PWM events; enable them first",
                false => "this is not an ftrace capture, a console log with trace events or a VCD",
            }
            .into());
        };
        let mut wires = self.wiring.wires.iter().zip(&self.wires);
        let Some((wire, state)) = wires.find(|(_, state)| !state.sampled) else {
            return Ok(end);
        };
        Err(match state.mentioned {
            true => format!(
                "{} {}: no event shows its level; every call failed, or only some events of \
                 its group were enabled",
                wire.role.option(),
                wire.signal
            ),
            false => self.inventory.lacks(wire),
        })
    }
}

/// What the panel's pin gets, unless that is nothing.
fn waveform(pwm: PwmState, inverted: bool) -> Option<Waveform> {
    let active = if inverted {
        pwm.period - pwm.high
    } else {
        pwm.high
    };
    (active > 0).then(|| Waveform {
        duty_percent: 100.0 * active as f64 / pwm.period as f64,
        hertz: Some(SECOND as f64 / pwm.period as f64),
        tolerance: 0.0,
    })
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
