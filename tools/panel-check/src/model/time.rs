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

/// When a signal took its level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Edge {
    /// The last moment it had the other level. A first event has none: it may only restate.
    pub(crate) earliest: Option<Nanos>,
    /// The first moment it is known to have this level.
    pub(crate) latest: Nanos,
}

impl Edge {
    pub(crate) fn at_or_before(latest: Nanos) -> Self {
        Self {
            earliest: None,
            latest,
        }
    }

    pub(crate) fn between(earliest: Nanos, latest: Nanos) -> Self {
        Self {
            earliest: Some(earliest),
            latest,
        }
    }

    pub(crate) fn at(time: Nanos) -> Self {
        Self::between(time, time)
    }

    /// Whether the capture shows that the level changed at all.
    pub(crate) fn is_seen(self) -> bool {
        self.earliest.is_some()
    }

    pub(crate) fn is_exact(self) -> bool {
        self.earliest == Some(self.latest)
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
