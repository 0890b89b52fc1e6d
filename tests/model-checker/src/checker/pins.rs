// SPDX-License-Identifier: GPL-2.0

//! The pins as they really are, and the rules for each edge that the driver makes.

use super::{
    board::Board,
    rule::{require, Rule, Verdict},
};
use crate::{
    datasheet::units::Millis,
    sequence::{
        line::{Line, PerLine},
        moment::Moment,
    },
};

#[derive(Clone, Copy, Eq, Hash, PartialEq)]
pub(crate) struct Signal {
    pub(crate) on: bool,
    pub(crate) since: Moment,
}

impl Signal {
    pub(crate) fn set(&mut self, on: bool, now: Moment) {
        if self.on != on {
            *self = Self { on, since: now };
        }
    }

    /// Returns whether it has been `on` for at least `millis`.
    pub(crate) fn has_been(self, on: bool, millis: u16, now: Moment) -> bool {
        self.on == on && self.since + Millis(millis) <= now
    }
}

impl Default for Signal {
    fn default() -> Self {
        Self {
            on: false,
            since: Moment::LONG_AGO,
        }
    }
}

#[derive(Clone, Default, Eq, Hash, PartialEq)]
pub(crate) struct Pins {
    pub(crate) lines: PerLine<Signal>,
    pub(crate) vdd: Signal,
    /// On while all of the backlight's lines are on, or any of them if the datasheet measures so.
    pub(crate) backlight: Signal,
    /// On while the display driver has to keep video running. It may start in the future.
    pub(crate) video: Signal,
    pub(crate) has_hpd: bool,
}

impl Pins {
    /// Moves a line, whoever does it.
    pub(crate) fn set(&mut self, board: &Board, line: Line, on: bool, now: Moment) {
        self.lines[line].set(on, now);
        let is_on = |line| self.lines[line].on;

        let vdd = board.wired(Line::VDD).all(is_on);
        let backlight = match &board.limits.leds {
            Some(leds) if leds.inside_video => board.wired(Line::BACKLIGHT).any(is_on),
            _ => self.is_lit(board),
        };
        self.vdd.set(vdd, now);
        self.backlight.set(backlight, now);
        self.has_hpd &= vdd;
    }

    /// Records that VDD, if it is on, has been off for a long time and has only just come back.
    pub(crate) fn interrupt_vdd(&mut self, now: Moment) {
        if self.vdd.on {
            self.vdd.since = now;
            self.has_hpd = false;
        }
    }

    pub(crate) fn is_lit(&self, board: &Board) -> bool {
        let mut lines = board.wired(Line::BACKLIGHT).peekable();
        lines.peek().is_some() && lines.all(|line| self.lines[line].on)
    }

    /// Moves a line for the driver, and checks the edge. No interval from a `stuck` line is checked.
    pub(crate) fn drive(
        &mut self,
        board: &Board,
        (line, on): (Line, bool),
        stuck: Option<Line>,
        now: Moment,
    ) -> Verdict {
        let was = self.clone();
        self.set(board, line, on, now);
        let limits = &board.limits;

        if self.vdd.on && !was.vdd.on {
            require(was.vdd.has_been(false, limits.off_time, now), Rule::OffTime)?;
        }
        if line.is_vdd() || was.lines[line].on == on {
            return Ok(());
        }

        if on {
            let is_powered = self.vdd.has_been(true, limits.vdd_rise, now);
            require(is_powered, Rule::InputWhileUnpowered)?;
        }
        if self.backlight.on && !was.backlight.on {
            let has_video = self.video.has_been(true, limits.video_to_light, now);
            require(has_video, Rule::VideoToBacklight)?;
        }

        let Some(leds) = &limits.leds else {
            return Ok(());
        };
        let (other, gap, rule) = match (line, on) {
            (Line::Pwm, true) => (Line::Vled, leds.vled_to_pwm, Rule::LedOrderOn),
            (Line::LedEnable, true) => (Line::Pwm, leds.pwm_to_led_en, Rule::LedOrderOn),
            (Line::Pwm, false) => (
                Line::LedEnable,
                leds.led_en_off_to_pwm_off,
                Rule::LedOrderOff,
            ),
            (Line::Vled, false) => (Line::Pwm, leds.pwm_off_to_vled_off, Rule::LedOrderOff),
            _ => return Ok(()),
        };
        let is_excused = !board.has(other) || (!on && stuck == Some(other));
        require(is_excused || self.lines[other].has_been(on, gap, now), rule)
    }

    /// Checks that video and AUX may start.
    pub(crate) fn require_ready(&self, board: &Board, now: Moment) -> Verdict {
        let limits = &board.limits;
        let is_ready = match limits.vdd_to_hpd {
            Some(_) => self.has_hpd,
            None => self.vdd.has_been(true, limits.vdd_to_video, now),
        };
        require(is_ready, Rule::VddToVideo)
    }

    /// Checks that video may stop.
    pub(crate) fn require_dark(&self, board: &Board, now: Moment) -> Verdict {
        let wait = board.limits.light_off_to_video_off;
        require(
            self.backlight.has_been(false, wait, now),
            Rule::BacklightOffToVideoOff,
        )
    }
}
