// SPDX-License-Identifier: GPL-2.0

//! Performs the state machine's steps on the pins, and reports each result back to it.

use super::{
    inbox::Inbox,
    intervals::Intervals, //
};
use crate::{
    datasheet::model::Model,
    pins::{
        brightness::MAX_BRIGHTNESS,
        clock,
        Pins, //
    },
    sequence::{
        event::Event,
        line::{
            Line,
            LineState,
            PerLine, //
        },
        moment::Moment,
        state::Status,
        step::{
            Step,
            HPD_ATTEMPTS, //
        },
        StateMachine,
    },
};
use kernel::{
    device::Device,
    new_mutex,
    prelude::*,
    sync::{
        aref::ARef,
        Arc,
        Mutex, //
    },
};

pub(super) struct Runner {
    dev: ARef<Device>,
    model: &'static Model,
    pub(super) pins: Pins,
    pub(super) inbox: Arc<Mutex<Inbox>>,
    machine: StateMachine,
    intervals: Intervals,
    timer: Option<Moment>,
}

// Since Linux 6.19 a lock gives `&mut` only to `Unpin` data, and there `ARef` is not `Unpin`.
impl Unpin for Runner {}

impl Runner {
    /// Reads the pins as the bootloader left them.
    pub(super) fn new(dev: &Device, model: &'static Model, mut pins: Pins) -> Result<Self> {
        let mut found: PerLine<Option<LineState>> = PerLine::default();
        for &line in Line::ALL {
            found[line] = pins.output(line).ok().map(|output| output.read().state);
        }
        let brightness = pins
            .dimmer()
            .map_or(MAX_BRIGHTNESS, |dimmer| dimmer.brightness);
        let keeps_off_time = pins.regulator_keeps_off_time;
        let machine = StateMachine::new(&found, brightness, keeps_off_time, clock::now());
        let inbox = new_mutex!(Inbox::new(machine.settings()), "inbox");

        Ok(Self {
            dev: dev.into(),
            model,
            pins,
            inbox: Arc::pin_init(inbox, GFP_KERNEL)?,
            machine,
            intervals: Intervals::new(dev, model),
            timer: None,
        })
    }

    /// Records `event`, and performs the steps that follow from it. See [`Self::run`].
    pub(super) fn handle(&mut self, event: Event) -> Result {
        self.record(event);
        let result = self.run();
        if event == Event::Disable {
            self.intervals.record_video_end(&self.machine, clock::now());
        }
        result
    }

    /// Handles the settings in the inbox.
    pub(super) fn apply_settings(&mut self) -> Result {
        let settings = self.inbox.lock().collect();
        self.handle(Event::Set(settings))
    }

    /// Records `event` without touching a pin.
    pub(super) fn record(&mut self, event: Event) {
        let now = clock::now();
        self.machine.handle(event, now);
        self.intervals.record_event(event, &self.machine, now);
    }

    /// Performs steps until the state machine is done, and returns the first failure of a pin.
    ///
    /// The failure has been logged by then, and the panel is in a safe state.
    pub(super) fn run(&mut self) -> Result {
        self.run_until(|step| matches!(step, Step::Done { .. }))
    }

    /// Like [`Self::run`], but also stops before the first sleep.
    pub(super) fn run_until_sleep(&mut self) -> Result {
        self.run_until(|step| matches!(step, Step::Done { .. } | Step::Sleep { .. }))
    }

    fn run_until(&mut self, is_last: fn(Step) -> bool) -> Result {
        let mut result = Ok(());
        loop {
            // Some eDP controllers use AUX while they wait for HPD, and some before `prepare`.
            if let Some(edp) = &self.pins.edp {
                edp.set_powered(self.machine.vdd_off_since().is_none());
            }
            self.machine.preview(self.inbox.lock().settings());
            let step = self.machine.next_step(self.model, clock::now());
            if let Step::Done { timer } = step {
                self.timer = timer;
            }
            if is_last(step) {
                // A failure does not count if a second try has succeeded.
                return if self.machine.has_failed() {
                    result
                } else {
                    Ok(())
                };
            }
            result = result.and(self.perform(step));
        }
    }

    fn perform(&mut self, step: Step) -> Result {
        match step {
            Step::Read(line) => {
                let reading = self.pins.output(line).ok().map(|output| output.read());
                self.machine.record_reading(line, reading, clock::now());
                Ok(())
            }
            Step::Switch { line, on } => self.switch(line, on),
            Step::WaitForHpd { vdd_on_at } => self.wait_for_hpd(vdd_on_at),
            Step::Sleep { until } => {
                clock::sleep_until(until);
                self.machine.record_sleep();
                Ok(())
            }
            Step::Done { .. } => Ok(()),
        }
    }

    fn switch(&mut self, line: Line, on: bool) -> Result {
        let vdd_off_since = self.machine.vdd_off_since();
        let was_dark = self.machine.backlight_on_since().is_none();

        if on && vdd_off_since.is_some() {
            if let Some(edp) = &mut self.pins.edp {
                edp.check_hpd_while_unpowered();
            }
        }
        if let Some(dimmer) = self.pins.dimmer() {
            dimmer.brightness = self.machine.settings().brightness;
        }

        let reading = self.pins.output(line).and_then(|output| output.switch(on));
        self.machine
            .record_switch(line, on, reading.ok(), clock::now());
        self.intervals
            .record_switch(vdd_off_since, was_dark, &self.machine);
        reading.map(drop)
    }

    fn wait_for_hpd(&mut self, vdd_on_at: Moment) -> Result {
        let edp = self.pins.edp.as_ref();
        let result = edp.map_or(Ok(()), |edp| edp.wait_for_hpd(vdd_on_at));
        self.machine
            .record_hpd(self.model, result.is_ok(), clock::now());

        match result {
            Err(error) if self.machine.has_given_up_on_hpd() => {
                dev_err!(
                    self.dev,
                    "no HPD in {} power cycles: {:?}\n",
                    HPD_ATTEMPTS,
                    error
                );
                result
            }
            // Until the last attempt, the state machine tries again.
            _ => Ok(()),
        }
    }

    pub(super) fn machine(&self) -> &StateMachine {
        &self.machine
    }

    pub(super) fn intervals(&self) -> &Intervals {
        &self.intervals
    }

    /// Returns when [`Self::run`] has to be called again.
    pub(super) fn timer(&self) -> Option<Moment> {
        self.timer
    }

    /// See [`StateMachine::is_ready`].
    pub(super) fn is_ready(&self) -> bool {
        self.machine.is_ready(self.model, clock::now())
    }

    /// See [`StateMachine::is_ready_for_aux`].
    pub(super) fn is_ready_for_aux(&self) -> bool {
        self.machine.is_ready_for_aux(self.model, clock::now())
    }

    /// See [`StateMachine::status`].
    pub(super) fn status(&self) -> Status {
        let is_backlight_dark = self.pins.is_backlight_dark();
        self.machine
            .status(self.model, is_backlight_dark, clock::now())
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        // Nothing can stop the video, and nothing will tell the driver when it has stopped.
        if self.machine.wants_power() && self.pins.keep_vdd_for_ever() {
            dev_warn!(
                self.dev,
                "unbound while the display is on; VDD stays on until a reboot\n"
            );
        }
    }
}
