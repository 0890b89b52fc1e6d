// SPDX-License-Identifier: GPL-2.0

//! Follows each role's level, which may be unknown, through the wires' samples.

use crate::model::time::{Edge, Nanos};
use crate::model::wiring::{Role, Wiring};

/// A role has a new level. `None` is unknown.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) role: Role,
    pub(super) level: Option<bool>,
    pub(super) edge: Edge,
    /// When a supply in volts passes 10 %. `edge` is when it passes 90 %.
    pub(super) at_10_percent: Option<Edge>,
}

#[derive(Clone, Copy, Default)]
struct WireLevel {
    level: Option<bool>,
    is_driven: bool,
    last_poll: Option<Nanos>,
}

#[derive(Clone, Copy, Default)]
struct RoleLevel {
    level: Option<bool>,
    /// The last known level that it left, and when.
    left: Option<(bool, Nanos)>,
    edge: Option<Edge>,
}

pub(super) struct Levels<'a> {
    wiring: &'a Wiring,
    is_inside_video: bool,
    wires: Vec<WireLevel>,
    roles: [RoleLevel; Role::COUNT],
}

/// `decisive` if any level is; otherwise its opposite, provided that none is unknown.
fn combine(levels: impl Iterator<Item = Option<bool>>, decisive: bool) -> Option<bool> {
    levels
        .reduce(|a, b| match a == Some(decisive) || b == Some(decisive) {
            true => Some(decisive),
            false => a.and(b),
        })
        .flatten()
}

impl<'a> Levels<'a> {
    pub(super) fn new(wiring: &'a Wiring, is_inside_video: bool) -> Self {
        Self {
            wiring,
            is_inside_video,
            wires: vec![WireLevel::default(); wiring.wires.len()],
            roles: [RoleLevel::default(); Role::COUNT],
        }
    }

    pub(super) fn of(&self, role: Role) -> Option<bool> {
        self.roles[role.index()].level
    }

    pub(super) fn is_driven(&self, wire: usize) -> bool {
        self.wires[wire].is_driven
    }

    /// When a role took its level.
    pub(super) fn edge(&self, role: Role) -> Option<Edge> {
        self.roles[role.index()].edge
    }

    pub(super) fn drive(&mut self, wire: usize, level: Option<bool>, edge: Edge) -> Vec<Change> {
        self.wires[wire].is_driven = true;
        self.set(wire, level, edge)
    }

    pub(super) fn poll(&mut self, wire: usize, level: bool, time: Nanos) -> Vec<Change> {
        let previous = self.wires[wire].last_poll.replace(time);
        self.set(
            wire,
            Some(level),
            Edge::between(previous.unwrap_or(time), time),
        )
    }

    /// Makes the level of a wire that is only ever polled unknown again.
    pub(super) fn forget_poll(&mut self, wire: usize, time: Nanos) -> Vec<Change> {
        match self.is_driven(wire) {
            true => Vec::new(),
            false => self.set(wire, None, Edge::at(time)),
        }
    }

    fn set(&mut self, wire: usize, level: Option<bool>, edge: Edge) -> Vec<Change> {
        if std::mem::replace(&mut self.wires[wire].level, level) == level {
            return Vec::new();
        }
        let role = self.wiring.wires[wire].role;
        let lights = &Role::BACKLIGHT_SIGNALS;
        let levels = [
            (role, self.all_on(&[role])),
            (Role::BacklightLit, self.all_on(lights)),
            (Role::BacklightActive, self.backlight_active()),
        ];

        let mut changes = Vec::new();
        for (role, level) in levels {
            let state = &mut self.roles[role.index()];
            let before = std::mem::replace(&mut state.level, level);
            if before == level {
                continue;
            }
            state.left = before.map(|before| (before, edge.start())).or(state.left);
            let opposite = state.left.filter(|&(left, _)| Some(!left) == level);
            // After an unknown level, the edge can be anywhere in the unknown time.
            let earliest = opposite.map(|(_, until)| until);
            let edge = Edge {
                earliest,
                is_bound: edge.is_bound || earliest != edge.earliest,
                ..edge
            };
            state.edge = Some(edge);
            changes.push(Change {
                role,
                level,
                edge,
                at_10_percent: None,
            });
        }
        changes
    }

    fn backlight_active(&self) -> Option<bool> {
        if !self.is_inside_video {
            return self.all_on(&Role::BACKLIGHT_SIGNALS);
        }
        let wired = Role::BACKLIGHT_SIGNALS
            .into_iter()
            .filter(|&role| self.wiring.has(role));
        combine(wired.map(|role| self.all_on(&[role])), true)
    }

    fn all_on(&self, roles: &[Role]) -> Option<bool> {
        let wires = self.wiring.wires.iter().zip(&self.wires);
        let chosen = wires.filter(|(wire, _)| roles.contains(&wire.role));
        combine(chosen.map(|(_, state)| state.level), false)
    }
}
