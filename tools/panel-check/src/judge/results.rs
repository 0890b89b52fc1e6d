// SPDX-License-Identifier: GPL-2.0

//! Compares measurements with their limits and keeps the totals.

use super::uncertainty::{holds, Uncertainty};
use crate::judge::cycle::{Mark, Recorder};
use crate::limits::ids::{DARK_TIME, VDD_TO_LIGHT};
use crate::model::check::{Check, Failure, Figure, Verdict};
use crate::model::sample::Reading;
use crate::model::time::{millis, seconds, Edge, Nanos};

pub(super) struct Results {
    pub(super) checks: Vec<Check>,
    pub(super) figures: Vec<Figure>,
    pub(super) recorder: Recorder,
    /// When each check was first undecided for each kind of reason.
    pub(super) uncertainties: Vec<(String, Uncertainty, Nanos)>,
    /// The first two edges that only the legal order puts in order: when, and the sample interval.
    pub(super) shared_timestamp: Option<(String, Nanos, Nanos)>,
    /// When the clock may last have stood still.
    pub(super) last_sleep: Option<Nanos>,
    /// Whether any level has been lost, after which an unseen edge is no sign of a late start.
    pub(super) has_loss: bool,
    /// The checks that rest on a doubtful assumption, and so cannot fail.
    doubtful: Vec<String>,
}

