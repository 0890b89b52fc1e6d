// SPDX-License-Identifier: GPL-2.0

//! The power sequence.
//!
//! Every wait is a deadline counted from the edge that starts it, so time spent elsewhere counts
//! toward it and every step may be repeated for free. The driver cannot see video; it takes the
//! latest that video can have started and the earliest that it can have stopped.

use crate::{
    datasheet::model::Model,
    device::intervals::{
        Interval,
        Intervals, //
    },
    kapi::{
        edid::Edid,
        time::{
            sleep_until,
            Moment, //
        }, //
    },
    pins::{
        edp::Edp,
        features::{
            Feature,
            Features, //
        },
        light::Light,
        vdd::Vdd, //
    }, //
};
use kernel::{
    device::Device,
    prelude::*,
    sync::aref::ARef, //
};

/// How many power cycles a modeset gives a panel whose HPD stays low.
const HPD_ATTEMPTS: u8 = 3;

/// How long a panel found powered but dark waits for a display. Cutting VDD at once could cut it
/// under the bootloader's video, and would cost the first modeset the whole off time.
const BOOT_GRACE_MS: u16 = 10_000;

/// The pauses, in milliseconds, before further tries at something that will not switch off.
const RETRY_PAUSES: &[u16] = &[10, 30, 100, 300, 1000, 3000];

/// What the display has asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Demand {
    Nothing,
    Power,
    Picture,
}

/// Whether the system lets the panel act on its own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum System {
    Running,
    /// About to sleep or shut down: nothing may be left for later.
    Stopping,
    /// Unbound or shut down: the panel is never powered again.
    Gone,
}

/// The pins, as the board has wired them.
pub(crate) struct Pins {
    pub(crate) vdd: Vdd,
    pub(crate) light: Light,
    pub(crate) edp: Option<Edp>,
    pub(crate) features: Features,
}

pub(crate) struct Power {
    dev: ARef<Device>,
    model: &'static Model,
    pins: Pins,
    demand: Demand,
    system: System,
    /// VDD is on, and its waits are over.
    ready: bool,
    /// The edge of VDD, until video follows it.
    vdd_edge: Option<Moment>,
    /// When video started, for as long as it is sure to run. There may be light only then.
    video_since: Option<Moment>,
    /// When video stopped, for as long as VDD outlasts it.
    video_end: Option<Moment>,
    off_due: Option<Moment>,
    retries: &'static [u16],
    intervals: Intervals,
}

impl Power {
    pub(crate) fn new(dev: &Device, model: &'static Model, pins: Pins) -> Self {
        Self {
            dev: dev.into(),
            model,
            pins,
            demand: Demand::Nothing,
            system: System::Running,
            ready: false,
            vdd_edge: None,
            video_since: None,
            video_end: None,
            off_due: None,
            retries: RETRY_PAUSES,
            intervals: Intervals::default(),
        }
    }

    /// Takes over the pins from the bootloader without sleeping, and returns whether VDD is up.
    pub(crate) fn adopt(&mut self) -> Result<bool> {
        let powered = self.pins.vdd.adopt()?;
        let lit = self.pins.light.adopt(powered)?;
        self.pins.features.adopt()?;

        self.set_ready(lit);
        if lit {
            self.video_since = Some(Moment::LONG_AGO);
        } else if powered {
            self.off_due = Some(Moment::now().plus_ms(BOOT_GRACE_MS));
        }
        Ok(powered)
    }

    /// Powers the panel, and returns when video may start.
    pub(crate) fn prepare(&mut self) -> Result {
        if self.system == System::Gone {
            return Ok(());
        }
        self.power_up(HPD_ATTEMPTS, true)?;
        self.demand = Demand::Power;
        Ok(())
    }

    /// Notes that video has started. Returns whether the panel is to show it, and fails if it is
    /// but has no power.
    pub(crate) fn video_started(&mut self) -> Result<bool> {
        if self.system == System::Gone {
            return Ok(false);
        }
        if !self.ready {
            return Err(ENODEV);
        }
        let now = Moment::now();
        self.demand = Demand::Picture;
        self.video_since = self.video_since.or(Some(now));
        self.video_end = None;
        if let Some(edge) = self.vdd_edge.take() {
            self.intervals.record(Interval::VddToVideo, edge, now);
        }

        // A feature that fails is reported, and is no reason to withhold the picture.
        self.pins.features.apply(true);
        Ok(true)
    }

