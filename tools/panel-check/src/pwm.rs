// SPDX-License-Identifier: GPL-2.0

//! Turns a PWM's real edges into on, off, duty and frequency.
//!
//! Only a long silence shows that a falling edge was the last, so the other signals' samples
//! wait in a queue while the PWM is low.

use crate::panels::Datasheet;
use crate::sample::{Sample, Sink, Value, Waveform};
use crate::signal::Source;
use crate::time::{Nanos, MILLISECOND, SECOND};
use crate::wiring::{Role, Wiring};

/// Anything slower is a light being switched, not a PWM.
const LONGEST_PERIOD: Nanos = 100 * MILLISECOND;
/// Averaging hides the analyser's sampling steps.
const PERIODS_PER_READING: u32 = 32;
/// The analyser's clock and the PWM's never quite agree.
const TOLERANCE: f64 = 0.01;
/// Bounds memory when another signal chatters.
const LONGEST_QUEUE: usize = 4096;

/// Passes every sample on, except that it replaces those of a PWM captured as edges.
pub(crate) struct Demodulator(Option<Pin>);

impl Demodulator {
    pub(crate) fn new(sheet: &Datasheet, wiring: &Wiring) -> Self {
        let as_edges = |&wire: &usize| !matches!(wiring.wires[wire].signal.source, Source::Pwm(..));
        let wire = wiring.find(Role::Pwm).filter(as_edges);
        Self(wire.zip(sheet.led_driver.as_ref()).map(|(wire, leds)| Pin {
            wire,
            led_en: wiring.find(Role::LedEn),
            silence: 2 * SECOND / Nanos::from(leds.hertz.0),
            hold: Nanos::from(leds.led_en_off_to_pwm_off.min) * MILLISECOND,
            ..Pin::default()
        }))
    }

    pub(crate) fn push(&mut self, sample: Sample, sink: &mut Sink<'_>) {
        match &mut self.0 {
            Some(pin) => pin.push(sample, sink),
            None => sink(sample),
        }
    }

    pub(crate) fn finish(self, end: Nanos, sink: &mut Sink<'_>) {
        if let Some(pin) = self.0 {
            pin.finish(end, sink);
        }
    }
}

/// A run of like periods.
#[derive(Default)]
struct Run {
    periods: u32,
    length: Nanos,
    high: Nanos,
    end: Nanos,
}

impl Run {
    fn accepts(&self, length: Nanos, high: Nanos) -> bool {
        let near = |one: Nanos, total: Nanos, fraction: Nanos| {
            (one * Nanos::from(self.periods) - total).abs() <= total / fraction
        };
        self.periods < PERIODS_PER_READING
            && near(length, self.length, 10)
            && near(high, self.high, 4)
    }
}

#[derive(Default)]
struct Pin {
    wire: usize,
    led_en: Option<usize>,
    /// A low level that lasts longer means off.
    silence: Nanos,
    /// How long the PWM has to outlast LED_EN.
    hold: Nanos,

    level: Option<bool>,
    high_since: Nanos,
    rise: Option<Nanos>,
    fall: Nanos,
    period: Option<Nanos>,
    run: Run,
    /// The pin is low, and it is too early to say whether the PWM has stopped.
    undecided: bool,
    queue: Vec<Sample>,
    led_en_level: Option<bool>,
    led_en_fall: Option<Nanos>,
}

impl Pin {
    fn push(&mut self, sample: Sample, sink: &mut Sink<'_>) {
        let overdue = sample.time - self.fall > self.silence || self.queue.len() >= LONGEST_QUEUE;
        if self.undecided && overdue {
            self.stop(sink);
        }
        match sample.value {
            Value::Driven(level) if sample.wire == self.wire => self.edge(sample.time, level, sink),
            _ if sample.wire == self.wire => {}
            value => {
                if let (Value::Driven(level), true) = (value, Some(sample.wire) == self.led_en) {
                    if level != self.led_en_level {
                        self.led_en_fall = (self.led_en_level == Some(true)).then_some(sample.time);
                    }
                    self.led_en_level = level;
                }
                match self.undecided {
                    true => self.queue.push(sample),
                    false => sink(sample),
                }
            }
        }
    }

