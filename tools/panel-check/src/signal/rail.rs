// SPDX-License-Identifier: GPL-2.0

//! Reads a supply in volts as the datasheets do: on from 90 % to 90 %, and off only under 10 %.

use std::iter::Peekable;
use std::ops::Range;

use super::audit::{self, slowest_ramp, Account};
use super::probe::{Fault, Probe, Stray};
use super::switch::{Shape, Stream, Switch};
use super::trace::Held;
use crate::model::sample::{Event, Measurement, Plateau, Reading, Value};
use crate::model::time::{Edge, Nanos, MILLISECOND};

/// A shorter drop was not meant to switch the supply off, so it is a wrong voltage too.
const LONGEST_BROWNOUT: Nanos = 100 * MILLISECOND;

pub(super) fn events<'a>(
    probe: &'a Probe<'_>,
    switches: Stream<'a>,
) -> impl Iterator<Item = Event> + 'a {
    let mut rail = Rail {
        probe,
        samples: probe.trace.held().peekable(),
        now: 0,
        off_since: None,
        residual: None,
        events: Vec::new(),
    };
    audit::accounts(probe, switches).flat_map(move |account| {
        rail.follow(account);
        std::mem::take(&mut rail.events)
    })
}

struct Rail<'a, I: Iterator> {
    probe: &'a Probe<'a>,
    /// These are read only as far as the last ramp that took too long.
    samples: Peekable<I>,
    /// The time of the latest switch. What is measured until the next is reported with it.
    now: Nanos,
    /// Since when the supply has stayed under 10 %.
    off_since: Option<Edge>,
    /// The voltage that has back-powered the supply since it was last on.
    residual: Option<f32>,
    events: Vec<Event>,
}

