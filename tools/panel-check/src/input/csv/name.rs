// SPDX-License-Identifier: GPL-2.0

//! Splits a column's heading into its name and its unit.

use crate::input::unit::{self, is_among, Unit, CONNECTIVES};

/// Whether a heading without its unit is an English name for the time. In other languages, the
/// column is found from its values.
pub(super) fn is_time(name: &str) -> bool {
    let name = name.trim().to_lowercase();
    is_among("t x x-axis time timestamp", &name) || name.starts_with("x(")
}

/// Whether `text` can only be a heading, and not a damaged sample.
pub(super) fn is_known(text: &str) -> bool {
    is_time(text) || Unit::parse(text).is_some() || split_unit(text).is_some()
}

/// Splits off a last word that is a unit, as in `C1 in V`, `t/ms`, `time_us` or `TimeMs`.
/// Also returns whether a word such as "in" shows that the unit is meant as one.
pub(super) fn split_last_word(text: &str) -> Option<(&str, Unit, bool)> {
    let glued = || {
        let is_hump = |&index: &usize| {
            let (name, unit) = text.split_at(index);
            name.ends_with(char::is_lowercase) && unit.starts_with(char::is_uppercase)
        };
        let hump = text.char_indices().map(|(index, _)| index).find(is_hump)?;
        Some(text.split_at(hump))
    };
    let (name, unit) = text.rsplit_once([' ', '/', '_', ',']).or_else(glued)?;
    let unit = Unit::parse(unit)?;
    let (before, last) = name.rsplit_once(' ').unwrap_or(("", name));
    Some(match CONNECTIVES.contains(&last) {
        true => (before.trim(), unit, true),
        false => (name.trim_end_matches([' ', ',', '/']), unit, false),
    })
}

/// Splits a heading into its name and its unit.
pub(super) fn split_unit(text: &str) -> Option<(&str, Unit)> {
    if let Some((name, unit)) = unit::split_brackets(text) {
        return Some((name, Unit::parse(unit)?));
    }
    // As in `CH1V`. In `VDD3V`, the same letter is part of the name.
    let number = text.trim_end_matches(char::is_alphabetic);
    let is_channel = number
        .strip_prefix("CH")
        .is_some_and(|n| n.parse::<u8>().is_ok());
    let suffixed = || Some((number, Unit::parse(&text[number.len()..])?, false));
    let (name, unit, is_meant) = match is_channel {
        true => suffixed().or_else(|| split_last_word(text))?,
        false => split_last_word(text)?,
    };
    // `EN_A` is no current, and `VDD_S` no time.
    let is_meant = is_meant || matches!(unit, Unit::Volts(_)) || is_time(name);
    (is_meant && !matches!(unit, Unit::Count | Unit::Plain)).then_some((name, unit))
}
