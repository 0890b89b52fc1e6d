// SPDX-License-Identifier: GPL-2.0

//! Judges a supply's voltage while the supply is on.

use std::ops::Range;

use super::{slowest, Supply};
use crate::model::sample::{Measurement, Reading};
use crate::model::time::Nanos;
use crate::signal::probe::Finding;
use crate::signal::transition::{Excursion, Transition};
use crate::signal::voltmeter::{Bound, Means};

impl Supply<'_> {
    /// Skips the sags that leave the supply on. Returns when they start and end, and when the
    /// supply stops being on.
    fn skip_sags(&mut self) -> (Option<Range<Nanos>>, Nanos) {
        let lowest = (0.5 * self.probe.thresholds.top).min(self.range.0.unwrap_or(f32::MAX));
        let mut sags: Option<Range<Nanos>> = None;
        loop {
            let end = match self.transitions.peek() {
                Some(Transition::Excursion(it)) if it.volts >= lowest || !it.is_certain => {
                    if it.end.is_some() && it.is_certain {
                        sags = Some(sags.map_or(it.start.start(), |sags| sags.start)..it.until);
                    }
                    self.transitions.next();
                    continue;
                }
                Some(
                    Transition::Excursion(Excursion { start, .. })
                    | Transition::Change { start, .. },
                ) => start.nominal,
                Some(Transition::Found(_, time)) => *time,
                None => self.probe.end,
            };
            return (sags, end);
        }
    }

    /// Measures the voltage from `start` until the supply goes off. Returns when the supply entered
    /// its range, if that was on its way up.
    pub(super) fn measure_while_on(&mut self, start: Nanos) -> Option<Nanos> {
        let (sags, end) = self.skip_sags();
        let thresholds = self.probe.thresholds;
        let min = self.range.0.unwrap_or(thresholds.high);
        let well_inside = min + thresholds.noise.volts.max(thresholds.noise.ripple);
        let mut good: Option<Range<Nanos>> = None;
        let mut settled: Option<Range<Nanos>> = None;
        self.scout.walk(start..end, |value, held| {
            for (times, least) in [(&mut good, min), (&mut settled, well_inside)] {
                if value >= least {
                    times.get_or_insert(held.clone()).end = held.end;
                }
            }
        });

        // The ramps go on above 90 %. They end where the supply is first and last well inside its
        // range, at a sag, or at the latest after the slowest legal ramp.
        let latest_start = start + slowest(self.limits.rise.as_ref());
        let earliest_end = end - slowest(self.limits.fall.as_ref());
        let mut judged = latest_start..earliest_end;
        for times in [settled, sags].into_iter().flatten() {
            judged = judged.start.min(times.start.max(start))..judged.end.max(times.end);
        }
        self.measure(judged, latest_start..earliest_end, end);

        let step = self.probe.trace.time_base.sample_period.unwrap_or(0);
        let last_good = good.as_ref().map(|good| good.end);
        self.good_until = last_good
            .filter(|&time| earliest_end <= time && time < end)
            .map(|time| time - step);
        good.map(|good| good.start)
            .filter(|&time| time <= latest_start)
    }

    /// Judges the voltage during `times`. The least voltage that is reported for a legal supply
    /// comes from `steady`, which is clear of both ramps.
    fn measure(&mut self, times: Range<Nanos>, steady: Range<Nanos>, now: Nanos) {
        let (probe, (min, max)) = (self.probe, self.range);
        let (thresholds, spike) = (probe.thresholds, probe.setup.spike);
        let mut lower = Bound::new(
            min.unwrap_or(thresholds.high),
            -1.0,
            thresholds.noise,
            spike,
        );
        let mut upper = Bound::new(max.unwrap_or(f32::MAX), 1.0, thresholds.noise, spike);
        let (mut means, mut steady_means) = (Means::default(), Means::default());
        self.meter.walk(times, |value, held| {
            lower.add(value, held.clone());
            upper.add(value, held.clone());
            steady_means.add(
                value,
                held.start.max(steady.start)..held.end.min(steady.end),
            );
            means.add(value, held);
        });

        let sides = [
            (lower, steady_means.least, min.is_some(), Finding::Sag),
            (
                upper,
                steady_means.least.and(means.greatest),
                max.is_some(),
                Finding::Overshoot,
            ),
        ];
        for (mut bound, mean, has_limit, finding) in sides {
            bound.close();
            // A spike that passes 90 % has been counted already.
            let is_new = |volts| volts >= thresholds.high - thresholds.noise.of_peak();
            if let Some(spike) = bound.first_spike.take().filter(|spike| is_new(spike.volts)) {
                probe.note_spike(spike.times.start);
            }
            if let Some(worst) = bound.worst.clone() {
                let finding = if has_limit {
                    finding
                } else {
                    Finding::SagWithoutRange
                };
                self.plateau(now, finding, worst.times.clone(), worst.volts);
                let reading = Reading::exact(self.signed(worst.volts));
                self.report(now, Measurement::Volts(reading, worst.times.start));
            } else if let Some((volts, time)) =
                bound.first_doubt.map(|time| (bound.limit, time)).or(mean)
            {
                let mut reading = Reading::exact(self.signed(volts));
                let limit = self.signed(bound.limit);
                if has_limit && (bound.first_doubt.is_some() || bound.past(volts) > 0.0005) {
                    reading.range = (limit - 0.001, limit + 0.001);
                }
                self.report(now, Measurement::Volts(reading, time));
            }
        }
    }
}
