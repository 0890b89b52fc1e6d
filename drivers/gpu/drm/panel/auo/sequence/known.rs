// SPDX-License-Identifier: GPL-2.0

//! What the driver knows about the hardware: each line's state, and when it last changed.
//!
//! Each time here is the latest at which the edge can have happened. A delay that is counted from
//! that time therefore keeps the datasheet's minimum.

use super::{
    event::Event,
    line::{
        Line,
        LineState,
        PerLine,
        Reading, //
    },
    moment::Moment,
    video::Video,
};
use crate::datasheet::{
    model::Anchor,
    units::Millis, //
};

/// How long a panel that is found powered but dark waits for a display driver. Switching VDD off at
/// once could do so under the bootloader's video, and would delay the first modeset by the off time.
const BOOT_POWER_OFF_DELAY: Millis = Millis(10_000);

/// What is known about one wired line.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Record {
    pub(crate) state: LineState,
    pub(crate) changed_at: Moment,
    /// Something else may have switched the line, so it is read before any other step.
    pub(crate) needs_reading: bool,
    /// Switching the line on has failed. It is not tried again until the next request.
    pub(crate) on_failed: bool,
    /// How many times in a row switching the line off has failed.
    pub(crate) off_failures: u8,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Known {
    /// `None` for a line that is not wired.
    pub(crate) lines: PerLine<Option<Record>>,
    /// When VDD last went off, or may have gone off.
    pub(crate) vdd_off_at: Moment,
    /// VDD has to go off and on again before the panel can be used.
    pub(crate) needs_power_cycle: bool,
    /// When HPD was seen high, if VDD has stayed on since.
    pub(crate) hpd_high_at: Option<Moment>,
    /// How many power cycles in a row have ended without HPD.
    pub(crate) hpd_failures: u8,
    pub(crate) video: Video,
    /// The brightness that the PWM has while it is on.
    pub(crate) brightness: u8,
}

/// Queries.
impl Known {
    /// Returns those of `lines` that are wired.
    pub(super) fn wired<'a>(
        &'a self,
        lines: &'static [Line],
    ) -> impl DoubleEndedIterator<Item = (Line, &'a Record)> {
        let with_record = |&line| Some((line, self.lines[line].as_ref()?));
        lines.iter().filter_map(with_record)
    }

    /// Returns whether any of `lines` is wired and passes `test`.
    pub(crate) fn any(&self, lines: &'static [Line], test: fn(&Record) -> bool) -> bool {
        self.wired(lines).any(|(_, record)| test(record))
    }

    /// Returns the time of the last edge on any of `lines`.
    pub(super) fn last_change(&self, lines: &'static [Line]) -> Moment {
        let times = self.wired(lines).map(|(_, record)| record.changed_at);
        times.fold(Moment::LONG_AGO, Moment::max)
    }

    /// Returns whether VDD is certainly off.
    pub(super) fn is_vdd_off(&self) -> bool {
        self.any(Line::VDD, |record| record.state == LineState::Off)
    }

    /// Returns whether VDD is certainly on. A VDD that the driver does not control counts as on.
    pub(super) fn is_vdd_on(&self) -> bool {
        !self.any(Line::VDD, |record| !record.state.is_certainly_on())
    }

    /// Returns when VDD went on, given that it is on.
    pub(super) fn vdd_on_at(&self) -> Moment {
        self.last_change(Line::VDD)
    }

    /// Returns whether the driver may be keeping any line of VDD on.
    pub(super) fn holds_vdd(&self) -> bool {
        self.any(Line::VDD, |record| record.state.needs_switch_off())
    }

    /// Returns whether the backlight may be on. One that the driver does not control counts as on.
    pub(super) fn may_be_lit(&self) -> bool {
        !self.any(Line::BACKLIGHT, |record| record.state == LineState::Off)
    }

    /// Returns the edge from which the delay before video may stop is counted.
    pub(super) fn backlight_off_at(&self, anchor: Anchor) -> Moment {
        let times = self
            .wired(Line::BACKLIGHT)
            .filter(|(_, record)| record.state == LineState::Off)
            .map(|(_, record)| record.changed_at);
        let time = match anchor {
            Anchor::Backlight => times.min(),
            Anchor::Vled => times.max(),
        };
        time.unwrap_or(Moment::LONG_AGO)
    }

    pub(super) fn may_show_picture(&self) -> bool {
        !self.is_vdd_off() && self.may_be_lit()
    }
}