/// One measurement that decided a check.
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
    pub(super) fn new(checks: Vec<Check>, doubtful: Vec<String>) -> Self {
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
            uncertainties: Vec::new(),
            shared_timestamp: None,
            last_sleep: None,
            has_loss: false,
            doubtful,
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

    /// Judges the time between two edges.
    pub(super) fn interval(&mut self, id: &str, start: Edge, end: Edge) {
        let (mut least, greatest) = start.until(end);
        if start.shares_timestamp(end) {
            least = 0.0;
            if self.limits(id).0 <= 0.0 {
                self.note_shared_timestamp(id, end);
            }
        }
        self.judge(id, start, end, (least, greatest), "");
    }

    /// The same for two edges of one signal, whose order is certain. `cause` ends a failure's text.
    pub(super) fn span(&mut self, id: &str, start: Edge, end: Edge, cause: &str) {
        let (least, greatest) = start.until(end);
        self.judge(id, start, end, (least.max(0.0), greatest), cause);
    }

    pub(super) fn note_shared_timestamp(&mut self, id: &str, edge: Edge) {
        if edge.step() > 0 && self.shared_timestamp.is_none() {
            self.shared_timestamp = Some((id.into(), edge.nominal, edge.step()));
        }
    }

    fn has_slept_since(&self, start: Edge) -> bool {
        self.last_sleep > Some(start.latest)
    }

    fn judge(
        &mut self,
        id: &str,
        start: Edge,
        end: Edge,
        (least, greatest): (f64, f64),
        cause: &str,
    ) {
        let (min, max) = self.limits(id);
        let has_slept = self.has_slept_since(start);
        let greatest = if has_slept { f64::INFINITY } else { greatest };
        let verdict = holds((least, greatest), (min, max));
        let Some(is_legal) = verdict.filter(|&is_legal| !is_legal || end.is_seen()) else {
            let reason = match (start.is_seen() || self.has_loss, has_slept) {
                (false, _) => Uncertainty::Start,
                (true, true) => Uncertainty::Sleep,
                (true, false) => Uncertainty::of_edges(start, end, (min, max)),
            };
            if end.is_seen() {
                self.undecided(id, reason, end.nominal);
            }
            return;
        };

        let is_bound = least != greatest && (start.is_bound || end.is_bound || has_slept);
        let is_short = greatest < min;
        let (shortest, longest) = start.estimate().until(end.estimate());
        let value = match is_bound {
            false => millis(end.nominal - start.nominal),
            true if is_short || (is_legal && max.is_finite()) => longest,
            true => shortest,
        };
        let value = value.max(least).min(greatest);
        let failure = (!is_legal).then(|| {
            let (bound, limit) = match is_short {
                true => ("at most ", format!("below the minimum of {min}")),
                false => ("at least ", format!("above the maximum of {max}")),
            };
            let bound = if is_bound { bound } else { "" };
            format!("{bound}{value:.3} ms, {limit} ms{cause}")
        });
        let finding = Finding {
            start: Some(start.nominal),
            time: end.nominal,
            value: Some(value),
            is_bound,
            failure,
        };
        self.record(id, finding);
    }

    /// An interval was abandoned at `edge`. Returns whether the samples leave open if that was in
    /// time.
    pub(super) fn maybe_overdue(&mut self, id: &str, start: Edge, edge: Edge) -> bool {
        let limits = (f64::NEG_INFINITY, self.limits(id).1);
        let is_open =
            !start.is_bound && !edge.is_bound && holds(start.until(edge), limits).is_none();
        if is_open {
            self.undecided(id, Uncertainty::of_edges(start, edge, limits), edge.nominal);
        }
        is_open
    }

    /// An interval was abandoned, and its end signal had the end's level all the time.
    pub(super) fn without_end(&mut self, id: &str, start: Edge) {
        self.undecided(id, Uncertainty::NoEnd, start.nominal);
    }

    /// Fails an interval that is past its maximum with its end still `missing`.
    pub(super) fn overdue(&mut self, id: &str, start: Edge, now: Edge, missing: &str) -> bool {
        let (_, max) = self.limits(id);
        let is_overdue = millis(now.start() - start.latest) > max;
        if is_overdue {
            let time = now.estimate().start();
            let value = millis(time - start.estimate().latest);
            let finding = Finding {
                start: Some(start.nominal),
                time,
                value: Some(value),
                is_bound: true,
                failure: Some(format!(
                    "{missing} after {value:.3} ms, above the maximum of {max} ms"
                )),
            };
            self.record(id, finding);
        }
        is_overdue
    }

    /// Fails an interval for a reason other than its length.
    pub(super) fn premature(&mut self, id: &str, start: Edge, end: Edge, reason: &str) {
        let finding = Finding {
            start: Some(start.nominal),
            time: end.nominal,
            value: Some(millis(end.nominal - start.nominal)),
            is_bound: start.is_bound || end.is_bound,
            failure: Some(reason.into()),
        };
        self.record(id, finding);
    }

    /// Judges a duty, a frequency or a voltage. `reason` is why its range may be too wide.
    pub(super) fn reading(&mut self, id: &str, time: Nanos, reading: Reading, reason: Uncertainty) {
        let (min, max) = self.limits(id);
        let tolerated = (
            min * (1.0 - reading.tolerance),
            max * (1.0 + reading.tolerance),
        );
        let value = reading.value;
        let Some(is_legal) = holds(reading.range, tolerated) else {
            return self.undecided(id, reason, time);
        };
        let check = self.checks.iter().find(|check| check.id == id);
        let failure = check.filter(|_| !is_legal).map(|check| {
            let unit = check.unit.map(|unit| unit.to_string()).unwrap_or_default();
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

    pub(super) fn rule(&mut self, id: &str, time: Nanos, failure: Option<String>) {
        self.record(
            id,
            Finding {
                time,
                failure,
                ..Finding::default()
            },
        );
    }

    /// Replaces the text of a check's first failure, if that failure was at `time`.
    pub(super) fn reword_first_failure(&mut self, id: &str, time: Nanos, message: String) {
        let check = self.checks.iter_mut().find(|check| check.id == id);
        let first = check.and_then(|check| check.first_failure.as_mut());
        if let Some(first) = first.filter(|first| first.time == seconds(time)) {
            first.message = message;
        }
    }

    pub(super) fn undecided(&mut self, id: &str, reason: Uncertainty, time: Nanos) {
        let Some(check) = self.checks.iter_mut().find(|check| check.id == id) else {
            return;
        };
        check.undecided += 1;
        if !self
            .uncertainties
            .iter()
            .any(|old| old.0 == id && old.1.is_like(reason))
        {
            self.uncertainties.push((id.into(), reason, time));
        }
    }

    /// A check has not passed while samples or an assumption leave any of its measurements open.
    pub(super) fn withhold_undecided_passes(&mut self, is_sampled: bool) {
        for (id, reason, _) in &self.uncertainties {
            let is_open = match reason {
                Uncertainty::Start => false,
                Uncertainty::Assumption => true,
                _ => is_sampled,
            };
            let has_passed = |check: &&mut Check| check.id == *id && check.verdict == Verdict::Pass;
            if let Some(check) = self.checks.iter_mut().find(has_passed).filter(|_| is_open) {
                check.verdict = Verdict::NotObserved;
            }
        }
    }

    pub(super) fn figure(&mut self, id: &str, start: Edge, end: Edge) {
        let is_known = !start.is_bound && !end.is_bound && !self.has_slept_since(start);
        let figure = self.figures.iter_mut().find(|figure| figure.id == id);
        if let (Some(figure), true) = (figure, is_known) {
            figure.count += 1;
            widen(
                &mut figure.least,
                &mut figure.greatest,
                millis(end.nominal - start.nominal),
            );
        }
    }

    fn record(&mut self, id: &str, finding: Finding) {
        if finding.failure.is_some() && self.doubtful.iter().any(|other| other == id) {
            return self.undecided(id, Uncertainty::Assumption, finding.time);
        }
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
            let time = seconds(finding.time);
            if check
                .first_failure
                .as_ref()
                .is_none_or(|first| time < first.time)
            {
                check.first_failure = Some(Failure {
                    time,
                    value: finding.value,
                    message: message.clone(),
                });
            }
        }
        check.verdict = if check.failed > 0 {
            Verdict::Fail
        } else {
            Verdict::Pass
        };

        if finding.start.is_some() || finding.failure.is_some() {
            self.recorder.mark(Mark {
                id: id.into(),
                start: finding.start,
                end: finding.time,
                value: finding.value,
                is_bound: finding.is_bound,
                failure: finding.failure,
            });
        }
    }
}