impl<I: Iterator<Item = Held>> Rail<'_, I> {
    fn report(&mut self, measurement: Measurement) {
        // The levels of a clipped supply are not its own, so only its timing is used.
        let is_timing = matches!(measurement, Measurement::OffTime { .. });
        if is_timing || !self.probe.trace.is_clipped() {
            self.events.push((self.now, Value::Supply(measurement)));
        }
    }

    fn signed(&self, volts: f32) -> f64 {
        (f64::from(volts * self.probe.trace.sign) * 1000.0).round() / 1000.0
    }

    fn follow(&mut self, mut account: Account) {
        let switch = account.switch;
        let start = switch.start.widened(account.earlier, 0);
        let end = switch.end.widened(0, account.later);
        let is_on = switch.level == Some(true);
        self.now = if is_on { end.nominal } else { start.nominal };
        match (switch.shape, switch.level) {
            (Shape::Found, level) => {
                self.events.push((self.now, Value::Driven(level)));
                self.off_since = (level == Some(false)).then_some(match account.later {
                    0 => Edge::at_or_before(self.now),
                    _ => end,
                });
            }
            (_, Some(true)) => self.rise(switch, start, end),
            _ => self.fall(switch, start, end, &mut account),
        }
        match switch.level {
            Some(true) => self.measure_while_on(&account),
            Some(false) => self.measure_while_off(&mut account),
            None => {}
        }
        account.strays.iter().for_each(|stray| self.note(stray));
        // A capture may end in a rise, since a supply is off until the end of that.
        let is_off = switch.level == Some(false) && account.next.is_none() && !self.is_awaited();
        if let Some(time) = account.unknown_from.filter(|_| !is_off) {
            self.events.push(self.probe.leaving(time.max(self.now)));
        }
    }

    /// Whether the start of this supply's rise ends an interval that has a maximum.
    fn is_awaited(&self) -> bool {
        self.probe.setup.sheet.intervals.iter().any(|it| {
            let to = it.definition.to;
            to.role == self.probe.wire.role
                && to.is_on
                && to.at_10_percent
                && it.limit.max.is_some()
        })
    }

    /// A supply whose range starts above 90 % is on only once it is within that range.
    fn rise(&mut self, switch: Switch, at_10: Edge, in_range: Edge) {
        self.find_plateau(switch.start.nominal..switch.end.nominal, true);
        if let Shape::Partial(volts) = switch.shape {
            self.residual.get_or_insert(volts);
            let never = Edge::at(self.now);
            self.off_since = Some(never);
            self.end_off_time(never);
        }
        self.end_off_time(at_10);
        self.residual = None;
        // This edge starts a power cycle, so it goes ahead of what is measured in that cycle.
        self.events
            .push((self.now, Value::Ramped(true, in_range, at_10)));
        self.report_ramp(switch, at_10, switch.end);
    }

    fn fall(&mut self, switch: Switch, in_range: Edge, at_10: Edge, account: &mut Account) {
        let next = account.next;
        let Shape::Partial(volts) = switch.shape else {
            self.find_plateau(switch.start.nominal..switch.end.nominal, false);
            self.events
                .push((self.now, Value::Ramped(false, in_range, at_10)));
            self.off_since = Some(at_10);
            self.find_dropout(account);
            return self.report_ramp(switch, switch.start, at_10);
        };
        let end = next.map_or(self.probe.end, |next| next.start.nominal);
        self.events
            .push((self.now, Value::Ramped(false, in_range, Edge::at(end))));
        if next.is_some_and(|next| next.is_edge()) && end - self.now < LONGEST_BROWNOUT {
            let sag = Stray::new(
                Fault::NotHigh,
                self.now..end,
                volts,
                self.probe.bands.high - volts,
            );
            self.report(Measurement::Volts(
                Reading::exact(self.signed(volts)),
                self.now,
            ));
            account.strays = vec![Stray {
                is_certain: true,
                ..sag
            }];
        }
        // The last part of the drop may be the next rise.
        let rise = next.map_or(0, |_| slowest_ramp(self.probe, true));
        self.report(Measurement::UnfinishedFall {
            start: switch.start,
            until: self.now.max(end - rise),
        });
    }

    /// With no off time to judge it by, a drop that is over within one ramp is no switching.
    fn find_dropout(&self, account: &mut Account) {
        let supply = self.probe.setup.sheet.supply(self.probe.wire.role);
        let off_time = supply.and_then(|supply| supply.off_time.as_ref());
        let end = account
            .next
            .filter(Switch::is_edge)
            .map(|next| next.end.nominal);
        let end = end.filter(|end| end - self.now <= slowest_ramp(self.probe, true));
        if let Some(end) = end.filter(|_| off_time.is_none_or(|limit| limit.min == 0.0)) {
            let volts = account.means.map_or(0.0, |[least, _]| least.0);
            let distance = self.probe.bands.high - volts;
            account
                .strays
                .push(Stray::new(Fault::NotHigh, self.now..end, volts, distance));
        }
    }

    fn report_ramp(&mut self, switch: Switch, start: Edge, end: Edge) {
        // Without interpolation, the samples give only a bound for the ramp's length.
        let [start, end] = [start, end].map(|edge| Edge {
            is_bound: switch.shape == Shape::Step,
            ..edge
        });
        if !matches!(switch.shape, Shape::Partial(_)) {
            let is_rise = switch.level == Some(true);
            self.report(Measurement::Ramp {
                is_rise,
                start,
                end,
            });
        }
    }

    fn end_off_time(&mut self, end: Edge) {
        let residual = self.residual.map(|volts| volts * self.probe.trace.sign);
        if let Some(start) = self.off_since.take() {
            self.report(Measurement::OffTime {
                start,
                end,
                residual,
            });
        }
    }

    /// Reports the least and the greatest voltage: that of a stray, or else of a mean.
    fn measure_while_on(&mut self, account: &Account) {
        for (side, fault) in [Fault::NotHigh, Fault::TooHigh].into_iter().enumerate() {
            let stray = account.stray(fault);
            let mean = account.means.map(|means| means[side]);
            let Some((volts, time)) = stray.map(|it| (it.volts, it.times.start)).or(mean) else {
                continue;
            };
            let mut reading = Reading::exact(self.signed(volts));
            if stray.is_some_and(|stray| !stray.is_certain) {
                reading.range = (f64::NEG_INFINITY, f64::INFINITY);
            }
            self.report(Measurement::Volts(reading, time));
        }
    }

    /// The off time starts again after each voltage above 10 %.
    fn measure_while_off(&mut self, account: &mut Account) {
        let Some(lift) = account.stray(Fault::NotLow).cloned() else {
            return;
        };
        self.residual = Some(lift.volts);
        let since = self.off_since;
        // More than half of the voltage may start the panel, so the off time must be over by then.
        let is_cut_rise = lift.times.end > self.probe.end && !lift.is_certain;
        if lift.volts > 0.5 * self.probe.thresholds.top && (lift.is_certain || is_cut_rise) {
            let period = self.probe.trace.time_base.sample_period.unwrap_or(0);
            self.end_off_time(Edge::at(lift.times.start).widened(period, 0));
            if is_cut_rise && account.last_away.0.is_none() && !self.is_awaited() {
                account.strays.retain(|stray| stray.fault != Fault::NotLow);
            }
        }
        let slack = self.probe.trace.time_base.slack;
        self.off_since = match account.last_away {
            (Some(certainly), Some(possibly)) if since.is_some() => {
                Some(Edge::at(possibly).widened(possibly - certainly + slack, slack))
            }
            (_, Some(possibly)) => since.map(|it| it.widened(0, (possibly - it.latest).max(0))),
            _ => since,
        };
    }

    /// A ramp that takes too long, and spends most of that time at one voltage, has another source.
    fn find_plateau(&mut self, times: Range<Nanos>, is_rise: bool) {
        const BINS: usize = 32;

        let length = times.end - times.start;
        let period = self.probe.trace.time_base.sample_period.unwrap_or(0);
        let legal = slowest_ramp(self.probe, is_rise).max(MILLISECOND);
        if length <= legal.max(period.saturating_mul(8)) {
            return;
        }
        let top = self.probe.thresholds.top;
        let mut bins = [(0.0, 0.0); BINS];
        while let Some(sample) = self.samples.next_if(|it| it.times.start < times.end) {
            let time =
                (sample.times.end.min(times.end) - sample.times.start.max(times.start)) as f64;
            if time > 0.0 && !sample.value.is_nan() {
                let bin = &mut bins[((sample.value / top * BINS as f32) as usize).min(BINS - 1)];
                *bin = (bin.0 + time, bin.1 + time * f64::from(sample.value));
            }
        }
        let add = |total: (f64, f64), bin: &(f64, f64)| (total.0 + bin.0, total.1 + bin.1);
        let groups = bins.windows(3).map(|it| it.iter().fold((0.0, 0.0), add));
        let (time, sum) = groups
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or_default();
        if time >= length as f64 / 2.0 {
            let volts = (sum / time) as f32;
            self.residual = Some(volts);
            self.note(&Stray {
                is_certain: true,
                ..Stray::new(Fault::NotLow, times, volts, volts - self.probe.bands.low)
            });
        }
    }

    /// Has the report name a stray, and the diagram draw it.
    fn note(&mut self, stray: &Stray) {
        self.probe.note(stray);
        self.report(Measurement::Plateau(Plateau {
            from: stray.times.start,
            until: stray.times.end,
            volts: stray.volts * self.probe.trace.sign,
            share: stray.volts / self.probe.thresholds.top,
        }));
    }
}
