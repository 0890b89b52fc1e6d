// SPDX-License-Identifier: GPL-2.0

//! One error or warning, and the way that it words a figure.

use serde::Serialize;

use crate::devicetree::Node;
use crate::limits::limit::Limit;
use crate::model::text::plain;

/// How sure and how serious a [`Finding`] is.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Severity {
    /// The panel stays dark, shows a wrong picture, or is driven outside its datasheet.
    Error,
    /// The tree is probably not what was meant, or costs something that the user should know of.
    Warning,
}

/// Something that is wrong in a device tree.
#[derive(Clone, Debug, Eq, Hash, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The id of the check that found it.
    pub check: &'static str,
    /// An error or a warning.
    pub severity: Severity,
    /// The path of the node to change.
    pub node: String,
    /// The property or the child node to change, if there is one.
    pub property: Option<String>,
    /// What is wrong, with the datasheet's figure.
    pub problem: String,
    /// What to write instead.
    pub advice: String,
}

impl Finding {
    /// `property` is empty for a finding about the whole node.
    pub(super) fn new(
        severity: Severity,
        node: Node<'_>,
        property: &str,
        problem: impl AsRef<str>,
        advice: impl AsRef<str>,
    ) -> Self {
        Self {
            check: "",
            severity,
            node: plain(&node.to_string()),
            property: (!property.is_empty()).then(|| plain(property)),
            problem: plain(problem.as_ref()),
            advice: plain(advice.as_ref()),
        }
    }

    pub(super) fn of(self, check: &'static str) -> Self {
        Self { check, ..self }
    }
}

pub(super) fn error(
    node: Node<'_>,
    property: &str,
    problem: impl AsRef<str>,
    advice: impl AsRef<str>,
) -> Finding {
    Finding::new(Severity::Error, node, property, problem, advice)
}

pub(super) fn warning(
    node: Node<'_>,
    property: &str,
    problem: impl AsRef<str>,
    advice: impl AsRef<str>,
) -> Finding {
    Finding::new(Severity::Warning, node, property, problem, advice)
}

/// Rounds a figure to three decimal places, for a message.
pub(super) fn rounded(figure: f64) -> f64 {
    (figure * 1000.0).round() / 1000.0
}

/// Words a limit, as in `3 to 3.6 V`.
pub(super) fn span(limit: &Limit, unit: &str) -> String {
    let figures = match limit.max {
        Some(max) if max == limit.min => format!("{max}"),
        Some(max) => format!("{} to {max}", limit.min),
        None => format!("at least {}", limit.min),
    };
    format!("{figures} {unit}").trim_end().into()
}

pub(super) fn is_within(limit: &Limit, figure: f64) -> bool {
    figure >= limit.min && limit.max.is_none_or(|max| figure <= max)
}
