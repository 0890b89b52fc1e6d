// SPDX-License-Identifier: GPL-2.0

//! Performs the state machine's steps on the modelled hardware, as the driver's runner does.

use super::{
    hardware::{Failure, Operation},
    pins::Signal,
    rule::{require, Rule, Verdict},
    system::Phase,
    world::Run,
};
use crate::sequence::{line::Line, step::Step};

/// More steps than any call needs.
const MOST_STEPS: usize = 200;

impl Run<'_> {
    pub(super) fn run(&mut self) -> Verdict {
        self.world.met_lasting_failure = false;
        for _ in 0..MOST_STEPS {
            let step = self.world.machine.next_step(self.board.model, self.now);
            let failure = Operation::of(step).and_then(|operation| self.failure_of(operation));

            match step {
                Step::Done { timer } => {
                    self.world.timer = timer;
                    return Ok(());
                }
                Step::Sleep { until } => self.now = self.now.max(until),
                Step::Read(line) => {
                    let reading = failure.is_none().then(|| self.world.hardware.read(line));
                    self.world.machine.record_reading(line, reading, self.now);
                }
                Step::Switch { line, on } => self.switch(line, on, failure)?,
                Step::WaitForHpd { .. } => {
                    let hardware = &mut self.world.hardware;
                    let (is_high, end) =
                        hardware.wait_for_hpd(self.board, failure.is_some(), self.now);
                    self.now = end;
                    self.world
                        .machine
                        .record_hpd(self.board.model, is_high, end);
                }
            }
        }
        Err(Rule::Endless)
    }

    fn switch(&mut self, line: Line, on: bool, failure: Option<Failure>) -> Verdict {
        let world = &mut self.world;
        let hardware = &mut world.hardware;
        let had_vdd = hardware.pins.vdd.on;

        let reading = hardware.switch(self.board, (line, on), failure, self.now)?;
        if line == Line::Pwm && on && reading.is_some() {
            world.pwm_brightness = world.machine.brightness();
        }
        world.machine.record_switch(line, on, reading, self.now);
        if Line::VDD.contains(&line) && !hardware.pins.video.on {
            hardware.pins.video = Signal::default();
        }

        if had_vdd && !hardware.pins.vdd.on {
            let mut inputs = self
                .board
                .wired(Line::ALL)
                .filter(|it| !Line::VDD.contains(it));
            require(
                !inputs.any(|it| hardware.is_ours(it)),
                Rule::InputWhileUnpowered,
            )?;
            // After hibernation, an enabled rail may be off, and needs a power cycle.
            let must_go_off = world.has_failed || world.system.phase == Phase::Resuming;
            require(
                !hardware.pins.video.on || must_go_off,
                Rule::VddOffUnderVideo,
            )?;
        }
        Ok(())
    }

    fn failure_of(&mut self, operation: Operation) -> Option<Failure> {
        let world = &mut self.world;
        let planned = self.failure.filter(|it| it.0 == self.operations.len());
        self.operations.push(operation);

        let failure = match planned {
            _ if world.hardware.broken == Some(operation) => Failure::Lasting,
            planned => planned?.1,
        };
        if failure == Failure::Lasting {
            world.hardware.broken = Some(operation);
            world.met_lasting_failure = true;
        }
        world.has_failed = true;
        Some(failure)
    }
}
