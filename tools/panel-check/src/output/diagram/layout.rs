// SPDX-License-Identifier: GPL-2.0

//! Places instants and labels on the page.

use std::collections::BTreeMap;

use crate::judge::cycle::Cycle;
use crate::model::time::{millis, Nanos};

/// A time axis that gives short intervals more than their share, since a cycle holds waits
/// of microseconds and of minutes.
pub(super) struct Axis {
    positions: BTreeMap<Nanos, f64>,
    pub(super) left: f64,
    pub(super) right: f64,
}

impl Axis {
    /// The level before the first edge and after the last gets this much room.
    const LEAD: f64 = 36.0;
    const LEAST_WIDTH: f64 = 700.0;

    pub(super) fn new(cycle: &Cycle, left: f64) -> Self {
        let steps = cycle.steps.iter().map(|step| step.time);
        let marks = cycle
            .marks
            .iter()
            .flat_map(|mark| mark.start.into_iter().chain([mark.end]));
        let plateaus = cycle
            .plateaus
            .iter()
            .flat_map(|(_, plateau)| [plateau.from, plateau.until]);
        let mut positions: BTreeMap<_, _> = steps
            .chain(marks)
            .chain(plateaus)
            .map(|time| (time, 0.0))
            .collect();

        let mut width = 0.0;
        let mut previous = None;
        for (&time, position) in &mut positions {
            if let Some(previous) = previous.replace(time) {
                width += (6.0 + 17.0 * (millis(time - previous) / 2.0).ln_1p()).min(110.0);
            }
            *position = width;
        }
        let stretch = (Self::LEAST_WIDTH / width.max(1.0)).max(1.0);
        for position in positions.values_mut() {
            *position = (left + Self::LEAD + *position * stretch).round();
        }
        Self {
            positions,
            left,
            right: (left + 2.0 * Self::LEAD + width.max(Self::LEAST_WIDTH)).round(),
        }
    }

    pub(super) fn x(&self, time: Nanos) -> f64 {
        self.positions.get(&time).copied().unwrap_or(self.left)
    }

    pub(super) fn start(&self) -> Option<Nanos> {
        self.positions.keys().next().copied()
    }
}

/// Rows of labels that do not overlap.
#[derive(Default)]
pub(super) struct Lanes(Vec<Vec<(f64, f64)>>);

impl Lanes {
    /// Takes `left..right` in the first lane where it is free.
    pub(super) fn take(&mut self, left: f64, right: f64) -> usize {
        let is_free = |lane: &Vec<(f64, f64)>| lane.iter().all(|&(l, r)| right <= l || r <= left);
        let lane = self.0.iter().position(is_free).unwrap_or_else(|| {
            self.0.push(Vec::new());
            self.0.len() - 1
        });
        self.0[lane].push((left, right));
        lane
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }
}

/// A generous estimate, since the viewer picks the font.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    (text.chars().count() as f64 * size * 0.6).ceil()
}
