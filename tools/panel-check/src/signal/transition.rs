// SPDX-License-Identifier: GPL-2.0

//! Finds where a channel passes from one level to the other, and between which times.

use super::noise::{Certainty, Departure};
use super::thresholds::Thresholds;
use super::trace::{Point, Points};
use crate::model::time::{Edge, Nanos};

/// With fewer samples on a ramp, a line between two of them says nothing about its shape.
const LEAST_TO_INTERPOLATE: u32 = 4;

#[derive(Clone, Copy)]
pub(super) enum Transition {
    /// The level became known, or unknown.
    Found(Option<bool>, Nanos),
    /// The channel left the other level at `start`, and reached `level` at `end`.
    Change {
        level: bool,
        start: Edge,
        end: Edge,
        is_interpolated: bool,
    },
    Excursion(Excursion),
}

/// A stay between the thresholds that does not lead to the other level.
#[derive(Clone, Copy)]
pub(super) struct Excursion {
    /// The level that the channel left. It is `None` if the channel had no level yet.
    pub(super) level: Option<bool>,
    pub(super) start: Edge,
    /// The return, unless the samples end first.
    pub(super) end: Option<Edge>,
    pub(super) until: Nanos,
    /// The voltage that is farthest from the level.
    pub(super) volts: f32,
    /// Otherwise noise may be the cause.
    pub(super) is_certain: bool,
}

impl Excursion {
    pub(super) fn length(&self) -> Nanos {
        self.until - self.start.nominal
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
    fn edge(&self, latest: Nanos, is_interpolated: bool) -> Edge {
        let (before, after) = self.samples;
        let share = f64::from((self.threshold - before.value) / (after.value - before.value));
        let offset = (share.clamp(0.0, 1.0) * (after.time - before.time) as f64).round() as Nanos;
        let nominal = match is_interpolated {
            true => before.time + offset,
            false => after.time,
        };
        let nominal = nominal.min(latest);
        Edge {
            earliest: Some(self.earliest.min(nominal)),
            latest,
            nominal,
            is_bound: false,
            sample_step: u32::try_from(after.time - after.since).unwrap_or(u32::MAX),
        }
    }
}

/// The channel has left a level, and has not come to a level since.
struct Underway {
    level: Option<bool>,
    /// Whether the capture shows the channel leaving.
    is_seen: bool,
    leaving: Crossing,
    arriving: Crossing,
    returning: Crossing,
    departure: Departure,
    /// How many samples were between the thresholds.
    inside: u32,
}

impl Underway {
    fn new(
        level: Option<bool>,
        is_seen: bool,
        thresholds: &Thresholds,
        samples: (Point, Point),
    ) -> Self {
        let is_rising = level != Some(true);
        let (near, far) = match is_rising {
            true => (thresholds.low, thresholds.high),
            false => (thresholds.high, thresholds.low),
        };
        Self {
            level,
            is_seen,
            leaving: Crossing::new(near, is_rising, samples),
            arriving: Crossing::new(far, is_rising, samples),
            returning: Crossing::new(near, !is_rising, samples),
            departure: Departure::EMPTY,
            inside: 0,
        }
    }

    fn is_interpolated(&self) -> bool {
        self.inside >= LEAST_TO_INTERPOLATE
    }

    fn start(&self, now: Nanos) -> Edge {
        let first = self.leaving.samples.1.time;
        match self.is_seen {
            true => self
                .leaving
                .edge(self.leaving.latest.unwrap_or(now), self.is_interpolated()),
            false => Edge::at_or_before(first),
        }
    }

    /// Returns nothing if noise explains the samples.
    fn excursion(
        &self,
        thresholds: &Thresholds,
        now: Nanos,
        has_returned: bool,
    ) -> Option<Transition> {
        let certainty = self.departure.certainty(thresholds.noise);
        if certainty == Certainty::Noise {
            return None;
        }
        let end = has_returned.then(|| self.returning.edge(now, self.is_interpolated()));
        let distance = self.departure.distance(thresholds.noise);
        Some(Transition::Excursion(Excursion {
            level: self.level,
            start: self.start(now),
            end,
            until: end.map_or(now, |end| end.nominal),
            volts: self.leaving.threshold + self.leaving.direction * distance,
            is_certain: certainty == Certainty::Certain,
        }))
    }
}

pub(super) struct Transitions<'a> {
    points: Points<'a>,
    thresholds: Thresholds,
    level: Option<bool>,
    previous: Point,
    underway: Option<Underway>,
    /// The second of two transitions that one sample has ended.
    queued: Option<Transition>,
}

impl<'a> Transitions<'a> {
    pub(super) fn new(points: Points<'a>, thresholds: Thresholds) -> Self {
        Self {
            points,
            thresholds,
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

    /// Ends a stay between the thresholds with a level that no edge has led to.
    fn find(&mut self, level: Option<bool>, time: Nanos) -> Option<Transition> {
        let has_changed = std::mem::replace(&mut self.level, level) != level;
        self.queued = has_changed.then_some(Transition::Found(level, time));
        let underway = self.underway.take();
        let excursion =
            underway.and_then(|underway| underway.excursion(&self.thresholds, time, false));
        excursion.or_else(|| self.queued.take())
    }

    fn step(&mut self, point: Point) -> Option<Transition> {
        let before = std::mem::replace(&mut self.previous, point);
        let reached = self.level_of(point);
        if self.underway.is_none() && reached.is_some() && reached == self.level {
            return None;
        }
        if let Some(underway) = &mut self.underway {
            underway
                .departure
                .add(underway.leaving.past(before), point.time - before.time);
        }
        if point.value.is_nan() || (self.level.is_none() && reached.is_some()) {
            return self.find(reached, point.time);
        }
        if self.level.is_none() {
            return self.start_between_thresholds(point);
        }

        let samples = (before, point);
        let underway = (self.underway)
            .get_or_insert_with(|| Underway::new(self.level, true, &self.thresholds, samples));
        let noise = self.thresholds.noise.volts;
        if underway.leaving.latest.is_none() && underway.is_seen {
            underway.leaving.follow(samples, noise);
        }
        underway.arriving.follow(samples, noise);
        underway.returning.follow(samples, noise);
        let Some(level) = reached else {
            underway.inside = underway.inside.saturating_add(1);
            return None;
        };

        let underway = self.underway.take()?;
        if self.level.replace(level) == Some(level) {
            return underway.excursion(&self.thresholds, point.time, true);
        }
        let is_interpolated = underway.is_interpolated();
        Some(Transition::Change {
            level,
            start: underway.start(point.time),
            end: underway.arriving.edge(point.time, is_interpolated),
            is_interpolated,
        })
    }

    fn start_between_thresholds(&mut self, point: Point) -> Option<Transition> {
        if self.underway.is_some() {
            return None;
        }
        self.level = (point.value < self.thresholds.starts_low_below).then_some(false);
        self.underway = Some(Underway::new(
            self.level,
            false,
            &self.thresholds,
            (point, point),
        ));
        self.level
            .map(|level| Transition::Found(Some(level), point.time))
    }
}

impl Iterator for Transitions<'_> {
    type Item = Transition;

    fn next(&mut self) -> Option<Transition> {
        if self.queued.is_some() {
            return self.queued.take();
        }
        while let Some(point) = self.points.next() {
            if let Some(transition) = self.step(point) {
                return Some(transition);
            }
        }
        let mut underway = self.underway.take()?;
        underway
            .departure
            .add(underway.leaving.past(self.previous), 0);
        underway.excursion(&self.thresholds, self.previous.time, false)
    }
}
