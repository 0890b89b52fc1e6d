// SPDX-License-Identifier: GPL-2.0

//! Performs the steps that the sequence asks for, and tells it what came of them.

use super::intervals::Account;
use crate::{
    datasheet::model::Model,
    pins::{
        brightness::MAX_LEVEL,
        clock,
        Pins, //
    },
    sequence::{
        line::{
            Level,
            Line,
            PerLine, //
        },
        moment::Moment,
        plan,
        step::{
            State,
            Step, //
        },
        wanted::Event,
        Machine, //
    },
};
use kernel::{
    device::Device,
    prelude::*,
    sync::aref::ARef, //
};

pub(super) struct Runner {
    dev: ARef<Device>,
    model: &'static Model,
    pub(super) pins: Pins,
    pub(super) machine: Machine,
    pub(super) account: Account,
    /// When the sequence has asked to be run again.
    pub(super) due: Option<Moment>,
}

impl Runner {
    /// Takes over the pins as the bootloader left them. Nothing that is on is switched.
    pub(super) fn new(dev: &Device, model: &'static Model, mut pins: Pins) -> Result<Self> {
        let mut found: PerLine<Option<Level>> = PerLine::default();
        for &line in Line::ALL {
            if let Ok(output) = pins.output(line) {
                found[line] = Some(output.read()?.level);
            }
        }
        let brightness = pins.dimmer().map_or(MAX_LEVEL, |dimmer| dimmer.level);

        Ok(Self {
            dev: dev.into(),
            model,
            machine: Machine::new(&found, brightness, pins.keeps_off_time, clock::now()),
            pins,
            account: Account::new(dev, model),
            due: None,
        })
    }

    /// Tells the sequence of `event`, and runs it. See [`Self::run`].
    pub(super) fn request(&mut self, event: Event) -> Result {
        self.tell(event);
        self.run()
    }

    pub(super) fn tell(&mut self, event: Event) {
        let now = clock::now();
        self.machine.tell(event, now);
        self.account.note_event(event, &self.machine, now);
    }

    /// Runs the sequence until it rests, and returns the first failure of a pin on the way.
    ///
    /// That has been reported, and the sequence has made the panel safe.
    pub(super) fn run(&mut self) -> Result {
        self.run_until(|step| matches!(step, Step::Rest(_)))
    }

    /// Like [`Self::run`], but also stops before any wait.
    pub(super) fn run_at_once(&mut self) -> Result {
        self.run_until(|step| matches!(step, Step::Rest(_) | Step::Wait(_)))
    }

    fn run_until(&mut self, is_end: fn(Step) -> bool) -> Result {
        let mut result = Ok(());
        loop {
            // Some sources use AUX while they wait for HPD, and some before they prepare the panel.
            if let Some(edp) = &self.pins.edp {
                edp.set_powered(!self.machine.known.is_vdd_down());
            }
            let step = plan::next(self.model, &self.machine, clock::now());
            if let Step::Rest(due) = step {
                self.due = due;
            }
            if is_end(step) {
                return result;
            }
            result = result.and(self.perform(step));
        }
    }

    fn perform(&mut self, step: Step) -> Result {
        match step {
            Step::Read(line) => {
                let reading = self.pins.output(line).and_then(|output| output.read());
                self.machine.read(line, reading.ok(), clock::now());
                reading.map(drop)
            }
            Step::Switch(line, on) => self.switch(line, on),
            Step::AwaitHpd(vdd_edge) => self.await_hpd(vdd_edge),
            Step::Wait(due) => {
                clock::sleep_until(due);
                Ok(())
            }
            Step::Rest(_) => Ok(()),
        }
    }

    fn switch(&mut self, line: Line, on: bool) -> Result {
        let was_down = self.machine.known.is_vdd_down();
        if let (Some(edp), true) = (&mut self.pins.edp, on && was_down) {
            edp.test_source();
        }
        if let Some(dimmer) = self.pins.dimmer() {
            dimmer.level = self.machine.wanted.brightness;
        }

        let was_lit = self.machine.known.may_be_lit();
        let reading = self.pins.output(line).and_then(|output| output.switch(on));
        self.machine.switched(line, on, reading.ok(), clock::now());
        self.account
            .note_switch(was_down, was_lit, &self.machine.known);
        reading.map(drop)
    }

    fn await_hpd(&mut self, vdd_edge: Moment) -> Result {
        let edp = self.pins.edp.as_ref();
        let hpd = edp.map_or(Ok(()), |edp| edp.wait_for_hpd(vdd_edge));
        self.machine
            .awaited_hpd(self.model, hpd.is_ok(), clock::now());

        // Until the last attempt, the sequence tries again.
        let attempts = self.machine.known.hpd_failures;
        match hpd {
            Err(error) if attempts >= plan::HPD_ATTEMPTS => {
                dev_err!(
                    self.dev,
                    "no HPD in {} power cycles: {:?}\n",
                    attempts,
                    error
                );
                hpd
            }
            _ => Ok(()),
        }
    }

    /// Returns whether the panel has the power that has been asked for.
    pub(super) fn is_ready(&self) -> bool {
        plan::goal(self.model, &self.machine, clock::now()) >= State::Powered
    }

    /// Returns what the panel is doing, which a failure can make other than the sequence's goal.
    pub(super) fn state(&self) -> State {
        let known = &self.machine.known;
        let has_light = known.wired(Line::LIGHT).next().is_some();
        let is_lit = has_light && known.may_be_lit() && !self.pins.is_backlight_dark();

        match plan::goal(self.model, &self.machine, clock::now()) {
            State::Off if !known.holds_vdd() => State::Off,
            _ if is_lit => State::Lit,
            State::Off if self.due.is_some() => State::Lingering,
            State::Off => State::Powered,
            State::Lit => State::Video,
            goal => goal,
        }
    }
}
