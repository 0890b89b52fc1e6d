// SPDX-License-Identifier: GPL-2.0

//! The states in which the bootloader leaves the panel.

use super::{
    board::{Board, Rail},
    hardware::Hardware,
    pins::Signal,
    system::{Phase, System},
    world::World,
};
use crate::sequence::{
    line::{Line, LineState, PerLine},
    moment::Moment,
    StateMachine,
};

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
    use Start::*;

    let plain = [JustSwitchedOff, InputsHigh, Powered, Lit];
    let mut starts = plain.map(|start| world(board, start, None)).to_vec();
    if board.rail != Rail::AlwaysOn {
        starts.push(world(board, LongOff, None));
    }
    if board.has(Line::VddSwitch) {
        let floating = [
            (JustSwitchedOff, false),
            (Powered, false),
            (Powered, true),
            (Lit, true),
        ];
        starts.extend(floating.map(|(start, is_on)| world(board, start, Some(is_on))));
    }
    starts
}

/// With `floats_at`, the switch is an input that reads as on, and really is so or not.
pub(crate) fn world(board: &Board, start: Start, floats_at: Option<bool>) -> World {
    let now = Moment(0);
    let since = match start {
        Start::Lit | Start::LongOff => Moment::LONG_AGO,
        _ => now,
    };
    let mut hardware = Hardware {
        is_floating: floats_at.is_some(),
        ..Hardware::default()
    };

    for line in board.wired(Line::ALL) {
        let on = match line {
            Line::VddSwitch if floats_at.is_some() => floats_at == Some(true),
            Line::VddSupply | Line::VddSwitch => matches!(start, Start::Powered | Start::Lit),
            Line::Vled => start == Start::Lit,
            Line::EdidSupply => false,
            _ => matches!(start, Start::InputsHigh | Start::Lit),
        };
        let on = on || hardware.others_hold(board, line);
        let since = if on { Moment::LONG_AGO } else { since };
        hardware.pins.set(board, line, on, since);
    }
    let on = board
        .wired(Line::VDD)
        .all(|line| hardware.pins.lines[line].on);
    let is_settled = on && (hardware.pins.is_lit(board) || !board.has(Line::VddSupply));
    let since = if is_settled { Moment::LONG_AGO } else { since };
    hardware.pins.vdd = Signal { on, since };

    let mut found: PerLine<Option<LineState>> = PerLine::default();
    for line in board.wired(Line::ALL) {
        found[line] = Some(hardware.read(line).state);
    }
    // A panel is showing something if it is powered and its backlight is not seen to be off.
    let mut lines = Line::VDD.iter().chain(Line::BACKLIGHT);
    let has_splash = !lines.any(|&line| found[line] == Some(LineState::Off));
    hardware.pins.video.on = has_splash;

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
