// SPDX-License-Identifier: GPL-2.0

//! The states of the power sequence.

/// The panel's states, in order. Each state has everything on that the state before it has.
///
/// Events do not cause transitions directly, because display drivers call a panel in different
/// orders. Each event changes what is wanted, and what is wanted selects one state as the *goal*.
/// The steps first switch off what the goal does not include, and then switch on what it lacks.
///
/// ```text
///              prepare, or AUX             enable              brightness above 0
///   Off -------------------------> Powered -------> Video ------------------------> Lit
///    ^                             |  ^  ^          |  ^                            | |
///    |       unprepare, or AUX ends|  |  +----------+  +----------------------------+ |
///    |                             v  |     disable     brightness 0, or a failure    |
///    +----------------- PowerOffDelay-+ prepare                                       |
///    |   the timer                      (disable leads from Lit to Powered too)       |
///    +--------------------------------------------------------------------------------+
///                   from any state: suspend, shutdown, unbind, or VDD or HPD fails
/// ```
///
/// # One power cycle
///
/// This is B101EW05 V3 with a `power-supply` and a `backlight`. Times are in milliseconds.
///
/// | Time | Event     | Goal            | Steps                                                  |
/// |------|-----------|-----------------|--------------------------------------------------------|
/// | 0    | prepare   | `Powered`       | Switch VDD on. Sleep until 10, for VDD's rise time.    |
/// | 10   | enable    | `Lit`           | Sleep until 210. Switch the backlight on.              |
/// | 1000 | disable   | `Powered`       | Switch the backlight off. Sleep until 1200.            |
/// | 1200 | unprepare | `PowerOffDelay` | None. Set the timer for 1235.                          |
/// | 1235 | the timer | `Off`           | Switch VDD off.                                        |
/// | 1300 | prepare   | `Powered`       | Sleep until 1745, for the off time. Switch VDD on. ... |
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum State {
    /// Every line that the driver controls is off.
    Off,
    /// Nothing needs VDD, but it stays on briefly, because video may stop late or start again.
    PowerOffDelay,
    /// VDD is on, and the panel is ready for video and for AUX transfers.
    Powered,
    /// Video is running, and the backlight is off.
    Video,
    /// Video is running, and the backlight is on.
    Lit,
}

impl State {
    /// Returns the name that the `status` file shows.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Off => "off",
            Self::PowerOffDelay => "lingering",
            Self::Powered => "powered",
            Self::Video => "video",
            Self::Lit => "lit",
        }
    }
}
