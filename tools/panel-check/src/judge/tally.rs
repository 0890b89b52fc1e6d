// SPDX-License-Identifier: GPL-2.0

//! Compares measurements with their limits and keeps the totals.

use crate::diagram::{Mark, Recorder};
use crate::time::{millis, seconds, Edge, Nanos};
use crate::{Check, Failure, Figure, Unit, Verdict};

pub(super) const VDD_TO_LIGHT: &str = "vdd-to-light";
pub(super) const DARK_TIME: &str = "dark-time";

pub(super) struct Tally {
    pub(super) checks: Vec<Check>,
    pub(super) figures: Vec<Figure>,
    pub(super) recorder: Recorder,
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

impl Tally {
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
        let (min, max) = self.limits(id);
        let (least, greatest) = start.until(end);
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
            if end.is_seen() {
                self.undecided(id);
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

    pub(super) fn reading(
        &mut self,
        id: &'static str,
        time: Nanos,
        value: f64,
        unit: Unit,
        tolerance: f64,
    ) {
        let (min, max) = self.limits(id);
        let is_legal = (min * (1.0 - tolerance)..=max * (1.0 + tolerance)).contains(&value);
        let finding = Finding {
            time,
            value: Some(value),
            failure: (!is_legal).then(|| format!("{value:.3} {unit}, outside {min}..{max} {unit}")),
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

    pub(super) fn undecided(&mut self, id: &str) {
        for check in self.checks.iter_mut().filter(|check| check.id == id) {
            check.undecided += 1;
        }
    }

    pub(super) fn figure(&mut self, id: &str, start: Edge, end: Edge) {
        let figure = self.figures.iter_mut().find(|figure| figure.id == id);
        if let (Some(figure), true) = (figure, start.is_exact() && end.is_exact()) {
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
