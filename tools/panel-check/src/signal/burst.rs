// SPDX-License-Identifier: GPL-2.0

//! Groups a signal's edges by how closely they follow each other.

use std::iter;

use crate::model::time::{Edge, Nanos};

/// Edges in a row. One from or to an unknown level stands alone.
#[derive(Clone, Copy)]
pub(super) struct Burst {
    pub(super) from: Option<bool>,
    pub(super) to: Option<bool>,
    pub(super) first: Edge,
    pub(super) last: Edge,
    pub(super) edges: u64,
    /// The time between them that it was not at `from`.
    away: Nanos,
}

impl Burst {
    pub(super) fn single(from: Option<bool>, to: Option<bool>, edge: Edge) -> Self {
        Self {
            from,
            to,
            first: edge,
            last: edge,
            edges: 1,
            away: 0,
        }
    }

    /// The burst as one edge. It is shown at its start, but may have acted at any of its edges.
    pub(super) fn as_edge(&self) -> Edge {
        self.first.widened(0, self.last.latest - self.first.latest)
    }

    pub(super) fn length(&self) -> Nanos {
        self.last.nominal - self.first.nominal
    }

    pub(super) fn is_known(&self) -> bool {
        self.from.is_some() && self.to.is_some()
    }

    pub(super) fn is_spike(&self, spike: Nanos) -> bool {
        self.from == self.to && self.away <= spike
    }

    fn then(self, next: Self) -> Self {
        let is_away = self.to != self.from;
        let more = match is_away {
            true => next.last.nominal - self.last.nominal - next.away,
            false => next.away,
        };
        Self {
            to: next.to,
            last: next.last,
            edges: self.edges + next.edges,
            away: self.away + more,
            ..self
        }
    }
}

/// Joins bursts that are less than `gap` apart.
pub(super) fn join(bursts: impl Iterator<Item = Burst>, gap: Nanos) -> impl Iterator<Item = Burst> {
    let mut bursts = bursts.peekable();
    iter::from_fn(move || {
        let mut burst = bursts.next()?;
        while let Some(next) = bursts.next_if(|next| {
            burst.is_known() && next.is_known() && next.first.nominal - burst.last.nominal < gap
        }) {
            burst = burst.then(next);
        }
        Some(burst)
    })
}

/// Gives each burst with the time of the next, or of the `end`, and whether an edge comes then.
pub(super) fn with_next(
    bursts: impl Iterator<Item = Burst>,
    end: Nanos,
) -> impl Iterator<Item = (Burst, Nanos, bool)> {
    let mut bursts = bursts.peekable();
    iter::from_fn(move || {
        let burst = bursts.next()?;
        let next = bursts.peek();
        let time = next.map_or(end, |next| next.first.nominal);
        Some((burst, time, next.is_some_and(Burst::is_known)))
    })
}
