// SPDX-License-Identifier: GPL-2.0

//! Measures one interval in every power cycle, as its [`Definition`] says.

use super::levels::{Change, Levels};
use super::results::Results;
use super::uncertainty::Uncertainty;
use crate::limits::ids::{HPD_TO_VIDEO, VDD_TO_VIDEO, VDD_WITHOUT_VIDEO};
use crate::limits::interval::{Definition, Event, LateLevel, Overdue};
use crate::model::time::{millis, Edge, Nanos};
use crate::model::wiring::{Role, Wiring};

pub(super) struct Stopwatch {
    pub(super) id: String,
    definition: Definition,
    /// What a failure says if the end does not come in time.
    missing: String,
    /// What a failure says if the end comes first.
    reversed: String,
    /// Edges with one timestamp have the order of their lines.
    is_log: bool,
    /// The start of an interval that has not ended yet.
    start: Option<Edge>,
    /// An end that has come before its start.
    early_end: Option<Edge>,
    /// The last change of the end signal.
    last_end: Option<Change>,
}

impl Change {
    fn is(&self, event: Event) -> bool {
        self.role == event.role && self.level == Some(event.is_on)
    }

    fn edge_for(&self, event: Event) -> Edge {
        let at_10_percent = self
            .at_10_percent
            .filter(|_| event.at_10_percent && self.edge.is_seen());
        at_10_percent.unwrap_or(self.edge)
    }
}

impl Stopwatch {
    pub(super) fn new(id: String, definition: Definition, wiring: &Wiring, is_log: bool) -> Self {
        let Definition { from, to, .. } = definition;
        let (first, second) = (wiring.name(from.role), wiring.name(to.role));
        Self {
            id,
            definition,
            missing: match to.is_on {
                true => format!("still no {second}"),
                false => format!("{second} still on"),
            },
            reversed: match to.is_on {
                true => format!("{second} came on before {first}"),
                false => format!("{second} went off before {first}"),
            },
            is_log,
            start: None,
            early_end: None,
            last_end: None,
        }
    }

    /// Returns the start and the end of an interval that this change ends.
    pub(super) fn change(
        &mut self,
        change: Change,
        levels: &Levels<'_>,
        results: &mut Results,
    ) -> Option<(Edge, Edge)> {
        let Definition {
            from,
            to,
            overdue,
            only_while,
            ..
        } = self.definition;
        let mut measured = None;
        if change.role == to.role {
            measured = self.end_signal_changes(change, levels, results);
            self.last_end = Some(change);
        }
        if change.is(from) {
            measured = self.begin(change, levels, results);
        } else if change.role == from.role {
            // A supply may have passed 10 % by now, which is reported only at the end of its rise.
            if change.level.is_none() && to.is_on && to.at_10_percent {
                self.start = None;
            }
            self.abandon(change.edge, results);
        }

        if Some(change.role) == only_while {
            match change.level {
                None => self.abandon(change.edge, results),
                Some(_) => self.start = None,
            }
        }
        let has_video_stopped =
            change.role == Role::Video && (change.level == Some(false) || change.edge.is_seen());
        if overdue == Overdue::OnceVideoStops
            && has_video_stopped
            && self.fail_if_overdue(change.edge, results)
        {
            self.start = None;
        }
        measured
    }

    fn end_level(&self) -> Option<bool> {
        self.last_end.and_then(|change| change.level)
    }

    fn is_allowed(&self, levels: &Levels<'_>) -> bool {
        self.definition
            .only_while
            .is_none_or(|role| levels.of(role) == Some(true))
    }

    /// Whether both edges switch the same way, so that their order can be wrong.
    fn is_ordered_pair(&self) -> bool {
        self.definition.checks_order && self.definition.from.is_on == self.definition.to.is_on
    }

    fn begin(
        &mut self,
        change: Change,
        levels: &Levels<'_>,
        results: &mut Results,
    ) -> Option<(Edge, Edge)> {
        let Definition { from, to, .. } = self.definition;
        let start = change.edge_for(from);
        if self.end_level() == Some(to.is_on) {
            if self.is_ordered_pair() {
                return self.begin_after_end(start, results);
            }
            // The end signal may still switch back and forth.
            self.start = self.definition.checks_order.then_some(start);
            return None;
        }
        let is_ready = (self.end_level().is_some() || !self.definition.needs_known_end)
            && (start.is_seen() || !self.definition.needs_seen_start)
            && self.is_allowed(levels);
        self.start = is_ready.then_some(start);
        None
    }

    fn begin_after_end(&mut self, start: Edge, results: &mut Results) -> Option<(Edge, Edge)> {
        // A signal that is on since the last cycle is early too. One that never came on is not.
        let to = self.definition.to;
        let stayed_on = self
            .last_end
            .filter(|_| to.is_on)
            .map(|change| change.edge_for(to));
        let end = self
            .early_end
            .take()
            .or(stayed_on)
            .filter(|_| start.is_seen())?;
        if self.is_log && end.latest == start.latest && results.limits(&self.id).0 >= 0.0 {
            results.premature(&self.id, start, end, &self.reversed);
            return None;
        }
        Some((start, end))
    }

