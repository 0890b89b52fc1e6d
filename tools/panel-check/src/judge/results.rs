// SPDX-License-Identifier: GPL-2.0

//! Compares measurements with their limits and keeps the totals.

use crate::judge::cycle::{Mark, Recorder};
use crate::model::check::{Check, Failure, Figure, Verdict};
use crate::model::sample::Reading;
use crate::model::time::{millis, seconds, Edge, Nanos};

pub(super) const VDD_TO_LIGHT: &str = "vdd-to-light";
pub(super) const DARK_TIME: &str = "dark-time";

/// Why an occasion could not be decided.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Uncertainty {
    /// It began before the capture shows its signal.
    Start,
    Sleep,
    Edge,
    Sampling,
}

pub(super) struct Results {
    pub(super) checks: Vec<Check>,
    pub(super) figures: Vec<Figure>,
    pub(super) recorder: Recorder,
    /// When each check first had each doubt.
    pub(super) doubts: Vec<(&'static str, Uncertainty, Nanos)>,
    /// When the clock may last have stood still.
    pub(super) last_sleep: Option<Nanos>,
    /// Whether any level has been lost, after which an unseen edge is no sign of a late start.
    pub(super) has_loss: bool,
}

/// One occasion on which a check was decided.
#[derive(Default)]
struct Finding {
    start: Option<Nanos>,
    time: Nanos,
    value: Option<f64>,
    is_bound: bool,
    failure: Option<String>,
}

fn widen(least: &mut Option<f64>, greatest: &mut Option<f64>, value: f64) {
    *least = Some(least.map_or(value, |least| least.min(value)));
    *greatest = Some(greatest.map_or(value, |greatest| greatest.max(value)));
}

impl Results {
    pub(super) fn new(checks: Vec<Check>) -> Self {
        let figure = |id: &str| Figure {
            id: id.into(),
            count: 0,
            least: None,
            greatest: None,
        };
        Self {
            checks,
            figures: vec![figure(VDD_TO_LIGHT), figure(DARK_TIME)],
            recorder: Recorder::default(),
            doubts: Vec::new(),
            last_sleep: None,
            has_loss: false,
        }
    }

    pub(super) fn limits(&self, id: &str) -> (f64, f64) {
        let check = self.checks.iter().find(|check| check.id == id);
        (
            check
                .and_then(|check| check.min)
                .unwrap_or(f64::NEG_INFINITY),
            check.and_then(|check| check.max).unwrap_or(f64::INFINITY),
        )
    }

    /// Judges the time between two edges, if all that it can have been gives one verdict.
    pub(super) fn interval(&mut self, id: &'static str, start: Edge, end: Edge) {
        self.bounded(id, start, end, start.until(end));
    }

    /// The same for edges of one signal, whose order is certain.
    pub(super) fn span(&mut self, id: &'static str, start: Edge, end: Edge) {
        let (least, greatest) = start.until(end);
        self.bounded(id, start, end, (least.max(0.0), greatest));
    }

    fn has_slept_since(&self, start: Edge) -> bool {
        self.last_sleep > Some(start.latest)
    }

    fn bounded(&mut self, id: &'static str, start: Edge, end: Edge, (least, greatest): (f64, f64)) {
        let (min, max) = self.limits(id);
        let has_slept = self.has_slept_since(start);
        let greatest = if has_slept { f64::INFINITY } else { greatest };
        let is_bound = least != greatest;
        let outside = |value, bound, limit| {
            let bound = if is_bound { bound } else { "" };
            (value, Some(format!("{bound}{value:.3} ms, {limit} ms")))
        };
        let (value, failure) = if greatest < min {
            outside(greatest, "at most ", format!("below the minimum of {min}"))
        } else if least > max {
            outside(least, "at least ", format!("above the maximum of {max}"))
        } else if least >= min && greatest <= max && end.is_seen() {
            (if max.is_finite() { greatest } else { least }, None)
        } else {
            let doubt = match (start.is_seen() || self.has_loss, has_slept) {
                (false, _) => Uncertainty::Start,
                (true, true) => Uncertainty::Sleep,
                (true, false) => Uncertainty::Edge,
            };
            if end.is_seen() {
                self.undecided(id, doubt, end.latest);
            }
            return;
        };
        let finding = Finding {
            start: Some(start.latest),
            time: end.latest,
            value: Some(value),
            is_bound,
            failure,
        };
        self.record(id, finding);
    }

