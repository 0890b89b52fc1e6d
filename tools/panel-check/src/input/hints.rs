// SPDX-License-Identifier: GPL-2.0

//! What the user knows about an instrument's file, and the file does not say.

use std::path::{Path, PathBuf};

use super::unit::{self, Unit};

#[derive(Clone, Default)]
pub(crate) struct Hints {
    /// Where the file is, unless it is standard input.
    pub(crate) path: Option<PathBuf>,
    /// The unit of a CSV's times, in seconds.
    pub(crate) time_unit: Option<f64>,
    /// The time between samples, in seconds.
    pub(crate) sample_interval: Option<f64>,
    /// A CSV's heading, with commas.
    pub(crate) columns: Option<String>,
}

impl Hints {
    /// The file's name without its folder and its extension.
    pub(super) fn stem(&self) -> Option<&str> {
        self.path.as_deref()?.file_stem()?.to_str()
    }

    /// Whether `name` is this file's path or name, with or without the extension.
    pub(super) fn is_file(&self, name: &str) -> bool {
        let is_path = |path: &PathBuf| !name.is_empty() && path.ends_with(Path::new(name));
        self.path.as_ref().is_some_and(is_path) || self.stem() == Some(name)
    }

    /// Returns the `NAME` of `FILE:NAME`, if `FILE` is this file.
    pub(super) fn in_this_file<'a>(&self, signal: &'a str) -> Option<&'a str> {
        let mut colons = signal.match_indices(':').map(|(index, _)| index);
        let colon = colons.find(|&index| self.is_file(&signal[..index]))?;
        Some(&signal[colon + 1..])
    }
}

/// Reads `ms` or `10ns`, as seconds.
pub(crate) fn time_unit(text: &str) -> Result<f64, &'static str> {
    let alone = Unit::parse(text).and_then(Unit::seconds);
    let seconds = alone.or_else(|| duration(text));
    seconds.ok_or("expected s, ms, us, ns or ps, or a multiple such as 10ns")
}

/// Reads `0.5ms` or `2kHz`, as seconds.
pub(crate) fn sample_interval(text: &str) -> Result<f64, &'static str> {
    let has_unit = text.ends_with(char::is_alphabetic);
    let of_rate = || Some(1.0 / unit::hertz(text).filter(|_| has_unit)?);
    let seconds = duration(text).or_else(of_rate);
    seconds.ok_or("expected a time or a rate with its unit, such as 0.5ms or 2kHz")
}

fn duration(text: &str) -> Option<f64> {
    let (number, unit) = unit::split_number(text.trim());
    let seconds = number.parse::<f64>().ok()? * Unit::parse(unit)?.seconds()?;
    unit::INTERVALS.contains(&seconds).then_some(seconds)
}
