// SPDX-License-Identifier: GPL-2.0

//! The result of one check, as the library and the JSON give it.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How firmly a limit rests on the panel's datasheet, firmest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Basis {
    /// The datasheet gives the figure and says what it measures.
    Stated,
    /// The datasheet gives the figure; which edges it lies between is inferred.
    Assigned,
    /// The figure itself is derived, or taken from a related panel.
    Inferred,
}

/// The outcome of one check, or of all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// Shown to hold at least once, never shown to be broken, and never left open by the samples.
    Pass,
    /// Shown to be broken.
    Fail,
    /// The capture shows neither. Only a check has this verdict.
    NotObserved,
    /// Nothing failed, but something is not accounted for. Only a whole report has this verdict.
    Incomplete,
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
    /// A voltage.
    #[serde(rename = "V")]
    Volts,
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Milliseconds => "ms",
            Self::Percent => "%",
            Self::Hertz => "Hz",
            Self::Volts => "V",
        })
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
    /// A rule has none.
    pub unit: Option<Unit>,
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

impl Check {
    /// The legal range without its unit, or nothing for a rule.
    pub(crate) fn limits(&self) -> String {
        match (self.min, self.max) {
            (Some(min), Some(max)) => format!("{min}..{max}"),
            (Some(min), None) => format!(">= {min}"),
            // Only video that waits for HPD has no fixed minimum.
            (None, Some(max)) => format!("HPD..{max}"),
            (None, None) if self.unit.is_some() => ">= HPD".into(),
            (None, None) => String::new(),
        }
    }
}
