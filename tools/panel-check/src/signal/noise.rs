// SPDX-License-Identifier: GPL-2.0

//! Estimates the noise that a channel shows at rest.

use super::trace::Trace;

/// The estimate uses the start of the channel, since an instrument's noise does not change.
const MOST_POINTS: usize = 1 << 18;
/// With fewer turns, they are the signal's own.
const LEAST_TURNS: u32 = 32;
/// A larger turn, as a share of the high level, is a pulse.
const LARGEST_TURN: f32 = 0.25;
const STEPS: usize = 250;

#[derive(Clone, Copy, Default)]
pub(super) struct Noise {
    /// The usual distance of a sample from the true voltage: about two standard deviations.
    pub(super) volts: f32,
}

impl Noise {
    /// Measures how far single samples near 0 V stick out from both of their neighbours. Ramps and
    /// steps add nothing to that, and nor does whatever the signal does while it is high.
    pub(super) fn at_rest(trace: &Trace, top: f32) -> Self {
        let step = LARGEST_TURN * top / STEPS as f32;
        let mut time_at = [0.0; STEPS];
        let mut turns = 0;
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
            time_at[place.unwrap_or(0)] += (next.time - point.time) as f64;
        }

        let mut left = 0.9 * time_at.iter().sum::<f64>();
        let ninetieth = time_at.iter().position(|time| {
            left -= time;
            left <= 0.0
        });
        let turn = ninetieth.filter(|_| turns >= LEAST_TURNS).unwrap_or(0) as f32 * step;
        Self {
            volts: (1.25 * turn).min(0.1 * top),
        }
    }

    /// How far noise can move one sample, even in a long capture.
    pub(super) fn peak(self) -> f32 {
        2.5 * self.volts
    }
}
