// SPDX-License-Identifier: GPL-2.0

//! The steps that make light, and those that put it out.

use super::{
    Next,
    Plan, //
};
use crate::{
    datasheet::model::Anchor,
    sequence::{
        known::Video,
        line::{
            Level,
            Line, //
        },
        moment::Moment,
        step::State,
        wanted::System, //
    },
};
use core::ops::ControlFlow::{
    Break,
    Continue, //
};

/// How long a display that enables first is given to start video after `prepare`. It is more than
/// any LVDS panel allows, and enough to train an eDP link.
const PROMISED_VIDEO_MS: u16 = 100;

impl Plan<'_> {
    pub(super) fn raise_light(&self) -> Next {
        let (video, is_promised) = match self.known.video {
            Video::Running(since) => (since, false),
            Video::Promised(since) => (since.plus_ms(PROMISED_VIDEO_MS), true),
            Video::Awaited(_) | Video::Ending(_) => return Continue(()),
        };
        let video = video.max(self.video_may_start());
        let light = video.plus_ms(self.model.sequence.video_to_light);

        let mut previous: Option<Moment> = None;
        for (line, record) in self.known.wired(Line::LIGHT) {
            // The steps come as late as they can, since some of their spacings have maxima.
            let planned = light.minus_ms(self.lead(line));
            if is_promised && record.level != Level::On && self.now < planned {
                // The display cannot start its video until we let it go on.
                return Break(self.rest(Some(planned)));
            }
            let spaced = previous.map_or(planned, |edge| edge.plus_ms(self.gap_up(line)));
            self.raise(line, record, planned.max(spaced))?;
            previous = Some(record.since);
        }
        Continue(())
    }

    pub(super) fn lower_light(&self) -> Next {
        // With no wait to hide them in, the steps after the first go down with VDD or not at all.
        let one_is_enough = self.model.sequence.light_off_to_video_off == 0
            && matches!(self.goal, State::Lingering | State::Powered)
            && matches!(self.known.video, Video::Ending(_))
            && self.wanted.system == System::Running;

        let mut earliest = Moment::LONG_AGO;
        for (line, record) in self.known.wired(Line::LIGHT).rev() {
            self.lower(line, record, earliest)?;
            if one_is_enough && record.level == Level::Off {
                break;
            }
            earliest = record.since.plus_ms(self.gap_down(line));
        }
        Continue(())
    }

    pub(super) fn let_video_stop(&self) -> Next {
        match self.known.is_vdd_down() {
            true => Continue(()),
            false => self.wait_until(self.video_may_stop()),
        }
    }

    /// Returns when the light will have been out long enough for video to stop.
    pub(super) fn video_may_stop(&self) -> Moment {
        let wait = self.model.sequence.light_off_to_video_off;
        self.known.light_went_out(self.model.anchor()).plus_ms(wait)
    }

    /// Returns how many milliseconds before the light is due `line` may go on.
    fn lead(&self, line: Line) -> u16 {
        let mut lead: u16 = 0;
        if let Anchor::Light = self.model.anchor() {
            for (later, record) in self.known.wired(Line::LIGHT).rev() {
                // With a later step stuck on, this one would make the light.
                if later == line || record.level != Level::Off {
                    break;
                }
                lead = lead.saturating_add(self.gap_up(later));
            }
        }
        lead
    }

    /// Returns the least milliseconds from the step before `line` going on to `line` going on.
    fn gap_up(&self, line: Line) -> u16 {
        match (&self.model.led_driver, line) {
            (Some(driver), Line::Pwm) => driver.vled.rise.saturating_add(driver.vled_to_pwm),
            (Some(driver), Line::LedEnable) => driver.pwm_to_enable,
            _ => 0,
        }
    }

    /// Returns the least milliseconds from `line` going off to the step before it going off.
    fn gap_down(&self, line: Line) -> u16 {
        match (&self.model.led_driver, line) {
            (Some(driver), Line::Pwm) => driver.pwm_off_to_vled_off,
            (Some(driver), Line::LedEnable) => driver.enable_off_to_pwm_off,
            _ => 0,
        }
    }
}
