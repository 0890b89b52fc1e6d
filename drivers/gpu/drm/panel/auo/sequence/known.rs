// SPDX-License-Identifier: GPL-2.0

//! What is so, as far as can be known.
//!
//! Every moment here is the latest that its edge can have been, so a wait counted from it is on the
//! safe side of a minimum.

use super::{
    line::{
        Level,
        Line,
        PerLine, //
    },
    moment::Moment,
    wanted::Event,
};
use crate::datasheet::model::Anchor;

/// How long a panel found powered but dark waits for a display. Cutting VDD at once could cut it
/// under the bootloader's video, and would cost the first modeset the whole off time.
const BOOT_GRACE_MS: u16 = 10_000;

/// What the hardware says of a line that has been read or switched.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub(crate) level: Level,
    /// Its last edge, if the hardware tells that, or else [`Moment::LONG_AGO`].
    pub(crate) edge: Moment,
}

impl From<Level> for Reading {
    fn from(level: Level) -> Self {
        Self {
            level,
            edge: Moment::LONG_AGO,
        }
    }
}

/// One wired line.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Record {
    pub(crate) level: Level,
    pub(crate) since: Moment,
    /// Others may have moved it, so it is read before anything else is done.
    pub(crate) is_stale: bool,
    /// It failed to go on, and is not tried again until something is asked for.
    pub(crate) wont_rise: bool,
    /// How often in a row it has failed to go off.
    pub(crate) failed_falls: u8,
}

/// Video cannot be seen. This is what the display's calls imply.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Video {
    /// None since VDD rose. Once nothing needs VDD, it stays until this moment.
    Awaited(Moment),
    /// The display enabled the panel first, and has had power since this moment. Video follows.
    Promised(Moment),
    /// Running since this moment.
    Running(Moment),
    /// No longer wanted since this moment. It may stop once the light has been out long enough.
    Ending(Moment),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Known {
    /// `None` for a line that is not wired.
    pub(crate) lines: PerLine<Option<Record>>,
    /// When VDD last went down, or may have.
    pub(crate) vdd_fell: Moment,
    /// VDD has to go down before the panel can be used.
    pub(crate) needs_restart: bool,
    /// When HPD was seen high, for as long as VDD has stayed up since.
    pub(crate) hpd: Option<Moment>,
    /// How many power-ups in a row have brought no HPD.
    pub(crate) hpd_failures: u8,
    pub(crate) video: Video,
    /// The brightness that the PWM has while it is on.
    pub(crate) dimmed_to: u8,
}

impl Known {
    pub(super) fn new(found: &PerLine<Option<Level>>, brightness: u8, now: Moment) -> Self {
        let mut known = Self {
            lines: PerLine::default(),
            // For all we know, it was cut a moment ago.
            vdd_fell: now,
            needs_restart: false,
            hpd: None,
            hpd_failures: 0,
            video: Video::Awaited(now.plus_ms(BOOT_GRACE_MS)),
            dimmed_to: brightness,
        };
        // A light that is on shows that the panel has had its waits. A rail alone may be new.
        let light = Line::LIGHT.iter().filter_map(|&line| found[line]);
        let has_settled =
            light.clone().any(|level| level == Level::On) && light.clone().all(Level::is_surely_on);

        for &line in Line::ALL {
            known.lines[line] = found[line].map(|level| Record {
                level,
                since: match level {
                    Level::Off => Moment::LONG_AGO,
                    Level::On | Level::Borrowed if has_settled => Moment::LONG_AGO,
                    _ => now,
                },
                is_stale: false,
                wont_rise: false,
                failed_falls: 0,
            });
        }

        if known.is_vdd_down() {
            known.video = Video::Awaited(Moment::LONG_AGO);
        } else if known.shows_picture() {
            known.video = Video::Running(Moment::LONG_AGO);
        }
        known
    }

