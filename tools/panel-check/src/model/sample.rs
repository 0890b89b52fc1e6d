// SPDX-License-Identifier: GPL-2.0

//! What every capture format is reduced to.

use crate::model::time::{Edge, Nanos};

/// One fact about one wire, with any `!` already applied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sample {
    pub(crate) time: Nanos,
    /// An index into the wiring.
    pub(crate) wire: usize,
    pub(crate) value: Value,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    /// The level from now on. `None` is unknown.
    Driven(Option<bool>),
    /// The level now, which says nothing about when it changed.
    Polled(bool),
    /// The level from an edge on, whose time is known only within bounds.
    Switched(bool, Edge),
    /// The same for a supply in volts, which is on above 90 %. The second edge is at 10 %.
    Ramped(bool, Edge, Edge),
    /// The level is unknown from now on, because the samples end before they could show an edge.
    /// The value is how much earlier they may have ended, if their times are not exact.
    Leaving(Nanos),
    Waveform(Waveform),
    Supply(Measurement),
    /// The system slept, and the clock may have stood still. This concerns every wire.
    Sleep,
}

impl Value {
    /// The level and its edge, if this value sets a wire's level at `time`.
    pub(crate) fn level(self, time: Nanos) -> Option<(Option<bool>, Edge)> {
        match self {
            Self::Driven(level) => Some((level, Edge::at(time))),
            Self::Leaving(slack) => Some((None, Edge::at(time).widened(slack, 0))),
            Self::Switched(level, edge) | Self::Ramped(level, edge, _) => Some((Some(level), edge)),
            _ => None,
        }
    }
}

/// What a supply that is captured in volts shows by itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Measurement {
    /// A rise or a fall, between 10 % and 90 %.
    Ramp {
        is_rise: bool,
        start: Edge,
        end: Edge,
    },
    /// A fall that had not ended at `until`.
    UnfinishedFall {
        start: Edge,
        until: Nanos,
    },
    /// The time under 10 % before a rise, and any voltage that back-powered the supply.
    OffTime {
        start: Edge,
        end: Edge,
        residual: Option<f32>,
    },
    /// The least or the greatest voltage while the supply is on, and when the supply had it.
    Volts(Reading, Nanos),
    Plateau(Plateau),
}

/// A time that a supply spends at a wrong voltage: back-powering, a sag or an overshoot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plateau {
    pub(crate) from: Nanos,
    pub(crate) until: Nanos,
    pub(crate) volts: f32,
    /// The voltage as a fraction of the supply's usual voltage.
    pub(crate) share: f32,
}

/// The shape of a running PWM.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Waveform {
    pub(crate) duty_percent: Reading,
    /// A steady high level has none.
    pub(crate) hertz: Option<Reading>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reading {
    pub(crate) value: f64,
    /// The fraction of a limit by which it may miss that limit.
    pub(crate) tolerance: f64,
    /// The least and the greatest that the truth may be, for coarse sampling or noise.
    pub(crate) range: (f64, f64),
}

impl Reading {
    /// Allows that the truth may also be `other`.
    pub(crate) fn include(&mut self, other: f64) {
        self.range = (self.range.0.min(other), self.range.1.max(other));
    }

    pub(crate) fn exact(value: f64) -> Self {
        Self {
            value,
            tolerance: 0.0,
            range: (value, value),
        }
    }
}

/// A sample of a wire that is known from the context.
pub(crate) type Event = (Nanos, Value);

/// The next stage.
pub(crate) type Sink<'a> = dyn FnMut(Sample) + 'a;
