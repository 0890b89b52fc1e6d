// SPDX-License-Identifier: GPL-2.0

//! One board's states as a graph: the starts, and the calls that lead from each state.

use super::{
    board::Board,
    fault,
    hardware::{is_regulator, Failure, Operation},
    rounding, start,
    system::{Call, Phase},
    world::{Run, World},
};
use crate::sequence::line::Line;
use stateright::{Model, Property};

pub(crate) const KEEPS_THE_RULES: &str = "keeps the rules";
pub(crate) const SHOWS_A_PICTURE: &str = "shows a picture";

/// A call, and which of its operations fails how.
pub(crate) type Action = (Call, Option<(usize, Failure)>);

pub(crate) struct Space {
    pub(crate) board: Board,
    /// The fault that is switched on in the copy of `sequence/`.
    pub(crate) fault: Option<usize>,
}

impl Space {
    fn run(&self, world: &World, (call, failure): Action) -> Run<'_> {
        // stateright calls the model from threads of its own.
        fault::activate(self.fault);
        Run::of(&self.board, world, call, failure)
    }
}

impl Model for Space {
    type State = World;
    type Action = Action;

    fn init_states(&self) -> Vec<World> {
        fault::activate(self.fault);
        start::all(&self.board)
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
            Property::sometimes(SHOWS_A_PICTURE, |space: &Self, world: &World| {
                let mut lines = space.board.wired(Line::BACKLIGHT);
                let pins = &world.hardware.pins;
                !world.system.has_splash && pins.video.on && lines.all(|it| pins.lines[it].on)
            }),
        ]
    }
}
