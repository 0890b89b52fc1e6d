// SPDX-License-Identifier: GPL-2.0

//! The driver's own account of the last power cycle, and of the maxima that are the display's.

use crate::{
    datasheet::{
        model::Model,
        units::Decimal, //
    },
    sequence::{
        known::{
            Known,
            Video, //
        },
        line::Line,
        moment::Moment,
        wanted::Event,
        Machine, //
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
    VideoToLight,
    LightOffToVideoOff,
    VideoOffToVddOff,
}

/// As `panel-check` names them, in the order of [`Interval`].
const NAMES: &[&str; 5] = &[
    "vdd-off-time",
    "vdd-to-video",
    "video-to-light",
    "light-off-to-video-off",
    "video-off-to-vdd-off",
];

pub(super) struct Account {
    dev: ARef<Device>,
    model: &'static Model,
    /// Each interval when it last occurred.
    intervals: [Option<Span>; NAMES.len()],
    /// The edge of VDD, until the display follows it.
    vdd_edge: Option<Moment>,
    /// When the display was let stop its video, until it starts it again or VDD goes.
    video_end: Option<Moment>,
    has_warned_of_start: bool,
    has_warned_of_stop: bool,
}

impl Account {
    pub(super) fn new(dev: &Device, model: &'static Model) -> Self {
        Self {
            dev: dev.into(),
            model,
            intervals: [None; NAMES.len()],
            vdd_edge: None,
            video_end: None,
            has_warned_of_start: false,
            has_warned_of_stop: false,
        }
    }

    /// Notes `event`, which `machine` has just been told.
    pub(super) fn note_event(&mut self, event: Event, machine: &Machine, now: Moment) {
        if event == Event::Prepare {
            // If VDD has outlasted its maximum already, a pin of ours has kept it on.
            let limit = self.model.sequence.video_off_to_vdd_off_max;
            self.video_end = self.video_end.filter(|end| now <= end.plus_ms(limit));
        }
        let has_video = event == Event::Enable && machine.wanted.picture();
        if has_video || event == Event::Unprepare {
            self.judge_display(now);
        }
        if let (Some(edge), true) = (self.vdd_edge, has_video) {
            self.record(Interval::VddToVideo, edge, now);
        }
        if machine.wanted.picture() {
            (self.vdd_edge, self.video_end) = (None, None);
        }
    }

    /// Notes that the display, which has disabled the panel, may stop its video `now`.
    pub(super) fn note_video_end(&mut self, known: &Known, now: Moment) {
        if let Video::Ending(_) = known.video {
            self.video_end = Some(now).filter(|_| known.holds_vdd());
            let light_out = known.light_went_out(self.model.anchor());
            self.record(Interval::LightOffToVideoOff, light_out, now);
        }
    }

    /// Notes what switching a line has changed.
    pub(super) fn note_switch(&mut self, was_vdd_down: bool, was_lit: bool, is: &Known) {
        if was_vdd_down && is.is_vdd_up() {
            let edge = is.last_edge(Line::VDD);
            self.vdd_edge = matches!(is.video, Video::Awaited(_)).then_some(edge);
            self.record(Interval::VddOffTime, is.vdd_fell, edge);
        } else if !is.holds_vdd() {
            if let (Some(video_end), true) = (self.video_end.take(), is.is_vdd_down()) {
                self.record(Interval::VideoOffToVddOff, video_end, is.vdd_fell);
            }
            self.vdd_edge = None;
        }

        if let (Video::Running(video), false, true) = (is.video, was_lit, is.may_be_lit()) {
            self.record(Interval::VideoToLight, video, is.last_edge(Line::LIGHT));
        }
    }

    /// Warns, once of each, if the display has kept VDD up without video for too long.
    fn judge_display(&mut self, now: Moment) {
        let sequence = &self.model.sequence;
        let (since, limit, has_warned, what) = match (self.video_end, self.vdd_edge) {
            (Some(video_end), _) => (
                video_end,
                sequence.video_off_to_vdd_off_max,
                &mut self.has_warned_of_stop,
                "kept VDD on after disabling the panel",
            ),
            (None, Some(edge)) => (
                edge,
                sequence.vdd_to_video_max,
                &mut self.has_warned_of_start,
                "kept VDD on before enabling the panel",
            ),
            (None, None) => return,
        };
        if since.plus_ms(limit) < now && !core::mem::replace(has_warned, true) {
            dev_warn!(
                self.dev,
                "the display {} for {}; the limit without video is {} ms\n",
                what,
                Span(now.micros_since(since)),
                u32::from(limit)
            );
        }
    }

    fn record(&mut self, interval: Interval, start: Moment, end: Moment) {
        self.intervals[interval as usize] = Some(Span(end.micros_since(start)));
    }
}

impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, span) in NAMES.iter().zip(&self.intervals) {
            let span: &dyn fmt::Display = match span {
                Some(span) => span,
                None => &"none",
            };
            f.write_fmt(fmt!("{}: {}\n", *name, span))?;
        }
        Ok(())
    }
}

/// A time in microseconds.
#[derive(Clone, Copy)]
struct Span(u32);

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Moment::LONGEST_MICROS => f.write_str("over 4 s"),
            micros => f.write_fmt(fmt!("{} ms", Decimal::thousandths(micros))),
        }
    }
}
