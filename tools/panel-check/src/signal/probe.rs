// SPDX-License-Identifier: GPL-2.0

//! One channel on its wire: how it is read, and what the report should say about it.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use super::thresholds::Thresholds;
use super::trace::Trace;
use super::transition::Transitions;
use super::{logic, pulses, supply, Events};
use crate::limits::setup::Setup;
use crate::model::remark::{Remark, Topic};
use crate::model::time::{millis, seconds, Nanos, MICROSECOND};
use crate::model::wiring::{Role, Wire};

/// How a channel is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A supply in volts.
    Rail,
    /// A logic signal that is on while it is high.
    Level,
    /// The PWM input of the panel's LED driver.
    Pwm,
    /// A clock, a sync or a backlight's PWM, which is on while it pulses.
    Pulses {
        /// The longest time between two edges.
        pause: Nanos,
        /// The pulses are small, so the step from 0 V to their level looks like one of them.
        is_raised: bool,
    },
}

/// A voltage that a signal should not have.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Finding {
    BackPowering,
    /// The capture does not show whether an off time follows.
    BackPoweringToTheEnd,
    Sag,
    /// The limits give no range by which to judge the sag.
    SagWithoutRange,
    Overshoot,
    BetweenLogicLevels,
}

pub(super) struct Probe<'a> {
    pub(super) setup: &'a Setup,
    pub(super) wire: &'a Wire,
    pub(super) trace: Trace,
    pub(super) thresholds: Thresholds,
    pub(super) kind: Kind,
    /// The end of the capture.
    pub(super) end: Nanos,
    /// The time of the first spike, and the number of spikes.
    spikes: Cell<Option<(Nanos, u64)>>,
    /// The longest case of each finding, with its voltage.
    findings: RefCell<Vec<(Finding, Range<Nanos>, f32)>>,
}

/// The ends of a supply's range, as distances from 0 V.
fn voltage_range(setup: &Setup, role: Role) -> (Option<f32>, Option<f32>) {
    let supply = setup.sheet.supply(role);
    match supply.and_then(|supply| supply.voltage.as_ref()) {
        Some(limit) if limit.min < 0.0 => {
            (limit.max.map(|max| -max as f32), Some(-limit.min as f32))
        }
        Some(limit) => (
            Some(limit.min as f32).filter(|&min| min > 0.0),
            limit.max.map(|max| max as f32),
        ),
        None => (None, None),
    }
}

fn is_negative(setup: &Setup, role: Role, trace: &Trace) -> bool {
    let supply = setup.sheet.supply(role);
    match supply.and_then(|supply| supply.voltage.as_ref()) {
        Some(limit) => limit.min < 0.0,
        None => trace.time_within(f32::MIN, -1.0) > trace.time_within(1.0, f32::MAX),
    }
}

impl<'a> Probe<'a> {
    pub(super) fn new(setup: &'a Setup, wire: &'a Wire, mut trace: Trace, end: Nanos) -> Self {
        let role = wire.role;
        let (kind, thresholds) = if trace.channel.is_in_volts() && setup.may_be_rail(wire) {
            if is_negative(setup, role, &trace) {
                trace.negate();
            }
            (
                Kind::Rail,
                Thresholds::of_supply(&trace, voltage_range(setup, role)),
            )
        } else {
            let kind = if role == Role::Pwm {
                Kind::Pwm
            } else {
                Kind::Level
            };
            (
                kind,
                Thresholds::of_logic(&trace, setup.logic_levels(wire), role == Role::Video),
            )
        };
        let mut probe = Self {
            setup,
            wire,
            trace,
            thresholds,
            kind,
            end,
            spikes: Cell::default(),
            findings: RefCell::default(),
        };
        match role {
            Role::Video if probe.trace.channel.is_in_volts() => probe.find_video_pulses(),
            Role::Video | Role::Backlight => {
                probe.read_as_pulses(thresholds, false);
            }
            _ => {}
        }
        probe
    }

    /// A video channel that toggles in any of these ways is on only while it toggles.
    fn find_video_pulses(&mut self) {
        if let Some(thresholds) = Thresholds::of_differential_pair(&self.trace) {
            if self.read_as_pulses(thresholds, false) {
                return;
            }
        }
        if !self.read_as_pulses(self.thresholds, false) {
            if let Some(thresholds) = Thresholds::of_small_toggle(&self.trace) {
                self.read_as_pulses(thresholds, true);
            }
        }
    }

    /// Takes these thresholds if the channel pulses across them, and returns whether it does.
    fn read_as_pulses(&mut self, thresholds: Thresholds, is_raised: bool) -> bool {
        let pause = pulses::longest_pause(self, thresholds);
        if let Some(pause) = pause {
            self.thresholds = thresholds;
            self.kind = Kind::Pulses { pause, is_raised };
        }
        pause.is_some()
    }

    pub(super) fn voltage_range(&self) -> (Option<f32>, Option<f32>) {
        voltage_range(self.setup, self.wire.role)
    }

    /// Whether each edge is at its timestamp.
    pub(super) fn is_exact(&self) -> bool {
        let is_sync =
            matches!(self.kind, Kind::Pulses { pause, .. } if pause >= pulses::LEAST_BLUR);
        self.trace.is_exact()
            && !self.trace.channel.is_in_volts()
            && !(is_sync && self.wire.role == Role::Video)
    }

