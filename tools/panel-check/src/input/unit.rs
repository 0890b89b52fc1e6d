// SPDX-License-Identifier: GPL-2.0

//! Units as instruments and spreadsheets write them.

use std::ops::RangeInclusive;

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

/// The sample intervals that are believed, in seconds.
pub(super) const INTERVALS: RangeInclusive<f64> = 1e-15..=1e3;

pub(super) const OPENING_BRACKETS: [char; 4] = ['(', '[', '<', '（'];
pub(super) const CLOSING_BRACKETS: [char; 4] = [')', ']', '>', '）'];
/// The word between a name and its unit, as in `C1 in V`.
pub(super) const CONNECTIVES: [&str; 2] = ["in", "en"];

const SECONDS: &str = "s sec secs second seconds sekunde sekunden segundos с сек 秒";
const VOLTS: &str = "v volt volts voltage в вольт 伏";
const COUNTS: &str = "sequence counter sample samples index point points";
const PLAIN: &str = "logic value hex bin dec";
const OTHERS: &str =
    "a amp amps ampere w watt db dbv hz div min minute minutes h hour hours day days";

const PREFIXES: [(&str, f64); 5] = [
    ("milli mili m м 毫", 1e-3),
    ("micro mikro u \u{b5} \u{3bc} мк 微", 1e-6),
    ("nano n н 纳", 1e-9),
    ("pico p", 1e-12),
    ("k", 1e3),
];

/// Whether `word` is in `list`, whose words are separated by spaces.
pub(super) fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

pub(super) fn without_brackets(text: &str) -> &str {
    let text = text.trim().trim_start_matches(OPENING_BRACKETS);
    text.trim_end_matches(CLOSING_BRACKETS).trim()
}

/// Splits `Time [s]` into `Time` and `s`.
pub(super) fn split_brackets(text: &str) -> Option<(&str, &str)> {
    let (outside, inside) = text
        .strip_suffix(CLOSING_BRACKETS)?
        .rsplit_once(OPENING_BRACKETS)?;
    Some((outside.trim(), inside.trim()))
}

impl Unit {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = without_brackets(text).to_lowercase();
        let text = text.trim_end_matches(" dc");
        let text = match text.split_once(' ') {
            Some((first, rest)) if CONNECTIVES.contains(&first) => rest,
            _ => text,
        };
        if is_among(COUNTS, text) {
            return Some(Self::Count);
        }
        if is_among(PLAIN, text) {
            return Some(Self::Plain);
        }
        let prefixed = || {
            PREFIXES.into_iter().find_map(|(spellings, factor)| {
                let mut spellings = spellings.split(' ');
                spellings.find_map(|prefix| Self::scaled(text.strip_prefix(prefix)?, factor))
            })
        };
        Self::scaled(text, 1.0).or_else(prefixed)
    }

    fn scaled(name: &str, factor: f64) -> Option<Self> {
        if is_among(SECONDS, name) {
            Some(Self::Seconds(factor))
        } else if is_among(VOLTS, name) {
            Some(Self::Volts(factor))
        } else {
            is_among(OTHERS, name).then_some(Self::Other)
        }
    }

    /// The factor to seconds, if this is a unit of time.
    pub(super) fn seconds(self) -> Option<f64> {
        match self {
            Self::Seconds(factor) => Some(factor),
            _ => None,
        }
    }
}

/// The factor to hertz of `kHz`, `MSa/s` and their like.
pub(super) fn rate_factor(unit: &str) -> Option<f64> {
    let unit = without_brackets(unit).to_lowercase();
    let bases = ["hz", "гц", "samples/s", "sa/s", "s/s", "sps"];
    match bases.iter().find_map(|base| unit.strip_suffix(base))? {
        "" => Some(1.0),
        "k" | "к" => Some(1e3),
        "m" | "м" => Some(1e6),
        "g" | "г" => Some(1e9),
        _ => None,
    }
}

/// Splits `2.5 ms` or `1e+08Hz` into the number and what follows it.
pub(super) fn split_number(text: &str) -> (&str, &str) {
    let end = text.find(|c: char| !c.is_ascii_digit() && !"+-.,eE".contains(c));
    let (number, rest) = text.split_at(end.unwrap_or(text.len()));
    (number, rest.trim())
}

/// Reads `200 kHz`, `1e+08Hz` or `1000`.
pub(super) fn hertz(text: &str) -> Option<f64> {
    let (number, unit) = split_number(text.trim());
    let factor = match unit {
        "" => 1.0,
        _ => rate_factor(unit)?,
    };
    let hertz = number.parse::<f64>().ok()? * factor;
    INTERVALS.contains(&hertz.recip()).then_some(hertz)
}
