// SPDX-License-Identifier: GPL-2.0

//! Groups a channel's edges by how closely they follow each other.

use std::iter;

use super::switch::{Shape, Switch};
use crate::model::time::{Edge, Nanos, MICROSECOND, MILLISECOND};

/// Edges chatter if they are less than this many spike widths apart.
pub(super) const CHATTER: Nanos = 10;
/// How long an edge may ring.
pub(super) const RINGING: Nanos = 100 * MICROSECOND;
/// A short pulse that is nearer than this to another edge belongs to the signal, as in a dim PWM.
const LONELINESS: Nanos = 20 * MILLISECOND;
const MOST_EDGES_IN_SPIKE: usize = 256;

/// Edges in a row. One from or to an unknown level stands alone.
#[derive(Clone, Copy)]
pub(super) struct Burst {
    pub(super) from: Option<bool>,
    pub(super) to: Option<bool>,
    pub(super) first: Edge,
    pub(super) last: Edge,
    pub(super) edges: u64,
}

impl Burst {
    pub(super) fn length(&self) -> Nanos {
        self.last.nominal - self.first.nominal
    }

    pub(super) fn is_known(&self) -> bool {
        self.from.is_some() && self.to.is_some()
    }

    /// The claim that the channel has `level` from `edge` on.
    pub(super) fn switch(&self, level: Option<bool>, edge: Edge) -> Switch {
        match self.is_known() {
            true => Switch::at(level, edge, Shape::Step),
            false => Switch::found(level, edge.nominal),
        }
    }
}

/// Leaves out each pulse that stands alone and lasts for at most `spike`.
pub(super) fn without_spikes(
    switches: impl Iterator<Item = Switch>,
    spike: Nanos,
) -> impl Iterator<Item = Switch> {
    let mut switches = switches.peekable();
    let (mut last_edge, mut held) = (None, Vec::<Switch>::new());
    iter::from_fn(move || loop {
        if let Some(switch) = held.pop() {
            return Some(switch);
        }
        let first = switches.next()?;
        if !first.is_edge() || spike == 0 {
            return Some(first);
        }
        let start = first.start.nominal;
        let before = last_edge.replace(first.end.nominal);
        if before.is_some_and(|edge| start - edge < LONELINESS) {
            return Some(first);
        }
        let is_near = |next: &Switch| next.is_edge() && next.end.nominal - start <= CHATTER * spike;
        held.push(first);
        held.extend(iter::from_fn(|| switches.next_if(is_near)).take(MOST_EDGES_IN_SPIKE));
        last_edge = held.last().map(|last| last.end.nominal);

        let pulses = held.chunks_exact(2);
        let away: Nanos = pulses.map(|it| it[1].end.nominal - it[0].end.nominal).sum();
        let goes_on = |next: &Switch| next.is_edge() && next.start.nominal - start < LONELINESS;
        match held.len() % 2 == 0 && away <= spike && !switches.peek().is_some_and(goes_on) {
            true => held.clear(),
            false => held.reverse(),
        }
    })
}

/// Joins the switches that are less than `gap` apart. `edge` gives the bounds of each.
pub(super) fn join(
    switches: impl Iterator<Item = Switch>,
    edge: fn(&Switch) -> Edge,
    gap: Nanos,
) -> impl Iterator<Item = Burst> {
    let mut switches = switches.peekable();
    let mut level = None;
    iter::from_fn(move || {
        let first = switches.next()?;
        let mut burst = Burst {
            from: level,
            to: first.level,
            first: edge(&first),
            last: edge(&first),
            edges: 1,
        };
        while let Some(next) = switches.next_if(|next| {
            first.is_edge() && next.is_edge() && next.end.nominal - burst.last.nominal < gap
        }) {
            (burst.to, burst.last) = (next.level, edge(&next));
            burst.edges += 1;
        }
        level = burst.to;
        Some(burst)
    })
}
