// SPDX-License-Identifier: GPL-2.0

//! One channel on its wire: how it is read, and the samples that this reading does not explain.

use std::cell::RefCell;
use std::ops::Range;

use super::burst;
use super::switch::{Switch, Switches};
use super::thresholds::Thresholds;
use super::trace::Trace;
use crate::limits::setup::Setup;
use crate::model::remark::{Remark, Topic};
use crate::model::sample::{Event, Value};
use crate::model::time::{millis, seconds, Nanos, MICROSECOND};
use crate::model::wiring::Wire;

/// How a channel is read.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// A supply in volts.
    Rail,
    /// A logic signal that is on while it is high.
    Level,
    /// The PWM input of the panel's LED driver.
    Pwm,
    /// A backlight, which is on while it is high or pulses. `pause` is the longest time between
    /// two edges of its pulses, if it has any.
    Backlight {
        pause: Option<Nanos>,
    },
    Clock(Clock),
    /// The voltages cannot be those of the pin, so its level is unknown.
    WrongScale,
}

/// Video that is on while it toggles: a clock, a sync or a data line.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub(super) toggles: Thresholds,
    /// The longest time between two edges.
    pub(super) pause: Nanos,
    /// The toggles are small, so the step from 0 V to their level looks like one of them.
    pub(super) is_raised: bool,
}

/// The voltages that a channel may have: low from `floor` to `low`, high from `high` to `ceiling`.
#[derive(Clone, Copy)]
pub(super) struct Bands {
    pub(super) floor: f32,
    pub(super) low: f32,
    pub(super) high: f32,
    pub(super) ceiling: f32,
}

/// Where a sample is, that should not be there.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fault {
    NotLow,
    NotHigh,
    NoLevel,
    TooLow,
    TooHigh,
    /// A ramp turns back on its way.
    Reversal,
    /// A clock pulses while it should rest.
    Restless,
    /// A clock is not low while VDD is off.
    Parked,
}

/// Samples in a row that the edges and the noise do not explain.
#[derive(Clone)]
pub(super) struct Stray {
    pub(super) fault: Fault,
    pub(super) times: Range<Nanos>,
    /// The voltage that goes farthest.
    pub(super) volts: f32,
    /// How far that is outside its band.
    pub(super) distance: f32,
    /// Otherwise noise, or a spike that the probe has picked up, may be the cause.
    pub(super) is_certain: bool,
    pub(super) is_spike: bool,
}

impl Stray {
    pub(super) fn new(fault: Fault, times: Range<Nanos>, volts: f32, distance: f32) -> Self {
        Self {
            fault,
            times,
            volts,
            distance,
            is_certain: false,
            is_spike: false,
        }
    }

    pub(super) fn length(&self) -> Nanos {
        self.times.end - self.times.start
    }

    pub(super) fn is_worse_than(&self, other: &Self) -> bool {
        let rank = |it: &Self| (it.is_certain, !it.is_spike, it.distance);
        rank(self) > rank(other)
    }
}

pub(super) struct Probe<'a> {
    pub(super) setup: &'a Setup,
    pub(super) wire: &'a Wire,
    pub(super) trace: Trace,
    pub(super) kind: Kind,
    pub(super) thresholds: Thresholds,
    pub(super) bands: Bands,
    /// The end of the capture.
    pub(super) end: Nanos,
    /// What the report should say about how the channel is read.
    pub(super) remarks: Vec<Remark>,
    /// The worst case of each fault, and of spikes.
    pub(super) strays: RefCell<Vec<Stray>>,
}

impl Probe<'_> {
    pub(super) fn is_rail(&self) -> bool {
        matches!(self.kind, Kind::Rail)
    }

    /// The channel's edges across these thresholds.
    pub(super) fn edges(&self, thresholds: Thresholds) -> impl Iterator<Item = Switch> + '_ {
        burst::without_spikes(Switches::new(&self.trace, thresholds), self.setup.spike)
    }

    /// The event that makes the level unknown from `time` on.
    pub(super) fn leaving(&self, time: Nanos) -> Event {
        (time, Value::Leaving(self.trace.time_base.slack))
    }

    pub(super) fn remark(&mut self, topic: Topic, predicate: &str) {
        self.remarks.push(Remark::on(self.wire, topic, predicate));
    }

    pub(super) fn note(&self, stray: &Stray) {
        let kind = |stray: &Stray| (!stray.is_spike).then_some(stray.fault);
        let mut strays = self.strays.borrow_mut();
        match strays.iter_mut().find(|old| kind(old) == kind(stray)) {
            Some(old) if stray.is_worse_than(old) => *old = stray.clone(),
            Some(_) => {}
            None => strays.push(stray.clone()),
        }
    }

    /// Everything to say about the channel, once its events have been read.
    pub(super) fn take_remarks(&self) -> Vec<Remark> {
        let strays = self.strays.take().into_iter();
        let strays = strays.map(|stray| self.describe(&stray).at(stray.times.start));
        self.remarks.iter().cloned().chain(strays).collect()
    }

    fn describe(&self, stray: &Stray) -> Remark {
        let level = match self.trace.channel.is_in_volts() {
            true => format!("{:.3} V", stray.volts * self.trace.sign),
            false => format!("level {}", stray.volts),
        };
        let time = seconds(stray.times.start);
        if stray.is_spike {
            let width = stray.length() as f64 / MICROSECOND as f64;
            let is_supply = self.setup.sheet.supply(self.wire.role).is_some();
            let is_excused = self.setup.excuses_spikes && !is_supply;
            let advice = match is_excused {
                true => "--spike says that it is no edge",
                false => "find its cause, or judge it with --spike 0",
            };
            let predicate =
                format!("has a spike to {level} for {width} us at {time:.6} s; {advice}");
            return Remark::on(self.wire, Topic::Spike, &predicate).incomplete_if(!is_excused);
        }
        let what = format!(
            "{level} for {:.3} ms from {time:.6} s",
            millis(stray.length())
        );
        let Bands { low, high, .. } = self.bands;
        let predicate = match (stray.fault, self.is_rail()) {
            (Fault::NotLow | Fault::NoLevel, true) => format!("is back-powered to {what}"),
            (Fault::NotHigh, true) => format!("sags to {what}"),
            (Fault::NotLow | Fault::NotHigh | Fault::NoLevel, false) => format!(
                "is at {what}, and no edge explains that; it is low up to {low:.2} V and high from \
                 {high:.2} V; if the probe is ahead of a level shifter, give --logic-levels"
            ),
            (Fault::TooLow, _) => format!("undershoots to {what}"),
            (Fault::TooHigh, _) => format!("is too high, at {what}"),
            (Fault::Reversal, _) => format!("turns back in its ramp, to {what}"),
            (Fault::Restless, _) => format!("pulses to {what}, while it should rest"),
            (Fault::Parked, _) => format!("is at {what}, while VDD is off"),
        };
        Remark::on(self.wire, Topic::Voltage, &predicate)
    }
}
