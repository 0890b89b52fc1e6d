// SPDX-License-Identifier: GPL-2.0

//! What every capture format is reduced to.

use crate::time::Nanos;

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
    Waveform(Waveform),
}

/// The shape of a running PWM.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Waveform {
    pub(crate) duty_percent: f64,
    /// A steady high level has none.
    pub(crate) hertz: Option<f64>,
    /// The fraction of a limit by which the measurement may be off.
    pub(crate) tolerance: f64,
}

/// The next stage.
pub(crate) type Sink<'a> = dyn FnMut(Sample) + 'a;
