// SPDX-License-Identifier: GPL-2.0

//! Turns a PWM's real edges into on, off, duty and frequency.
//!
//! Only a long silence shows that a falling edge was the last, so the other signals' samples
//! wait in a queue while the PWM is low.

use crate::limits::setup::Setup;
use crate::model::sample::{Reading, Sample, Sink, Value, Waveform};
use crate::model::time::{nanos, Edge, Nanos, MILLISECOND, SECOND};
use crate::model::wiring::Role;

/// Anything slower is a light being switched, not a PWM.
pub(super) const LONGEST_PERIOD: Nanos = 100 * MILLISECOND;
/// Averaging hides the analyser's sampling steps.
const PERIODS_PER_READING: u32 = 32;
/// The analyser's clock and the PWM's never quite agree.
const TOLERANCE: f64 = 0.01;
/// With fewer, a sample more or less in each pulse matters.
const SAMPLES_PER_PERIOD: f64 = 200.0;
/// Bounds memory when another signal chatters.
const LONGEST_QUEUE: usize = 4096;

/// Passes every sample on, except that it replaces those of a PWM captured as edges.
pub(crate) struct Demodulator(Option<Pin>);

impl Demodulator {
    /// `step` is how far an edge may be from its true time.
    pub(crate) fn new(setup: &Setup, step: Nanos) -> Self {
        let (wiring, leds) = (&setup.wiring, setup.sheet.led_driver.as_ref());
        let as_edges = |&wire: &usize| !wiring.wires[wire].signal.source.is_pwm();
        let wire = wiring.find(Role::Pwm).filter(as_edges);
        Self(wire.zip(leds).map(|(wire, leds)| Pin {
            wire,
            led_en: wiring.find(Role::LedEn),
            silence: 2 * leds.longest_period(),
            hold: nanos(leds.led_en_off_to_pwm_off.min),
            step,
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
#[derive(Clone, Copy, Default)]
struct Run {
    periods: u32,
    length: Nanos,
    high: Nanos,
    end: Nanos,
}

impl Run {
    fn accepts(&self, length: Nanos, high: Nanos, step: Nanos) -> bool {
        let near = |one: Nanos, total: Nanos, fraction: Nanos| {
            let periods = Nanos::from(self.periods);
            (one * periods - total).abs() <= (total / fraction).max(step.min(SECOND) * periods)
        };
        near(length, self.length, 10) && near(high, self.high, 4)
    }

    fn waveform(&self, step: Nanos) -> Waveform {
        let (periods, length, step) = (f64::from(self.periods), self.length as f64, step as f64);
        let (period, high) = (length / periods, self.high as f64 / periods);
        let (duty, hertz) = (100.0 * high / period, periods * SECOND as f64 / length);
        // If the two clocks keep step, every pulse is off by as much, and averaging does not help.
        let (duty_error, hertz_error) = if period >= SAMPLES_PER_PERIOD * step {
            (0.0, 0.0)
        } else if high.min(period - high) > step {
            (100.0 * step / period, hertz * step / length)
        } else {
            // Whole pulses may have fallen between the samples.
            (100.0 * step / period, f64::INFINITY)
        };
        let reading = |value: f64, error: f64, greatest: f64| Reading {
            value,
            tolerance: TOLERANCE,
            range: (value - error, (value + error).min(greatest)),
        };
        Waveform {
            duty_percent: reading(duty, duty_error, 100.0),
            hertz: Some(reading(hertz, hertz_error, f64::INFINITY)),
        }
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
    step: Nanos,

    level: Option<bool>,
    high_since: Nanos,
    rise: Option<Nanos>,
    fall: Nanos,
    /// The last falling edge, with its bounds.
    fall_edge: Option<Edge>,
    period: Option<Nanos>,
    run: Run,
    /// The last run of several periods, and a lone period that has followed it.
    last_run: Option<Run>,
    lone: Option<Run>,
    /// The pin is low, and it is too early to say whether the PWM has stopped.
    undecided: bool,
    queue: Vec<Sample>,
    led_en_level: Option<bool>,
    led_en_fall: Option<Nanos>,
}

impl Pin {
    fn push(&mut self, sample: Sample, sink: &mut Sink<'_>) {
        let is_full = self.queue.len() >= LONGEST_QUEUE;
        if self.undecided && (is_full || sample.time - self.fall > self.silence) {
            self.stop(sink);
        }
        let switch = sample.value.level(sample.time);
        if sample.wire == self.wire {
            match (switch, sample.value) {
                (_, Value::Polled(_) | Value::Leaving(_)) => return,
                (Some((level, edge)), _) => return self.edge(edge, level, sink),
                _ => {}
            }
        }
        if let Some((level, edge)) = switch.filter(|_| Some(sample.wire) == self.led_en) {
            if level != self.led_en_level {
                self.led_en_fall = (self.led_en_level == Some(true)).then_some(edge.latest);
            }
            self.led_en_level = level;
        }
        match self.undecided {
            true => self.queue.push(sample),
            false => sink(sample),
        }
    }

    fn edge(&mut self, edge: Edge, level: Option<bool>, sink: &mut Sink<'_>) {
        let time = edge.nominal;
        let before = std::mem::replace(&mut self.level, level);
        if level == before {
            return;
        }
        if before == Some(true) {
            self.read_steady_high(time, sink);
        }
        if level == Some(false) {
            self.fall = time;
            self.fall_edge = Some(edge);
            self.undecided = true;
            return;
        }

        self.undecided = false;
        self.queue.drain(..).for_each(&mut *sink);
        let value = level.map_or(Value::Driven(None), |level| Value::Switched(level, edge));
        self.emit(time, value, sink);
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
            .map_or(self.fall, |(rise, period)| rise + period);
        let last_moment = next_rise.clamp(self.fall, self.fall + self.silence);
        let wanted = self.led_en_fall.map_or(self.fall, |fall| fall + self.hold);
        let time = wanted.clamp(self.fall, last_moment);
        let fall = self.fall_edge.unwrap_or(Edge::at(self.fall));
        // The stop is uncertain only where it is as early, or as late, as the samples allow.
        let earlier = match self.led_en_fall {
            Some(_) => (time - wanted.max(fall.start())).max(0),
            None => time - fall.start(),
        };
        let later = match wanted > last_moment {
            true => fall.latest - fall.start(),
            false => 0,
        };
        let stop = Edge {
            sample_step: fall.sample_step,
            ..Edge::at(time).widened(earlier, later)
        };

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
        self.emit(time, Value::Switched(false, stop), sink);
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
            self.read_run(sink);
            (self.last_run, self.lone) = (None, None);
            return;
        }
        if self.run.periods == PERIODS_PER_READING || !self.run.accepts(length, high, self.step) {
            self.read_run(sink);
        }
        self.run.periods += 1;
        self.run.length += length;
        self.run.high += high;
        self.run.end = end;
    }

    /// Reports the current run. A start or a change of brightness explains one lone period, and so
    /// does a spell at full duty. Any other lone period is judged, but cannot fail by itself.
    fn read_run(&mut self, sink: &mut Sink<'_>) {
        let run = std::mem::take(&mut self.run);
        if run.periods == 0 || (run.periods == 1 && run.high > self.silence) {
            return;
        }
        let periods = Nanos::from(run.periods);
        let is_like = |last: Run| last.accepts(run.length / periods, run.high / periods, self.step);
        let is_explained = periods > 1 && !self.last_run.is_some_and(is_like);
        if let Some(lone) = self.lone.take().filter(|_| !is_explained) {
            let mut waveform = lone.waveform(self.step);
            let usual = self.last_run.unwrap_or(run).waveform(self.step);
            waveform.duty_percent.include(usual.duty_percent.value);
            if let Some((hertz, usual)) = waveform.hertz.as_mut().zip(usual.hertz) {
                hertz.include(usual.value);
            }
            self.emit(lone.end, Value::Waveform(waveform), sink);
        }
        if periods == 1 {
            self.lone = Some(run);
        } else {
            self.last_run = Some(run);
            self.emit(run.end, Value::Waveform(run.waveform(self.step)), sink);
        }
    }

    fn read_steady_high(&mut self, until: Nanos, sink: &mut Sink<'_>) {
        if until - self.high_since > self.silence {
            let waveform = Waveform {
                duty_percent: Reading::exact(100.0),
                hertz: None,
            };
            self.emit(until, Value::Waveform(waveform), sink);
        }
    }

    fn emit(&self, time: Nanos, value: Value, sink: &mut Sink<'_>) {
        let wire = self.wire;
        sink(Sample { time, wire, value });
    }
}
