// SPDX-License-Identifier: GPL-2.0

//! Keeps the one power cycle that the diagram shows.

use std::collections::VecDeque;

use crate::model::sample::Plateau;
use crate::model::time::Nanos;
use crate::model::wiring::Role;

/// More would not be legible, and a cycle can last for the whole capture.
const MOST_STEPS: usize = 48;
const MOST_MARKS: usize = 48;
const MOST_PLATEAUS: usize = 8;

/// A judged interval, or a failure at one moment.
pub(crate) struct Mark {
    pub(crate) id: String,
    pub(crate) start: Option<Nanos>,
    pub(crate) end: Nanos,
    pub(crate) value: Option<f64>,
    pub(crate) is_bound: bool,
    pub(crate) failure: Option<String>,
}

#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(crate) time: Nanos,
    pub(crate) role: Role,
    pub(crate) level: Option<bool>,
}

/// From one rise of VDD to the next, so that it includes the off time.
#[derive(Default)]
pub(crate) struct Cycle {
    /// Each role's level before the first step.
    pub(crate) initial: [Option<bool>; Role::COUNT],
    pub(crate) steps: VecDeque<Step>,
    pub(crate) marks: Vec<Mark>,
    pub(crate) plateaus: Vec<(Role, Plateau)>,
    pub(crate) is_cut: bool,
}

impl Cycle {
    pub(crate) fn has_failure(&self) -> bool {
        self.marks.iter().any(|mark| mark.failure.is_some())
    }

    /// Whether it shows VDD rising, the light coming on and VDD falling.
    fn is_full(&self) -> bool {
        let has = |role, level| {
            self.steps
                .iter()
                .any(|s| s.role == role && s.level == Some(level))
        };
        self.initial[Role::Vdd.index()] == Some(false)
            && has(Role::BacklightLit, true)
            && has(Role::Vdd, false)
    }

    /// Of cycles that rank the same, the first is drawn.
    fn rank(&self) -> (bool, bool, usize) {
        match (self.has_failure(), self.is_full()) {
            (true, _) => (true, true, 0),
            (false, _) if !self.plateaus.is_empty() => (false, true, 1),
            (false, true) => (false, true, 0),
            (false, false) => (false, false, self.marks.len()),
        }
    }

    /// A long cycle loses its start until it has a failure to show, and its end after that.
    fn push(&mut self, step: Step) {
        if self.steps.len() == MOST_STEPS {
            self.is_cut = true;
            if self.has_failure() {
                return;
            }
            if let Some(oldest) = self.steps.pop_front() {
                self.initial[oldest.role.index()] = oldest.level;
                self.plateaus
                    .retain(|(_, plateau)| plateau.from > oldest.time);
                self.marks.retain(|mark| mark.start > Some(oldest.time));
            }
        }
        self.steps.push_back(step);
    }
}

#[derive(Default)]
pub(crate) struct Recorder {
    levels: [Option<bool>; Role::COUNT],
    current: Cycle,
    best: Option<Cycle>,
}

impl Recorder {
    pub(crate) fn change(&mut self, time: Nanos, role: Role, level: Option<bool>) {
        let step = Step { time, role, level };
        if role == Role::Vdd && level == Some(true) && self.levels[role.index()] == Some(false) {
            self.current.push(step);
            self.close_cycle();
        }
        // This derived role is never drawn.
        if role != Role::BacklightActive {
            self.current.push(step);
        }
        self.levels[role.index()] = level;
    }

    pub(crate) fn mark(&mut self, mark: Mark) {
        let cycle = &mut self.current;
        let is_first_failure = mark.failure.is_some() && !cycle.has_failure();
        // A wrong duty cycle fails again on every reading.
        let is_repeat = cycle
            .marks
            .iter()
            .any(|old| old.start.is_none() && old.id == mark.id);
        let has_room = cycle.marks.len() < MOST_MARKS && !(cycle.is_cut && cycle.has_failure());
        if is_first_failure || (has_room && !is_repeat) {
            cycle.marks.push(mark);
        }
    }

    pub(crate) fn plateau(&mut self, role: Role, plateau: Plateau) {
        if self.current.plateaus.len() < MOST_PLATEAUS {
            self.current.plateaus.push((role, plateau));
        }
    }

    fn close_cycle(&mut self) {
        let next = Cycle {
            initial: self.levels,
            ..Cycle::default()
        };
        let closed = std::mem::replace(&mut self.current, next);
        if self
            .best
            .as_ref()
            .is_none_or(|best| closed.rank() > best.rank())
        {
            self.best = Some(closed);
        }
    }

    pub(crate) fn finish(mut self) -> Cycle {
        self.close_cycle();
        self.best.unwrap_or_default()
    }
}
