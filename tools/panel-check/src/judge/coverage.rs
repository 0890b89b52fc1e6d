// SPDX-License-Identifier: GPL-2.0

//! Finds what a capture did not show.

use super::results::Results;
use super::uncertainty::Uncertainty;
use crate::limits::ids::PWM_DUTY;
use crate::limits::interval::Definition;
use crate::limits::setup::{CaptureInfo, Setup};
use crate::model::remark::{Remark, Topic};
use crate::model::time::{millis, seconds, Nanos, MILLISECOND};
use crate::model::wiring::Role;

/// Edges between the same two samples count as simultaneous if the samples are this close.
const LONGEST_SHARED_TIMESTAMP: Nanos = MILLISECOND;

#[derive(Clone, Copy, Default)]
struct History {
    /// The last level that was known.
    level: Option<bool>,
    has_moved: bool,
    /// Its first event wrote a level, and may or may not have changed it.
    first_write: Option<(Nanos, bool)>,
}

pub(super) struct Coverage<'a> {
    setup: &'a Setup,
    info: &'a CaptureInfo,
    intervals: Vec<(String, Definition)>,
    wires: Vec<History>,
    /// When a level that had been known first became unknown, and on which wires.
    loss: Option<(Nanos, Vec<usize>)>,
}

impl<'a> Coverage<'a> {
    pub(super) fn new(
        setup: &'a Setup,
        info: &'a CaptureInfo,
        intervals: Vec<(String, Definition)>,
    ) -> Self {
        Self {
            intervals,
            setup,
            info,
            wires: vec![History::default(); setup.wiring.wires.len()],
            loss: None,
        }
    }

    pub(super) fn sample(
        &mut self,
        time: Nanos,
        wire: usize,
        level: Option<bool>,
        is_polled: bool,
    ) {
        let has_begun = self.wires.iter().any(|history| history.has_moved);
        let history = &mut self.wires[wire];
        // An instrument's channel that starts after another has moved has missed a part of that.
        let is_late = has_begun && !self.info.is_log && !is_polled;
        match (history.level, level) {
            (None, Some(level)) if self.info.is_log && !is_polled => {
                history.first_write = Some((time, level));
            }
            (Some(before), Some(level)) => history.has_moved |= before != level,
            (before, _) if before.is_some() || (level.is_some() && is_late) => {
                let (_, wires) = self.loss.get_or_insert((time, Vec::new()));
                if !wires.contains(&wire) {
                    wires.push(wire);
                }
            }
            _ => {}
        }
        history.level = level.or(history.level);
        // A driver reads HPD only until it is high.
        let is_hpd = self.setup.wiring.wires[wire].role == Role::Hpd;
        history.has_moved |= is_hpd && is_polled && level == Some(true);
    }

    /// `earlier` are the remarks of the stages before.
    pub(super) fn remarks(&self, results: &Results, earlier: &[Remark]) -> Vec<Remark> {
        let mut remarks: Vec<_> = self.still_signals().collect();
        // A signal that never moves explains every interval that is missing.
        let is_explained = !remarks.is_empty();
        let has_cause = |still: &Remark| {
            (earlier.iter()).any(|it| it.topic == Topic::Voltage && it.signal == still.signal)
        };
        remarks.retain(|still| !has_cause(still));
        remarks.extend(self.lost_samples());
        remarks.extend(self.first_cycle(results));
        remarks.extend(undecided(results));
        remarks.extend(shared_timestamp(results));
        remarks.extend(self.not_seen(results).filter(|_| !is_explained));
        remarks
    }

