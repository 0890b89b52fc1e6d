// SPDX-License-Identifier: GPL-2.0

//! Finds what a capture did not show.

use super::results::{Results, Uncertainty};
use crate::limits::checks::{self, VDD_OFF_TIME};
use crate::limits::setup::{CaptureInfo, Setup};
use crate::model::check::{Check, Unit, Verdict};
use crate::model::remark::{Remark, Topic};
use crate::model::time::{millis, seconds, Nanos};
use crate::model::wiring::Role;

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
    wires: Vec<History>,
    /// When a level that had been known first became unknown, and on which wires.
    loss: Option<(Nanos, Vec<usize>)>,
}

impl<'a> Coverage<'a> {
    pub(super) fn new(setup: &'a Setup, info: &'a CaptureInfo) -> Self {
        Self {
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
        let history = &mut self.wires[wire];
        match (history.level, level) {
            (None, Some(level)) if self.info.is_log && !is_polled => {
                history.first_write = Some((time, level));
            }
            (Some(before), Some(level)) => history.has_moved |= before != level,
            (Some(_), None) => {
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

    pub(super) fn remarks(&self, results: &Results) -> Vec<Remark> {
        let mut remarks: Vec<_> = self.still_signals().collect();
        // A signal that never moves explains every interval that is missing.
        let is_explained = !remarks.is_empty();
        remarks.extend(self.lost_samples());
        remarks.extend(self.first_cycle(results));
        remarks.extend(self.doubts(results));
        remarks.extend(self.near_misses(&results.checks));
        remarks.extend(self.not_seen(&results.checks).filter(|_| !is_explained));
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
        let doubts = results.doubts.iter();
        let open = doubts
            .filter(|&&(id, doubt, _)| {
                doubt == Uncertainty::Start && (id != VDD_OFF_TIME || may_be_cut)
            })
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

    fn doubts<'t>(&self, results: &'t Results) -> impl Iterator<Item = Remark> + 't {
        results.doubts.iter().filter_map(|&(id, doubt, time)| {
            let (topic, reason) = match doubt {
                Uncertainty::Start => return None,
                Uncertainty::Sleep => (
                    Topic::Suspend,
                    "the clock may have stopped in a suspend; trace with trace_clock set to boot",
                ),
                // The sequence is judged all the same, from the first sample past each ramp.
                Uncertainty::Edge if checks::is_ramp(id) => (
                    Topic::Reading,
                    "the sampling is too coarse for so short a ramp",
                ),
                Uncertainty::Edge => (Topic::LooseEdge, "an edge's time is known too loosely"),
                Uncertainty::Sampling => (
                    Topic::CoarseSampling,
                    "the sampling is too coarse; sample 200 times faster than the PWM",
                ),
            };
            let message = format!("{id} was not judged at {:.6} s, as {reason}", seconds(time));
            Some(Remark::new(topic, message).at(time))
        })
    }

    /// Intervals that pass by less than the samples can tell.
    fn near_misses(&self, checks: &[Check]) -> Option<Remark> {
        let period = millis(self.info.sample_period?);
        let ids = ids(checks, |check| {
            let is_interval = check.unit == Some(Unit::Milliseconds) && !checks::is_ramp(&check.id);
            is_interval
                && check.verdict == Verdict::Pass
                && check.margin.is_some_and(|m| m < period)
        })?;
        let message = format!("sampling every {period} ms is too coarse for the margin of {ids}");
        Some(Remark::new(Topic::CoarseSampling, message))
    }

    fn not_seen(&self, checks: &[Check]) -> Option<Remark> {
        let is_wired = |roles: &[Role]| roles.iter().all(|&role| self.setup.wiring.has(role));
        let ids = ids(checks, |check| {
            check.count == 0 && checks::shown_by(&check.id).is_some_and(is_wired)
        })?;
        Some(Remark::new(Topic::NotSeen, format!("no cycle shows {ids}")))
    }
}

fn ids(checks: &[Check], is_chosen: impl Fn(&Check) -> bool) -> Option<String> {
    let chosen = checks.iter().filter(|check| is_chosen(check));
    let ids: Vec<_> = chosen.map(|check| check.id.as_str()).collect();
    (!ids.is_empty()).then(|| ids.join(", "))
}
