// SPDX-License-Identifier: GPL-2.0

//! What the runner would find and do: the steps, performed on hardware that can fail.

use crate::{
    board::{Board, Rail},
    judge::{Pins, Rule},
    sequence::{
        known::Reading,
        line::{Level, Line, PerLine},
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
    /// Every time, until it is mended.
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
            Step::Switch(line, on) => Some(Self::Switch(line, on)),
            Step::AwaitHpd(_) => Some(Self::Hpd),
            Step::Wait(_) | Step::Rest(_) => None,
        }
    }
}

#[derive(Clone, Default, Eq, Hash, PartialEq)]
pub(crate) struct Hardware {
    pub(crate) pins: Pins,
    /// Our holds on the regulators, which the regulator core remembers through hibernation.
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
    matches!(line, Line::Supply | Line::Vled | Line::EdidSupply)
}

impl Hardware {
    pub(crate) fn others_hold(&self, board: &Board, line: Line) -> bool {
        line == Line::Supply && (board.rail == Rail::AlwaysOn || self.neighbour_holds)
    }

    /// Returns whether it is we who have `line` on.
    pub(crate) fn is_ours(&self, line: Line) -> bool {
        self.pins.lines[line].on && (self.held[line] || !is_regulator(line))
    }

    /// The bootloader left VLED on and taking hold of it failed, so only the core can cut it.
    pub(crate) fn is_vled_out_of_reach(&self) -> bool {
        self.pins.lines[Line::Vled].on && !self.held[Line::Vled]
    }

    pub(crate) fn read(&self, line: Line) -> Reading {
        let signal = self.pins.lines[line];
        let level = match line {
            Line::Switch if self.is_floating => Level::Unknown,
            _ if self.held[line] => Level::On,
            _ if is_regulator(line) && signal.on => Level::Borrowed,
            _ => Level::of(signal.on),
        };
        // The regulator core gives notice of its edges; a plain pin does not.
        match line {
            Line::Supply if level != Level::On => Reading {
                level,
                edge: signal.since,
            },
            _ => level.into(),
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
        self.is_floating &= line != Line::Switch;

        // The regulator core does nothing for a consumer that is already as it asks to be.
        if !is_regulator(line) || self.held[line] != on {
            self.held[line] = on && is_regulator(line);
            let level = on || self.others_hold(board, line);
            self.pins.drive(board, (line, level), self.stuck, now)?;
        }
        Ok(failure.is_none().then(|| self.read(line)))
    }

    /// Returns whether HPD came, and when the wait ended.
    pub(crate) fn await_hpd(&mut self, board: &Board, fails: bool, now: Moment) -> (bool, Moment) {
        let vdd = self.pins.vdd;
        self.pins.has_hpd = vdd.on && !fails;
        match self.pins.has_hpd {
            true => (true, now.max(vdd.since.plus_ms(HPD_MS))),
            false => (false, now.plus_ms(board.limits.vdd_to_hpd.unwrap_or(0))),
        }
    }
}