    /// Fails an interval that is past its maximum with its end still `missing`.
    pub(super) fn overdue(
        &mut self,
        id: &'static str,
        start: Edge,
        now: Nanos,
        missing: &str,
    ) -> bool {
        let (_, max) = self.limits(id);
        let value = millis(now - start.latest);
        if value > max {
            let finding = Finding {
                start: Some(start.latest),
                time: now,
                value: Some(value),
                is_bound: true,
                failure: Some(format!(
                    "{missing} after {value:.3} ms, above the maximum of {max} ms"
                )),
            };
            self.record(id, finding);
        }
        value > max
    }

    /// Fails an interval for a reason other than its length.
    pub(super) fn premature(&mut self, id: &'static str, start: Edge, end: Edge, reason: &str) {
        let finding = Finding {
            start: Some(start.latest),
            time: end.latest,
            value: Some(millis(end.latest - start.latest)),
            is_bound: !(start.is_exact() && end.is_exact()),
            failure: Some(reason.into()),
        };
        self.record(id, finding);
    }

    pub(super) fn reading(&mut self, id: &'static str, time: Nanos, reading: Reading) {
        let (min, max) = self.limits(id);
        let (lowest, highest) = (
            min * (1.0 - reading.tolerance),
            max * (1.0 + reading.tolerance),
        );
        let (value, (least, greatest)) = (reading.value, reading.range);
        let is_legal = lowest <= least && greatest <= highest;
        if !is_legal && lowest <= greatest && least <= highest {
            return self.undecided(id, Uncertainty::Sampling, time);
        }
        let check = self.checks.iter().find(|check| check.id == id);
        let failure = check.filter(|_| !is_legal).map(|check| {
            let unit = check.unit_symbol.unwrap_or_default();
            format!("{value:.3} {unit}, outside {} {unit}", check.limits())
        });
        let finding = Finding {
            time,
            value: Some(value),
            failure,
            ..Finding::default()
        };
        self.record(id, finding);
    }

    pub(super) fn rule(&mut self, id: &'static str, time: Nanos, failure: Option<String>) {
        self.record(
            id,
            Finding {
                time,
                failure,
                ..Finding::default()
            },
        );
    }

    pub(super) fn undecided(&mut self, id: &'static str, doubt: Uncertainty, time: Nanos) {
        let Some(check) = self.checks.iter_mut().find(|check| check.id == id) else {
            return;
        };
        check.undecided += 1;
        if !self.doubts.iter().any(|old| (old.0, old.1) == (id, doubt)) {
            self.doubts.push((id, doubt, time));
        }
    }

    pub(super) fn figure(&mut self, id: &str, start: Edge, end: Edge) {
        let is_exact = start.is_exact() && end.is_exact() && !self.has_slept_since(start);
        let figure = self.figures.iter_mut().find(|figure| figure.id == id);
        if let (Some(figure), true) = (figure, is_exact) {
            figure.count += 1;
            widen(
                &mut figure.least,
                &mut figure.greatest,
                millis(end.latest - start.latest),
            );
        }
    }

    fn record(&mut self, id: &'static str, finding: Finding) {
        let Some(check) = self.checks.iter_mut().find(|check| check.id == id) else {
            return;
        };
        check.count += 1;
        check.bounded += u64::from(finding.is_bound);
        if let Some(value) = finding.value {
            widen(&mut check.least, &mut check.greatest, value);
            let distances = [
                check.min.map(|min| value - min),
                check.max.map(|max| max - value),
            ];
            // Rounding keeps the subtraction's noise out of the JSON.
            let distances = distances
                .into_iter()
                .flatten()
                .map(|d| (d * 1e6).round() / 1e6);
            check.margin = distances.chain(check.margin).reduce(f64::min);
        }
        if let Some(message) = &finding.failure {
            check.failed += 1;
            check.first_failure.get_or_insert_with(|| Failure {
                time: seconds(finding.time),
                value: finding.value,
                message: message.clone(),
            });
        }
        check.verdict = if check.failed > 0 {
            Verdict::Fail
        } else {
            Verdict::Pass
        };

        if finding.start.is_some() || finding.failure.is_some() {
            self.recorder.mark(Mark {
                id,
                start: finding.start,
                end: finding.time,
                value: finding.value,
                is_bound: finding.is_bound,
                failure: finding.failure,
            });
        }
    }
}
