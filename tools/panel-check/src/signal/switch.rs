// SPDX-License-Identifier: GPL-2.0

//! Finds where a channel passes from one level to the other, and between which times.
//!
//! This skips whatever does not lead to the other level. [`audit`](super::audit) accounts for it.

use super::thresholds::Thresholds;
use super::trace::{Point, Points, Trace};
use crate::model::time::{Edge, Nanos};

/// With fewer samples on a ramp, a line between two of them says nothing about its shape.
const LEAST_TO_INTERPOLATE: u32 = 4;

/// A claim: the channel leaves its old level at `start`, and has `level` from `end` until the next
/// switch starts. The level is the voltage's, before any `!`.
#[derive(Clone, Copy)]
pub(super) struct Switch {
    pub(super) level: Option<bool>,
    pub(super) start: Edge,
    pub(super) end: Edge,
    pub(super) shape: Shape,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// The level became known, or unknown, with no edge.
    Found,
    /// An edge with few samples on it, or none.
    Step,
    /// An edge with enough samples to interpolate.
    Ramp,
    /// A supply drops by more than half, to this voltage, or comes back from there.
    Partial(f32),
    /// The channel goes on pulsing until this time.
    Pulses(Nanos),
}

pub(super) type Stream<'a> = Box<dyn Iterator<Item = Switch> + 'a>;

impl Switch {
    pub(super) fn at(level: Option<bool>, edge: Edge, shape: Shape) -> Self {
        Self {
            level,
            start: edge,
            end: edge,
            shape,
        }
    }

    pub(super) fn found(level: Option<bool>, time: Nanos) -> Self {
        Self::at(level, Edge::at(time), Shape::Found)
    }

    pub(super) fn is_edge(&self) -> bool {
        self.shape != Shape::Found
    }

    /// A logic signal's edge lasts from its leaving one level until it has the other.
    pub(super) fn whole(&self) -> Edge {
        Edge {
            earliest: Some(self.start.start()),
            ..self.end
        }
    }
}

/// Follows the samples across one threshold, in one direction.
#[derive(Clone, Copy)]
struct Crossing {
    threshold: f32,
    direction: f32,
    /// The last sample that is certainly before the threshold.
    earliest: Nanos,
    /// The first sample that is certainly past the threshold.
    latest: Option<Nanos>,
    /// The samples on either side of the last crossing.
    samples: (Point, Point),
}

impl Crossing {
    fn new(threshold: f32, is_rising: bool, samples: (Point, Point)) -> Self {
        Self {
            threshold,
            direction: if is_rising { 1.0 } else { -1.0 },
            earliest: samples.1.since,
            latest: None,
            samples,
        }
    }

    fn past(&self, point: Point) -> f32 {
        (point.value - self.threshold) * self.direction
    }

    fn follow(&mut self, (before, point): (Point, Point), noise: f32) {
        if self.past(before) < -noise {
            self.earliest = point.since;
        }
        if self.past(before) < 0.0 && self.past(point) >= 0.0 {
            self.samples = (before, point);
        }
        if self.latest.is_none() && self.past(point) > noise {
            self.latest = Some(point.time);
        }
    }

    /// Only the estimate is interpolated. The bounds are all that the samples allow.
    fn edge(&self, latest: Nanos, shape: Shape, slack: Nanos) -> Edge {
        let (before, after) = self.samples;
        let share = f64::from((self.threshold - before.value) / (after.value - before.value));
        let offset = (share.clamp(0.0, 1.0) * (after.time - before.time) as f64).round() as Nanos;
        let nominal = match shape {
            Shape::Ramp => before.time + offset,
            _ => after.time,
        };
        let nominal = nominal.min(latest);
        let step = (after.time - after.since).saturating_add(2 * slack);
        Edge {
            earliest: Some(self.earliest.min(nominal) - slack),
            latest: latest + slack,
            nominal,
            is_bound: false,
            sample_step: u32::try_from(step).unwrap_or(u32::MAX),
        }
    }
}

/// The channel has left its level, and has not come to a level since.
struct Underway {
    /// Whether the capture shows the channel leaving.
    is_seen: bool,
    leaving: Crossing,
    arriving: Crossing,
    /// How many samples were between the thresholds.
    inside: u32,
    lowest: f32,
}

