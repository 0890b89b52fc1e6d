// SPDX-License-Identifier: GPL-2.0

//! The power sequence, as a machine that closes the gap between what is wanted and what is so.
//!
//! Facts arrive in any order, through [`Machine::tell`]. [`plan::next`] says what to do about them,
//! one step at a time, and whoever performs the step reports what came of it. Nothing here calls
//! the kernel, takes a lock or sleeps, so the same source is searched exhaustively on the host.

pub(crate) mod known;
pub(crate) mod line;
pub(crate) mod moment;
pub(crate) mod plan;
pub(crate) mod step;
pub(crate) mod wanted;

use crate::datasheet::model::Model;
use known::{
    Known,
    Reading, //
};
use line::{
    Level,
    Line,
    PerLine, //
};
use moment::Moment;
use wanted::{
    Event,
    Wanted, //
};

/// All that the sequence remembers.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Machine {
    pub(crate) wanted: Wanted,
    pub(crate) known: Known,
}

impl Machine {
    /// Takes over the wired lines as they were `found`, with the backlight at `brightness`.
    ///
    /// `is_vouched_for` says that VDD's regulator keeps the off time by itself.
    pub(crate) fn new(
        found: &PerLine<Option<Level>>,
        brightness: u8,
        is_vouched_for: bool,
        now: Moment,
    ) -> Self {
        let mut known = Known::new(found, brightness, now);
        if is_vouched_for && found[Line::Supply] == Some(Level::Off) {
            known.vdd_fell = Moment::LONG_AGO;
        }
        Self {
            wanted: Wanted::new(known.shows_picture(), brightness),
            known,
        }
    }

    /// Takes in a new fact.
    pub(crate) fn tell(&mut self, event: Event, now: Moment) {
        let had_picture = self.wanted.picture();
        self.wanted.apply(event);
        self.known
            .follow_video(event, had_picture, self.wanted.picture(), now);
        self.known.doubt(event);
    }

    /// Takes in what came of a [`step::Step::Read`]: `None` if it failed.
    pub(crate) fn read(&mut self, line: Line, reading: Option<Reading>, now: Moment) {
        self.known.note(line, reading, now);
    }

    /// Takes in what came of a [`step::Step::Switch`]: `None` if it failed.
    pub(crate) fn switched(&mut self, line: Line, on: bool, reading: Option<Reading>, now: Moment) {
        if line == Line::Pwm && on {
            self.known.dimmed_to = self.wanted.brightness;
        }
        self.known.note_switch(line, on, reading, now);
    }

    /// Takes in what came of a [`step::Step::AwaitHpd`].
    pub(crate) fn awaited_hpd(&mut self, model: &Model, is_high: bool, now: Moment) {
        if is_high {
            // A modeset usually follows. Twice the linger is still within the maximum.
            let linger = model.sequence.linger.saturating_mul(2);
            self.known.note_hpd(now.plus_ms(linger), now);
        } else {
            self.known.note_missing_hpd();
        }
    }
}
