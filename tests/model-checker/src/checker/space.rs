// SPDX-License-Identifier: GPL-2.0

//! One board's states as a graph: the starts, and the calls that lead from each state.

use super::{
    board::Board,
    fault,
    hardware::Disturbance,
    rounding,
    rule::Rule,
    start,
    system::{Call, Phase},
    world::{Run, World},
};
use crate::sequence::{line::Line, moment::Moment};
use stateright::{Model, Property};

pub(crate) const KEEPS_THE_RULES: &str = "keeps the rules";
pub(crate) const SHOWS_A_PICTURE: &str = "shows a picture";

/// A call, and which of its operations is disturbed in which way.
pub(crate) type Action = (Call, Option<(usize, Disturbance)>);

pub(crate) struct Space {
    pub(crate) board: Board,
    /// The fault that is switched on in the copy of `sequence/`.
    pub(crate) fault: Option<usize>,
    /// The only rule that is reported, or `None` for all of them.
    pub(crate) rule: Option<Rule>,
}

impl Space {
    fn run(&self, world: &World, (call, disturbance): Action) -> Run<'_> {
        // stateright calls the model from threads of its own.
        fault::activate(self.fault);
        Run::of(&self.board, world, Moment(0), call, disturbance)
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
            let operations = self.run(world, (call, None)).operations;
            for (index, (_, operation)) in operations.into_iter().enumerate() {
                let disturbances = operation.disturbances(&self.board).iter();
                actions.extend(disturbances.map(|&it| (call, Some((index, it)))));
            }
        }
    }

    fn next_state(&self, world: &World, action: Action) -> Option<World> {
        let Run { mut world, now, .. } = self.run(world, action);
        rounding::round(&self.board, &mut world, now);
        let is_needed = match world.broken_rule {
            Some(broken) => self.rule.is_none_or(|rule| rule == broken),
            // Nothing follows an unbind.
            None => world.system.phase != Phase::Unbound,
        };
        is_needed.then_some(world)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![
            Property::always(KEEPS_THE_RULES, |_, world: &World| {
                world.broken_rule.is_none()
            }),
            Property::sometimes(SHOWS_A_PICTURE, |space: &Self, world: &World| {
                let mut lines = space.board.wired(Line::BACKLIGHT);
                let pins = &world.hardware.pins;
                let is_lit = pins.video.on && lines.all(|it| pins.lines[it].on);
                // stateright stops at the first broken rule only if this holds in the same state.
                (is_lit && !world.system.has_splash) || world.broken_rule.is_some()
            }),
        ]
    }
}
