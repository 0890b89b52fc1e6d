// SPDX-License-Identifier: GPL-2.0

//! Where the power sequence is heading, and what it reports.

/// What the steps lead to, in order. Each goal has everything on that the goal before it has.
///
/// The goal is not stored, because display drivers call a panel in different orders. Each event
/// changes what is wanted, and the goal is chosen from that before every step.
/// The steps first switch off what the goal does not include, and then switch on what it lacks.
///
/// | Goal            | It is chosen while                                                    |
/// |-----------------|-----------------------------------------------------------------------|
/// | `Off`           | nothing needs VDD, the system forbids VDD, or VDD or HPD has failed   |
/// | `PowerOffDelay` | nothing needs VDD, but something did a moment ago                     |
/// | `Powered`       | the panel is prepared or its AUX channel is in use, without a picture |
/// | `Video`         | there is a picture, but the brightness is 0 or an LED pin has failed  |
/// | `Lit`           | there is a picture                                                    |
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
pub(super) enum Goal {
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

/// What the panel is doing. After a failure, or without a backlight, this differs from the goal.
#[derive(Clone, Copy)]
pub(crate) enum Status {
    Off,
    /// VDD is on, and is about to go off.
    Lingering,
    Powered,
    Video,
    Lit,
}

impl Status {
    /// Returns the name that the `status` file shows.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Off => "off",
            Self::Lingering => "lingering",
            Self::Powered => "powered",
            Self::Video => "video",
            Self::Lit => "lit",
        }
    }
}
