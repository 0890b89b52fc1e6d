// SPDX-License-Identifier: GPL-2.0

//! Instants, and edges whose instant is only partly known.

/// Nanoseconds on the capture's own clock.
pub(crate) type Nanos = i64;

pub(crate) const MICROSECOND: Nanos = 1_000;
pub(crate) const MILLISECOND: Nanos = 1_000_000;
pub(crate) const SECOND: Nanos = 1_000_000_000;
/// Leaves room to add any limit to a timestamp; the `tai` clock stays below it until 2116.
pub(crate) const LATEST: Nanos = Nanos::MAX / 2;

pub(crate) fn millis(time: Nanos) -> f64 {
    time as f64 / MILLISECOND as f64
}

pub(crate) fn nanos(millis: f64) -> Nanos {
    (millis * MILLISECOND as f64).round() as Nanos
}

pub(crate) fn seconds(time: Nanos) -> f64 {
    time as f64 / SECOND as f64
}

/// When a signal took its level. The true moment lies between `earliest` and `latest`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Edge {
    /// The last moment at which the signal certainly had the other level. A signal's first event
    /// has none, because that event may only repeat the level.
    pub(crate) earliest: Option<Nanos>,
    /// The first moment at which the signal certainly has this level.
    pub(crate) latest: Nanos,
    /// The best estimate. It gives the values in the report, and never decides a check.
    pub(crate) nominal: Nanos,
    /// The capture gives no estimate, so the report shows a bound instead.
    pub(crate) is_bound: bool,
    /// The time between the samples around the edge, in ns. It is 0 in an exact capture.
    pub(crate) sample_step: u32,
}

impl Edge {
    pub(crate) fn at_or_before(latest: Nanos) -> Self {
        Self {
            earliest: None,
            is_bound: true,
            ..Self::at(latest)
        }
    }

    pub(crate) fn between(earliest: Nanos, latest: Nanos) -> Self {
        Self {
            earliest: Some(earliest),
            latest,
            nominal: latest,
            is_bound: earliest != latest,
            sample_step: 0,
        }
    }

    pub(crate) fn at(time: Nanos) -> Self {
        Self::between(time, time)
    }

    /// The same edge, if it may also have been this much earlier or later.
    pub(crate) fn widened(self, earlier: Nanos, later: Nanos) -> Self {
        Self {
            earliest: self.earliest.map(|earliest| earliest - earlier),
            latest: self.latest + later,
            ..self
        }
    }

    /// The edge as the report shows it: at its best estimate, if it has one.
    pub(crate) fn estimate(self) -> Self {
        match self.is_bound {
            true => self,
            false => Self::at(self.nominal),
        }
    }

    /// Whether the capture shows that the level changed at all.
    pub(crate) fn is_seen(self) -> bool {
        self.earliest.is_some()
    }

    /// The last moment that is certainly not after the edge, as far as the capture shows.
    pub(crate) fn start(self) -> Nanos {
        self.earliest.unwrap_or(self.latest)
    }

    pub(crate) fn step(self) -> Nanos {
        self.sample_step.into()
    }

    /// Whether both edges lie between the same two samples.
    pub(crate) fn shares_timestamp(self, other: Self) -> bool {
        let is_sharp = self.is_seen() && self.latest - self.start() <= self.step();
        is_sharp && (self.earliest, self.latest) == (other.earliest, other.latest)
    }

    /// The least and the greatest time in ms that can lie between this edge and `end`.
    pub(crate) fn until(self, end: Self) -> (f64, f64) {
        let least = end.earliest.map(|end| millis(end - self.latest));
        let greatest = self.earliest.map(|start| millis(end.latest - start));
        (
            least.unwrap_or(f64::NEG_INFINITY),
            greatest.unwrap_or(f64::INFINITY),
        )
    }
}
