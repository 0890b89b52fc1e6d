// SPDX-License-Identifier: GPL-2.0

//! The hardware below the driver, which can fail and can report a wrong state.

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
const HPD_DELAY: Millis = Millis(80);

/// How a step fails.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub(crate) enum Failure {
    /// Once, doing nothing.
    Once,
    /// Once, although the line is switched, as when a regulator's parent fails.
    AfterSwitching,
    /// Every time, until it is repaired.
    Lasting,
}

/// What happens during one step.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Disturbance {
    Fails(Failure),
    /// Another consumer switches VDD's regulator at the end of a sleep.
    NeighbourSwitches,
    /// Another consumer switches VDD's regulator and switches it back, at the end of a sleep.
    NeighbourPulses,
    /// User space writes the brightness during a sleep.
    Brightness(u8),
    /// User space writes DCR or the self test during a sleep.
    TogglesSetting,
    /// A PWM reports that it takes the new setting only at the end of its period.
    FinishesPeriod,
}

impl Disturbance {
    pub(crate) fn failure(self) -> Option<Failure> {
        match self {
            Self::Fails(failure) => Some(failure),
            _ => None,
        }
    }
}

/// What a line reports until the driver first writes it.
#[derive(Clone, Copy, Eq, Hash, PartialEq)]
pub(crate) enum Misreport {
    /// The line reads as on, and is off.
    ReadsOn,
    /// The line reads as off, and is on.
    ReadsOff,
    Unreadable,
    /// A backlight that two panels share reads as the other panel's.
    ReadsOnByOthers,
}

/// A step, without its times.
#[derive(Clone, Copy, Eq, Hash, PartialEq)]
pub(crate) enum Operation {
    Read(Line),
    Switch(Line, bool),
    WaitForHpd,
    Sleep,
}

impl Operation {
    pub(crate) fn of(step: Step) -> Option<Self> {
        match step {
            Step::Read(line) => Some(Self::Read(line)),
            Step::Switch { line, on } => Some(Self::Switch(line, on)),
            Step::WaitForHpd { .. } => Some(Self::WaitForHpd),
            Step::Sleep { .. } => Some(Self::Sleep),
            Step::Done { .. } => None,
        }
    }

    /// Returns what can happen during this operation.
    pub(crate) fn disturbances(self, board: &Board) -> &'static [Disturbance] {
        use {Disturbance::*, Failure::*};

        match self {
            // A regulator that cannot be read is one of the starts.
            Self::Read(line) if is_regulator(line) => &[],
            Self::Read(_) => &[Fails(Once)],
            Self::WaitForHpd => &[Fails(Once), Fails(Lasting)],
            Self::Switch(..) => &[Fails(Once), Fails(AfterSwitching), Fails(Lasting)],
            Self::Sleep if board.rail == Rail::Shared => &[NeighbourSwitches, NeighbourPulses],
            Self::Sleep if board.has(Line::Pwm) => &[Brightness(0), Brightness(3)],
            Self::Sleep if board.has(Line::Dcr) || board.has(Line::SelfTest) => &[TogglesSetting],
            Self::Sleep => &[],
        }
    }
}

#[derive(Clone, Default, Eq, Hash, PartialEq)]
pub(crate) struct Hardware {
    pub(crate) pins: Pins,
    /// The driver's references on the regulators. The regulator core keeps them in hibernation.
    pub(crate) held: PerLine<bool>,
    pub(crate) neighbour_holds: bool,
    pub(crate) misreport: Option<(Line, Misreport)>,
    /// What fails every time.
    pub(crate) broken: Option<Operation>,
    /// The line that has failed to go off, until it goes off.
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

    /// The bootloader left VLED on and the driver has no reference, so it cannot switch VLED off.
    pub(crate) fn is_vled_out_of_reach(&self) -> bool {
        self.pins.lines[Line::Vled].on && !self.held[Line::Vled]
    }

    pub(crate) fn misreport_of(&self, line: Line) -> Option<Misreport> {
        self.misreport.filter(|it| it.0 == line).map(|it| it.1)
    }

    pub(crate) fn switch_neighbour(&mut self, board: &Board, now: Moment) {
        self.neighbour_holds ^= true;
        let on = self.neighbour_holds || self.held[Line::VddSupply];
        self.pins.set(board, Line::VddSupply, on, now);
    }

    pub(crate) fn read(&self, line: Line) -> Reading {
        let signal = self.pins.lines[line];
        let state = match self.misreport_of(line) {
            Some(Misreport::Unreadable) => LineState::Unknown,
            Some(Misreport::ReadsOnByOthers) => LineState::OnByOthers,
            Some(Misreport::ReadsOn) => LineState::FoundOn,
            Some(Misreport::ReadsOff) => LineState::FoundOff,
            None if self.held[line] => LineState::On,
            None if is_regulator(line) && signal.on => LineState::OnByOthers,
            None if is_regulator(line) => LineState::Off,
            None if signal.on => LineState::FoundOn,
            None => LineState::FoundOff,
        };
        // The regulator core reports the edges that it makes. A GPIO does not.
        let reports_edge = line == Line::VddSupply && state != LineState::On;
        Reading {
            state,
            changed_at: reports_edge.then_some(signal.since),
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
        self.misreport = self.misreport.filter(|it| it.0 != line);

        // The regulator core does nothing for a consumer whose request has not changed.
        if !is_regulator(line) || self.held[line] != on {
            self.held[line] = on && is_regulator(line);
            let level = on || self.others_hold(board, line);
            self.pins.drive(board, (line, level), self.stuck, now)?;
        }
        let reading = match is_regulator(line) {
            true => self.read(line),
            false => LineState::of(on).into(),
        };
        Ok(failure.is_none().then_some(reading))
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
            true => (true, now.max(vdd.since + HPD_DELAY)),
            false => (false, now + Millis(board.limits.vdd_to_hpd.unwrap_or(0))),
        }
    }
}
