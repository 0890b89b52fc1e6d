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
mod rules;
mod tally;

use crate::judge::cycle::Cycle;
use crate::judge::report::Report;
use crate::limits::checks::{self, PWM_DUTY, PWM_FREQUENCY};
use crate::limits::setup::{Setup, View};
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
    tally: tally::Tally,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(setup: &'a Setup, view: &'a View) -> Self {
        let (wiring, led_driver) = (&setup.wiring, setup.sheet.led_driver.as_ref());
        let pins = wiring.led_pins();
        Self {
            setup,
            levels: levels::Levels::new(wiring, led_driver.is_some_and(|leds| leds.inside_video)),
            coverage: coverage::Coverage::new(setup, view),
            rules: rules::Rules::new(wiring),
            power: power::Power::new(wiring.has(Role::Hpd), view.rails.contains(&Role::Vdd)),
            light: light::Light::default(),
            steps: pins
                .windows(2)
                .map(|pins| leds::Step::new(pins[0], pins[1]))
                .collect(),
            tally: tally::Tally::new(checks::for_panel(setup, view)),
        }
    }

    pub(crate) fn push(&mut self, Sample { time, wire, value }: Sample) {
        let role = self.setup.wiring.wires[wire].role;
        let (level, is_polled, mut changes) = match value {
            Value::Waveform(waveform) if role == Role::Pwm => return self.waveform(time, waveform),
            Value::Waveform(_) => return,
            Value::Span(id, start, end) => return self.tally.span(id, start, end),
            Value::Unfinished(id, start, until) => {
                self.tally.overdue(id, start, until, "still on its way");
                return;
            }
            Value::Volts(id, volts, at) => {
                return self.tally.reading(id, at, Reading::exact(volts))
            }
            Value::Sleep => {
                self.tally.last_sleep = Some(time);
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
        self.tally.has_loss |= level.is_none() && !changes.is_empty();
        if let (Role::Hpd, Some(hpd)) = (role, &mut self.power.hpd) {
            hpd.sample(time, level, is_polled, &mut self.tally);
        }
        // The diagram must not show the last poll of HPD outlasting the panel's power.
        let is_unpowered = role == Role::Vdd && self.levels.of(role) == Some(false);
        if let (Some(hpd), true) = (self.setup.wiring.find(Role::Hpd), is_unpowered) {
            changes.extend(self.levels.forget_poll(hpd, time));
        }

        let (levels, tally) = (&self.levels, &mut self.tally);
        for change in changes {
            self.rules.change(change, levels, tally);
            self.power.change(change, levels, tally);
            self.light.change(change, levels, tally);
            for step in &mut self.steps {
                step.change(change, levels, tally);
            }
            tally.recorder.change(time, change.role, change.level);
        }
    }

    fn waveform(&mut self, time: Nanos, waveform: Waveform) {
        self.tally.reading(PWM_DUTY, time, waveform.duty_percent);
        if let Some(hertz) = waveform.hertz {
            self.tally.reading(PWM_FREQUENCY, time, hertz);
        }
    }

    /// Returns the report and the cycle that is most worth drawing.
    pub(crate) fn finish(
        mut self,
        end: Nanos,
        mut remarks: Vec<Remark>,
    ) -> (Report<String>, Cycle) {
        self.power.stop(end, &mut self.tally);
        for step in &mut self.steps {
            step.finish(end, &self.levels, &mut self.tally);
        }
        remarks.extend(self.coverage.remarks(&self.tally));
        let report = Report::new(self.setup, self.tally.checks, self.tally.figures, remarks);
        (report, self.tally.recorder.finish())
    }
}
