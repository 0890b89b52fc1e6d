// SPDX-License-Identifier: GPL-2.0

//! One channel's values, ready to be measured.

use std::iter;
use std::ops::{Bound, Range, RangeBounds};

use crate::input::recording::channel::{bin, volts, BINS};
use crate::input::recording::{spool, Channel, TimeBase};
use crate::model::time::Nanos;

/// A channel that never reaches this voltage shows only the noise on a loose probe.
pub(super) const LEAST_SWING: f32 = 0.8;
/// Stands for an over-range sample if the channel has no other high sample.
pub(super) const USUAL_HIGH: f32 = 3.3;

/// A value that holds until the next point. NaN is unknown.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) time: Nanos,
    /// The time of the sample before, after which the signal took this value. In an exact list of
    /// changes it equals `time`.
    pub(super) since: Nanos,
    pub(super) value: f32,
}

/// A value, and the time for which it holds.
pub(super) struct Held {
    pub(super) value: f32,
    pub(super) times: Range<Nanos>,
    /// The sample before the first that shows the value, and the last sample that shows it.
    pub(super) since: Nanos,
    pub(super) last: Nanos,
}

pub(super) struct Trace {
    pub(super) channel: Channel,
    pub(super) time_base: TimeBase,
    /// It is -1 for a negative supply, which is then measured like a positive one.
    pub(super) sign: f32,
    /// What is taken off each value, as the probe's offset. The histogram does not follow it.
    pub(super) offset: f32,
    /// The values that stand for samples below and above the instrument's range.
    limits: [f32; 2],
}

impl Trace {
    pub(super) fn new(mut channel: Channel, time_base: TimeBase) -> Self {
        let mut limits = [0.0, USUAL_HIGH];
        if channel.is_in_volts() {
            let histogram = &mut channel.histogram;
            histogram[bin(0.0)] += channel.logic[0];
            histogram[bin(1.0)] += channel.logic[1];
            let mut used = (0..BINS).filter(|&bin| histogram[bin] > 0.0).map(volts);
            let least = used.next().unwrap_or(0.0);
            let greatest = used.next_back().unwrap_or(least);
            limits[0] = least.min(0.0);
            if greatest >= LEAST_SWING {
                limits[1] = greatest;
            }
            for (limit, time) in limits.into_iter().zip(channel.over_range) {
                histogram[bin(limit)] += time;
            }
        }
        Self {
            channel,
            time_base,
            sign: 1.0,
            offset: 0.0,
            limits,
        }
    }

    pub(super) fn negate(&mut self) {
        self.sign = -self.sign;
        self.channel.histogram[..=2 * bin(0.0)].reverse();
        self.channel.histogram[2 * bin(0.0) + 1..].fill(0.0);
    }

    /// Whether the voltage leaves the instrument's range, on the side away from 0 V.
    pub(super) fn is_clipped(&self) -> bool {
        self.channel.over_range[usize::from(self.sign > 0.0)] > 0.0
    }

    pub(super) fn is_exact(&self) -> bool {
        !self.time_base.has_every_sample && self.time_base.sample_period.is_none()
    }

    /// The time that the channel spends at each of these voltages.
    fn times_at(&self, range: impl RangeBounds<f32>) -> impl Iterator<Item = (f32, f64)> + '_ {
        let end = |bound, open| match bound {
            Bound::Included(&volts) | Bound::Excluded(&volts) => bin(volts),
            Bound::Unbounded => open,
        };
        let bins = end(range.start_bound(), 0)..=end(range.end_bound(), BINS - 1);
        let times = bins.filter_map(|bin| Some((volts(bin), *self.channel.histogram.get(bin)?)));
        times.filter(|&(_, time)| time > 0.0)
    }

    pub(super) fn time_within(&self, range: impl RangeBounds<f32>) -> f64 {
        self.times_at(range).map(|(_, time)| time).sum()
    }

    /// Of the time spent within `range`, `share` is at or below the result. With none, it is 0.
    pub(super) fn quantile(&self, range: impl RangeBounds<f32> + Clone, share: f64) -> f32 {
        let mut left = share * self.time_within(range.clone());
        let mut found = 0.0;
        for (volts, time) in self.times_at(range) {
            (found, left) = (volts, left - time);
            if left <= 0.0 {
                break;
            }
        }
        found
    }

    /// The same values as [`Self::points`], each with the time until the next.
    pub(super) fn held(&self) -> impl Iterator<Item = Held> + '_ {
        let mut points = self.points().peekable();
        iter::from_fn(move || {
            let Point { time, since, value } = points.next()?;
            let repeat = points.next_if(|next| next.value == value);
            let last = repeat.map_or(time, |repeat| repeat.time);
            let next = points.peek();
            let period = self.time_base.sample_period.unwrap_or(0);
            let until = next.map_or(last + period, |next| next.time);
            let last = next.map_or(last, |next| next.since.min(until - 1).max(last));
            Some(Held {
                value,
                times: time..until,
                since,
                last,
            })
        })
    }

    /// Any number of these iterators can be in use at once.
    pub(super) fn points(&self) -> Points<'_> {
        let longest_step = match self.time_base.has_every_sample {
            true => Nanos::MAX,
            false => self.time_base.sample_period.unwrap_or(0),
        };
        Points {
            trace: self,
            stored: self.channel.spool.points(),
            longest_step,
            previous: None,
        }
    }
}

pub(super) struct Points<'a> {
    trace: &'a Trace,
    stored: spool::Points<'a>,
    /// A list of changes leaves out the samples that changed nothing.
    longest_step: Nanos,
    previous: Option<Nanos>,
}

impl Iterator for Points<'_> {
    type Item = Point;

    fn next(&mut self) -> Option<Point> {
        let spool::Point { time, mut value } = self.stored.next()?;
        if value.is_infinite() {
            value = self.trace.limits[usize::from(value > 0.0)];
        }
        let previous = self.previous.replace(time).unwrap_or(time);
        Some(Point {
            time,
            since: time - (time - previous).min(self.longest_step),
            value: value * self.trace.sign - self.trace.offset,
        })
    }
}

/// Gives each item with the one that follows it.
pub(super) fn with_next<T: Copy>(
    items: impl Iterator<Item = T>,
) -> impl Iterator<Item = (T, Option<T>)> {
    let mut items = items.peekable();
    iter::from_fn(move || Some((items.next()?, items.peek().copied())))
}
