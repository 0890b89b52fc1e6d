// SPDX-License-Identifier: GPL-2.0

//! What a report says beside its checks.

use serde::Serialize;

use crate::model::text::plain;
use crate::model::time::{seconds, Nanos};
use crate::model::wiring::Wire;

/// What a [`Remark`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Topic {
    /// A signal never moves.
    StillSignal,
    /// The board does not show a signal, or a signal that a limit needs was not given.
    MissingSignal,
    /// The instrument lost samples.
    LostSamples,
    /// The capture starts too late to judge its first cycle.
    FirstCycle,
    /// The clock may have stopped while the system slept.
    Suspend,
    /// The samples are too far apart to decide a check.
    CoarseSampling,
    /// An edge is known too loosely to decide a check.
    LooseEdge,
    /// The signals of a check are there, but its interval is not.
    NotSeen,
    /// A pulse was too short to be an edge.
    Spike,
    /// How a signal was read. This leaves a capture complete.
    Reading,
    /// A signal has a voltage that its edges and its noise do not explain.
    Voltage,
    /// The verdict depends on something that the capture does not prove.
    Assumption,
}

/// Something that the capture did not show, or a note on how it was read.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Remark {
    /// What it is about.
    pub topic: Topic,
    /// The signal that it concerns, if one.
    pub signal: Option<String>,
    /// When it first applied, in seconds on the capture's clock.
    pub time: Option<f64>,
    /// The same in words.
    pub message: String,
    #[serde(skip)]
    pub(crate) makes_incomplete: bool,
}

impl Remark {
    pub(crate) fn new(topic: Topic, message: impl Into<String>) -> Self {
        Self {
            topic,
            signal: None,
            time: None,
            message: plain(&message.into()),
            makes_incomplete: topic != Topic::Reading,
        }
    }

    /// `predicate` follows the wire's name.
    pub(crate) fn on(wire: &Wire, topic: Topic, predicate: &str) -> Self {
        let message = format!("{} ({}) {predicate}", wire.signal, wire.option());
        Self {
            signal: Some(plain(&wire.signal.to_string())),
            ..Self::new(topic, message)
        }
    }

    pub(crate) fn at(self, time: Nanos) -> Self {
        Self {
            time: Some(seconds(time)),
            ..self
        }
    }

    pub(crate) fn incomplete_if(self, makes_incomplete: bool) -> Self {
        Self {
            makes_incomplete,
            ..self
        }
    }
}
