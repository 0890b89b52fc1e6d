// SPDX-License-Identifier: GPL-2.0

//! The steps that switch VDD on and off.

use super::{
    Plan,
    Progress, //
};
use crate::{
    datasheet::model::TWO_FRAMES,
    sequence::{
        line::Line,
        moment::Moment,
        step::Step, //
    },
};
use core::ops::ControlFlow::{
    Break,
    Continue, //
};

impl Plan<'_> {
    /// Is complete once the panel is ready for video.
    pub(super) fn switch_vdd_on(&self) -> Progress {
        self.sleep_until(self.earliest_power_on())?;
        for (line, record) in self.known.wired(Line::VDD) {
            self.switch_on(line, record, self.now)?;
        }

        self.sleep_until(self.earliest_video_start())?;
        if self.model.vdd_to_hpd().is_some() && self.known.hpd_high_at.is_none() {
            let vdd_on_at = self.known.vdd_on_at();
            return Break(Step::WaitForHpd { vdd_on_at });
        }
        Continue(())
    }

    pub(super) fn switch_vdd_off(&self) -> Progress {
        // During a suspend no timer can keep the power-off delay, but video may still stop late.
        if let Some(video_end) = self.video_end() {
            self.sleep_until(video_end + self.model.sequence.power_off_delay.min(TWO_FRAMES))?;
        }
        for inputs in [Line::BACKLIGHT, Line::UNTIMED] {
            // An input that has failed to switch off must not drive an unpowered panel.
            if self
                .known
                .any(inputs, |input| input.state.needs_switch_off())
            {
                return Continue(());
            }
            // A PWM may still be finishing its period.
            self.sleep_until(self.known.last_change(inputs))?;
        }
        for (line, record) in self.known.wired(Line::VDD).rev() {
            self.switch_off(line, record, self.now)?;
        }
        Continue(())
    }

    /// Returns when the panel is ready for video, after the slowest rise that the datasheet allows.
    pub(super) fn earliest_video_start(&self) -> Moment {
        let vdd_valid = self.known.vdd_on_at() + self.model.vdd.rise_time;
        let ready = vdd_valid + self.model.sequence.vdd_to_video;
        self.known.hpd_high_at.map_or(ready, |hpd| hpd.max(ready))
    }

    /// Returns when VDD may go on again, after the slowest fall that the datasheet allows.
    pub(crate) fn earliest_power_on(&self) -> Moment {
        if self.known.is_vdd_on() {
            return Moment::LONG_AGO;
        }
        let sequence = &self.model.sequence;
        self.known.vdd_off_at + sequence.vdd_fall_time + sequence.vdd_off_time
    }
}
