// SPDX-License-Identifier: GPL-2.0

//! The steps that switch the backlight on and off.

use super::{
    Plan,
    Progress, //
};
use crate::{
    datasheet::{
        model::Anchor,
        units::Millis, //
    },
    sequence::{
        line::{
            Line,
            LineState, //
        },
        moment::Moment,
        state::Goal,
        video::Video, //
    },
};
use core::ops::ControlFlow::{
    Break,
    Continue, //
};

/// How long a display driver that calls `enable` first is given to start video after `prepare`.
/// This is more than any LVDS panel allows, and enough to train an eDP link.
const PREPARE_TO_VIDEO: Millis = Millis(100);

impl Plan<'_> {
    pub(super) fn switch_backlight_on(&self) -> Progress {
        let video_start = match self.known.video {
            Video::Running { started_at } => started_at,
            Video::Starting { prepared_at } => prepared_at + PREPARE_TO_VIDEO,
            Video::NotStarted { .. } | Video::Stopping { .. } => return Continue(()),
        };
        let video_start = video_start.max(self.earliest_video_start());
        let backlight_on = video_start + self.model.sequence.video_to_backlight;
        let is_video_starting = matches!(self.known.video, Video::Starting { .. });

        let mut previous_edge = Moment::LONG_AGO;
        for (line, record) in self.known.wired(Line::BACKLIGHT) {
            // Each line goes on as late as it can, because some of the intervals have a maximum.
            let planned = backlight_on - self.lead_time(line);
            if is_video_starting && record.state != LineState::On && self.now < planned {
                // The display driver cannot start video until `prepare` returns, so use the timer.
                return Break(self.done(Some(planned)));
            }
            let after_previous = previous_edge + self.delay_before_on(line);
            self.switch_on(line, record, planned.max(after_previous))?;
            previous_edge = record.changed_at;
        }
        Continue(())
    }

    pub(super) fn switch_backlight_off(&self) -> Progress {
        // If this panel needs no delay before video stops, switch off only the first LED pin, so
        // that a quick re-enable is fast. The other pins go off before VDD does.
        let one_line_is_enough = self.model.sequence.backlight_off_to_video_off == Millis::ZERO
            && matches!(self.goal, Goal::PowerOffDelay | Goal::Powered)
            && matches!(self.known.video, Video::Stopping { .. })
            && self.wanted.is_awake();

        let mut earliest = self.now;
        for (line, record) in self.known.wired(Line::BACKLIGHT).rev() {
            self.switch_off(line, record, earliest)?;
            if one_line_is_enough && record.state == LineState::Off {
                break;
            }
            earliest = record.changed_at + self.delay_after_off(line);
        }
        Continue(())
    }

    /// Returns when the backlight will have been off for long enough for video to stop.
    pub(super) fn earliest_video_stop(&self) -> Moment {
        let mut backlight_off = self.known.backlight_off_at(self.model.anchor());
        if let Anchor::Vled { fall_time } = self.model.anchor() {
            if self.known.lines[Line::Vled].is_some() {
                backlight_off = backlight_off + fall_time;
            }
        }
        backlight_off + self.model.sequence.backlight_off_to_video_off
    }

    /// Returns how long before the backlight is due `line` may go on.
    fn lead_time(&self, line: Line) -> Millis {
        let mut lead_time = Millis::ZERO;
        if let Anchor::Backlight = self.model.anchor() {
            for (later, record) in self.known.wired(Line::BACKLIGHT).rev() {
                // If a later line may already be on, then `line` itself turns the LEDs on.
                if later == line || record.state != LineState::Off {
                    break;
                }
                lead_time = lead_time + self.delay_before_on(later);
            }
        }
        lead_time
    }

    /// Returns the minimum time from the previous line going on to `line` going on.
    fn delay_before_on(&self, line: Line) -> Millis {
        match (&self.model.led_driver, line) {
            (Some(driver), Line::Pwm | Line::Backlight) => {
                driver.vled.rise_time + driver.vled_to_pwm
            }
            (Some(driver), Line::LedEnable) => driver.pwm_to_enable,
            _ => Millis::ZERO,
        }
    }

    /// Returns the minimum time from `line` going off to the next line going off.
    fn delay_after_off(&self, line: Line) -> Millis {
        match (&self.model.led_driver, line) {
            (Some(driver), Line::Pwm | Line::Backlight) => driver.pwm_off_to_vled_off,
            (Some(driver), Line::LedEnable) => driver.enable_off_to_pwm_off,
            _ => Millis::ZERO,
        }
    }
}
