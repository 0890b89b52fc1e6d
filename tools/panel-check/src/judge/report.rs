// SPDX-License-Identifier: GPL-2.0

//! The result, as the library and the JSON give it.

use serde::Serialize;

use crate::limits::setup::Setup;
use crate::model::check::{Check, Figure, Unit, Verdict};
use crate::model::remark::Remark;

/// Rises when a field of the JSON goes away or changes its meaning.
const FORMAT_VERSION: u32 = 1;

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
    /// A failure if any check failed, else a pass if any interval or PWM passed. `--strict` makes
    /// an incomplete pass a failure.
    pub verdict: Verdict,
    /// Every check that the panel has.
    pub checks: Vec<Check>,
    /// The figures that are not judged.
    pub figures: Vec<Figure>,
    /// What the capture did not show. It is complete if this is empty.
    pub incomplete: Vec<Remark>,
    /// How it was read.
    pub notes: Vec<Remark>,
}

impl Report {
    pub(crate) fn new(
        setup: &Setup,
        checks: Vec<Check>,
        figures: Vec<Figure>,
        remarks: Vec<Remark>,
    ) -> Self {
        let (incomplete, notes): (Vec<_>, _) = remarks
            .into_iter()
            .partition(|remark| remark.makes_incomplete);
        // A rule holds, and so does a voltage, in a capture that has no sequence at all.
        let is_proof =
            |check: &Check| check.count > 0 && check.unit.is_some_and(|unit| unit != Unit::Volts);
        let verdict = if checks.iter().any(|check| check.verdict == Verdict::Fail) {
            Verdict::Fail
        } else if !checks.iter().any(is_proof) {
            Verdict::NotObserved
        } else if setup.is_strict && !incomplete.is_empty() {
            Verdict::Fail
        } else {
            Verdict::Pass
        };
        Self {
            format_version: FORMAT_VERSION,
            panel: setup.sheet.name.clone(),
            model: setup.sheet.title(),
            verdict,
            checks,
            figures,
            incomplete,
            notes,
        }
    }

    /// Whether something could be judged and nothing failed.
    pub fn passed(&self) -> bool {
        self.verdict == Verdict::Pass
    }

    /// Whether the capture shows no failure, no interval and no PWM.
    pub fn is_empty(&self) -> bool {
        self.verdict == Verdict::NotObserved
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
