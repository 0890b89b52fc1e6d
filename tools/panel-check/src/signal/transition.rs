// SPDX-License-Identifier: GPL-2.0

//! Finds where a channel passes from one level to the other.

use super::thresholds::Thresholds;
use crate::input::recording::spool::{Point, Points};
use crate::model::time::{Edge, Nanos};

/// With fewer samples on a ramp, a line between two of them says nothing of its shape.
const LEAST_TO_INTERPOLATE: u32 = 4;

/// The passing of a threshold.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    before: Nanos,
    /// Interpolated on a ramp with enough samples, and otherwise the first sample past it.
    pub(super) time: Nanos,
    is_interpolated: bool,
}

impl Crossing {
    fn new((before, after): (Point, Point), threshold: f32, inside: u32) -> Self {
        let is_interpolated = inside >= LEAST_TO_INTERPOLATE;
        let share = f64::from((threshold - before.value) / (after.value - before.value));
        let offset = (share * (after.time - before.time) as f64).round() as Nanos;
        Self {
            before: before.time,
            time: match is_interpolated {
                true => before
                    .time
                    .saturating_add(offset)
                    .clamp(before.time, after.time),
                false => after.time,
            },
            is_interpolated,
        }
    }

    /// All that the samples allow.
    pub(super) fn bounds(self) -> Edge {
        match self.is_interpolated {
            true => Edge::at(self.time),
            false => Edge::between(self.before, self.time),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Transition {
    /// The level became known, or unknown.
    Found(Option<bool>, Nanos),
    /// It left the other level, and reached this one.
    Change(bool, Crossing, Crossing),
    /// It left this level, went more than half way, and came back.
    Excursion(bool, Crossing, Crossing),
    /// It left this level, went more than half way, and had not arrived when last seen.
    Stall(bool, Crossing, Nanos),
}

pub(super) struct Transitions<'a> {
    points: Points<'a>,
    thresholds: Thresholds,
    level: Option<bool>,
    previous: Point,
    /// The samples on either side of its last leaving `level`, while it has not come to a level.
    departure: Option<(Point, Point)>,
    /// The samples since then.
    inside: u32,
    is_past_half: bool,
}

impl<'a> Transitions<'a> {
    pub(super) fn new(points: Points<'a>, thresholds: Thresholds) -> Self {
        Self {
            points,
            thresholds,
            level: None,
            previous: Point {
                time: 0,
                value: f32::NAN,
            },
            departure: None,
            inside: 0,
            is_past_half: false,
        }
    }

    fn crossing(&self, samples: (Point, Point), level: bool) -> Crossing {
        let Thresholds { low, high, .. } = self.thresholds;
        Crossing::new(samples, if level { high } else { low }, self.inside)
    }

    fn step(&mut self, point: Point) -> Option<Transition> {
        let samples = (std::mem::replace(&mut self.previous, point), point);
        if point.value.is_nan() {
            self.departure = None;
            return self
                .level
                .take()
                .map(|_| Transition::Found(None, point.time));
        }
        let Thresholds { low, high, rest } = self.thresholds;
        let zone = (point.value >= high || point.value <= low).then_some(point.value >= high);
        let Some(level) = self.level else {
            self.level = zone.or(rest);
            return self
                .level
                .map(|level| Transition::Found(Some(level), point.time));
        };
        if self.departure.is_none() {
            if zone == Some(level) {
                return None;
            }
            (self.departure, self.inside, self.is_past_half) = (Some(samples), 0, false);
        }
        let Some(zone) = zone else {
            self.inside = self.inside.saturating_add(1);
            self.is_past_half |= (point.value > (low + high) / 2.0) != level;
            return None;
        };

        self.level = Some(zone);
        let departure = self.departure.take()?;
        let (start, end) = (
            self.crossing(departure, level),
            self.crossing(samples, zone),
        );
        match zone == level {
            true => self
                .is_past_half
                .then_some(Transition::Excursion(level, start, end)),
            false => Some(Transition::Change(zone, start, end)),
        }
    }
}

impl Iterator for Transitions<'_> {
    type Item = Transition;

    fn next(&mut self) -> Option<Transition> {
        while let Some(point) = self.points.next() {
            if let Some(transition) = self.step(point) {
                return Some(transition);
            }
        }
        let (level, departure) = (self.level?, self.departure.take()?);
        let start = self.crossing(departure, level);
        self.is_past_half
            .then_some(Transition::Stall(level, start, self.previous.time))
    }
}