    fn end_signal_changes(
        &mut self,
        change: Change,
        levels: &Levels<'_>,
        results: &mut Results,
    ) -> Option<(Edge, Edge)> {
        let Definition {
            from,
            to,
            late_level,
            ..
        } = self.definition;
        if change.is(to) {
            let end = change.edge_for(to);
            let is_early = self.is_ordered_pair() && levels.of(from.role) == Some(!from.is_on);
            self.early_end = (is_early && end.is_seen()).then_some(end);
            let start = self.start.take()?;
            return (!self.may_be_another_wait(start, end, results)).then_some((start, end));
        }
        if let Some(end) = self.early_end.take().filter(|_| change.level.is_some()) {
            results.rule(&self.id, end.nominal, Some(self.reversed.clone()));
        }
        let is_seen = change.edge.is_seen();
        match (change.level, late_level) {
            (None, LateLevel::Doubt) => {}
            (None, _) => self.abandon(change.edge, results),
            (Some(_), LateLevel::Doubt) if !is_seen => {
                self.start = self.start.map(|start| Edge::at_or_before(start.latest));
            }
            (Some(_), LateLevel::Restart)
                if !is_seen && levels.of(from.role) == Some(from.is_on) =>
            {
                self.start = Some(Edge::at_or_before(change.edge.latest));
            }
            (Some(_), LateLevel::Continue) if is_seen && !self.definition.checks_order => {
                self.start = None
            }
            _ => {}
        }
        None
    }

    /// The interval can no longer end.
    fn abandon(&mut self, edge: Edge, results: &mut Results) {
        if self.definition.overdue == Overdue::Always {
            let is_overdue = self.fail_if_overdue(edge, results);
            let is_waiting = self.end_level() == Some(!self.definition.to.is_on);
            match self.start.filter(|start| start.is_seen() && edge.is_seen()) {
                Some(start) if is_waiting => {
                    let may_be_overdue = is_overdue || results.maybe_overdue(&self.id, start, edge);
                    if may_be_overdue && self.id == VDD_TO_VIDEO {
                        results.maybe_overdue(VDD_WITHOUT_VIDEO, start, edge);
                    }
                }
                Some(start) if self.end_level().is_some() => results.without_end(&self.id, start),
                _ => {}
            }
        }
        self.start = None;
    }

    /// If the capture does not show the start, the end signal may have switched and switched back
    /// before. A wait past the maximum is then undecided, unless it is too long for a pause in video
    /// as well.
    fn may_be_another_wait(&self, start: Edge, now: Edge, results: &mut Results) -> bool {
        let Definition { from, to, .. } = self.definition;
        let longest = match [VDD_TO_VIDEO, HPD_TO_VIDEO].contains(&self.id.as_str()) {
            true => results.limits(VDD_WITHOUT_VIDEO).1,
            false => f64::INFINITY,
        };
        let wait = millis(now.start() - start.latest);
        let is_in_gap = start.is_bound && results.has_loss;
        let is_open = (!start.is_seen() || is_in_gap)
            && from.role != to.role
            && wait > results.limits(&self.id).1
            && wait <= longest;
        if is_open {
            let reason = match is_in_gap {
                true => Uncertainty::Bound,
                false => Uncertainty::Start,
            };
            results.undecided(&self.id, reason, now.nominal);
        }
        is_open
    }

    fn fail_if_overdue(&self, now: Edge, results: &mut Results) -> bool {
        let is_waiting = self.end_level() == Some(!self.definition.to.is_on);
        let Some(start) = self.start.filter(|_| is_waiting) else {
            return false;
        };
        let is_overdue = !self.may_be_another_wait(start, now, results)
            && results.overdue(&self.id, start, now, &self.missing);
        // Video that never starts is also a time of VDD without video.
        if is_overdue && self.id == VDD_TO_VIDEO {
            results.overdue(VDD_WITHOUT_VIDEO, start, now, &self.missing);
        }
        is_overdue
    }

    pub(super) fn finish(&mut self, end: Nanos, levels: &Levels<'_>, results: &mut Results) {
        let is_due = match self.definition.overdue {
            Overdue::Never => false,
            Overdue::Always => true,
            Overdue::OnceVideoStops => levels.of(Role::Video) == Some(false),
        };
        if is_due {
            self.fail_if_overdue(Edge::at(end), results);
        }
        // The start can only come after the capture's end.
        if let Some(early) = self.early_end {
            if Edge::at(end).until(early).1 < results.limits(&self.id).0 {
                results.rule(&self.id, early.nominal, Some(self.reversed.clone()));
            }
        }
    }
}
