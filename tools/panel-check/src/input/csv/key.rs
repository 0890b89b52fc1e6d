// SPDX-License-Identifier: GPL-2.0

//! The names of an instrument's settings.

use crate::input::unit::{self, is_among, Unit};

/// What a setting states.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Key {
    /// The time from one sample to the next.
    Interval,
    Rate,
    /// The interval or the rate, as the value's unit shows.
    Sampling,
    /// The time of the first sample.
    Start,
    TimeUnit,
    ValueUnit,
    /// Volts for each division of the screen.
    Scale,
    /// The instrument's name for a channel.
    Source,
    /// The user's name for a channel.
    Label,
}

/// Whole names, in lower case and with only their letters and digits.
const NAMES: [(Key, &str); 9] = [
    (
        Key::Interval,
        "interval timeinterval increment timeincrement xincrement xinc tinc dt deltat deltax \
         timestep hresolution horizontalresolution timeresolution horizontalinterval \
         horizinterval xincr horizontalincrement signalresolution timepersample 时间间隔",
    ),
    (
        Key::Rate,
        "rate fs acquisitionrate scanrate samplespersecond",
    ),
    (Key::Sampling, "sampling resolution clock"),
    (Key::Start, "start t0 x0 xorg xorigin xzero hoffset"),
    (
        Key::TimeUnit,
        "horizontalunit horizontalunits hunit xunit xunits timeunit timeunits",
    ),
    (
        Key::ValueUnit,
        "verticalunit verticalunits vunit yunit yunits unit units",
    ),
    (Key::Scale, "verticalscale"),
    (
        Key::Source,
        "source channel channelname tracename signalname",
    ),
    (Key::Label, "label"),
];

/// Any other name for the interval or the rate has a stem from the first list, and one more.
const SAMPLING_STEMS: &str = "sampl abtast chantillon дискретиз 采样";
const INTERVAL_STEMS: &str = "interval period spacing интервал период 间隔 周期";
const RATE_STEMS: &str = "rate freq fréq частот 率";

pub(super) fn is_timing_unit(text: &str) -> bool {
    Unit::parse(text).and_then(Unit::seconds).is_some() || unit::rate_factor(text).is_some()
}

/// Returns what `name` states, and any unit in it, as in `Sample interval (ms)`.
fn key(name: &str) -> Option<(Key, &str)> {
    const LONGEST_NAME: usize = 80;
    let name = name.trim_end_matches([':', '=', '：', ' ', '\t']);
    if name.len() > LONGEST_NAME {
        return None;
    }
    let suffixed = || {
        name.rsplit_once([' ', '_'])
            .filter(|(_, end)| is_timing_unit(end))
    };
    let (name, unit) = unit::split_brackets(name)
        .or_else(suffixed)
        .unwrap_or((name, ""));
    let mut name = name.to_lowercase();
    name.retain(char::is_alphanumeric);
    let has = |stems: &str| stems.split(' ').any(|stem| name.contains(stem));
    let key = match NAMES.iter().find(|(_, names)| is_among(names, &name)) {
        Some(&(key, _)) => key,
        None if !has(SAMPLING_STEMS) => return None,
        None if has(INTERVAL_STEMS) => Key::Interval,
        None if has(RATE_STEMS) => Key::Rate,
        None => return None,
    };
    Some((key, unit))
}

/// Splits a cell that starts with a setting's name into its key, its unit and any value.
pub(super) fn split_key(text: &str) -> Option<(Key, &str, &str)> {
    let (name, value) = text.split_once([':', '=', '：']).unwrap_or((text, ""));
    let (key, unit) = key(name)?;
    Some((key, unit, value.trim()))
}

/// Whether `text` starts with the name of a setting.
pub(in crate::input) fn is_key(text: &str) -> bool {
    split_key(text).is_some()
}
