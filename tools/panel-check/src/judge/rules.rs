// SPDX-License-Identifier: GPL-2.0

//! The rules that hold at every moment: one signal may be on only while another is on.

use super::levels::{Change, Levels};
use super::results::Results;
use super::uncertainty::Uncertainty;
use crate::limits::ids::{INPUT_WHILE_UNPOWERED, ORDER, VIDEO_WHILE_UNPOWERED};
use crate::limits::setup::{CaptureInfo, Setup};
use crate::model::time::{Edge, Nanos};
use crate::model::wiring::{Role, Wiring};

struct Rule {
    id: &'static str,
    dependent: Role,
    support: Role,
    /// One of the two signals may not be what it seems, so a breach proves nothing.
    is_doubtful: bool,
    /// A breach that has not ended.
    breach: Option<Breach>,
    /// A pulse that is too short to have certain bounds. It is a certain breach if the other signal
    /// stays as it is for long enough.
    pulse: Option<Breach>,
    /// The first breach that proved to be certain.
    first_breach: Option<(Nanos, String)>,
}

struct Breach {
    /// The signal whose edge began the breach, and that edge.
    role: Role,
    edge: Edge,
    /// When the other signal certainly had its level.
    other_since: Nanos,
    message: String,
}

pub(super) struct Rules<'a> {
    rules: Vec<Rule>,
    wiring: &'a Wiring,
    /// A breach is certain only once it is known to have lasted longer than its edges' bounds.
    is_sampled: bool,
}

impl<'a> Rules<'a> {
    pub(super) fn new(setup: &'a Setup, info: &CaptureInfo) -> Self {
        let is_doubtful = |role| info.doubtful.contains(&role);
        let rule = |id, dependent, support| Rule {
            id,
            dependent,
            support,
            // An aliased PWM may seem to be off, but is really on when a sample is high.
            is_doubtful: is_doubtful(support) || (is_doubtful(dependent) && dependent != Role::Pwm),
            breach: None,
            pulse: None,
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
            is_sampled: info.is_sampled,
        }
    }

    pub(super) fn change(&mut self, change: Change, levels: &Levels<'_>, results: &mut Results) {
        let edge = change.edge;
        for rule in &mut self.rules {
            let by_dependent = change.role == rule.dependent;
            if !by_dependent && change.role != rule.support {
                continue;
            }
            rule.end_breach(Some(change.role), edge, results);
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
                    let breach = Breach {
                        role: change.role,
                        edge,
                        other_since: other.latest,
                        message,
                    };
                    match self.is_sampled {
                        true => rule.breach = Some(breach),
                        false => rule.fail(breach, results),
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
            rule.end_breach(None, end, results);
        }
        // Of breaches that began together, the first rule's is named, whichever ended first.
        for rule in self.rules.iter_mut().rev().filter(|_| self.is_sampled) {
            if let Some((time, message)) = rule.first_breach.take() {
                results.reword_first_failure(rule.id, time, message);
            }
        }
    }
}

const IN_ORDER: (f64, f64) = (0.0, f64::INFINITY);

impl Rule {
    fn fail(&mut self, Breach { edge, message, .. }: Breach, results: &mut Results) {
        if self.is_doubtful {
            return results.undecided(self.id, Uncertainty::Assumption, edge.nominal);
        }
        results.rule(self.id, edge.nominal, Some(message.clone()));
        self.first_breach.get_or_insert((edge.nominal, message));
    }

    /// `role` changes at `end`. Without a role, the capture ends there.
    fn end_breach(&mut self, role: Option<Role>, end: Edge, results: &mut Results) {
        let pulse = self.pulse.take_if(|pulse| Some(pulse.role) != role);
        for breach in [pulse, self.breach.take()].into_iter().flatten() {
            let start = breach
                .edge
                .widened(0, (breach.other_since - breach.edge.latest).max(0));
            if start.latest <= end.start() {
                self.fail(breach, results);
            } else if Some(breach.role) == role && breach.other_since <= end.start() {
                self.pulse.get_or_insert(breach);
            } else {
                let reason = Uncertainty::of_edges(start, end, IN_ORDER);
                results.undecided(self.id, reason, start.nominal);
            }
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