    fn still_signals(&self) -> impl Iterator<Item = Remark> + '_ {
        let wires = self.setup.wiring.wires.iter().zip(&self.wires);
        let still = wires.filter(|(_, history)| !history.has_moved);
        still.map(|(wire, history)| {
            let predicate = match history.level {
                Some(true) => "never moves: it stays on",
                Some(false) => "never moves: it stays off",
                None => "never moves: it has no level",
            };
            Remark::on(wire, Topic::StillSignal, predicate)
        })
    }

    fn lost_samples(&self) -> Option<Remark> {
        let (time, lost) = self.loss.as_ref()?;
        let wires = self.setup.wiring.wires.iter().enumerate();
        let names = wires.filter(|(index, _)| lost.contains(index));
        let names: Vec<_> = names.map(|(_, wire)| wire.signal.to_string()).collect();
        let message = format!(
            "samples of {} are lost or unknown, first at {:.6} s",
            names.join(", "),
            seconds(*time)
        );
        Some(Remark::new(Topic::LostSamples, message).at(*time))
    }

    fn first_cycle(&self, results: &Results) -> Option<Remark> {
        // Every capture of a power-up starts inside an off time. Only in a log can the start of
        // that be a write that cut the power.
        let may_be_cut = self.info.is_log && !self.setup.starts_off;
        let is_open = |id: &str| {
            let is_off_time = self
                .definition(id)
                .is_some_and(|it| !it.from.is_on && it.to.is_on);
            !is_off_time || may_be_cut
        };
        let open = (results.uncertainties.iter())
            .filter(|(id, reason, _)| *reason == Uncertainty::Start && is_open(id))
            .map(|&(.., time)| time);
        let writes = self.wires.iter().filter_map(|history| history.first_write);
        let switched_on = writes.filter(|&(_, on)| on).map(|(time, _)| time);
        let time = open.chain(switched_on).min()?;
        let message = match self.setup.starts_off {
            true => "the first cycle was not judged in full, as the capture starts too late",
            false => {
                "the first cycle was not judged in full; give --starts-off if every signal was \
                 off when the capture started"
            }
        };
        Some(Remark::new(Topic::FirstCycle, message).at(time))
    }

    fn definition(&self, id: &str) -> Option<&Definition> {
        let found = self.intervals.iter().find(|(other, _)| other == id);
        found.map(|(_, definition)| definition)
    }

    /// The checks that every power cycle should show with the wired signals, and that none did.
    fn not_seen(&self, results: &Results) -> Option<Remark> {
        let wiring = &self.setup.wiring;
        let is_expected = |id: &str| match self.definition(id) {
            Some(it) => it.is_in_every_cycle && wiring.has(it.from.role) && wiring.has(it.to.role),
            None => id == PWM_DUTY && wiring.has(Role::Pwm),
        };
        let was_measured = |id: &str| {
            let mut uncertainties = results.uncertainties.iter();
            self.info.is_sampled
                && uncertainties
                    .any(|(other, reason, _)| other == id && *reason != Uncertainty::Start)
        };
        let unseen = results
            .checks
            .iter()
            .filter(|check| check.count == 0)
            .map(|check| check.id.as_str());
        let ids = Vec::from_iter(unseen.filter(|id| is_expected(id) && !was_measured(id)));
        (!ids.is_empty())
            .then(|| Remark::new(Topic::NotSeen, format!("no cycle shows {}", ids.join(", "))))
    }
}

fn undecided(results: &Results) -> impl Iterator<Item = Remark> + '_ {
    results
        .uncertainties
        .iter()
        .filter_map(|(id, reason, time)| {
            let (topic, explanation) = reason.explain(id)?;
            let message = format!(
                "{id} was not judged at {:.6} s, as {explanation}",
                seconds(*time)
            );
            Some(Remark::new(topic, message).at(*time))
        })
}

/// No sample rate can order edges that are truly simultaneous, so they take the legal order.
fn shared_timestamp(results: &Results) -> Option<Remark> {
    let (id, time, step) = results.shared_timestamp.as_ref()?;
    let message = format!(
        "two edges of {id} share the sample at {:.6} s, and are taken in the legal order",
        seconds(*time)
    );
    let remark = match *step <= LONGEST_SHARED_TIMESTAMP {
        true => Remark::new(Topic::Reading, message),
        false => Remark::new(
            Topic::CoarseSampling,
            format!("{message}, but sampling every {} ms is too coarse for that; sample at 1 kHz or faster", millis(*step)),
        ),
    };
    Some(remark.at(*time))
}