    /// Lights the panel at the earliest legal moment after [`Self::video_started`].
    ///
    /// If that fails the panel stays dark, but keeps VDD for as long as video drives its inputs.
    pub(crate) fn light_up(&mut self) {
        let was_lit = self.pins.light.is_lit();
        let _ = self.update_light();
        if let (Some(video), false, true) = (self.video_since, was_lit, self.pins.light.is_lit()) {
            self.intervals
                .record(Interval::VideoToLight, video, self.pins.light.last_edge());
        }
    }

    /// Puts the light out, and returns when video may stop.
    pub(crate) fn disable(&mut self) {
        self.demand = Demand::Power;
        self.darken();

        let now = Moment::now();
        self.video_end = Some(now);
        self.intervals.record(
            Interval::LightOffToVideoOff,
            self.pins.light.off_since(),
            now,
        );
    }

    /// Removes power now that video has stopped, or arranges to if video may come straight back.
    pub(crate) fn unprepare(&mut self) {
        self.demand = Demand::Nothing;
        self.power_down_after(self.video_end.unwrap_or(Moment::LONG_AGO));
    }

    /// Reads the EDID over AUX, powering the panel for that if need be.
    ///
    /// Returns `None` if there is no way to try.
    pub(crate) fn read_edid(&mut self) -> Option<Result<Edid>> {
        if self.system != System::Running {
            return None;
        }
        let (was_ready, was_due) = (self.ready, self.off_due);
        self.power_up(1, false).ok()?;
        let edid = self.pins.edp.as_ref().and_then(|edp| edp.aux.as_ref());
        let edid = edid.map(|aux| aux.read_edid());

        // The modeset that usually follows then finds the panel ready.
        if was_ready || was_due.is_some() {
            self.off_due = was_due;
        } else {
            self.power_down_after(Moment::now());
        }
        edid
    }

    /// Returns when [`Self::run_if_due`] next has something to do.
    pub(crate) fn due(&self) -> Option<Moment> {
        self.off_due
    }

    pub(crate) fn run_if_due(&mut self) {
        if self.off_due.is_some_and(Moment::has_passed) {
            self.power_down();
        }
    }

    /// Makes it legal for video to stop unannounced, as it may when the system does.
    pub(crate) fn quiesce(&mut self) {
        if self.system == System::Running {
            self.system = System::Stopping;
        }
        if self.demand == Demand::Nothing {
            self.power_down();
        } else {
            self.darken();
        }
    }

    /// Restores power that [`Self::power_down`] took from a display which still expects it.
    pub(crate) fn resume(&mut self) {
        if self.demand != Demand::Nothing {
            let _ = self.power_up(HPD_ATTEMPTS, true);
        }
    }

    /// Undoes [`Self::quiesce`].
    pub(crate) fn wake(&mut self) {
        if self.system == System::Stopping {
            self.system = System::Running;
        }
        if self.demand == Demand::Picture && self.video_started() == Ok(true) {
            self.light_up();
        }
    }

    /// Turns the panel off for good.
    pub(crate) fn close(&mut self) {
        self.system = System::Gone;
        self.power_down();
    }

    /// Sleeps until whatever runs next may power the panel at once.
    pub(crate) fn wait_out_off_time(&self) {
        self.pins.vdd.wait_out_off_time();
    }

    /// Returns the level of the panel's own backlight, if the driver controls that.
    pub(crate) fn brightness(&mut self) -> Option<u8> {
        self.pins.light.dimmer().map(|dimmer| dimmer.level)
    }

    /// Sets the level, which drives no pin unless video is running.
    pub(crate) fn set_brightness(&mut self, level: u8) -> Result {
        self.pins.light.dimmer().ok_or(ENODEV)?.level = level;
        self.update_light()
    }

    /// Returns whether `feature` is wanted, if its pin is wired.
    pub(crate) fn feature(&mut self, feature: Feature) -> Option<bool> {
        self.pins.features.is_wanted(feature)
    }

