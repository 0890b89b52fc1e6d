// SPDX-License-Identifier: GPL-2.0

//! The pins as they really are, and the rules that each edge of the driver's has to keep.

use crate::{
    board::Board,
    sequence::{
        line::{Line, PerLine},
        moment::Moment,
    },
};

/// What can go wrong.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub(crate) enum Rule {
    OffTime,
    VddToVideo,
    VideoToLight,
    StepUp,
    StepDown,
    LightOffToVideoOff,
    VideoOffToVddOff,
    InputWhileUnpowered,
    VddCutUnderVideo,
    /// Light is wanted, nothing is failing, and there is none.
    NotLit,
    /// The light or VDD is on for nobody, and nothing will turn it off.
    NotOff,
    /// Power is asked for, nothing is failing, and it is refused.
    NotPowered,
    /// Work is left for a time when the pins' providers may be suspended.
    TimerWhileAsleep,
    Endless,
}

pub(crate) type Verdict = Result<(), Rule>;

pub(crate) fn require(holds: bool, rule: Rule) -> Verdict {
    holds.then_some(()).ok_or(rule)
}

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
        self.on == on && self.since.plus_ms(millis) <= now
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
    /// On while all of the light's lines are, or any on a panel that counts them so.
    pub(crate) light: Signal,
    /// On for as long as the display is bound to keep it running. It may start in the future.
    pub(crate) video: Signal,
    pub(crate) has_hpd: bool,
}

impl Pins {
    /// Moves a line, whoever does it.
    pub(crate) fn set(&mut self, board: &Board, line: Line, on: bool, now: Moment) {
        self.lines[line].set(on, now);
        let is_on = |line| self.lines[line].on;

        let vdd = board.wired(Line::VDD).all(is_on);
        let light = match &board.limits.leds {
            Some(leds) if leds.inside_video => board.wired(Line::LIGHT).any(is_on),
            _ => self.is_lit(board),
        };
        self.vdd.set(vdd, now);
        self.light.set(light, now);
        self.has_hpd &= vdd;
    }

    pub(crate) fn is_lit(&self, board: &Board) -> bool {
        let mut lines = board.wired(Line::LIGHT).peekable();
        lines.peek().is_some() && lines.all(|line| self.lines[line].on)
    }

    /// Moves a line for the driver, and judges that. A `stuck` line cannot be held to its spacing.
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
        if self.light.on && !was.light.on {
            let has_video = self.video.has_been(true, limits.video_to_light, now);
            require(has_video, Rule::VideoToLight)?;
        }

        let Some(leds) = &limits.leds else {
            return Ok(());
        };
        let (other, gap, rule) = match (line, on) {
            (Line::Pwm, true) => (Line::Vled, leds.vled_to_pwm, Rule::StepUp),
            (Line::LedEnable, true) => (Line::Pwm, leds.pwm_to_led_en, Rule::StepUp),
            (Line::Pwm, false) => (Line::LedEnable, leds.led_en_off_to_pwm_off, Rule::StepDown),
            (Line::Vled, false) => (Line::Pwm, leds.pwm_off_to_vled_off, Rule::StepDown),
            _ => return Ok(()),
        };
        let is_excused = !board.has(other) || (!on && stuck == Some(other));
        require(is_excused || self.lines[other].has_been(on, gap, now), rule)
    }

    /// Judges the driver's word that video and AUX may start.
    pub(crate) fn require_ready(&self, board: &Board, now: Moment) -> Verdict {
        let limits = &board.limits;
        let is_ready = match limits.vdd_to_hpd {
            Some(_) => self.has_hpd,
            None => self.vdd.has_been(true, limits.vdd_to_video, now),
        };
        require(is_ready, Rule::VddToVideo)
    }

    /// Judges the driver's word that video may stop.
    pub(crate) fn require_dark(&self, board: &Board, now: Moment) -> Verdict {
        let wait = board.limits.light_off_to_video_off;
        require(
            self.light.has_been(false, wait, now),
            Rule::LightOffToVideoOff,
        )
    }
}
