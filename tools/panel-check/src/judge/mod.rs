// SPDX-License-Identifier: GPL-2.0

//! Measures a stream of samples against the checks.

mod hpd;
mod leds;
mod levels;
mod light;
mod power;
mod rules;
mod tally;

use crate::diagram::Cycle;
use crate::limits::{PWM_DUTY, PWM_FREQUENCY};
use crate::sample::{Sample, Value, Waveform};
use crate::time::Nanos;
use crate::wiring::{Role, Wiring};
use crate::{Check, Panel, Report, Unit};

pub(crate) struct Judge<'a> {
    panel: Panel,
    wiring: &'a Wiring,
    levels: levels::Levels<'a>,
    rules: rules::Rules,
    power: power::Power,
    light: light::Light,
    steps: Vec<leds::Step>,
    tally: tally::Tally,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(panel: Panel, wiring: &'a Wiring, checks: Vec<Check>) -> Self {
        let led_driver = panel.datasheet().led_driver.as_ref();
        let pins = wiring.led_pins();
        Self {
            panel,
            wiring,
            levels: levels::Levels::new(wiring, led_driver.is_some_and(|leds| leds.inside_video)),
            rules: rules::Rules::new(wiring),
            power: power::Power::new(wiring.has(Role::Hpd)),
            light: light::Light::default(),
            steps: pins
                .windows(2)
                .map(|pins| leds::Step::new(pins[0], pins[1]))
                .collect(),
            tally: tally::Tally::new(checks),
        }
    }

    pub(crate) fn push(&mut self, Sample { time, wire, value }: Sample) {
        let role = self.wiring.wires[wire].role;
        let (level, is_polled, mut changes) = match value {
            Value::Waveform(waveform) if role == Role::Pwm => return self.waveform(time, waveform),
            Value::Waveform(_) => return,
            // Many controllers read an output back as low whatever it drives.
            Value::Polled(_) if self.levels.is_driven(wire) => return,
            Value::Polled(level) => (Some(level), true, self.levels.poll(wire, level, time)),
            Value::Driven(level) => (level, false, self.levels.drive(wire, level, time)),
        };
        if let (Role::Hpd, Some(hpd)) = (role, &mut self.power.hpd) {
            hpd.sample(time, level, is_polled, &mut self.tally);
        }
        // The diagram must not show the last poll of HPD outlasting the panel's power.
        let is_unpowered = role == Role::Vdd && self.levels.of(role) == Some(false);
        if let (Some(hpd), true) = (self.wiring.find(Role::Hpd), is_unpowered) {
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
        let Waveform {
            duty_percent,
            hertz,
            tolerance,
        } = waveform;
        self.tally
            .reading(PWM_DUTY, time, duty_percent, Unit::Percent, tolerance);
        if let Some(hertz) = hertz {
            self.tally
                .reading(PWM_FREQUENCY, time, hertz, Unit::Hertz, tolerance);
        }
    }

    /// Returns the report and the cycle that is most worth drawing.
    pub(crate) fn finish(mut self, end: Nanos) -> (Report, Cycle) {
        self.power.stop(end, &mut self.tally);
        for step in &mut self.steps {
            step.finish(end, &self.levels, &mut self.tally);
        }
        let report = Report::new(self.panel, self.tally.checks, self.tally.figures);
        (report, self.tally.recorder.finish())
    }
}
