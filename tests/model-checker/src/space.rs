// SPDX-License-Identifier: GPL-2.0

//! One board's states as a graph: where it starts, and what leads on.

use crate::{
    board::{Board, Rail},
    hardware::{is_regulator, Failure, Hardware, Operation},
    judge::Signal,
    rounding,
    sequence::{
        line::{Level, Line, PerLine},
        moment::Moment,
        Machine,
    },
    system::{Call, Phase, System},
    world::{Planner, Run, World},
};
use stateright::{Model, Property};

pub(crate) const KEEPS_THE_RULES: &str = "keeps the rules";

/// A call, and which of its operations fails how.
pub(crate) type Action = (Call, Option<(usize, Failure)>);

pub(crate) struct Space {
    pub(crate) board: Board,
    pub(crate) planner: Planner,
}

/// How the bootloader leaves the panel.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    JustCut,
    /// Off for long enough, as the regulator vouches.
    Vouched,
    /// Off, but with its inputs high.
    InputsHigh,
    Powered,
    Lit,
}

impl Space {
    /// With `floats_at`, the switch is an input that reads as on, and really is so or not.
    fn start(&self, start: Start, floats_at: Option<bool>) -> World {
        let (board, now) = (&self.board, Moment(0));
        let since = match start {
            Start::Lit | Start::Vouched => Moment::LONG_AGO,
            _ => now,
        };
        let mut hardware = Hardware {
            is_floating: floats_at.is_some(),
            ..Hardware::default()
        };

        for line in board.wired(Line::ALL) {
            let on = match line {
                Line::Switch if floats_at.is_some() => floats_at == Some(true),
                Line::Supply | Line::Switch => matches!(start, Start::Powered | Start::Lit),
                Line::Vled | Line::EdidSupply => start == Start::Lit && line == Line::Vled,
                _ => matches!(start, Start::InputsHigh | Start::Lit),
            };
            let on = on || hardware.others_hold(board, line);
            hardware
                .pins
                .set(board, line, on, if on { Moment::LONG_AGO } else { since });
        }
        let on = board
            .wired(Line::VDD)
            .all(|line| hardware.pins.lines[line].on);
        let is_settled = on && (hardware.pins.is_lit(board) || !board.has(Line::Supply));
        let since = if is_settled { Moment::LONG_AGO } else { since };
        hardware.pins.vdd = Signal { on, since };

        let mut found: PerLine<Option<Level>> = PerLine::default();
        for line in board.wired(Line::ALL) {
            found[line] = Some(hardware.read(line).level);
        }
        // A panel that is powered, and whose light is not seen to be out, is showing something.
        let has_splash = !Line::ALL[..6]
            .iter()
            .any(|&it| found[it] == Some(Level::Off));
        hardware.pins.video.on = has_splash;

        World {
            machine: Machine::new(&found, 1, start == Start::Vouched, now),
            timer: Some(now),
            hardware,
            system: System {
                phase: Phase::Probing,
                prepared: false,
                enabled: false,
                has_splash,
                brightness: 1,
                extra: false,
                is_user_blanked: false,
            },
            shown: 1,
            has_failed: false,
            was_hindered: false,
            broken_rule: None,
        }
    }

    fn run(&self, world: &World, (call, failure): Action) -> Run<'_> {
        Run::of((&self.board, self.planner), world, call, failure)
    }
}

impl Model for Space {
    type State = World;
    type Action = Action;

    fn init_states(&self) -> Vec<World> {
        use Start::*;

        let mut starts = [JustCut, InputsHigh, Powered, Lit]
            .map(|start| self.start(start, None))
            .to_vec();
        if self.board.rail != Rail::AlwaysOn {
            starts.push(self.start(Vouched, None));
        }
        if self.board.has(Line::Switch) {
            let floating = [
                (JustCut, false),
                (Powered, false),
                (Powered, true),
                (Lit, true),
            ];
            starts.extend(floating.map(|(start, is_on)| self.start(start, Some(is_on))));
        }
        starts
    }

    fn actions(&self, world: &World, actions: &mut Vec<Action>) {
        if world.broken_rule.is_some() {
            return;
        }
        let is_broken = world.hardware.broken.is_some();
        for call in world.system.calls(&self.board, is_broken) {
            actions.push((call, None));
            // One failure at a time, and any number of them one after another.
            if world.has_failed {
                continue;
            }
            for (index, operation) in self.run(world, (call, None)).operations.iter().enumerate() {
                let failures: &[Failure] = match operation {
                    // A regulator that cannot tell its state is read as off, which is no failure.
                    Operation::Read(line) if is_regulator(*line) => &[],
                    Operation::Read(_) => &[Failure::Once],
                    Operation::Hpd => &[Failure::Once, Failure::Lasting],
                    Operation::Switch(..) => {
                        &[Failure::Once, Failure::AfterMoving, Failure::Lasting]
                    }
                };
                actions.extend(failures.iter().map(|&it| (call, Some((index, it)))));
            }
        }
    }

    fn next_state(&self, world: &World, action: Action) -> Option<World> {
        let Run { mut world, now, .. } = self.run(world, action);
        rounding::round(&self.board, &mut world, now);
        // Nothing follows an unbind, so there is no need to keep what it leaves.
        (world.system.phase != Phase::Unbound || world.broken_rule.is_some()).then_some(world)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![
            Property::always(KEEPS_THE_RULES, |_, world: &World| {
                world.broken_rule.is_none()
            }),
            Property::sometimes("lights", |space: &Self, world: &World| {
                let mut lines = space.board.wired(Line::LIGHT);
                let pins = &world.hardware.pins;
                !world.system.has_splash && pins.video.on && lines.all(|it| pins.lines[it].on)
            }),
        ]
    }
}
