// SPDX-License-Identifier: GPL-2.0

//! Groups a signal's edges by how closely they follow each other.

use std::iter;

use super::transition::Transition;
use crate::model::time::Nanos;

/// Edges in a row. One from or to an unknown level stands alone.
#[derive(Clone, Copy)]
pub(super) struct Burst {
    pub(super) from: Option<bool>,
    pub(super) to: Option<bool>,
    pub(super) first: Nanos,
    pub(super) last: Nanos,
    pub(super) edges: u64,
    /// The time between them that it was not at `from`.
    away: Nanos,
}

impl Burst {
    pub(super) fn length(&self) -> Nanos {
        self.last - self.first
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
            true => next.last - self.last - next.away,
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

/// A logic signal's edges: on at 90 % and off at 10 %.
pub(super) fn edges(
    transitions: impl Iterator<Item = Transition>,
    is_inverted: bool,
) -> impl Iterator<Item = Burst> {
    let mut known = None;
    transitions.filter_map(move |transition| {
        let (level, time) = match transition {
            Transition::Found(level, time) => (level, time),
            Transition::Change(level, _, end) => (Some(level), end.time),
            Transition::Excursion(..) | Transition::Stall(..) => return None,
        };
        let to = level.map(|level| level != is_inverted);
        Some(Burst {
            from: std::mem::replace(&mut known, to),
            to,
            first: time,
            last: time,
            edges: 1,
            away: 0,
        })
    })
}

/// Joins bursts that are less than `gap` apart.
pub(super) fn join(bursts: impl Iterator<Item = Burst>, gap: Nanos) -> impl Iterator<Item = Burst> {
    let mut bursts = bursts.peekable();
    iter::from_fn(move || {
        let mut burst = bursts.next()?;
        while let Some(next) = bursts
            .next_if(|next| burst.is_known() && next.is_known() && next.first - burst.last < gap)
        {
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
        let time = next.map_or(end, |next| next.first);
        Some((burst, time, next.is_some_and(Burst::is_known)))
    })
}
