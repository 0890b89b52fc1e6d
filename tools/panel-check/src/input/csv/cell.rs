// SPDX-License-Identifier: GPL-2.0

//! Numbers and units as instruments and spreadsheets write them.

/// What a column holds, with the factor to seconds or volts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    Seconds(f64),
    Volts(f64),
    /// The number of the sample.
    Count,
    /// Logic levels, or values in no stated unit.
    Plain,
    /// Something that no pin is measured in.
    Other,
}

impl Unit {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = text
            .trim()
            .trim_matches(['(', ')', '[', ']'])
            .to_lowercase();
        let text = text.trim_end_matches(" dc");
        let base = |name: &str| match name {
            "s" | "sec" | "secs" | "second" | "seconds" => Some(Self::Seconds(1.0)),
            "v" | "volt" | "volts" | "voltage" => Some(Self::Volts(1.0)),
            "a" | "amp" | "amps" | "ampere" | "w" | "watt" | "db" | "dbv" | "hz" | "min" | "h"
            | "div" => Some(Self::Other),
            _ => None,
        };
        let prefixes = [
            ("milli", 1e-3),
            ("micro", 1e-6),
            ("nano", 1e-9),
            ("pico", 1e-12),
            ("m", 1e-3),
            ("u", 1e-6),
            ("\u{b5}", 1e-6),
            ("\u{3bc}", 1e-6),
            ("n", 1e-9),
            ("p", 1e-12),
            ("k", 1e3),
        ];
        match text {
            "sequence" | "counter" | "sample" | "samples" => Some(Self::Count),
            "logic" | "value" => Some(Self::Plain),
            _ => base(text).or_else(|| {
                let (unit, factor) = prefixes.into_iter().find_map(|(prefix, factor)| {
                    Some((base(text.strip_prefix(prefix)?)?, factor))
                })?;
                Some(match unit {
                    Self::Seconds(_) => Self::Seconds(factor),
                    Self::Volts(_) => Self::Volts(factor),
                    other => other,
                })
            }),
        }
    }

    /// Splits `Time [s]`, `CH1(V)`, `t/ms` or `time_us`.
    pub(super) fn split_from(heading: &str) -> Option<(&str, Self)> {
        let (name, unit) = heading.rsplit_once(['(', '[', '/', '_'])?;
        let unit = Self::parse(unit)?;
        // `EN_A` is no current, and `VDD_S` no time.
        let is_bracketed = heading.ends_with([')', ']']);
        let is_meant = is_bracketed || matches!(unit, Self::Volts(_)) || is_time(name);
        (is_meant && !matches!(unit, Self::Count | Self::Plain)).then_some((name.trim(), unit))
    }
}

/// Whether a heading without its unit names the time.
pub(super) fn is_time(name: &str) -> bool {
    let name = name.trim().to_lowercase();
    ["t", "x", "x-axis", "time", "timestamp"].contains(&name.as_str()) || name.starts_with("x(")
}

/// A cell's number, and the unit if it has its own. NaN is a sample that is missing.
pub(super) fn parse(text: &str, has_decimal_comma: bool) -> Option<(f64, Option<Unit>)> {
    let text = text.trim();
    if ["", "x", "-", "n/a", "#n/a", "na", "null"]
        .iter()
        .any(|none| text.eq_ignore_ascii_case(none))
    {
        return Some((f64::NAN, None));
    }
    if text.contains(if has_decimal_comma { '.' } else { ',' }) {
        return None;
    }
    let text = text.replace(',', ".").replace('\u{2212}', "-");
    if let Ok(number) = text.parse() {
        return Some((number, None));
    }
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = Unit::parse(&text[number.len()..])?;
    Some((number.trim().parse().ok()?, Some(unit)))
}

/// A cell's number, whichever decimal mark it has.
pub(super) fn number(text: &str) -> Option<f64> {
    let (number, unit) = parse(text, text.contains(','))?;
    Some(match unit {
        Some(Unit::Seconds(factor) | Unit::Volts(factor)) => number * factor,
        _ => number,
    })
}

/// Whether it starts like `2025-03-05T` or `15:48:44`.
pub(super) fn is_date(text: &str) -> bool {
    let shape: String = text
        .trim()
        .chars()
        .take(8)
        .map(|c| if c.is_ascii_digit() { '0' } else { c })
        .collect();
    ["0000-00-", "00:00:00"].contains(&shape.as_str())
}
