// SPDX-License-Identifier: GPL-2.0

//! The panel's logic supply, and its off time.

use crate::{
    datasheet::model::Sequence,
    kapi::time::{
        sleep_until,
        Moment, //
    },
    pins::line::Line, //
};
use kernel::prelude::*;

/// A regulator and a switch after it, either of which a board may lack.
pub(crate) struct Vdd {
    sequence: &'static Sequence,
    lines: [Option<KBox<Line>>; 2],
    /// `None` while on, and also while something else keeps the rail up.
    off_since: Option<Moment>,
}

impl Vdd {
    pub(crate) fn new(
        sequence: &'static Sequence,
        supply: Option<KBox<Line>>,
        switch: Option<KBox<Line>>,
    ) -> Self {
        Self {
            sequence,
            lines: [supply, switch],
            off_since: None,
        }
    }

    /// Takes control of the rail as it is, and returns whether it is up.
    pub(crate) fn adopt(&mut self) -> Result<bool> {
        let live = self.is_live();
        for line in self.lines_mut() {
            line.drive(live)?;
        }

        // For all we know, it was cut a moment ago.
        self.off_since = (!live).then(Moment::now);
        Ok(live)
    }

    fn lines(&self) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter_map(Option::as_deref)
    }

    fn lines_mut(&mut self) -> impl DoubleEndedIterator<Item = &mut Line> {
        self.lines.iter_mut().filter_map(Option::as_deref_mut)
    }

    fn is_live(&self) -> bool {
        self.lines().all(Line::is_live)
    }

    /// Returns whether we hold any part of it on.
    pub(crate) fn is_held(&self) -> bool {
        self.lines().any(Line::is_on)
    }

    pub(crate) fn off_since(&self) -> Option<Moment> {
        self.off_since
    }

    /// Sleeps until the rail may come up.
    pub(crate) fn wait_out_off_time(&self) {
        // A shared rail that outlasted our hold may have dropped at any time since.
        let off_since = self
            .off_since
            .or_else(|| (!self.is_live()).then(Moment::now));

        if let Some(off_since) = off_since {
            let fallen = off_since.plus_ms(self.sequence.vdd_fall);
            sleep_until(fallen.plus_ms(self.sequence.vdd_off_time));
        }
    }

    /// Switches the rail on after its off time, and returns the moment of its edge.
    pub(crate) fn turn_on(&mut self) -> Result<Moment> {
        self.wait_out_off_time();

        let mut edge = Moment::LONG_AGO;
        for line in self.lines_mut() {
            line.set(true)?;
            edge = edge.max(line.changed());
        }
        self.off_since = None;
        Ok(edge)
    }

    /// Switches off all that will. What does not is reported, and stays held.
    pub(crate) fn turn_off(&mut self) {
        if !self.is_held() {
            return;
        }
        for line in self.lines_mut().rev() {
            let _ = line.set(false);
        }
        self.off_since = (!self.is_live()).then(Moment::now);
    }
}
