// SPDX-License-Identifier: GPL-2.0

//! Reads the number in a cell.

use crate::input::excerpt;
use crate::input::lines::legible;
use crate::input::unit::{is_among, Unit};

const MISSING: &str = "x - n/a #n/a na null";
/// What stands for a value beyond the instrument's range, after an optional sign. The second is
/// the first in UTF-8, read as Windows-1252 and saved again.
const OVER_RANGE: &str =
    "∞ âˆž 1.#inf 1,#inf infini infinito unendlich over overrange overload overflow ovld";

/// A cell's number, and the unit if it has its own.
///
/// NaN is a sample that is missing, and an infinity is one beyond the instrument's range.
pub(super) fn parse(text: &str, has_decimal_comma: bool) -> Option<(f64, Option<Unit>)> {
    let text = text.trim();
    if let Some(number) = plain_decimal(text.as_bytes(), has_decimal_comma) {
        return Some((number, None));
    }
    let text = text.to_lowercase().replace('\u{2212}', "-");
    if let Some(number) = word(&text) {
        return Some((number, None));
    }
    if text.contains(if has_decimal_comma { '.' } else { ',' }) {
        return None;
    }
    let text = text.replace(',', ".");
    if let Ok(number) = text.parse() {
        return Some((number, None));
    }
    let number = text.trim_end_matches(char::is_alphabetic);
    let value = number.trim().parse().ok()?;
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

/// Reads the usual forms, such as `-3.28` and `4.00e-02`, with either decimal mark.
///
/// Most of a large file's time is spent here. The digits and the power of ten are both exact in
/// an `f64`, so the result is that of `str::parse`.
fn plain_decimal(text: &[u8], has_decimal_comma: bool) -> Option<f64> {
    const MOST_DIGITS: usize = 15;
    const POWERS: [f64; 23] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
        1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];
    let mark = if has_decimal_comma { b',' } else { b'.' };
    let (is_negative, mut rest) = split_sign(text);
    let mut mantissa = 0;
    let whole_digits = take_digits(&mut rest, &mut mantissa);
    let mut decimals = 0;
    if let Some(fraction) = rest.strip_prefix(&[mark]) {
        rest = fraction;
        decimals = take_digits(&mut rest, &mut mantissa);
    }
    if !(1..=MOST_DIGITS).contains(&(whole_digits + decimals)) {
        return None;
    }
    let mut exponent = -(decimals as i64);
    if let [b'e' | b'E', power @ ..] = rest {
        let (is_negative, digits) = split_sign(power);
        let mut power = 0;
        rest = digits;
        if !(1..=3).contains(&take_digits(&mut rest, &mut power)) {
            return None;
        }
        exponent += if is_negative { -power } else { power };
    }
    let power = POWERS.get(exponent.unsigned_abs() as usize)?;
    let size = match exponent < 0 {
        true => mantissa as f64 / power,
        false => mantissa as f64 * power,
    };
    rest.is_empty()
        .then_some(if is_negative { -size } else { size })
}

/// Returns whether the sign is a minus, and what follows it.
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

/// Appends the leading digits of `text` to `number`, and returns how many there were.
fn take_digits(text: &mut &[u8], number: &mut i64) -> usize {
    let length = text.len();
    while let [digit @ b'0'..=b'9', rest @ ..] = *text {
        *number = number.wrapping_mul(10).wrapping_add((digit - b'0').into());
        *text = rest;
    }
    length - text.len()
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
    pub(super) has_decimal_comma: Option<bool>,
}

impl Numbers {
    #[inline]
    pub(super) fn read(&mut self, cell: &[u8]) -> Result<(f64, Option<Unit>), String> {
        if let [digit @ b'0'..=b'9'] = cell {
            return Ok((f64::from(digit - b'0'), None));
        }
        let cell = cell.trim_ascii();
        let quick = match self.has_decimal_comma {
            Some(has_decimal_comma) => plain_decimal(cell, has_decimal_comma),
            None if cell.contains(&b'.') => None,
            None => plain_decimal(cell, false),
        };
        match quick {
            Some(number) => Ok((number, None)),
            None => self.read_any(cell),
        }
    }

    fn read_any(&mut self, cell: &[u8]) -> Result<(f64, Option<Unit>), String> {
        let text = legible(cell);
        if let (Some(false), Ok(number)) = (self.has_decimal_comma, text.parse()) {
            return Ok((number, None));
        }
        let text = text.trim_matches('"');
        if self.has_decimal_comma.is_none() && text.contains(['.', ',']) {
            self.has_decimal_comma = Some(text.contains(','));
        }
        parse(text, self.has_decimal_comma == Some(true)).ok_or_else(|| {
            let cause = if is_date(text) {
                "is a date or a time of day; export the times in seconds"
            } else if number(&text.replace([',', '.'], "")).is_some() {
                "does not have the file's one decimal mark; leave out thousands separators"
            } else {
                "is not a number"
            };
            format!("{:?} {cause}", excerpt(text))
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 4000,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_quick_way_agrees_with_the_standard_library(
            text in "[-+]?[0-9]{0,9}\\.?[0-9]{0,9}([eE][-+]?[0-9]{0,2})?",
        ) {
            let expected = text.parse::<f64>().ok().map(f64::to_bits);
            for (text, has_comma) in [(text.clone(), false), (text.replace('.', ","), true)] {
                if let Some(number) = super::plain_decimal(text.as_bytes(), has_comma) {
                    prop_assert_eq!(Some(number.to_bits()), expected);
                }
            }
        }
    }
}