    /// Returns those of `lines` that are wired.
    pub(crate) fn wired<'a>(
        &'a self,
        lines: &'static [Line],
    ) -> impl DoubleEndedIterator<Item = (Line, &'a Record)> {
        let record = |&line| Some((line, self.lines[line].as_ref()?));
        lines.iter().filter_map(record)
    }

    /// Returns whether any of `lines` is wired and passes `test`.
    pub(crate) fn any(&self, lines: &'static [Line], test: fn(&Record) -> bool) -> bool {
        self.wired(lines).any(|(_, record)| test(record))
    }

    /// Returns the last edge on any of `lines`.
    pub(crate) fn last_edge(&self, lines: &'static [Line]) -> Moment {
        let edges = self.wired(lines).map(|(_, record)| record.since);
        edges.fold(Moment::LONG_AGO, Moment::max)
    }

    pub(crate) fn is_vdd_down(&self) -> bool {
        self.any(Line::VDD, |line| line.level == Level::Off)
    }

    pub(crate) fn is_vdd_up(&self) -> bool {
        !self.any(Line::VDD, |line| !line.level.is_surely_on())
    }

    /// Returns whether we may be holding any part of VDD on.
    pub(crate) fn holds_vdd(&self) -> bool {
        self.any(Line::VDD, |line| line.level.may_be_held())
    }

    /// Returns whether the light may be on. One that the driver does not control is taken to be.
    pub(crate) fn may_be_lit(&self) -> bool {
        !self.any(Line::LIGHT, |line| line.level == Level::Off)
    }

    /// Returns the edge from which the wait before video may stop is counted.
    pub(crate) fn light_went_out(&self, anchor: Anchor) -> Moment {
        let off = self
            .wired(Line::LIGHT)
            .filter(|(_, it)| it.level == Level::Off);
        let edges = off.map(|(_, record)| record.since);
        let edge = match anchor {
            Anchor::Light => edges.min(),
            Anchor::Supply => edges.max(),
        };
        edge.unwrap_or(Moment::LONG_AGO)
    }

    pub(super) fn shows_picture(&self) -> bool {
        !self.is_vdd_down() && self.may_be_lit()
    }

    /// Draws what follows for video from `event`, which may have changed whether it is wanted.
    pub(super) fn follow_video(&mut self, event: Event, was: bool, is: bool, now: Moment) {
        self.video = match (event, was, is) {
            (Event::Prepare, false, true) => Video::Awaited(Moment::LONG_AGO),
            (Event::Prepared, _, true) if !matches!(self.video, Video::Running(_)) => {
                Video::Promised(now)
            }
            (Event::Enable, _, true) | (_, false, true) => Video::Running(now),
            (_, true, false) => Video::Ending(now),
            // The light went out early, for a sleep or shutdown, and video has run on.
            (Event::Disable, ..) if matches!(self.video, Video::Ending(_)) => Video::Ending(now),
            _ => self.video,
        };
    }

    /// Drops what `event` gives reason to doubt, and the failures that it is worth trying past.
    pub(super) fn doubt(&mut self, event: Event) {
        use Event::*;

        let is_request = matches!(
            event,
            Prepare | Enable | Aux(true) | Brightness(_) | Dcr(_) | SelfTest(_) | Resume | Wake
        );
        if is_request {
            self.hpd_failures = 0;
        }
        if event == Restore {
            // The regulator core remembers a rail that we hold as on, and only a cycle makes it so.
            self.needs_restart = self.any(&[Line::Supply], |line| line.level.may_be_held());
            self.hpd = None;
        }

        for &line in Line::ALL {
            let Some(record) = &mut self.lines[line] else {
                continue;
            };
            record.failed_falls = 0;
            record.wont_rise &= !is_request;
            record.is_stale |= match line {
                _ if event == Restore => {
                    record.level = Level::Unknown;
                    true
                }
                // User space can blank it too, and that stands until the display next speaks.
                Line::Backlight => matches!(event, Prepare | Enable | Disable | Quiesce),
                // Other consumers move a rail that we do not hold.
                Line::Supply | Line::Vled => record.level != Level::On,
                _ => false,
            };
        }
    }

    pub(super) fn note_switch(
        &mut self,
        line: Line,
        on: bool,
        reading: Option<Reading>,
        now: Moment,
    ) {
        // Taking hold of a rail that is up changes nothing; anything else begins a new cycle.
        let is_up = self.lines[line]
            .as_ref()
            .is_some_and(|it| it.level.is_surely_on());
        if line.is_vdd() && !(on && is_up) {
            self.hpd = None;
            if let Video::Awaited(_) | Video::Ending(_) = self.video {
                self.video = Video::Awaited(Moment::LONG_AGO);
            }
        }
        if let Some(record) = &mut self.lines[line] {
            record.wont_rise |= on && reading.is_none();
            record.failed_falls = match (on, reading) {
                (false, None) => record.failed_falls.saturating_add(1),
                _ => 0,
            };
        }
        self.note(line, reading, now);
    }

    /// Notes that HPD is high. If no video follows, VDD may stay until `linger_end`.
    pub(super) fn note_hpd(&mut self, linger_end: Moment, now: Moment) {
        self.hpd = Some(now);
        if let Video::Awaited(until) = &mut self.video {
            *until = linger_end.max(*until);
        }
    }

    pub(super) fn note_missing_hpd(&mut self) {
        self.hpd_failures = self.hpd_failures.saturating_add(1);
        self.needs_restart = self.holds_vdd();
    }

    pub(super) fn note(&mut self, line: Line, reading: Option<Reading>, now: Moment) {
        let is_cut_elsewhere = self
            .wired(Line::VDD)
            .any(|(other, record)| other != line && record.level == Level::Off);
        let Some(record) = &mut self.lines[line] else {
            return;
        };
        let Reading { level, edge } = reading.unwrap_or(Reading {
            level: Level::Unknown,
            edge: now,
        });

        let is_unmoved = (level == Level::Off && record.level == Level::Off)
            || (level.is_surely_on() && record.level.is_surely_on());
        if edge > record.since {
            record.since = edge;
        } else if !is_unmoved {
            record.since = now;
        }
        (record.level, record.is_stale) = (level, false);

        if line.is_vdd() && !level.is_surely_on() && !is_cut_elsewhere {
            self.vdd_fell = self.vdd_fell.max(record.since);
        }
        self.needs_restart &= self.holds_vdd();
    }
}
