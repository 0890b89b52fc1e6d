// SPDX-License-Identifier: GPL-2.0

//! Reads the number in a cell.

use crate::input::excerpt;
use crate::input::unit::{is_among, Unit};

const MISSING: &str = "x - n/a #n/a na null";
/// What stands for a value beyond the instrument's range, after an optional sign.
const OVER_RANGE: &str = "∞ 1.#inf 1,#inf unendlich over overrange overload overflow ovld";

/// A cell's number, and the unit if it has its own.
///
/// NaN is a sample that is missing, and an infinity is one beyond the instrument's range.
pub(super) fn parse(text: &str, has_decimal_comma: bool) -> Option<(f64, Option<Unit>)> {
    let text = text.trim().to_lowercase().replace('\u{2212}', "-");
    if let Some(number) = word(&text) {
        return Some((number, None));
    }
    if text.contains(if has_decimal_comma { '.' } else { ',' }) {
        return None;
    }
    let text = text.replace(',', ".");
    if let Ok(number) = fast_float2::parse(&text) {
        return Some((number, None));
    }
    let number = text.trim_end_matches(char::is_alphabetic);
    let value = fast_float2::parse(number.trim()).ok()?;
    Some((value, Some(Unit::parse(&text[number.len()..])?)))
}

/// The value of a word that stands in place of a number. `text` is in lower case.
fn word(text: &str) -> Option<f64> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_over_range = is_among(OVER_RANGE, unsigned) || text == "+ol" || text == "-ol";
    match text {
        "false" | "low" => Some(0.0),
        "true" | "high" => Some(1.0),
        _ if text.is_empty() || is_among(MISSING, text) => Some(f64::NAN),
        _ if is_over_range && text.starts_with('-') => Some(f64::NEG_INFINITY),
        _ if is_over_range => Some(f64::INFINITY),
        _ => None,
    }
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

/// Reads the cells of one file, which all have the same decimal mark.
pub(super) struct Numbers {
    /// Unknown until a cell shows it.
    has_decimal_comma: Option<bool>,
    /// A cell with a point in place of its comma.
    pointed: Vec<u8>,
}

impl Numbers {
    pub(super) fn new(has_decimal_comma: Option<bool>) -> Self {
        Self {
            has_decimal_comma,
            pointed: Vec::new(),
        }
    }

    /// Most of a large file's time is spent here, so the usual cell is not copied into a string.
    #[inline]
    pub(super) fn read(&mut self, cell: &[u8]) -> Result<(f64, Option<Unit>), String> {
        if let [digit @ b'0'..=b'9'] = cell {
            return Ok((f64::from(digit - b'0'), None));
        }
        let cell = cell.trim_ascii();
        let quick = match self.has_decimal_comma {
            Some(false) => fast_float2::parse(cell).ok(),
            _ if cell.contains(&b'.') => None,
            None => fast_float2::parse(cell).ok(),
            Some(true) => {
                let point = |&byte| if byte == b',' { b'.' } else { byte };
                self.pointed.clear();
                self.pointed.extend(cell.iter().map(point));
                fast_float2::parse(&self.pointed).ok()
            }
        };
        quick.map_or_else(|| self.read_any(cell), |number| Ok((number, None)))
    }

    fn read_any(&mut self, cell: &[u8]) -> Result<(f64, Option<Unit>), String> {
        let text = String::from_utf8_lossy(cell);
        let text = text.trim_matches('"');
        if self.has_decimal_comma.is_none() && text.contains(['.', ',']) {
            self.has_decimal_comma = Some(text.contains(','));
        }
        parse(text, self.has_decimal_comma == Some(true)).ok_or_else(|| {
            let cause = if is_date(text) {
                "is a time of day, or no valid date; export the times in seconds or in ISO 8601"
            } else if number(&text.replace([',', '.'], "")).is_some() {
                "does not have the file's one decimal mark; leave out thousands separators"
            } else {
                "is not a number"
            };
            format!("{:?} {cause}", excerpt(text))
        })
    }
}
