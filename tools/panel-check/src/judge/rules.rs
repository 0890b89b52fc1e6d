// SPDX-License-Identifier: GPL-2.0

//! The rules that hold at every moment: one signal may be on only while another is.

use super::levels::{Change, Levels};
use super::results::Results;
use crate::limits::checks::{INPUT_WHILE_UNPOWERED, ORDER, VIDEO_WHILE_UNPOWERED};
use crate::model::wiring::{Role, Wiring};

struct Rule {
    id: &'static str,
    dependent: Role,
    support: Role,
}

pub(super) struct Rules(Vec<Rule>);

impl Rules {
    pub(super) fn new(wiring: &Wiring) -> Self {
        let rule = |id, dependent, support| Rule {
            id,
            dependent,
            support,
        };
        let mut rules = vec![
            rule(VIDEO_WHILE_UNPOWERED, Role::Video, Role::Vdd),
            rule(ORDER, Role::BacklightActive, Role::Video),
        ];
        let inputs = [
            Role::Backlight,
            Role::Pwm,
            Role::LedEn,
            Role::Dcr,
            Role::SelfTest,
        ];
        rules.extend(inputs.map(|input| rule(INPUT_WHILE_UNPOWERED, input, Role::Vdd)));
        rules.extend(
            wiring
                .led_pins()
                .windows(2)
                .map(|pins| rule(ORDER, pins[1], pins[0])),
        );
        Self(rules)
    }

    pub(super) fn change(&self, change: Change, levels: &Levels<'_>, results: &mut Results) {
        let time = change.edge.latest;
        for rule in &self.0 {
            let by_dependent = change.role == rule.dependent;
            if !by_dependent && change.role != rule.support {
                continue;
            }
            let (dependent, support) = (rule.dependent.name(), rule.support.name());
            match (levels.of(rule.dependent), levels.of(rule.support)) {
                (Some(true), Some(false)) => {
                    let message = match by_dependent {
                        true => format!("{dependent} came on while {support} was off"),
                        false => format!("{support} went off while {dependent} was on"),
                    };
                    results.rule(rule.id, time, Some(message));
                }
                // Pins that never move prove nothing about a sequence.
                (Some(_), Some(_)) if change.edge.is_seen() => results.rule(rule.id, time, None),
                _ => {}
            }
        }
    }
}
