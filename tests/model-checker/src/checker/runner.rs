// SPDX-License-Identifier: GPL-2.0

//! Performs the state machine's steps on the modelled hardware, as the driver's runner does.

use super::{
    hardware::{Disturbance, Failure, Misreport, Operation},
    pins::{Pins, Signal},
    rule::{require, Rule, Verdict},
    system::Phase,
    world::Run,
};
use crate::{
    datasheet::units::Millis,
    sequence::{line::Line, moment::Moment, step::Step},
};

/// More steps than any call needs.
const MOST_STEPS: usize = 200;

/// R-Car D3 and E3 stop video this late, at 60 Hz.
const TWO_FRAMES_MS: u16 = 34;

const PWM_PERIOD: Millis = Millis(5);

impl Run<'_> {
    pub(super) fn run(&mut self) -> Verdict {
        self.world.met_lasting_failure = false;
        for _ in 0..MOST_STEPS {
            let step = self.world.machine.next_step(self.board.model, self.now);
            let disturbance = Operation::of(step).and_then(|it| self.start_operation(it));
            let failure = disturbance.and_then(Disturbance::failure);

            match step {
                Step::Done { timer } => {
                    self.world.timer = timer;
                    return Ok(());
                }
                Step::Sleep { until } => self.sleep(until, disturbance),
                Step::Read(line) => {
                    let reading = failure.is_none().then(|| self.world.hardware.read(line));
                    self.world.machine.record_reading(line, reading, self.now);
                }
                Step::Switch { line, on } => self.switch(line, on, disturbance)?,
                Step::WaitForHpd { vdd_on_at } => self.wait_for_hpd(vdd_on_at, failure)?,
            }
        }
        Err(Rule::Endless)
    }

    /// Records `operation`, and returns what happens during it.
    fn start_operation(&mut self, operation: Operation) -> Option<Disturbance> {
        let world = &mut self.world;
        let planned = self.disturbance.filter(|it| it.0 == self.operations.len());
        self.operations.push((self.now, operation));

        let disturbance = match world.hardware.broken == Some(operation) {
            true => Disturbance::Fails(Failure::Lasting),
            false => planned?.1,
        };
        if disturbance == Disturbance::Fails(Failure::Lasting) {
            world.hardware.broken = Some(operation);
            world.met_lasting_failure = true;
        }
        world.has_failed |= matches!(disturbance, Disturbance::Fails(_));
        Some(disturbance)
    }

    fn sleep(&mut self, until: Moment, disturbance: Option<Disturbance>) {
        self.now = self.now.max(until);
        let switches = match disturbance {
            Some(Disturbance::NeighbourSwitches) => 1,
            Some(Disturbance::NeighbourPulses) => 2,
            _ => 0,
        };
        for _ in 0..switches {
            self.world.hardware.switch_neighbour(self.board, self.now);
        }
        let system = &mut self.world.system;
        match disturbance {
            Some(Disturbance::Brightness(level)) => system.brightness = level,
            Some(Disturbance::TogglesSetting) => system.setting ^= true,
            _ => {}
        }
        self.world.machine.preview(system.settings(self.board));
        self.world.machine.record_sleep();
    }

    fn wait_for_hpd(&mut self, vdd_on_at: Moment, failure: Option<Failure>) -> Verdict {
        let hardware = &mut self.world.hardware;
        // On a board that cannot see HPD, the driver counts the worst case from this time.
        require(hardware.pins.vdd.since <= vdd_on_at, Rule::VddToVideo)?;

        // The first HPD of a panel that was found powered starts the power-off delay again.
        self.deadlines.previous_timer = None;
        let (is_high, end) = hardware.wait_for_hpd(self.board, failure.is_some(), self.now);
        self.now = end;
        self.world
            .machine
            .record_hpd(self.board.model, is_high, end);
        Ok(())
    }

    fn switch(&mut self, line: Line, on: bool, disturbance: Option<Disturbance>) -> Verdict {
        let world = &mut self.world;
        let hardware = &mut world.hardware;
        let before = hardware.pins.clone();
        let misreport = hardware.misreport_of(line);

        // If the backlight only reads as on, the bootloader's video may not exist either.
        if on && Line::BACKLIGHT.contains(&line) && misreport == Some(Misreport::ReadsOn) {
            let has_video = world.system.prepared && world.system.enabled;
            require(has_video || world.has_failed, Rule::VideoToBacklight)?;
        }

        let failure = disturbance.and_then(Disturbance::failure);
        let mut reading = hardware.switch(self.board, (line, on), failure, self.now)?;
        if let Some(reading) = reading
            .as_mut()
            .filter(|_| disturbance == Some(Disturbance::FinishesPeriod))
        {
            reading.changed_at = Some(self.now + PWM_PERIOD);
        }
        if line == Line::Pwm && on && reading.is_some() {
            world.pwm_brightness = world.machine.settings().brightness;
        }
        world.machine.record_switch(line, on, reading, self.now);
        if Line::VDD.contains(&line) && !hardware.pins.video.on {
            hardware.pins.video = Signal::default();
        }

        if !world.has_failed {
            self.deadlines
                .record(self.board, &before, &hardware.pins, self.now)?;
        }
        // The driver cannot know that this write has made an edge, or owe an interval after it.
        match misreport {
            Some(Misreport::ReadsOff) if reading.is_some() => {
                hardware.pins.lines[line].since = Moment::LONG_AGO;
                hardware.pins.backlight.since = Moment::LONG_AGO;
            }
            Some(Misreport::ReadsOn) => self.deadlines.idle_vdd = None,
            _ => {}
        }
        self.check_switch_off(&before)
    }

    fn check_switch_off(&self, before: &Pins) -> Verdict {
        let world = &self.world;
        let pins = &world.hardware.pins;
        // After hibernation, an enabled rail may be off, and needs a power cycle.
        let is_forced = world.has_failed || world.system.phase == Phase::Resuming;

        if before.vdd.on && !pins.vdd.on {
            let mut inputs = self
                .board
                .wired(Line::ALL)
                .filter(|it| !Line::VDD.contains(it));
            let has_input = inputs.any(|line| world.hardware.is_ours(line));
            require(!has_input, Rule::InputWhileUnpowered)?;
            require(!pins.video.on || is_forced, Rule::VddOffUnderVideo)?;
            let late_ms = self.board.model.sequence.power_off_delay.0.min(TWO_FRAMES_MS);
            let has_stopped = before.video.has_been(false, late_ms, self.now);
            // A power cycle after a failure cannot wait.
            let is_cycled = world.machine.wants_power();
            require(has_stopped || is_forced || is_cycled, Rule::LateVideo)?;
        }
        if before.is_lit(self.board) && !pins.is_lit(self.board) {
            let is_wanted = pins.video.on && world.system.brightness > 0;
            require(!is_wanted || is_forced, Rule::Flicker)?;
        }
        Ok(())
    }
}
