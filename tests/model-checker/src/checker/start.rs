// SPDX-License-Identifier: GPL-2.0

//! The states in which the driver finds the panel.

use super::{
    board::{Board, Rail},
    hardware::{Hardware, Misreport},
    pins::Signal,
    system::{Phase, System},
    world::World,
};
use crate::sequence::{
    line::{Line, LineState, PerLine},
    moment::Moment,
    StateMachine,
};

/// Every line that is on has only just gone on, which is the worst case for a minimum.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    JustSwitchedOff,
    /// VDD has been off for long enough, which its regulator guarantees.
    LongOff,
    /// VDD is off, but the panel's inputs are high.
    InputsHigh,
    Powered,
    Lit,
}

/// Returns every start that `board` can have.
pub(crate) fn all(board: &Board) -> Vec<World> {
    use {Line::*, Misreport::*, Start::*};

    let mut starts = vec![
        (JustSwitchedOff, None),
        (InputsHigh, None),
        (Powered, None),
        (Lit, None),
    ];
    if board.rail != Rail::AlwaysOn {
        starts.push((LongOff, None));
    }
    let misreports = [
        (JustSwitchedOff, VddSwitch, ReadsOn),
        (Powered, VddSwitch, ReadsOn),
        (Lit, VddSwitch, ReadsOn),
        (Lit, Backlight, ReadsOn),
        (Lit, LedEnable, ReadsOn),
        (Lit, Backlight, ReadsOff),
        (Lit, LedEnable, ReadsOff),
        (JustSwitchedOff, VddSupply, Unreadable),
        (Lit, VddSupply, Unreadable),
    ];
    for (start, line, misreport) in misreports {
        // The regulator core enables an always-on rail itself, after which it can be read.
        if board.has(line) && (misreport != Unreadable || board.rail != Rail::AlwaysOn) {
            starts.push((start, Some((line, misreport))));
        }
    }
    let world = |(start, misreport)| world(board, start, misreport);
    starts.into_iter().map(world).collect()
}

pub(crate) fn world(board: &Board, start: Start, misreport: Option<(Line, Misreport)>) -> World {
    let now = Moment(0);
    let mut hardware = Hardware {
        misreport,
        ..Hardware::default()
    };

    for line in board.wired(Line::ALL) {
        let on = match line {
            _ if misreport == Some((line, Misreport::ReadsOn)) => false,
            Line::VddSupply | Line::VddSwitch => matches!(start, Start::Powered | Start::Lit),
            Line::Vled => start == Start::Lit,
            Line::EdidSupply => false,
            _ => matches!(start, Start::InputsHigh | Start::Lit),
        };
        let on = on || hardware.others_hold(board, line);
        hardware.pins.set(board, line, on, now);
    }
    let on = board
        .wired(Line::VDD)
        .all(|line| hardware.pins.lines[line].on);
    let since = if start == Start::LongOff {
        Moment::LONG_AGO
    } else {
        now
    };
    hardware.pins.vdd = Signal { on, since };

    let mut found: PerLine<Option<LineState>> = PerLine::default();
    for line in board.wired(Line::ALL) {
        found[line] = Some(hardware.read(line).state);
    }
    // A panel may be showing something if no line of VDD or the backlight reads as off.
    let is_off = |line: &Line| matches!(found[*line], Some(LineState::Off | LineState::FoundOff));
    let has_splash = !Line::VDD.iter().chain(Line::BACKLIGHT).any(is_off);
    hardware.pins.video.set(has_splash, now);

    World {
        machine: StateMachine::new(&found, 1, start == Start::LongOff, now),
        timer: Some(now),
        hardware,
        system: System {
            phase: Phase::Probing,
            prepared: false,
            enabled: false,
            has_splash,
            brightness: 1,
            setting: false,
            is_user_blanked: false,
        },
        pwm_brightness: 1,
        has_failed: false,
        met_lasting_failure: false,
        broken_rule: None,
    }
}
