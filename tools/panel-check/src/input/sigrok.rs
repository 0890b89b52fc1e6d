// SPDX-License-Identifier: GPL-2.0

//! What sigrok writes around its VCD and CSV.

/// `sigrok-cli` prints each analogue sample in the midst of any output, as `A0: 3.30 V DC`.
pub(super) fn is_analogue_reading(line: &str) -> bool {
    let Some((name, reading)) = line.split_once(": ") else {
        return false;
    };
    let Some((number, unit)) = reading.split_once(' ') else {
        return false;
    };
    !name.starts_with(['#', ';', '$', '[', ' '])
        && !name.contains([',', ';', '\t'])
        && number.parse::<f64>().is_ok()
        && unit.chars().all(|c| c.is_alphabetic() || c == ' ')
}

/// Whether `sigrok-cli` printed this line beside the format that was asked for.
pub(super) fn is_aside(line: &str) -> bool {
    line.starts_with("META ") || line.starts_with("FRAME-") || is_analogue_reading(line)
}

/// The channels that a CSV's comments list, as in `Channels (2/8): D0, D1`, if sigrok wrote them.
pub(super) fn channels<'a>(
    mut comments: impl Iterator<Item = &'a str> + Clone,
) -> Option<Vec<&'a str>> {
    comments
        .clone()
        .find(|comment| comment.contains("libsigrok"))?;
    let (_, names) = comments.find_map(|text| text.strip_prefix("Channels")?.split_once(':'))?;
    Some(names.trim().split(", ").collect())
}

/// How far a CSV's time column moves from one sample to the next. Its unit is the largest that
/// makes this at least 1, and the rest is cut off.
pub(super) fn ticks_per_sample(hertz: f64) -> f64 {
    let mut per_second = 1.0;
    // The rate has been through a division, and may be a hair above a round number.
    let hertz = hertz * (1.0 - 1e-12);
    while per_second < hertz {
        per_second *= 1000.0;
    }
    (per_second / hertz).floor()
}
