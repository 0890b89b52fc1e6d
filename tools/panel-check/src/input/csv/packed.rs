// SPDX-License-Identifier: GPL-2.0

//! Digital channels that are packed as the bits of one column, such as `D7-D0`.

use super::cell::Numbers;
use crate::input::excerpt;
use crate::input::unit::{CLOSING_BRACKETS, OPENING_BRACKETS};

/// `CH1-CH2` is the difference of two channels.
const LEAST_BITS: u32 = 3;
pub(super) const MOST_BITS: u32 = 64;

/// The channels that a heading lists. The one with the lowest number is the lowest bit.
pub(super) struct Group {
    prefix: String,
    lowest: u32,
    pub(super) bits: u32,
}

/// Splits `D15` into `D` and 15.
fn split_number(name: &str) -> Option<(&str, u32)> {
    let prefix = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let number: u16 = name[prefix.len()..].parse().ok()?;
    let prefix = prefix.trim_end_matches(OPENING_BRACKETS);
    Some((prefix.trim(), number.into()))
}

impl Group {
    /// Reads `D7-D0`, `D0-D7`, `D15..8` or `D[7:0]`.
    pub(super) fn parse(heading: &str) -> Option<Self> {
        let heading = heading.trim_end_matches(CLOSING_BRACKETS);
        let marks = ["..", "-", ":", "~", "\u{2013}"];
        let (left, right) = marks.iter().find_map(|mark| heading.rsplit_once(mark))?;
        let (prefix, first) = split_number(left.trim_end_matches(['.', ' ']))?;
        let (repeated, last) = split_number(right.trim())?;
        let bits = first.abs_diff(last) + 1;
        let is_group = !prefix.is_empty()
            && prefix.ends_with(repeated)
            && (LEAST_BITS..=MOST_BITS).contains(&bits);
        is_group.then(|| Self {
            prefix: if repeated.is_empty() {
                prefix
            } else {
                repeated
            }
            .into(),
            lowest: first.min(last),
            bits,
        })
    }

    /// The bit that holds the channel `name`, as `D9` or `D[9]`.
    pub(super) fn bit(&self, name: &str) -> Option<u32> {
        let (prefix, number) = split_number(name.trim_end_matches(CLOSING_BRACKETS))?;
        let bit = number.checked_sub(self.lowest)?;
        (prefix.eq_ignore_ascii_case(&self.prefix) && bit < self.bits).then_some(bit)
    }

    pub(super) fn first_name(&self) -> String {
        format!("{}{}", self.prefix, self.lowest)
    }
}

/// The radix that a heading gives in place of a unit, as in `Data[Hex]`.
pub(super) fn radix(unit: &str) -> Option<u32> {
    let radixes = [("bin", 2), ("dec", 10), ("hex", 16)];
    let found = radixes
        .iter()
        .find(|(name, _)| unit.eq_ignore_ascii_case(name));
    found.map(|&(_, radix)| radix)
}

/// Splits off a prefix such as `0x`, and returns the radix that it gives.
fn split_radix(text: &[u8]) -> Option<(u32, &[u8])> {
    match text {
        [b'0', b'x' | b'X', digits @ ..] => Some((16, digits)),
        [b'0', b'b', digits @ ..] if digits.len() > 2 => Some((2, digits)),
        _ => None,
    }
}

fn digits(text: &[u8], radix: u32) -> Option<u64> {
    u64::from_str_radix(std::str::from_utf8(text).ok()?, radix).ok()
}

/// Whether `text` is a whole number in hexadecimal or binary, which no heading is like.
pub(super) fn is_code(text: &str) -> bool {
    match split_radix(text.as_bytes()) {
        Some((radix, rest)) => digits(rest, radix).is_some(),
        None => {
            text.starts_with(|c: char| c.is_ascii_digit()) && digits(text.as_bytes(), 16).is_some()
        }
    }
}

/// One channel in a packed column.
#[derive(Clone, Copy)]
pub(super) struct Bit {
    place: u32,
    /// How many channels the column has.
    bits: u32,
    /// That of the cells that have no prefix.
    radix: u32,
}

impl Bit {
    /// `cells` are the column's first. Without a prefix or a `stated` radix they are decimal,
    /// unless each has a digit for every bit, or for every four bits with leading zeros or letters.
    pub(super) fn new<'a>(
        place: u32,
        bits: u32,
        stated: Option<u32>,
        mut cells: impl Iterator<Item = &'a str> + Clone,
    ) -> Self {
        let all_have = |length: u32, radix| {
            let fits = |text: &str| digits(text.as_bytes(), radix).is_some();
            let mut cells = cells.clone();
            length > 1 && cells.all(|text| text.len() == length as usize && fits(text))
        };
        let is_binary = all_have(bits, 2);
        let may_be_hex = all_have(bits.div_ceil(4), 16);
        let is_no_decimal = |text: &str| text.starts_with('0') || text.parse::<u64>().is_err();
        let radix = if let Some(radix) = stated {
            radix
        } else if is_binary {
            2
        } else if may_be_hex && cells.any(is_no_decimal) {
            16
        } else {
            10
        };
        Self { place, bits, radix }
    }

    /// Returns 0, 1, or NaN for a sample that is missing.
    pub(super) fn read(self, cell: &[u8], numbers: &mut Numbers) -> Result<f64, String> {
        let cell = cell.trim_ascii();
        let (radix, rest) = split_radix(cell).unwrap_or((self.radix, cell));
        let mut code = digits(rest, radix);
        if code.is_none() {
            // Some instruments write the code as `2.550000E+02`.
            let (number, unit) = numbers.read(cell)?;
            if number.is_nan() {
                return Ok(number);
            }
            let is_whole = unit.is_none() && number.fract() == 0.0 && (0.0..1e15).contains(&number);
            code = is_whole.then_some(number as u64);
        }
        match code.filter(|code| code.checked_shr(self.bits).unwrap_or(0) == 0) {
            Some(code) => Ok(((code >> self.place) & 1) as f64),
            None => Err(format!(
                "{:?} is not a whole number of {} bits",
                excerpt(&String::from_utf8_lossy(cell)),
                self.bits
            )),
        }
    }
}
