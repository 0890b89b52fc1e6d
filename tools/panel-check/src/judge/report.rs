// SPDX-License-Identifier: GPL-2.0

//! The result, as the library and the JSON give it.

use serde::Serialize;

use crate::limits::setup::Setup;
use crate::model::check::{Check, Figure, Unit, Verdict};
use crate::model::remark::{Remark, Topic};
use crate::model::wiring::Role;
use crate::review::report::Review;

/// Rises when a field of the JSON goes away or changes its meaning.
const FORMAT_VERSION: u32 = 2;

/// Everything that one capture showed. It displays as a table.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of the JSON's layout.
    pub format_version: u32,
    /// The name of the panel, or of the limit file, whose limits applied.
    pub panel: String,
    /// Its maker and model.
    pub model: String,
    /// A failure if a check failed or the review has an error. Otherwise it is incomplete if
    /// `incomplete` has an entry, and else a pass.
    pub verdict: Verdict,
    /// Every check that the panel has.
    pub checks: Vec<Check>,
    /// The figures that are not judged.
    pub figures: Vec<Figure>,
    /// Those of `vdd`, `video` and `backlight` for which no signal was given.
    pub not_given: Vec<String>,
    /// What the capture did not show, or does not explain. It is complete if this is empty.
    pub incomplete: Vec<Remark>,
    /// How it was read.
    pub notes: Vec<Remark>,
    /// The review of the device tree, if this was measured on a board.
    pub review: Option<Review>,
}

impl Report {
    pub(crate) fn new(
        setup: &Setup,
        checks: Vec<Check>,
        figures: Vec<Figure>,
        remarks: Vec<Remark>,
    ) -> Self {
        let essential = [Role::Vdd, Role::Video, Role::BacklightLit].into_iter();
        let not_given = essential.filter(|&role| !setup.wiring.has(role));
        let mut report = Self {
            format_version: FORMAT_VERSION,
            panel: setup.sheet.name.clone(),
            model: setup.sheet.title(),
            verdict: Verdict::Pass,
            checks,
            figures,
            not_given: not_given.map(|role| setup.sheet.key(role)).collect(),
            incomplete: Vec::new(),
            notes: Vec::new(),
            review: None,
        };
        if !report.failures().is_empty() {
            report.verdict = Verdict::Fail;
        }
        remarks.into_iter().for_each(|remark| report.add(remark));
        if setup.is_strict && !report.not_given.is_empty() {
            let message = "--strict needs VDD, video and the backlight";
            report.add(Remark::new(Topic::MissingSignal, message));
        }
        if report.is_empty() && report.passed() {
            report.add(Remark::new(Topic::NotSeen, "nothing could be judged"));
        }
        report
    }

    pub(crate) fn add(&mut self, remark: Remark) {
        if !remark.makes_incomplete {
            return self.notes.push(remark);
        }
        self.incomplete.push(remark);
        if self.passed() {
            self.verdict = Verdict::Incomplete;
        }
    }

    #[cfg(target_os = "linux")]
    pub(crate) fn include(&mut self, review: Review) {
        if review.has_errors() {
            self.verdict = Verdict::Fail;
        }
        self.review = Some(review);
    }

    /// Whether nothing failed, and everything is accounted for.
    pub fn passed(&self) -> bool {
        self.verdict == Verdict::Pass
    }

    /// Whether the capture shows no failure, no interval and no PWM.
    pub fn is_empty(&self) -> bool {
        // A rule holds, and so does a voltage, in a capture that has no sequence at all.
        let is_measured =
            |check: &Check| check.count > 0 && check.unit.is_some_and(|unit| unit != Unit::Volts);
        self.verdict != Verdict::Fail && !self.checks.iter().any(is_measured)
    }

    /// The check named `id`, if the panel has it.
    pub fn check(&self, id: &str) -> Option<&Check> {
        self.checks.iter().find(|check| check.id == id)
    }

    /// The checks that failed.
    pub fn failures(&self) -> Vec<&Check> {
        let failed = |check: &&Check| check.verdict == Verdict::Fail;
        self.checks.iter().filter(failed).collect()
    }

    /// The figure named `id`, whether or not the capture showed it.
    pub fn figure(&self, id: &str) -> Option<&Figure> {
        self.figures.iter().find(|figure| figure.id == id)
    }
}
