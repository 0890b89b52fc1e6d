// SPDX-License-Identifier: GPL-2.0

//! The power sequence, as a state machine.
//!
//! [`StateMachine`] keeps two records. [`Wanted`] is what the display driver, user space and the
//! PM core have asked for. [`Known`] is each line's state and when it last changed. The caller
//!
//! 1. passes each [`event::Event`] to [`StateMachine::handle`];
//! 2. asks [`StateMachine::next_step`] for a [`Step`], performs the step and reports the result;
//! 3. repeats that until the step is [`Step::Done`].
//!
//! [`Goal`] says where the steps lead, with one worked power cycle.
//!
//! Nothing here calls the kernel, takes a lock or sleeps. The model checker can therefore compile
//! the same source on the host, and try every order of events.

pub(crate) mod event;
pub(crate) mod known;
pub(crate) mod line;
pub(crate) mod moment;
mod plan;
pub(crate) mod state;
pub(crate) mod step;
pub(crate) mod video;
pub(crate) mod wanted;

use crate::datasheet::model::Model;
use known::{
    Known,
    Record, //
};
use line::{
    Line,
    LineState,
    PerLine,
    Reading, //
};
use moment::Moment;
use plan::Plan;
use state::{
    Goal,
    Status, //
};
use step::Step;
use video::Video;
use wanted::{
    Settings,
    Wanted, //
};

/// Everything that the power sequence remembers about one panel.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct StateMachine {
    wanted: Wanted,
    known: Known,
}

/// Driving the state machine.
impl StateMachine {
    /// Starts from the lines as they were `found` at probe. A line that is not wired is `None`.
    ///
    /// `regulator_keeps_off_time` says that VDD's regulator guarantees the off time by itself.
    pub(crate) fn new(
        found: &PerLine<Option<LineState>>,
        brightness: u8,
        regulator_keeps_off_time: bool,
        now: Moment,
    ) -> Self {
        let mut known = Known::new(found, brightness, now);
        if regulator_keeps_off_time && found[Line::VddSupply] == Some(LineState::Off) {
            known.vdd_off_at = Moment::LONG_AGO;
        }
        Self {
            wanted: Wanted::new(known.may_show_picture(), brightness),
            known,
        }
    }

    /// Takes new settings between two steps, ahead of the `Set` event that has to follow.
    pub(crate) fn preview(&mut self, mut settings: Settings) {
        // LED pins that are going off may not turn back halfway, because of their maxima.
        if self.wanted.settings.brightness == 0 {
            settings.brightness = 0;
        }
        self.wanted.settings = settings;
    }

    /// Returns the next step toward what is wanted.
    pub(crate) fn next_step(&self, model: &Model, now: Moment) -> Step {
        self.plan(model, now).next_step()
    }

    /// Records the result of [`Step::Read`]. `None` means that the line could not be read.
    pub(crate) fn record_reading(&mut self, line: Line, reading: Option<Reading>, now: Moment) {
        self.known.record_reading(line, reading, now);
    }

    /// Records the result of [`Step::Switch`]. `None` means that the write failed.
    pub(crate) fn record_switch(
        &mut self,
        line: Line,
        on: bool,
        reading: Option<Reading>,
        now: Moment,
    ) {
        if line == Line::Pwm {
            self.known.brightness = self.wanted.settings.brightness;
        }
        self.known.record_switch(line, on, reading, now);
    }

    /// Records the end of [`Step::Sleep`].
    pub(crate) fn record_sleep(&mut self) {
        self.known.record_time_passing();
    }

    /// Records the result of [`Step::WaitForHpd`].
    pub(crate) fn record_hpd(&mut self, model: &Model, is_high: bool, now: Moment) {
        if is_high {
            // A modeset usually follows. Twice the delay is still within the datasheet's maximum.
            let delay = model.sequence.power_off_delay;
            self.known.record_hpd_high(now);
            self.known.video.keep_vdd_until(now + delay + delay);
        } else {
            self.known.record_hpd_failure();
        }
    }

    fn plan<'a>(&'a self, model: &'a Model, now: Moment) -> Plan<'a> {
        Plan::new(model, &self.wanted, &self.known, now)
    }

    /// Lets the model checker merge states that differ in nothing that matters.
    #[cfg(test)]
    pub(crate) fn records_mut(&mut self) -> (&mut Wanted, &mut Known) {
        (&mut self.wanted, &mut self.known)
    }
}