    pub(super) fn transitions(&self) -> Transitions<'_> {
        Transitions::new(self.trace.points(), self.thresholds)
    }

    pub(super) fn events(&self) -> Events<'_> {
        match (self.kind, self.setup.sheet.supply(self.wire.role)) {
            (Kind::Rail, Some(limits)) => supply::events(self, limits),
            (Kind::Pulses { pause, is_raised }, _) => pulses::events(self, pause, is_raised),
            (Kind::Pwm, _) => logic::pwm_events(self),
            _ => logic::level_events(self),
        }
    }

    pub(super) fn note_spike(&self, time: Nanos) {
        let (first, count) = self.spikes.get().unwrap_or((time, 0));
        self.spikes.set(Some((first.min(time), count + 1)));
    }

    pub(super) fn note(&self, finding: Finding, times: Range<Nanos>, volts: f32) {
        let mut findings = self.findings.borrow_mut();
        match findings.iter_mut().find(|old| old.0 == finding) {
            Some(old) if old.1.end - old.1.start >= times.end - times.start => {}
            Some(old) => *old = (finding, times, volts),
            None => findings.push((finding, times, volts)),
        }
    }

    /// Everything to say about the channel, once its events have been read.
    pub(super) fn remarks(&self) -> Vec<Remark> {
        let mut remarks = Vec::from_iter(
            self.reading()
                .map(|text| Remark::on(self.wire, Topic::Reading, &text)),
        );
        if self.kind == Kind::Rail && self.trace.is_clipped() {
            let predicate = "leaves the instrument's range, so its voltage and ramps were not judged; capture it with a wider range";
            remarks.push(Remark::on(self.wire, Topic::Voltage, predicate));
        }
        remarks.extend(self.spike_remark());
        let findings = self.findings.borrow();
        remarks.extend(
            findings
                .iter()
                .map(|(finding, times, volts)| self.finding_remark(*finding, times, *volts)),
        );
        remarks
    }

    fn reading(&self) -> Option<String> {
        let step = self.trace.time_base.sample_period.unwrap_or(0);
        Some(match (self.kind, self.wire.role) {
            (Kind::Rail, Role::Further(_)) | (Kind::Level | Kind::Pwm, _) => return None,
            (Kind::Rail, role) => format!(
                "is read as the rail itself; if it is the control of a switch, give {}-rise",
                role.option()
            ),
            (Kind::Pulses { pause, .. }, Role::Video) if pause >= pulses::LEAST_BLUR => format!(
                "is read as a {}, so video's edges are known to within {:.3} ms",
                if pulses::is_aliased(pause, step) {
                    "clock that is faster than the sampling"
                } else {
                    "sync"
                },
                millis(pause)
            ),
            (Kind::Pulses { .. }, Role::Video) => "is read as a clock".into(),
            (Kind::Pulses { .. }, _) => "is read as a PWM, and only as on or off".into(),
        })
    }

    fn spike_remark(&self) -> Option<Remark> {
        let (first, count) = self.spikes.get()?;
        let (spikes, which) = match count {
            1 => ("a spike".into(), ""),
            _ => (format!("{count} spikes"), "first "),
        };
        let is_supply = self.setup.sheet.supply(self.wire.role).is_some();
        let consequence = match is_supply {
            true => "a spike on a supply may reset the panel, so find its cause, or judge it with --spike 0",
            false => "a spike is not taken for an edge",
        };
        let predicate = format!(
            "has {spikes} of up to {} us, {which}at {:.6} s; {consequence}",
            self.setup.spike as f64 / MICROSECOND as f64,
            seconds(first)
        );
        Some(
            Remark::on(self.wire, Topic::Spike, &predicate)
                .at(first)
                .incomplete_if(is_supply),
        )
    }

    fn finding_remark(&self, finding: Finding, times: &Range<Nanos>, volts: f32) -> Remark {
        let what = format!(
            "{volts:.3} V for {:.3} ms from {:.6} s",
            millis(times.end - times.start),
            seconds(times.start)
        );
        let supply = self.setup.sheet.supply(self.wire.role);
        let has_off_time = supply.is_some_and(|supply| supply.off_time.is_some());
        let (predicate, makes_incomplete) = match finding {
            Finding::BackPowering => (format!("is back-powered to {what}"), false),
            Finding::BackPoweringToTheEnd => (
                format!("is back-powered to {what}, and is not off when its samples end"),
                has_off_time,
            ),
            Finding::Sag => (format!("sags to {what}"), false),
            Finding::SagWithoutRange => (
                format!("sags to {what}; add its voltage range to the limits to judge that"),
                true,
            ),
            Finding::Overshoot => (format!("is too high, at {what}"), false),
            Finding::BetweenLogicLevels => (
                format!(
                    "is at {what}, which is neither low (up to {:.2} V) nor high (from {:.2} V); if the probe is ahead of a level shifter, give --logic-levels",
                    self.thresholds.low, self.thresholds.high
                ),
                true,
            ),
        };
        Remark::on(self.wire, Topic::Voltage, &predicate)
            .at(times.start)
            .incomplete_if(makes_incomplete)
    }
}
