// SPDX-License-Identifier: GPL-2.0

//! The driver's own measurements of the last power cycle, for the `status` file.
//!
//! Two of the datasheet's maxima depend on the display driver. A warning is logged if it exceeds
//! either of them.

use crate::{
    datasheet::{
        model::Model,
        units::{
            Decimal,
            Millis, //
        },
    },
    sequence::{
        event::Event,
        moment::Moment,
        video::Video,
        StateMachine, //
    },
};
use kernel::{
    device::Device,
    fmt,
    prelude::*,
    sync::aref::ARef, //
};

#[derive(Clone, Copy)]
enum Interval {
    VddOffTime,
    VddToVideo,
    VideoToBacklight,
    BacklightOffToVideoOff,
    VideoOffToVddOff,
}

/// The names that `panel-check` uses, in the order of [`Interval`].
const NAMES: &[&str; 5] = &[
    "vdd-off-time",
    "vdd-to-video",
    "video-to-light",
    "light-off-to-video-off",
    "video-off-to-vdd-off",
];

pub(super) struct Intervals {
    dev: ARef<Device>,
    model: &'static Model,
    /// The latest measurement of each interval.
    measured: [Option<Micros>; NAMES.len()],
    /// When VDD was switched on, until video starts.
    vdd_on_at: Option<Moment>,
    /// When `disable` returned, until video starts again or VDD is switched off.
    video_off_at: Option<Moment>,
    has_warned_of_late_video: bool,
    has_warned_of_late_unprepare: bool,
}

impl Intervals {
    pub(super) fn new(dev: &Device, model: &'static Model) -> Self {
        Self {
            dev: dev.into(),
            model,
            measured: [None; NAMES.len()],
            vdd_on_at: None,
            video_off_at: None,
            has_warned_of_late_video: false,
            has_warned_of_late_unprepare: false,
        }
    }

    /// Records `event`, which `machine` has just handled.
    pub(super) fn record_event(&mut self, event: Event, machine: &StateMachine, now: Moment) {
        match event {
            Event::Prepare => {
                // If VDD has already exceeded its maximum, then a faulty pin has kept it on, and
                // the display driver is not to blame.
                let limit = self.model.sequence.video_off_to_vdd_off_max;
                self.video_off_at = self.video_off_at.filter(|&end| now <= end + limit);
            }
            Event::Enable if machine.wants_picture() => {
                self.check_display_driver(now);
                if let Some(vdd_on_at) = self.vdd_on_at {
                    self.measure(Interval::VddToVideo, vdd_on_at, now);
                }
            }
            Event::Unprepare => self.check_display_driver(now),
            _ => {}
        }
        if machine.wants_picture() {
            self.vdd_on_at = None;
            self.video_off_at = None;
        }
    }

    /// Records that `disable` returns `now`, so that video may stop.
    pub(super) fn record_video_end(&mut self, machine: &StateMachine, now: Moment) {
        if let Video::Stopping { .. } = machine.video() {
            self.video_off_at = machine.holds_vdd().then_some(now);
            let backlight_off_at = machine.backlight_off_at(self.model);
            self.measure(Interval::BacklightOffToVideoOff, backlight_off_at, now);
        }
    }

    /// Records that a line was switched. The first two arguments describe the panel before that.
    pub(super) fn record_switch(
        &mut self,
        vdd_off_since: Option<Moment>,
        was_dark: bool,
        machine: &StateMachine,
    ) {
        if let Some((off_at, on_at)) = vdd_off_since.zip(machine.vdd_on_since()) {
            let awaits_video = matches!(machine.video(), Video::NotStarted { .. });
            self.vdd_on_at = awaits_video.then_some(on_at);
            self.measure(Interval::VddOffTime, off_at, on_at);
        } else if !machine.holds_vdd() {
            self.vdd_on_at = None;
            if let Some((video_off_at, off_at)) =
                self.video_off_at.take().zip(machine.vdd_off_since())
            {
                self.measure(Interval::VideoOffToVddOff, video_off_at, off_at);
            }
        }

        if let Video::Running { started_at } = machine.video() {
            if let Some(lit_at) = machine.backlight_on_since().filter(|_| was_dark) {
                self.measure(Interval::VideoToBacklight, started_at, lit_at);
            }
        }
    }

    /// Warns if the display driver has kept VDD on for too long without video, once for each limit.
    fn check_display_driver(&mut self, now: Moment) {
        let sequence = &self.model.sequence;

        if let Some(since) = self.video_off_at {
            let limit = sequence.video_off_to_vdd_off_max;
            if since + limit < now && !self.has_warned_of_late_unprepare {
                self.has_warned_of_late_unprepare = true;
                self.warn("after disabling", now.micros_since(since), limit);
            }
        } else if let Some(since) = self.vdd_on_at {
            let limit = sequence.vdd_to_video_max;
            if since + limit < now && !self.has_warned_of_late_video {
                self.has_warned_of_late_video = true;
                self.warn("before enabling", now.micros_since(since), limit);
            }
        }
    }

    fn warn(&self, when: &str, micros: u32, limit: Millis) {
        dev_warn!(
            self.dev,
            "the display kept VDD on {} the panel for {}; the limit without video is {} ms\n",
            when,
            Micros(micros),
            u32::from(limit.0)
        );
    }

    fn measure(&mut self, interval: Interval, start: Moment, end: Moment) {
        self.measured[interval as usize] = Some(Micros(end.micros_since(start)));
    }
}

impl fmt::Display for Intervals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, measured) in NAMES.iter().zip(&self.measured) {
            let value: &dyn fmt::Display = match measured {
                Some(micros) => micros,
                None => &"none",
            };
            f.write_fmt(fmt!("{}: {}\n", *name, value))?;
        }
        Ok(())
    }
}

/// A duration in microseconds, which is displayed in milliseconds.
#[derive(Clone, Copy)]
struct Micros(u32);

impl fmt::Display for Micros {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Moment::LONGEST_MICROS => f.write_str("over 4 s"),
            micros => f.write_fmt(fmt!("{} ms", Decimal::thousandths(micros))),
        }
    }
}
