// SPDX-License-Identifier: GPL-2.0

//! Measures a stream of samples against the checks.

mod coverage;
pub(crate) mod cycle;
mod hpd;
mod leds;
mod levels;
mod light;
mod power;
pub(crate) mod report;
mod results;
mod rules;

use crate::judge::cycle::Cycle;
use crate::judge::report::Report;
use crate::limits::checks::{self, PWM_DUTY, PWM_FREQUENCY};
use crate::limits::setup::{CaptureInfo, Setup};
use crate::model::remark::Remark;
use crate::model::sample::{Reading, Sample, Value, Waveform};
use crate::model::time::Nanos;
use crate::model::wiring::Role;

pub(crate) struct Judge<'a> {
    setup: &'a Setup,
    levels: levels::Levels<'a>,
    coverage: coverage::Coverage<'a>,
    rules: rules::Rules,
    power: power::Power,
    light: light::Light,
    steps: Vec<leds::Step>,
    results: results::Results,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(setup: &'a Setup, info: &'a CaptureInfo) -> Self {
        let (wiring, led_driver) = (&setup.wiring, setup.sheet.led_driver.as_ref());
        let pins = wiring.led_pins();
        Self {
            setup,
            levels: levels::Levels::new(wiring, led_driver.is_some_and(|leds| leds.inside_video)),
            coverage: coverage::Coverage::new(setup, info),
            rules: rules::Rules::new(wiring),
            power: power::Power::new(wiring.has(Role::Hpd), info.rails.contains(&Role::Vdd)),
            light: light::Light::default(),
            steps: pins
                .windows(2)
                .map(|pins| leds::Step::new(pins[0], pins[1]))
                .collect(),
            results: results::Results::new(checks::for_panel(setup, info)),
        }
    }

    pub(crate) fn push(&mut self, Sample { time, wire, value }: Sample) {
        let role = self.setup.wiring.wires[wire].role;
        let (level, is_polled, mut changes) = match value {
            Value::Waveform(waveform) if role == Role::Pwm => return self.waveform(time, waveform),
            Value::Waveform(_) => return,
            Value::Span(id, start, end) => return self.results.span(id, start, end),
            Value::Unfinished(id, start, until) => {
                self.results.overdue(id, start, until, "still on its way");
                return;
            }
            Value::Volts(id, volts, at) => {
                return self.results.reading(id, at, Reading::exact(volts))
            }
            Value::Sleep => {
                self.results.last_sleep = Some(time);
                return;
            }
            // Many controllers read an output back as low whatever it drives.
            Value::Polled(_) if self.levels.is_driven(wire) => return,
            Value::Polled(level) => (Some(level), true, self.levels.poll(wire, level, time)),
            Value::Driven(level) => (level, false, self.levels.drive(wire, level, time, time)),
            Value::Blurred(level, from, until) => {
                let level = Some(level);
                (level, false, self.levels.drive(wire, level, from, until))
            }
        };
        self.coverage.sample(time, wire, level, is_polled);
        self.results.has_loss |= level.is_none() && !changes.is_empty();
        if let (Role::Hpd, Some(hpd)) = (role, &mut self.power.hpd) {
            hpd.sample(time, level, is_polled, &mut self.results);
        }
        // The diagram must not show the last poll of HPD outlasting the panel's power.
        let is_unpowered = role == Role::Vdd && self.levels.of(role) == Some(false);
        if let (Some(hpd), true) = (self.setup.wiring.find(Role::Hpd), is_unpowered) {
            changes.extend(self.levels.forget_poll(hpd, time));
        }

        let (levels, results) = (&self.levels, &mut self.results);
        for change in changes {
            self.rules.change(change, levels, results);
            self.power.change(change, levels, results);
            self.light.change(change, levels, results);
            for step in &mut self.steps {
                step.change(change, levels, results);
            }
            results.recorder.change(time, change.role, change.level);
        }
    }

    fn waveform(&mut self, time: Nanos, waveform: Waveform) {
        self.results.reading(PWM_DUTY, time, waveform.duty_percent);
        if let Some(hertz) = waveform.hertz {
            self.results.reading(PWM_FREQUENCY, time, hertz);
        }
    }

    /// Returns the report and the cycle that is most worth drawing.
    pub(crate) fn finish(
        mut self,
        end: Nanos,
        mut remarks: Vec<Remark>,
    ) -> (Report<String>, Cycle) {
        self.power.stop(end, &mut self.results);
        for step in &mut self.steps {
            step.finish(end, &self.levels, &mut self.results);
        }
        remarks.extend(self.coverage.remarks(&self.results));
        let report = Report::new(
            self.setup,
            self.results.checks,
            self.results.figures,
            remarks,
        );
        (report, self.results.recorder.finish())
    }
}
