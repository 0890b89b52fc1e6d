// SPDX-License-Identifier: GPL-2.0

//! The hardware below the driver, which can fail.

use super::{
    board::{Board, Rail},
    pins::Pins,
    rule::Rule,
};
use crate::{
    datasheet::units::Millis,
    sequence::{
        line::{Line, LineState, PerLine, Reading},
        moment::Moment,
        step::Step,
    },
};

/// When the panel raises HPD.
const HPD_MS: u16 = 80;

/// How a step fails.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub(crate) enum Failure {
    /// Once, doing nothing.
    Once,
    /// Once, though the line moves, as when a regulator's parent fails.
    AfterMoving,
    /// Every time, until it is repaired.
    Lasting,
}

/// A step, without its times.
#[derive(Clone, Copy, Eq, Hash, PartialEq)]
pub(crate) enum Operation {
    Read(Line),
    Switch(Line, bool),
    Hpd,
}

impl Operation {
    pub(crate) fn of(step: Step) -> Option<Self> {
        match step {
            Step::Read(line) => Some(Self::Read(line)),
            Step::Switch { line, on } => Some(Self::Switch(line, on)),
            Step::WaitForHpd { .. } => Some(Self::Hpd),
            Step::Sleep { .. } | Step::Done { .. } => None,
        }
    }
}

#[derive(Clone, Default, Eq, Hash, PartialEq)]
pub(crate) struct Hardware {
    pub(crate) pins: Pins,
    /// The driver's references on the regulators, which the regulator core remembers through hibernation.
    pub(crate) held: PerLine<bool>,
    pub(crate) neighbour_holds: bool,
    /// The switch is an input that reads as on, whatever it really is.
    pub(crate) is_floating: bool,
    /// What fails every time.
    pub(crate) broken: Option<Operation>,
    /// The line that has failed to go off, until it does.
    pub(crate) stuck: Option<Line>,
}

pub(crate) fn is_regulator(line: Line) -> bool {
    matches!(line, Line::VddSupply | Line::Vled | Line::EdidSupply)
}

impl Hardware {
    pub(crate) fn others_hold(&self, board: &Board, line: Line) -> bool {
        line == Line::VddSupply && (board.rail == Rail::AlwaysOn || self.neighbour_holds)
    }

    /// Returns whether the driver is keeping `line` on.
    pub(crate) fn is_ours(&self, line: Line) -> bool {
        self.pins.lines[line].on && (self.held[line] || !is_regulator(line))
    }

    /// The bootloader left VLED on and taking hold of it failed, so only the core can cut it.
    pub(crate) fn is_vled_out_of_reach(&self) -> bool {
        self.pins.lines[Line::Vled].on && !self.held[Line::Vled]
    }

    pub(crate) fn read(&self, line: Line) -> Reading {
        let signal = self.pins.lines[line];
        let state = match line {
            Line::VddSwitch if self.is_floating => LineState::Unknown,
            _ if self.held[line] => LineState::On,
            _ if is_regulator(line) && signal.on => LineState::OnByOthers,
            _ => LineState::of(signal.on),
        };
        // The regulator core gives notice of its edges; a plain pin does not.
        match line {
            Line::VddSupply if state != LineState::On => Reading {
                state,
                changed_at: Some(signal.since),
            },
            _ => state.into(),
        }
    }

    pub(crate) fn switch(
        &mut self,
        board: &Board,
        (line, on): (Line, bool),
        failure: Option<Failure>,
        now: Moment,
    ) -> Result<Option<Reading>, Rule> {
        if matches!(failure, Some(Failure::Once | Failure::Lasting)) {
            self.stuck = Some(line).filter(|_| !on).or(self.stuck);
            return Ok(None);
        }
        self.stuck = self.stuck.filter(|&stuck| stuck != line);
        self.is_floating &= line != Line::VddSwitch;

        // The regulator core does nothing for a consumer that is already as it asks to be.
        if !is_regulator(line) || self.held[line] != on {
            self.held[line] = on && is_regulator(line);
            let level = on || self.others_hold(board, line);
            self.pins.drive(board, (line, level), self.stuck, now)?;
        }
        Ok(failure.is_none().then(|| self.read(line)))
    }

    /// Returns whether HPD came, and when the wait ended.
    pub(crate) fn wait_for_hpd(
        &mut self,
        board: &Board,
        fails: bool,
        now: Moment,
    ) -> (bool, Moment) {
        let vdd = self.pins.vdd;
        self.pins.has_hpd = vdd.on && !fails;
        match self.pins.has_hpd {
            true => (true, now.max(vdd.since + Millis(HPD_MS))),
            false => (false, now + Millis(board.limits.vdd_to_hpd.unwrap_or(0))),
        }
    }
}