/// What has been asked for.
impl StateMachine {
    pub(crate) fn settings(&self) -> Settings {
        self.wanted.settings
    }

    /// Returns whether VDD has to stay on, because video may be running.
    pub(crate) fn wants_power(&self) -> bool {
        self.wanted.power()
    }

    /// Returns whether there is video to show.
    pub(crate) fn wants_picture(&self) -> bool {
        self.wanted.picture()
    }

    /// Returns whether the bootloader's picture is kept, and no display driver has taken it over.
    pub(crate) fn has_unclaimed_splash(&self) -> bool {
        self.wanted.has_unclaimed_splash()
    }

    /// Returns whether the driver has been unbound or shut down, and so lights the panel no more.
    pub(crate) fn is_closed(&self) -> bool {
        self.wanted.is_closed()
    }
}

/// What the panel is doing.
impl StateMachine {
    /// Returns what the panel is doing.
    ///
    /// `is_backlight_dark` says that user space has blanked an external backlight.
    pub(crate) fn status(&self, model: &Model, is_backlight_dark: bool, now: Moment) -> Status {
        let has_backlight = self.known.wired(Line::BACKLIGHT).next().is_some();
        let has_failed = self.known.any(Line::BACKLIGHT, |it| it.on_failures > 0);
        let is_lit = has_backlight && self.known.may_be_lit() && !has_failed && !is_backlight_dark;

        match self.plan(model, now).goal() {
            Goal::Off if !self.known.holds_vdd() => Status::Off,
            _ if is_lit => Status::Lit,
            Goal::Off => match self.next_step(model, now) {
                Step::Done { timer: None } => Status::Powered,
                _ => Status::Lingering,
            },
            Goal::PowerOffDelay => Status::Lingering,
            Goal::Powered => Status::Powered,
            Goal::Video | Goal::Lit => Status::Video,
        }
    }

    /// Returns whether the panel has the power that was asked for. Call it after [`Step::Done`].
    pub(crate) fn is_ready(&self, model: &Model, now: Moment) -> bool {
        self.plan(model, now).goal() >= Goal::Powered
    }

    /// Like [`Self::is_ready`], after `AuxBegin`, which is refused during system sleep.
    pub(crate) fn is_ready_for_aux(&self, model: &Model, now: Moment) -> bool {
        self.wanted.aux && self.is_ready(model, now)
    }

    /// Returns whether a modeset has used all of its power cycles without seeing HPD.
    pub(crate) fn has_given_up_on_hpd(&self) -> bool {
        self.known.hpd_failures >= step::HPD_ATTEMPTS
    }

    /// Returns whether the last write to some line failed, or the last wait for HPD.
    pub(crate) fn has_failed(&self) -> bool {
        let has_failed = |record: &Record| record.on_failures > 0 || record.off_failures > 0;
        self.known.any(Line::ALL, has_failed) || self.known.hpd_failures > 0
    }

    /// Returns whether the driver may be keeping VDD on.
    pub(crate) fn holds_vdd(&self) -> bool {
        self.known.holds_vdd()
    }

    /// Returns when VDD was switched on, if it is certainly on.
    pub(crate) fn vdd_on_since(&self) -> Option<Moment> {
        self.known.is_vdd_on().then(|| self.known.vdd_on_at())
    }

    /// Returns when VDD was switched off, if it is certainly off.
    pub(crate) fn vdd_off_since(&self) -> Option<Moment> {
        self.known.is_vdd_off().then_some(self.known.vdd_off_at)
    }

    /// Returns the earliest time at which `prepare` does not have to wait for VDD's off time.
    pub(crate) fn earliest_power_on(&self, model: &Model, now: Moment) -> Moment {
        self.plan(model, now).earliest_power_on()
    }

    /// Returns when the backlight was switched on, unless it is certainly off.
    pub(crate) fn backlight_on_since(&self) -> Option<Moment> {
        let changed_at = self.known.last_change(Line::BACKLIGHT);
        self.known.may_be_lit().then_some(changed_at)
    }

    /// Returns when the backlight went off, as the datasheet measures it.
    pub(crate) fn backlight_off_at(&self, model: &Model) -> Moment {
        self.known.backlight_off_at(model.anchor())
    }

    pub(crate) fn video(&self) -> Video {
        self.known.video
    }
}