impl Underway {
    fn new(is_rising: bool, thresholds: &Thresholds, samples: (Point, Point)) -> Self {
        let (near, far) = match is_rising {
            true => (thresholds.low, thresholds.high),
            false => (thresholds.high, thresholds.low),
        };
        Self {
            is_seen: true,
            leaving: Crossing::new(near, is_rising, samples),
            arriving: Crossing::new(far, is_rising, samples),
            inside: 0,
            lowest: f32::MAX,
        }
    }

    fn start(&self, now: Nanos, shape: Shape, slack: Nanos) -> Edge {
        let latest = self.leaving.latest.unwrap_or(now);
        match self.is_seen {
            true => self.leaving.edge(latest, shape, slack),
            false => Edge::at_or_before(latest),
        }
    }
}

pub(super) struct Switches<'a> {
    points: Points<'a>,
    thresholds: Thresholds,
    slack: Nanos,
    level: Option<bool>,
    previous: Point,
    underway: Option<Underway>,
    /// The second of two switches that one sample has ended.
    queued: Option<Switch>,
}

impl<'a> Switches<'a> {
    pub(super) fn new(trace: &'a Trace, thresholds: Thresholds) -> Self {
        Self {
            points: trace.points(),
            thresholds,
            slack: trace.time_base.slack,
            level: None,
            previous: Point {
                time: 0,
                since: 0,
                value: f32::NAN,
            },
            underway: None,
            queued: None,
        }
    }

    /// The level that a sample certainly has, in spite of the noise.
    fn level_of(&self, point: Point) -> Option<bool> {
        let Thresholds {
            low, high, noise, ..
        } = self.thresholds;
        let is_high = point.value >= high + noise.volts;
        (is_high || point.value <= low - noise.volts).then_some(is_high)
    }

    /// Ends a stay between the thresholds that has not led to the other level.
    fn partial_drop(&mut self) -> Option<Switch> {
        let underway = self
            .underway
            .take()
            .filter(|it| it.lowest < self.thresholds.is_off_below)?;
        let start = underway.start(self.previous.time, Shape::Step, self.slack);
        Some(Switch::at(
            Some(false),
            start,
            Shape::Partial(underway.lowest),
        ))
    }

    fn step(&mut self, point: Point) -> Option<Switch> {
        let samples = (std::mem::replace(&mut self.previous, point), point);
        let reached = self.level_of(point);
        if self.underway.is_none() && reached.is_some() && reached == self.level {
            return None;
        }
        let noise = self.thresholds.noise.volts;
        let Some(level) = self.level.filter(|_| !point.value.is_nan()) else {
            let starts_low = point.value < self.thresholds.starts_low_below;
            let found = reached.or(starts_low.then_some(false));
            let has_changed = std::mem::replace(&mut self.level, found) != found;
            self.queued = has_changed.then_some(Switch::found(found, point.time));
            let drop = self.partial_drop();
            self.underway = (found != reached).then(|| {
                let mut underway = Underway::new(true, &self.thresholds, samples);
                underway.is_seen = false;
                underway.leaving.follow(samples, noise);
                underway
            });
            return drop.or_else(|| self.queued.take());
        };

        let underway =
            (self.underway).get_or_insert_with(|| Underway::new(!level, &self.thresholds, samples));
        if underway.leaving.latest.is_none() {
            underway.leaving.follow(samples, noise);
        }
        underway.arriving.follow(samples, noise);
        if level {
            underway.lowest = underway.lowest.min(point.value);
        }
        if reached.is_none() {
            underway.inside = underway.inside.saturating_add(1);
            return None;
        }
        if reached == self.level {
            let drop = self.partial_drop()?;
            let back = Crossing::new(self.thresholds.high, true, samples);
            let back = back.edge(point.time, Shape::Step, self.slack);
            self.queued = Some(Switch::at(reached, back, drop.shape));
            return Some(drop);
        }

        self.level = reached;
        let underway = self.underway.take()?;
        let shape = match underway.inside {
            LEAST_TO_INTERPOLATE.. => Shape::Ramp,
            _ => Shape::Step,
        };
        Some(Switch {
            level: reached,
            start: underway.start(point.time, shape, self.slack),
            end: underway.arriving.edge(point.time, shape, self.slack),
            shape,
        })
    }
}

impl Iterator for Switches<'_> {
    type Item = Switch;

    fn next(&mut self) -> Option<Switch> {
        if self.queued.is_some() {
            return self.queued.take();
        }
        while let Some(point) = self.points.next() {
            if let Some(switch) = self.step(point) {
                return Some(switch);
            }
        }
        self.partial_drop()
    }
}
