// SPDX-License-Identifier: GPL-2.0

//! Estimates the noise that a channel shows at rest.

use super::trace::{with_next, Trace};
use crate::model::time::Nanos;

/// Noise explains no more than this share of the high level, however much the channel has.
pub(super) const MOST_NOISE: f32 = 0.075;
/// The estimate uses the start of the channel, since an instrument's noise does not change.
const MOST_POINTS: usize = 1 << 18;
/// Fewer turns are taken for noise only if over a third of the samples make one.
const LEAST_TURNS: u32 = 32;
/// A larger turn, as a share of the high level, is a pulse.
const LARGEST_TURN: f32 = 0.25;
const STEPS: usize = 250;
/// Noise shows its usual turns in any stretch of so many samples.
const STRETCH: Nanos = 256;

#[derive(Clone, Copy, Default)]
pub(super) struct Noise {
    /// The usual distance of a sample from the true voltage: about two standard deviations.
    pub(super) volts: f32,
}

impl Noise {
    /// Measures how far single samples near 0 V stick out from both of their neighbours. Ramps and
    /// steps add nothing to that, and nor does whatever the signal does while it is high. Turns
    /// that the quietest stretch does not have are the signal's own too.
    pub(super) fn at_rest(trace: &Trace, top: f32) -> Self {
        let step = LARGEST_TURN * top / STEPS as f32;
        let mut time_at = [0.0; STEPS];
        let (mut turns, mut count) = (0, 0);
        let period = Some(trace.time_base.step()).filter(|&it| it > 0 && !trace.is_exact());
        let (mut quietest, mut largest, mut samples) = (f32::MAX, 0f32, 0);
        let mut points = trace.points();
        let mut last_two = points.next().zip(points.next());
        let triples = points.filter_map(|next| {
            let (before, point) = last_two?;
            last_two = Some((point, next));
            Some([before, point, next])
        });
        let resting = triples.filter(|it| it.iter().all(|point| point.value.abs() < 0.3 * top));
        for [before, point, next] in resting.take(MOST_POINTS) {
            let (up, down) = (point.value - before.value, point.value - next.value);
            let turn = match up * down > 0.0 {
                true => up.abs().min(down.abs()),
                false => 0.0,
            };
            let place = Some((turn / step).ceil() as usize).filter(|&place| place < STEPS);
            turns += u32::from(place.is_some_and(|place| place > 0));
            count += 1;
            time_at[place.unwrap_or(0)] += (next.time - point.time) as f64;

            largest = largest.max(turn);
            samples += period.map_or(1, |period| ((point.time - before.time) / period).max(1));
            if samples >= STRETCH {
                (quietest, largest, samples) = (quietest.min(largest), 0.0, 0);
            }
        }

        let mut left = 0.9 * time_at.iter().sum::<f64>();
        let ninetieth = time_at.iter().position(|time| {
            left -= time;
            left <= 0.0
        });
        let is_noise = turns >= LEAST_TURNS || (period.is_some() && 3 * turns > count);
        let turn = ninetieth.filter(|_| is_noise).unwrap_or(0) as f32 * step;
        Self {
            volts: (1.25 * turn.min(quietest)).min(0.1 * top),
        }
    }

    /// By how much one sample can seem to turn back from another, on a ramp that does not.
    pub(super) fn greatest_turn(self, trace: &Trace, top: f32) -> f32 {
        if self.volts > 0.0 {
            return 2.0 * self.peak();
        }
        // Noise that is too small to show at rest still makes the converter flicker by a step. That
        // happens on a ramp which is so slow that it stays on each step.
        let pairs = with_next(
            trace
                .held()
                .take(MOST_POINTS)
                .map(|it| (it.value, it.last > it.times.start)),
        );
        let steps = pairs.filter_map(|((volts, stays), next)| {
            (stays && (0.1 * top..0.9 * top).contains(&volts)).then_some((next?.0 - volts).abs())
        });
        let step = steps
            .filter(|&step| step <= MOST_NOISE * top)
            .reduce(f32::min);
        1.25 * step.unwrap_or(0.0)
    }

    /// How far noise can move one sample, even in a long capture.
    pub(super) fn peak(self) -> f32 {
        2.5 * self.volts
    }
}
