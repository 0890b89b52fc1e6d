// SPDX-License-Identifier: GPL-2.0

//! What the driver knows about the hardware: each line's state, and when it last changed.
//!
//! Each time here is the latest at which the edge can have happened. A delay that is counted from
//! that time therefore keeps the datasheet's minimum.

use super::{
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

/// How long a panel that is found powered but dark waits for a display driver. The bootloader's
/// picture may be showing on a backlight that reads as off. The regulator core waits equally long.
pub(crate) const BOOT_POWER_OFF_DELAY: Millis = Millis(30_000);

/// What is known about one wired line.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Record {
    pub(crate) state: LineState,
    pub(crate) changed_at: Moment,
    /// Something else may have switched the line, so it is read before any other step.
    pub(crate) needs_reading: bool,
    /// How many times in a row switching the line on has failed, since the last request.
    pub(crate) on_failures: u8,
    /// How many times in a row switching the line off has failed.
    pub(crate) off_failures: u8,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Known {
    /// `None` for a line that is not wired.
    pub(crate) lines: PerLine<Option<Record>>,
    /// When VDD last went off, or may have gone off.
    pub(crate) vdd_off_at: Moment,
    /// The time of the probe or of the last resume. A VDD that is on may have come on only then.
    pub(crate) awake_since: Moment,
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
        self.any(Line::VDD, |record| record.state.is_off())
    }

    /// Returns whether VDD is certainly on. A VDD that the driver does not control counts as on.
    pub(super) fn is_vdd_on(&self) -> bool {
        !self.any(Line::VDD, |record| !record.state.is_certainly_on())
    }

    /// Returns when VDD went on, given that it is on.
    pub(super) fn vdd_on_at(&self) -> Moment {
        self.last_change(Line::VDD).max(self.awake_since)
    }

    /// Returns whether the driver may be keeping any line of VDD on.
    pub(super) fn holds_vdd(&self) -> bool {
        self.any(Line::VDD, |record| record.state.needs_switch_off())
    }

    /// Returns whether the backlight may be on. One that the driver does not control counts as on.
    pub(super) fn may_be_lit(&self) -> bool {
        !self.any(Line::BACKLIGHT, |record| record.state.is_off())
    }

    /// Returns the edge from which the delay before video may stop is counted.
    pub(super) fn backlight_off_at(&self, anchor: Anchor) -> Moment {
        let times = self
            .wired(Line::BACKLIGHT)
            .filter(|(_, record)| record.state.is_off())
            .map(|(_, record)| record.changed_at);
        let time = match anchor {
            Anchor::Backlight => times.min(),
            Anchor::Vled { .. } => times.max(),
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
            // The bootloader or another driver may have switched VDD just before the probe.
            vdd_off_at: now,
            awake_since: now,
            needs_power_cycle: false,
            hpd_high_at: None,
            hpd_failures: 0,
            video: Video::NONE,
            brightness,
        };
        for &line in Line::ALL {
            known.lines[line] = found[line].map(|state| Record {
                state,
                changed_at: if state.is_off() {
                    Moment::LONG_AGO
                } else {
                    now
                },
                needs_reading: false,
                on_failures: 0,
                off_failures: 0,
            });
        }

        if known.may_show_picture() {
            known.video = Video::Running { started_at: now };
            // A backlight that several panels share is lighting this one too.
            known.replace_state(Line::Backlight, LineState::OnByOthers, LineState::FoundOn);
        } else if !known.is_vdd_off() {
            known.video.keep_vdd_until(now + BOOT_POWER_OFF_DELAY);
        }
        known
    }

    /// A power controller can switch even an always-on rail off during sleep, without notice.
    pub(super) fn allow_for_sleep(&mut self, is_request: bool, now: Moment) {
        self.awake_since = now;
        if is_request {
            self.hpd_high_at = None;
        }
    }

    pub(super) fn replace_state(&mut self, line: Line, old: LineState, new: LineState) {
        if let Some(record) = self.lines[line].as_mut().filter(|it| it.state == old) {
            record.state = new;
        }
    }

    pub(super) fn read_again(&mut self, line: Line) {
        if let Some(record) = self.lines[line].as_mut().filter(|it| it.state.seems_on()) {
            record.needs_reading = true;
        }
    }

    /// Any event is a reason to retry a switch-off. Only a request is one to retry a switch-on.
    pub(super) fn forget_failures(&mut self, is_request: bool) {
        for record in self.lines.values_mut().flatten() {
            record.off_failures = 0;
            if is_request {
                record.on_failures = 0;
            }
        }
        if is_request {
            self.hpd_failures = 0;
        }
    }

    /// Firmware and the kernel that loaded the hibernation image may have switched any line.
    pub(super) fn forget_all_lines(&mut self, now: Moment) {
        // The regulator core believes that a rail is still on if the driver had enabled it. Only a
        // power cycle makes that true.
        self.needs_power_cycle = self.any(&[Line::VddSupply], |it| it.state.needs_switch_off());
        self.vdd_off_at = now;
        for record in self.lines.values_mut().flatten() {
            record.state = LineState::Unknown;
        }
    }

    /// Other consumers can switch VDD at any time until the driver has switched it on.
    pub(super) fn record_time_passing(&mut self) {
        if let Some(supply) = &mut self.lines[Line::VddSupply] {
            supply.needs_reading = supply.state != LineState::On;
        }
        if let Some(switch) = &mut self.lines[Line::VddSwitch] {
            switch.needs_reading = switch.state == LineState::FoundOn;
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
        if line.is_vdd() {
            // The write may have made an edge.
            if !(on && record.state.is_certainly_on()) {
                self.hpd_high_at = None;
            }
            // The write has very probably made an edge.
            if !(on && record.state.seems_on()) {
                self.video.forget_last_cycle();
            }
        }

        let failures = if on {
            &mut record.on_failures
        } else {
            &mut record.off_failures
        };
        *failures = reading.map_or(failures.saturating_add(1), |_| 0);
        if on {
            record.off_failures = 0;
        }
        self.record_reading(line, reading, now);
    }

    pub(super) fn record_reading(&mut self, line: Line, reading: Option<Reading>, now: Moment) {
        let is_vdd_off_elsewhere = self
            .wired(Line::VDD)
            .any(|(other, record)| other != line && record.state.is_off());
        let Some(record) = &mut self.lines[line] else {
            return;
        };
        let Reading { state, changed_at } = reading.unwrap_or(Reading {
            state: LineState::Unknown,
            changed_at: Some(now),
        });

        let is_unchanged = state == record.state
            || (state.is_off() && record.state.is_off())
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