/// Updates.
impl Known {
    pub(super) fn new(found: &PerLine<Option<LineState>>, brightness: u8, now: Moment) -> Self {
        let mut known = Self {
            lines: PerLine::default(),
            // The bootloader may have switched VDD off just before the probe.
            vdd_off_at: now,
            needs_power_cycle: false,
            hpd_high_at: None,
            hpd_failures: 0,
            video: Video::NONE,
            brightness,
        };
        // A backlight that is on shows that the delays have passed. A rail alone may be new.
        let backlight = Line::BACKLIGHT.iter().filter_map(|&line| found[line]);
        let has_settled = backlight.clone().any(|state| state == LineState::On)
            && backlight.clone().all(LineState::is_certainly_on);

        for &line in Line::ALL {
            known.lines[line] = found[line].map(|state| Record {
                state,
                changed_at: match state {
                    LineState::Off => Moment::LONG_AGO,
                    LineState::On | LineState::OnByOthers if has_settled => Moment::LONG_AGO,
                    _ => now,
                },
                needs_reading: false,
                on_failed: false,
                off_failures: 0,
            });
        }

        if known.may_show_picture() {
            known.video = Video::Running {
                started_at: Moment::LONG_AGO,
            };
        } else if !known.is_vdd_off() {
            known.video.keep_vdd_until(now + BOOT_POWER_OFF_DELAY);
        }
        known
    }

    /// Forgets what `event` may have made untrue, and the failures that are worth another try.
    pub(super) fn handle(&mut self, event: Event) {
        let is_request = matches!(
            event,
            Event::Prepare
                | Event::Enable
                | Event::AuxBegin
                | Event::SetBrightness(_)
                | Event::SetDcr(_)
                | Event::SetSelfTest(_)
                | Event::PmResume
                | Event::PmComplete
        );
        if is_request {
            self.hpd_failures = 0;
        }
        if event == Event::PmRestoreEarly {
            // The regulator core believes that a rail is still on if the driver had enabled it.
            // Only a power cycle makes that true.
            self.needs_power_cycle =
                self.any(&[Line::VddSupply], |record| record.state.needs_switch_off());
            self.hpd_high_at = None;
        }

        for &line in Line::ALL {
            let Some(record) = &mut self.lines[line] else {
                continue;
            };
            record.off_failures = 0;
            if is_request {
                record.on_failed = false;
            }
            if event == Event::PmRestoreEarly {
                record.state = LineState::Unknown;
                record.needs_reading = true;
            }
            record.needs_reading |= match line {
                // User space can blank it too. That lasts until the display driver's next call.
                Line::Backlight => matches!(
                    event,
                    Event::Prepare | Event::Enable | Event::Disable | Event::PmPrepare
                ),
                // Other consumers can switch a rail that the driver has not enabled.
                Line::VddSupply | Line::Vled => record.state != LineState::On,
                _ => false,
            };
        }
    }

    pub(super) fn record_switch(
        &mut self,
        line: Line,
        on: bool,
        reading: Option<Reading>,
        now: Moment,
    ) {
        let Some(record) = &mut self.lines[line] else {
            return;
        };
        // Enabling a rail that is already on makes no edge. Any other write starts a new cycle.
        if line.is_vdd() && !(on && record.state.is_certainly_on()) {
            self.hpd_high_at = None;
            self.video.forget_last_cycle();
        }

        let has_failed = reading.is_none();
        record.on_failed |= on && has_failed;
        record.off_failures = if !on && has_failed {
            record.off_failures.saturating_add(1)
        } else {
            0
        };
        self.record_reading(line, reading, now);
    }

    pub(super) fn record_reading(&mut self, line: Line, reading: Option<Reading>, now: Moment) {
        let is_vdd_off_elsewhere = self
            .wired(Line::VDD)
            .any(|(other, record)| other != line && record.state == LineState::Off);
        let Some(record) = &mut self.lines[line] else {
            return;
        };
        let Reading { state, changed_at } = reading.unwrap_or(Reading {
            state: LineState::Unknown,
            changed_at: Some(now),
        });

        let is_unchanged = (state == LineState::Off && record.state == LineState::Off)
            || (state.is_certainly_on() && record.state.is_certainly_on());
        match changed_at {
            Some(changed_at) if changed_at > record.changed_at => record.changed_at = changed_at,
            _ if is_unchanged => {}
            _ => record.changed_at = now,
        }
        record.state = state;
        record.needs_reading = false;

        if line.is_vdd() && !state.is_certainly_on() && !is_vdd_off_elsewhere {
            self.vdd_off_at = self.vdd_off_at.max(record.changed_at);
        }
        if !self.holds_vdd() {
            self.needs_power_cycle = false;
        }
    }

    pub(super) fn record_hpd_high(&mut self, now: Moment) {
        self.hpd_high_at = Some(now);
    }

    pub(super) fn record_hpd_failure(&mut self) {
        self.hpd_failures = self.hpd_failures.saturating_add(1);
        self.needs_power_cycle = self.holds_vdd();
    }
}
