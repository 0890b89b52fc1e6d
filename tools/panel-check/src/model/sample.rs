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
    /// The level from some moment between these two on.
    Blurred(bool, Nanos, Nanos),
    Waveform(Waveform),
    /// A check's interval, measured on this wire alone.
    Span(&'static str, Edge, Edge),
    /// A check's interval that had not ended by then.
    Unfinished(&'static str, Edge, Nanos),
    /// A check's voltage, and when the wire had it.
    Volts(&'static str, f64, Nanos),
    /// The system slept, and the clock may have stood still. This concerns every wire.
    Sleep,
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
    /// The least and the greatest that the truth may be, for coarse sampling.
    pub(crate) range: (f64, f64),
}

impl Reading {
    pub(crate) fn exact(value: f64) -> Self {
        Self {
            value,
            tolerance: 0.0,
            range: (value, value),
        }
    }
}

/// The next stage.
pub(crate) type Sink<'a> = dyn FnMut(Sample) + 'a;
