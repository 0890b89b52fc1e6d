// SPDX-License-Identifier: GPL-2.0

//! The steps between the pins of the panel's own LED driver.

use super::levels::{Change, Levels};
use super::results::Results;
use crate::limits::checks::{
    LED_EN_OFF_TO_PWM_OFF, LED_EN_OFF_TO_VLED_OFF, PWM_OFF_TO_VLED_OFF, PWM_TO_LED_EN,
    VLED_TO_LED_EN, VLED_TO_PWM,
};
use crate::model::time::{Edge, Nanos};
use crate::model::wiring::Role;

/// Two neighbouring pins. The outer one comes on first and goes off last.
pub(super) struct Step {
    outer: Role,
    inner: Role,
    up: &'static str,
    down: &'static str,
    /// The outer pin is on, and the inner one has yet to follow.
    outer_on: Option<Edge>,
    /// The inner pin is off, and the outer one has yet to follow.
    inner_off: Option<Edge>,
}

impl Step {
    pub(super) fn new(outer: Role, inner: Role) -> Self {
        let (up, down) = match (outer, inner) {
            (Role::Vled, Role::Pwm) => (VLED_TO_PWM, PWM_OFF_TO_VLED_OFF),
            (Role::Vled, _) => (VLED_TO_LED_EN, LED_EN_OFF_TO_VLED_OFF),
            _ => (PWM_TO_LED_EN, LED_EN_OFF_TO_PWM_OFF),
        };
        Self {
            outer,
            inner,
            up,
            down,
            outer_on: None,
            inner_off: None,
        }
    }

    pub(super) fn change(&mut self, change: Change, levels: &Levels<'_>, results: &mut Results) {
        let Change { role, level, edge } = change;
        if role == self.outer && level == Some(true) {
            // Without the start of the sequence, a long wait may be a spell at brightness 0.
            let is_start = edge.is_seen() && levels.of(self.inner) == Some(false);
            let has_max = results.limits(self.up).1.is_finite();
            let is_waiting = levels.of(self.inner) != Some(true) && (is_start || !has_max);
            self.outer_on = is_waiting.then_some(edge);
            self.inner_off.take_if(|_| edge.is_seen());
        } else if role == self.outer {
            self.give_up_on_inner(edge.latest, results);
            if let (Some(start), Some(_)) = (self.inner_off.take(), level) {
                results.interval(self.down, start, edge);
            }
        } else if role == self.inner && level == Some(false) {
            self.inner_off = (levels.of(self.outer) != Some(false)).then_some(edge);
        } else if role == self.inner {
            self.inner_off = None;
            if let (Some(start), Some(_)) = (self.outer_on.take(), level) {
                results.interval(self.up, start, edge);
            }
        } else if role == Role::Video {
            self.check_outer(
                edge.latest,
                level == Some(false) || edge.is_seen(),
                levels,
                results,
            );
        }
    }

    pub(super) fn finish(&mut self, end: Nanos, levels: &Levels<'_>, results: &mut Results) {
        self.give_up_on_inner(end, results);
        self.check_outer(end, levels.of(Role::Video) == Some(false), levels, results);
    }

    fn give_up_on_inner(&mut self, now: Nanos, results: &mut Results) {
        if let Some(start) = self.outer_on.take() {
            results.overdue(
                self.up,
                start,
                now,
                &format!("still no {}", self.inner.name()),
            );
        }
    }

    /// While video runs, the inner pin alone may dim the light for any time. Once video has
    /// stopped this is a power-down, and the outer pin is due.
    fn check_outer(
        &mut self,
        now: Nanos,
        video_stopped: bool,
        levels: &Levels<'_>,
        results: &mut Results,
    ) {
        if video_stopped && levels.of(self.outer) == Some(true) {
            let missing = format!("{} still on", self.outer.name());
            self.inner_off
                .take_if(|&mut start| results.overdue(self.down, start, now, &missing));
        }
    }
}
