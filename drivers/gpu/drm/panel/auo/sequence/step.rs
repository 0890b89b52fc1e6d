// SPDX-License-Identifier: GPL-2.0

//! Where the sequence goes, and the steps that it takes to get there.

use super::{
    line::Line,
    moment::Moment, //
};

/// Each state has all that the one before it has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum State {
    Off,
    /// VDD is up, for nobody and not for long.
    Lingering,
    /// The panel is ready for video and AUX.
    Powered,
    /// Video runs, with no light.
    Video,
    Lit,
}

impl State {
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

/// What to do next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    /// Find out what a line is doing.
    Read(Line),
    /// Switch a line on or off. The PWM goes on at the brightness that is wanted.
    Switch(Line, bool),
    /// Wait for HPD, given that VDD was switched on at this moment.
    AwaitHpd(Moment),
    /// Keep whoever asked waiting until then.
    Wait(Moment),
    /// Let whoever asked go on, and come back then, if at all.
    Rest(Option<Moment>),
}
