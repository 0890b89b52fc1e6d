// SPDX-License-Identifier: GPL-2.0

//! The datasheet's maxima, which the driver keeps by its next edge or by its timer.
//!
//! Times are exact only within one call. So a maximum is checked in the call that starts the
//! interval, and no later call may postpone the timer.

use super::{
    board::Board,
    pins::Pins,
    rule::{require, Rule, Verdict},
};
use crate::{
    datasheet::units::Millis,
    sequence::{line::Line, moment::Moment},
};

/// When each interval that has started in this call has to end.
#[derive(Default)]
pub(crate) struct Deadlines {
    /// VDD has been switched on, and either video starts or VDD goes off again.
    pub(crate) idle_vdd: Option<Moment>,
    /// The timer of an idle VDD before this call. It may be only just within its maximum.
    pub(crate) previous_timer: Option<Moment>,
    /// One of the PWM and LED_EN has been switched, and the other follows.
    led_pin: Option<Moment>,
}

impl Deadlines {
    /// Records that the driver has changed the pins from `before` to `after`.
    pub(crate) fn record(
        &mut self,
        board: &Board,
        before: &Pins,
        after: &Pins,
        now: Moment,
    ) -> Verdict {
        if after.vdd.on != before.vdd.on {
            let deadline = now + Millis(board.limits.vdd_to_video_max);
            self.previous_timer = None;
            self.idle_vdd = (after.vdd.on && !after.video.on).then_some(deadline);
        }

        let Some(leds) = board
            .limits
            .leds
            .as_ref()
            .filter(|_| board.has(Line::LedEnable))
        else {
            return Ok(());
        };
        let levels = |pins: &Pins| [Line::Pwm, Line::LedEnable].map(|line| pins.lines[line].on);
        if levels(before) == levels(after) {
            return Ok(());
        }
        self.require_led_pin_by(Some(now))?;
        let maximum = match (levels(before), levels(after)) {
            ([false, false], [true, false]) => leds.pwm_to_led_en_max,
            ([true, true], [true, false]) => leds.led_en_off_to_pwm_off_max,
            _ => None,
        };
        self.led_pin = maximum.map(|maximum| now + Millis(maximum));
        Ok(())
    }

    /// Requires that the next LED pin is in time, if it is switched at `time`.
    pub(crate) fn require_led_pin_by(&self, time: Option<Moment>) -> Verdict {
        require(is_in_time(time, self.led_pin), Rule::LedPinMaximum)
    }
}

/// A `time` of `None` is never.
pub(crate) fn is_in_time(time: Option<Moment>, deadline: Option<Moment>) -> bool {
    deadline.is_none_or(|deadline| time.is_some_and(|time| time <= deadline))
}
