// SPDX-License-Identifier: GPL-2.0

//! The report as text.

use std::fmt;

use crate::judge::report::Report;
use crate::model::check::{Basis, Check, Figure, Unit, Verdict};

const HEADINGS: [&str; 10] = [
    "check", "T", "limits", "basis", "count", "least", "greatest", "margin", "", "verdict",
];
const NUMERIC_COLUMNS: std::ops::Range<usize> = 4..8;

type Row = [String; HEADINGS.len()];

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stated => "stated",
            Self::Assigned => "assigned",
            Self::Inferred => "inferred",
        })
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Pass => "pass",
            Self::Fail => "FAIL",
            Self::NotObserved => "not observed",
            Self::Incomplete => "incomplete",
        })
    }
}

impl Report {
    /// The verdict and the totals.
    pub(crate) fn summary(&self) -> String {
        let count = |verdict| self.checks.iter().filter(|c| c.verdict == verdict).count();
        let outcome = self.verdict.to_string().to_uppercase();
        format!(
            "{outcome}: {} passed, {} failed, {} not observed",
            count(Verdict::Pass),
            count(Verdict::Fail),
            count(Verdict::NotObserved)
        )
    }
}

fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn number(value: Option<f64>) -> String {
    cell(value.map(|value| format!("{value:.3}")))
}

fn check_row(check: &Check) -> Row {
    [
        check.id.clone(),
        cell(check.symbol.as_ref()),
        check.limits(),
        cell(check.basis),
        check.count.to_string(),
        number(check.least),
        number(check.greatest),
        number(check.margin),
        cell(check.unit),
        check.verdict.to_string(),
    ]
}

fn figure_row(figure: &Figure) -> Row {
    let verdict = if figure.count == 0 {
        "not observed"
    } else {
        "no limit"
    };
    [
        figure.id.clone(),
        String::new(),
        String::new(),
        String::new(),
        figure.count.to_string(),
        number(figure.least),
        number(figure.greatest),
        String::new(),
        Unit::Milliseconds.to_string(),
        verdict.into(),
    ]
}

fn write_rows(f: &mut fmt::Formatter<'_>, rows: &[Row]) -> fmt::Result {
    for row in rows {
        let mut line = String::new();
        for (column, text) in row.iter().enumerate() {
            let width = rows
                .iter()
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0);
            line += &match NUMERIC_COLUMNS.contains(&column) {
                true => format!("{text:>width$}  "),
                false => format!("{text:<width$}  "),
            };
        }
        writeln!(f, "{}", line.trim_end())?;
    }
    Ok(())
}

fn write_notes(f: &mut fmt::Formatter<'_>, checks: &[Check]) -> fmt::Result {
    for (basis, meaning) in [
        (
            Basis::Assigned,
            "the datasheet's figure, between edges that are inferred",
        ),
        (
            Basis::Inferred,
            "the figure is derived, or comes from a related panel",
        ),
    ] {
        if checks.iter().any(|check| check.basis == Some(basis)) {
            writeln!(f, "{basis}: {meaning}")?;
        }
    }
    for check in checks {
        let id = &check.id;
        if check.ramp > 0.0 && check.count > 0 {
            writeln!(
                f,
                "{id}: the minimum includes {} ms for the rail's ramp",
                check.ramp
            )?;
        }
        if check.bounded > 0 {
            writeln!(
                f,
                "{id}: {} of {} known only by a bound",
                check.bounded, check.count
            )?;
        }
        if check.undecided > 0 {
            writeln!(
                f,
                "{id}: {} left out, because the capture cannot decide",
                check.undecided
            )?;
        }
    }
    Ok(())
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(review) = &self.review {
            writeln!(f, "{review}")?;
        }
        writeln!(f, "{}\n", self.model)?;
        let mut rows = vec![HEADINGS.map(String::from)];
        rows.extend(self.checks.iter().map(check_row));
        rows.extend(self.figures.iter().map(figure_row));
        write_rows(f, &rows)?;
        writeln!(f)?;
        write_notes(f, &self.checks)?;
        for note in &self.notes {
            writeln!(f, "{}", note.message)?;
        }
        writeln!(f)?;
        for check in &self.checks {
            if let Some(first) = &check.first_failure {
                writeln!(
                    f,
                    "{} failed {} of {}, first at {:.6} s: {}",
                    check.id, check.failed, check.count, first.time, first.message
                )?;
            }
        }
        write!(f, "{}", self.summary())?;
        if self
            .review
            .as_ref()
            .is_some_and(|review| review.has_errors())
        {
            write!(f, "; the device tree has errors")?;
        }
        if !self.not_given.is_empty() {
            write!(f, "; not given: --{}", self.not_given.join(", --"))?;
        }
        for gap in &self.incomplete {
            write!(f, "; {}", gap.message)?;
        }
        writeln!(f)
    }
}
