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

/// Reads `200 kHz`, `1e+08Hz` or `1000`.
pub(super) fn hertz(text: &str) -> Option<f64> {
    let text = text.trim().trim_end_matches("Hz");
    let (number, factor) = [('k', 1e3), ('M', 1e6), ('G', 1e9)]
        .into_iter()
        .find_map(|(prefix, factor)| Some((text.strip_suffix(prefix)?, factor)))
        .unwrap_or((text, 1.0));
    let hertz = number.trim().parse::<f64>().ok()? * factor;
    (1e-3..1e15).contains(&hertz).then_some(hertz)
}

/// How far a CSV's time column moves from one sample to the next. Its unit is the largest that
/// makes this at least 1, and the rest is cut off.
pub(super) fn ticks_per_sample(hertz: f64) -> f64 {
    let mut per_second = 1.0;
    while per_second < hertz {
        per_second *= 1000.0;
    }
    (per_second / hertz).floor()
}
