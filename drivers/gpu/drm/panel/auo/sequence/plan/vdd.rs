// SPDX-License-Identifier: GPL-2.0

//! The steps that power the panel, and those that remove its power.

use super::{
    Next,
    Plan, //
};
use crate::sequence::{
    line::Line,
    moment::Moment,
    step::Step, //
};
use core::ops::ControlFlow::{
    Break,
    Continue, //
};

impl Plan<'_> {
    /// Continues once the panel is ready for video.
    pub(super) fn raise_vdd(&self) -> Next {
        if !self.known.is_vdd_up() {
            self.wait_until(self.off_time_end())?;
        }
        for (line, record) in self.known.wired(Line::VDD) {
            self.raise(line, record, Moment::LONG_AGO)?;
        }

        self.wait_until(self.video_may_start())?;
        if self.model.vdd_to_hpd().is_some() && self.known.hpd.is_none() {
            return Break(Step::AwaitHpd(self.known.last_edge(Line::VDD)));
        }
        Continue(())
    }

    pub(super) fn lower_vdd(&self) -> Next {
        for inputs in [Line::LIGHT, Line::EXTRAS] {
            // An input that will not go off must at least have a powered panel behind it.
            if self.known.any(inputs, |input| input.level.may_be_held()) {
                return Continue(());
            }
            // A PWM may still be finishing its period.
            self.wait_until(self.known.last_edge(inputs))?;
        }
        for (line, record) in self.known.wired(Line::VDD).rev() {
            self.lower(line, record, Moment::LONG_AGO)?;
        }
        Continue(())
    }

    /// Returns when the panel is ready, after the slowest legal rise.
    pub(super) fn video_may_start(&self) -> Moment {
        let valid = self.known.last_edge(Line::VDD).plus_ms(self.model.vdd.rise);
        let ready = valid.plus_ms(self.model.sequence.vdd_to_video);
        self.known.hpd.map_or(ready, |hpd| hpd.max(ready))
    }

    /// Returns when VDD may rise again, after the slowest legal fall.
    pub(super) fn off_time_end(&self) -> Moment {
        let fallen = self.known.vdd_fell.plus_ms(self.model.sequence.vdd_fall);
        fallen.plus_ms(self.model.sequence.vdd_off_time)
    }
}