    /// Switches `feature`, or remembers to once video is running.
    pub(crate) fn set_feature(&mut self, feature: Feature, wanted: bool) -> Result {
        self.pins
            .features
            .set(feature, wanted, self.video_since.is_some())
    }

    pub(crate) fn state_name(&self) -> &'static str {
        if self.pins.light.is_lit() {
            "lit"
        } else if self.video_since.is_some() {
            "video"
        } else if self.off_due.is_some() {
            "lingering"
        } else if self.ready || self.pins.vdd.is_held() {
            "powered"
        } else {
            "off"
        }
    }

    pub(crate) fn intervals(&self) -> &Intervals {
        &self.intervals
    }

    fn set_ready(&mut self, ready: bool) {
        self.ready = ready;
        if let Some(edp) = &self.pins.edp {
            edp.set_powered(ready);
        }
    }

    /// Brings VDD up and waits until the panel is ready. After a failure it is off.
    fn power_up(&mut self, attempts: u8, report_hpd: bool) -> Result {
        self.off_due = None;
        self.retries = RETRY_PAUSES;
        if self.ready {
            return Ok(());
        }

        let mut hpd = Ok(());
        for _ in 0..attempts {
            let valid = self.raise_vdd().inspect_err(|_| self.power_down())?;
            sleep_until(valid.plus_ms(self.model.sequence.vdd_to_video));

            hpd = self
                .pins
                .edp
                .as_ref()
                .map_or(Ok(()), |edp| edp.wait_for_hpd(valid));
            if hpd.is_ok() {
                self.off_due = None;
                self.set_ready(true);
                return Ok(());
            }
            self.power_down();
        }

        if let (Err(error), true) = (hpd, report_hpd) {
            dev_err!(
                self.dev,
                "no HPD in {} power cycles: {:?}\n",
                attempts,
                error
            );
        }
        hpd
    }

    /// Switches VDD on, and returns when it is valid after the slowest legal rise.
    fn raise_vdd(&mut self) -> Result<Moment> {
        let off_since = self.pins.vdd.off_since();
        let edge = self.pins.vdd.turn_on()?;
        self.vdd_edge = Some(edge);
        if let Some(off_since) = off_since {
            self.intervals.record(Interval::VddOffTime, off_since, edge);
        }
        Ok(edge.plus_ms(self.model.vdd.rise))
    }

    fn update_light(&mut self) -> Result {
        let wait = self.model.sequence.video_to_light;
        self.video_since
            .map_or(Ok(()), |video| self.pins.light.show(video.plus_ms(wait)))
    }

    /// Puts the light out, and waits until video may stop.
    fn darken(&mut self) {
        let wait = self.model.sequence.light_off_to_video_off;
        self.video_since = None;

        // With no wait to hide them in, the remaining steps go down with VDD or not at all.
        if wait == 0 {
            self.pins.light.cut();
        } else {
            self.pins.light.turn_off();
        }
        sleep_until(self.pins.light.off_since().plus_ms(wait));
    }

    fn power_down_after(&mut self, idle_since: Moment) {
        let due = idle_since.plus_ms(self.model.sequence.linger);
        if self.system == System::Running && self.ready && !due.has_passed() {
            self.off_due = Some(due);
        } else {
            self.power_down();
        }
    }

    /// Runs whatever is left of the way down, from any state.
    pub(crate) fn power_down(&mut self) {
        self.darken();
        self.pins.light.turn_off();
        sleep_until(self.pins.light.last_edge());

        let mut is_stuck = !self.pins.features.apply(false);

        // A light that will not go out must at least have a powered panel behind it.
        if !self.pins.light.is_lit() {
            self.set_ready(false);
            self.pins.vdd.turn_off();
            if let Some(video_end) = self.video_end.take() {
                self.intervals
                    .record(Interval::VideoOffToVddOff, video_end, Moment::now());
            }
        }

        self.off_due = None;
        is_stuck |= self.pins.light.is_held() || self.pins.vdd.is_held();
        if let (true, System::Running, [pause, rest @ ..]) = (is_stuck, self.system, self.retries) {
            self.off_due = Some(Moment::now().plus_ms(*pause));
            self.retries = rest;
        }
    }
}