    fn edge(&mut self, time: Nanos, level: Option<bool>, sink: &mut Sink<'_>) {
        let before = std::mem::replace(&mut self.level, level);
        if level == before {
            return;
        }
        if before == Some(true) {
            self.read_steady_high(time, sink);
        }
        if level == Some(false) {
            self.fall = time;
            self.undecided = true;
            return;
        }

        self.undecided = false;
        self.queue.drain(..).for_each(&mut *sink);
        self.emit(time, Value::Driven(level), sink);
        self.high_since = time;
        let rise = (before.is_some() && level.is_some()).then_some(time);
        if let (Some(previous), Some(_)) = (std::mem::replace(&mut self.rise, rise), rise) {
            self.add_period(time - previous, self.fall - previous, time, sink);
        }
    }

    /// Reports the PWM as off, in its place among the queued samples.
    fn stop(&mut self, sink: &mut Sink<'_>) {
        // Stopping at any moment of the last low phase gives the same waveform, so the panel
        // sees a legal sequence if any of those moments is legal.
        let next_rise = self
            .rise
            .zip(self.period)
            .map_or(0, |(rise, period)| rise + period);
        let last_moment = next_rise.clamp(self.fall, self.fall + self.silence);
        let wanted = self.led_en_fall.map_or(self.fall, |fall| fall + self.hold);
        let time = wanted.clamp(self.fall, last_moment);

        let is_earlier = |sample: &Sample| {
            sample.time < time || (sample.time == time && Some(sample.wire) == self.led_en)
        };
        let place = self
            .queue
            .iter()
            .rposition(is_earlier)
            .map_or(0, |last| last + 1);
        self.queue.drain(..place).for_each(&mut *sink);
        // A PWM that is far too slow stops in every period, and its run has to go on.
        if self.period.take().is_some() {
            self.read_run(sink);
        }
        self.emit(time, Value::Driven(Some(false)), sink);
        self.queue.drain(..).for_each(sink);
        self.undecided = false;
    }

    fn finish(mut self, end: Nanos, sink: &mut Sink<'_>) {
        if self.undecided && self.period.is_none_or(|period| end - self.fall > period) {
            self.stop(sink);
        }
        if self.level == Some(true) {
            self.read_steady_high(end, sink);
        }
        self.read_run(sink);
        self.queue.drain(..).for_each(sink);
    }

    fn add_period(&mut self, length: Nanos, high: Nanos, end: Nanos, sink: &mut Sink<'_>) {
        self.period = (length <= self.silence).then_some(length);
        if !(1..=LONGEST_PERIOD).contains(&length) {
            return self.read_run(sink);
        }
        if !self.run.accepts(length, high) {
            self.read_run(sink);
        }
        self.run.periods += 1;
        self.run.length += length;
        self.run.high += high;
        self.run.end = end;
    }

    /// Reports the current run, unless it is a lone period: a change of brightness leaves one.
    fn read_run(&mut self, sink: &mut Sink<'_>) {
        let run = std::mem::take(&mut self.run);
        if run.periods >= 2 {
            let length = run.length as f64;
            let waveform = Waveform {
                duty_percent: 100.0 * run.high as f64 / length,
                hertz: Some(f64::from(run.periods) * SECOND as f64 / length),
                tolerance: TOLERANCE,
            };
            self.emit(run.end, Value::Waveform(waveform), sink);
        }
    }

    fn read_steady_high(&mut self, until: Nanos, sink: &mut Sink<'_>) {
        if until - self.high_since > self.silence {
            let waveform = Waveform {
                duty_percent: 100.0,
                hertz: None,
                tolerance: 0.0,
            };
            self.emit(until, Value::Waveform(waveform), sink);
        }
    }

    fn emit(&self, time: Nanos, value: Value, sink: &mut Sink<'_>) {
        let wire = self.wire;
        sink(Sample { time, wire, value });
    }
}
