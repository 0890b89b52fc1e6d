// SPDX-License-Identifier: GPL-2.0

//! The result, as the library and the JSON give it.

use serde::Serialize;

use crate::setup::Setup;
use crate::{Basis, Panel, Remark};

/// Rises when a field of the JSON goes away or changes its meaning.
const FORMAT_VERSION: u32 = 1;

/// The outcome of one check, or of all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// Shown to hold at least once, and never shown to be broken.
    Pass,
    /// Shown to be broken.
    Fail,
    /// The capture shows neither.
    NotObserved,
}

/// The unit of a check's limits and values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Unit {
    /// An interval.
    #[serde(rename = "ms")]
    Milliseconds,
    /// A duty cycle.
    #[serde(rename = "%")]
    Percent,
    /// A frequency.
    #[serde(rename = "Hz")]
    Hertz,
}

impl Unit {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Milliseconds => "ms",
            Self::Percent => "%",
            Self::Hertz => "Hz",
        }
    }
}

/// The first time a check failed.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Failure {
    /// Seconds on the capture's clock.
    pub time: f64,
    /// The measurement, if the check has one.
    pub value: Option<f64>,
    /// What happened.
    pub message: String,
}

/// One limit or rule, and what the capture showed of it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The same on every panel, such as `video-to-light`.
    pub id: String,
    /// The datasheet's T number.
    pub symbol: Option<String>,
    /// A rule has none, and nor has a voltage.
    #[serde(skip)]
    pub unit: Option<Unit>,
    /// `ms`, `%`, `Hz` or `V`. A rule has none.
    #[serde(rename = "unit")]
    pub unit_symbol: Option<&'static str>,
    /// The least legal value, including `ramp`.
    pub min: Option<f64>,
    /// The greatest legal value.
    pub max: Option<f64>,
    /// The part of `min` that allows for a rail's rise or fall.
    pub ramp: f64,
    /// Where the limits come from. A rule has none.
    pub basis: Option<Basis>,
    /// The outcome.
    pub verdict: Verdict,
    /// How often it was judged.
    pub count: u64,
    /// How many of `count` failed.
    pub failed: u64,
    /// How many of `count` were decided by a bound, which then stands in for the value.
    pub bounded: u64,
    /// How often, beside `count`, the capture's bounds were too loose to decide.
    pub undecided: u64,
    /// The least value.
    pub least: Option<f64>,
    /// The greatest value.
    pub greatest: Option<f64>,
    /// The closest approach to a limit; negative beyond it.
    pub margin: Option<f64>,
    /// Set if the verdict is a failure.
    pub first_failure: Option<Failure>,
}

impl Check {
    pub(crate) fn new(id: &str) -> Self {
        Self {
            id: id.into(),
            symbol: None,
            unit: None,
            unit_symbol: None,
            min: None,
            max: None,
            ramp: 0.0,
            basis: None,
            verdict: Verdict::NotObserved,
            count: 0,
            failed: 0,
            bounded: 0,
            undecided: 0,
            least: None,
            greatest: None,
            margin: None,
            first_failure: None,
        }
    }
}

/// A time in ms that is measured between exact edges and has no limit.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Figure {
    /// `vdd-to-light` or `dark-time`.
    pub id: String,
    /// How often it was measured.
    pub count: u64,
    /// The least value.
    pub least: Option<f64>,
    /// The greatest value.
    pub greatest: Option<f64>,
}

/// Everything that one capture showed. It displays as a table.
///
/// `P` is a built-in panel, or the name of any.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report<P = Panel> {
    /// The version of the JSON's layout.
    pub format_version: u32,
    /// The panel whose limits applied.
    pub panel: P,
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

impl Report<String> {
    pub(crate) fn new(
        setup: &Setup,
        checks: Vec<Check>,
        figures: Vec<Figure>,
        remarks: Vec<Remark>,
    ) -> Self {
        let (incomplete, notes): (Vec<_>, _) =
            remarks.into_iter().partition(Remark::makes_incomplete);
        // A rule holds, and so does a voltage, in a capture that has no sequence at all.
        let is_proof = |check: &Check| check.verdict == Verdict::Pass && check.unit.is_some();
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

    pub(crate) fn for_panel(self, panel: Panel) -> Report {
        Report {
            format_version: self.format_version,
            panel,
            model: self.model,
            verdict: self.verdict,
            checks: self.checks,
            figures: self.figures,
            incomplete: self.incomplete,
            notes: self.notes,
        }
    }
}

impl<P> Report<P> {
    /// Whether something could be judged and nothing failed.
    pub fn passed(&self) -> bool {
        self.verdict == Verdict::Pass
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
