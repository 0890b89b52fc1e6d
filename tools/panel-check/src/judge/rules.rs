// SPDX-License-Identifier: GPL-2.0

//! The rules that hold at every moment: one signal may be on only while another is on.

use super::levels::{Change, Levels};
use super::results::Results;
use super::uncertainty::Uncertainty;
use crate::limits::ids::{INPUT_WHILE_UNPOWERED, ORDER, VIDEO_WHILE_UNPOWERED};
use crate::limits::setup::Setup;
use crate::model::time::{Edge, Nanos};
use crate::model::wiring::{Role, Wiring};

struct Rule {
    id: &'static str,
    dependent: Role,
    support: Role,
    /// A breach that has not ended: the later of the edges that began it, and its description.
    breach: Option<(Edge, String)>,
    /// The first breach that proved to be certain.
    first_breach: Option<(Nanos, String)>,
}

pub(super) struct Rules<'a> {
    rules: Vec<Rule>,
    wiring: &'a Wiring,
    /// A breach is certain only once it is known to have lasted longer than its edges' bounds.
    is_sampled: bool,
}

impl<'a> Rules<'a> {
    pub(super) fn new(setup: &'a Setup, is_sampled: bool) -> Self {
        let rule = |id, dependent, support| Rule {
            id,
            dependent,
            support,
            breach: None,
            first_breach: None,
        };
        let mut rules = vec![
            rule(VIDEO_WHILE_UNPOWERED, Role::Video, Role::Vdd),
            rule(ORDER, Role::BacklightActive, Role::Video),
        ];
        let inputs = [Role::Backlight, Role::Pwm, Role::LedEn]
            .iter()
            .chain(&setup.sheet.inputs);
        rules.extend(inputs.map(|&input| rule(INPUT_WHILE_UNPOWERED, input, Role::Vdd)));
        let pins = setup.wiring.led_pins();
        rules.extend(pins.windows(2).map(|pins| rule(ORDER, pins[1], pins[0])));
        Self {
            rules,
            wiring: &setup.wiring,
            is_sampled,
        }
    }

    pub(super) fn change(&mut self, change: Change, levels: &Levels<'_>, results: &mut Results) {
        let edge = change.edge;
        for rule in &mut self.rules {
            let by_dependent = change.role == rule.dependent;
            if !by_dependent && change.role != rule.support {
                continue;
            }
            rule.end_breach(edge, results);
            let other = levels.edge(if by_dependent {
                rule.support
            } else {
                rule.dependent
            });
            match (levels.of(rule.dependent), levels.of(rule.support), other) {
                (Some(true), Some(false), Some(other)) => {
                    let dependent = self.wiring.name(rule.dependent);
                    let support = self.wiring.name(rule.support);
                    let message = match by_dependent {
                        true => format!("{dependent} came on while {support} was off"),
                        false => format!("{support} went off while {dependent} was on"),
                    };
                    match self.is_sampled {
                        true => {
                            rule.breach = Some((
                                edge.widened(0, (other.latest - edge.latest).max(0)),
                                message,
                            ))
                        }
                        false => results.rule(rule.id, edge.nominal, Some(message)),
                    }
                }
                // Pins that never move prove nothing about a sequence.
                (Some(dependent), Some(support), Some(other)) if edge.is_seen() => {
                    let needs_order = if by_dependent { dependent } else { !support };
                    rule.keep(other, edge, needs_order && self.is_sampled, results);
                }
                _ => {}
            }
        }
    }

    pub(super) fn finish(&mut self, end: Edge, results: &mut Results) {
        for rule in &mut self.rules {
            rule.end_breach(end, results);
        }
        // Of breaches that began together, the first rule's is named, whichever ended first.
        for rule in self.rules.iter_mut().rev() {
            if let Some((time, message)) = rule.first_breach.take() {
                results.reword_first_failure(rule.id, time, message);
            }
        }
    }
}

const IN_ORDER: (f64, f64) = (0.0, f64::INFINITY);

impl Rule {
    fn end_breach(&mut self, end: Edge, results: &mut Results) {
        let Some((start, message)) = self.breach.take() else {
            return;
        };
        match start.latest <= end.start() {
            true => {
                results.rule(self.id, start.nominal, Some(message.clone()));
                self.first_breach.get_or_insert((start.nominal, message));
            }
            false => results.undecided(
                self.id,
                Uncertainty::of_edges(start, end, IN_ORDER),
                start.nominal,
            ),
        }
    }

    /// The rule holds after `second`. If it `needs_order`, `first` must have come before.
    fn keep(&self, first: Edge, second: Edge, needs_order: bool, results: &mut Results) {
        if needs_order && first.shares_timestamp(second) {
            results.note_shared_timestamp(self.id, second);
        } else if needs_order && first.is_seen() && second.start() < first.latest {
            let reason = Uncertainty::of_edges(first, second, IN_ORDER);
            return results.undecided(self.id, reason, second.nominal);
        }
        results.rule(self.id, second.nominal, None);
    }
}
