// SPDX-License-Identifier: GPL-2.0

//! The result of a review, as the library, the JSON and the terminal get it.

use std::fmt;

use serde::Serialize;

use super::finding::{Finding, Severity};
use super::wiring::Connection;

/// Rises when a field of the JSON goes away or changes its meaning.
pub(super) const FORMAT_VERSION: u32 = 1;

/// All that a review of a device tree found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Review {
    /// The version of the JSON's layout.
    pub format_version: u32,
    /// The tree's `model`.
    pub board: Option<String>,
    /// The panels that were reviewed.
    pub panels: Vec<ReviewedPanel>,
    /// The errors, and then the warnings.
    pub findings: Vec<Finding>,
}

/// One panel's node, and how it is wired.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ReviewedPanel {
    /// The node's path.
    pub node: String,
    /// The name of the built-in panel, or of the limit file, whose limits applied.
    pub panel: String,
    /// Its maker and model.
    pub model: String,
    /// The node's own compatible, if it does not select that panel.
    pub in_place_of: Option<String>,
    /// Each input that the tree connects.
    pub wiring: Vec<Connection>,
    /// What the review could not check, and why.
    pub unchecked: Vec<String>,
}

impl Review {
    fn count(&self, severity: Severity) -> usize {
        let findings = self.findings.iter();
        findings
            .filter(|finding| finding.severity == severity)
            .count()
    }

    /// Returns whether any finding is an error.
    pub fn has_errors(&self) -> bool {
        self.count(Severity::Error) > 0
    }
}

impl fmt::Display for ReviewedPanel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.node, self.model)?;
        if let Some(compatible) = &self.in_place_of {
            write!(f, ", in place of \"{compatible}\"")?;
        }
        writeln!(f)?;
        for Connection { input, devices } in &self.wiring {
            for (place, device) in devices.iter().enumerate() {
                writeln!(f, "  {:<12} {device}", if place == 0 { input } else { "" })?;
            }
        }
        self.unchecked
            .iter()
            .try_for_each(|what| writeln!(f, "  {:<12} {what}", "Not checked"))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let severity = match self.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        };
        write!(f, "{severity}: {}", self.node)?;
        if let Some(property) = &self.property {
            write!(f, ": {property}")?;
        }
        writeln!(
            f,
            " [{}]\n  {}\n  {}",
            self.check, self.problem, self.advice
        )
    }
}

impl fmt::Display for Review {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(board) = &self.board {
            writeln!(f, "Device tree of {board}\n")?;
        }
        self.panels
            .iter()
            .try_for_each(|panel| writeln!(f, "{panel}"))?;
        self.findings
            .iter()
            .try_for_each(|finding| writeln!(f, "{finding}"))?;
        let counted = |severity, noun| match self.count(severity) {
            0 => format!("no {noun}s"),
            1 => format!("1 {noun}"),
            count => format!("{count} {noun}s"),
        };
        let errors = counted(Severity::Error, "error");
        let warnings = counted(Severity::Warning, "warning");
        writeln!(f, "The tree has {errors} and {warnings}.")
    }
}
