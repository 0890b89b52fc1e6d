// SPDX-License-Identifier: GPL-2.0

//! Reads a supply in volts as the datasheets do: on from 90 % to 90 %, and off only under 10 %.

mod voltage;

use std::iter::{self, Peekable};
use std::ops::Range;

use super::probe::{Finding, Probe};
use super::transition::{Excursion, Transition};
use super::voltmeter::Cursor;
use super::{Event, Events};
use crate::limits::datasheet::Supply as Limits;
use crate::limits::limit::Limit;
use crate::model::sample::{Measurement, Plateau, Reading, Value};
use crate::model::time::{Edge, Nanos, MILLISECOND};

/// Stands for the slowest ramp if the datasheet has none. It only places the voltage's readings.
const USUAL_RAMP: Nanos = 10 * MILLISECOND;
/// A shorter drop was not meant to switch the supply off, so it is a wrong voltage too.
const LONGEST_BROWNOUT: Nanos = 100 * MILLISECOND;

pub(super) fn events<'a>(probe: &'a Probe<'_>, limits: &'a Limits) -> Events<'a> {
    let transitions: Box<dyn Iterator<Item = Transition>> = Box::new(without_spikes(probe));
    let mut supply = Supply {
        probe,
        limits,
        range: probe.voltage_range(),
        transitions: transitions.peekable(),
        scout: Cursor::new(&probe.trace),
        meter: Cursor::new(&probe.trace),
        between: Cursor::new(&probe.trace),
        off_since: None,
        residual: None,
        good_until: None,
        events: Vec::new(),
    };
    let batches = iter::from_fn(move || {
        let transition = supply.transitions.next()?;
        supply.follow(transition);
        Some(std::mem::take(&mut supply.events))
    });
    Box::new(batches.flatten())
}

fn without_spikes<'a>(probe: &'a Probe<'_>) -> impl Iterator<Item = Transition> + 'a {
    let spike = probe.setup.spike;
    let mut transitions = probe.transitions().peekable();
    iter::from_fn(move || loop {
        match (transitions.next()?, transitions.peek()) {
            (Transition::Excursion(it), _) if it.end.is_some() && it.length() <= spike => {
                probe.note_spike(it.start.nominal);
            }
            (Transition::Change { start, .. }, Some(Transition::Change { end, .. }))
                if end.nominal - start.nominal <= spike =>
            {
                probe.note_spike(start.nominal);
                transitions.next();
            }
            (transition, _) => return Some(transition),
        }
    })
}

fn slowest(ramp: Option<&Limit>) -> Nanos {
    ramp.map_or(USUAL_RAMP, |ramp| match ramp.max {
        Some(_) => ramp.longest(),
        None => ramp.longest().max(USUAL_RAMP),
    })
}

struct Supply<'a> {
    probe: &'a Probe<'a>,
    limits: &'a Limits,
    range: (Option<f32>, Option<f32>),
    transitions: Peekable<Box<dyn Iterator<Item = Transition> + 'a>>,
    /// Finds where the supply enters and leaves its range.
    scout: Cursor<'a>,
    /// Measures the supply while it is on.
    meter: Cursor<'a>,
    /// Measures the supply while it is between its levels.
    between: Cursor<'a>,
    /// Since when the supply has stayed under 10 %.
    off_since: Option<Edge>,
    /// The voltage that has back-powered the supply since it was last on.
    residual: Option<f32>,
    /// When the supply was last within its range, if that was on its way down.
    good_until: Option<Nanos>,
    events: Vec<Event>,
}

impl Supply<'_> {
    fn report(&mut self, time: Nanos, measurement: Measurement) {
        // The levels of a clipped supply are not its own, so only its timing is used.
        let needs_levels = !matches!(
            measurement,
            Measurement::OffTime { .. } | Measurement::Plateau(_)
        );
        if !(needs_levels && self.probe.trace.is_clipped()) {
            self.events.push((time, Value::Supply(measurement)));
        }
    }

    fn follow(&mut self, transition: Transition) {
        match transition {
            Transition::Found(level, time) => {
                self.off_since = (level == Some(false)).then_some(Edge::at_or_before(time));
                self.events.push((time, Value::Driven(level)));
                if level == Some(true) {
                    self.measure_while_on(time);
                }
            }
            Transition::Change {
                level,
                start,
                end,
                is_interpolated,
            } => {
                let time = if level { end.nominal } else { start.nominal };
                self.find_back_powering(time, start.nominal..end.nominal, start.step());
                // Without interpolation, the samples give only a bound for the ramp's length.
                let ramp = Measurement::Ramp {
                    is_rise: level,
                    start: Edge {
                        is_bound: !is_interpolated,
                        ..start
                    },
                    end: Edge {
                        is_bound: !is_interpolated,
                        ..end
                    },
                };
                if level {
                    self.end_off_time(time, start);
                    self.switch_on(end, start, Some(ramp));
                } else {
                    self.switch_off(start, end);
                    self.report(time, ramp);
                    self.off_since = Some(end);
                }
            }
            Transition::Excursion(excursion) if excursion.level == Some(true) => {
                self.drop_without_dying(excursion)
            }
            Transition::Excursion(excursion) => self.lift_without_coming_on(excursion),
        }
    }

    /// The supply falls by more than half, and never gets under 10 %.
    fn drop_without_dying(&mut self, it: Excursion) {
        let (start, time) = (it.start, it.start.nominal);
        let has_off_time = self
            .limits
            .off_time
            .as_ref()
            .is_some_and(|limit| limit.min > 0.0);
        let is_brownout = it.end.is_some() && it.length() < LONGEST_BROWNOUT;
        if is_brownout && has_off_time {
            self.report(
                time,
                Measurement::Volts(Reading::exact(self.signed(it.volts)), time),
            );
        }
        self.switch_off(start, Edge::at(it.until));
        let dwell = self.dwell(time..it.until, start.step());
        let finding = match it.end {
            Some(_) if is_brownout => Some(Finding::Sag),
            Some(_) => Some(Finding::BackPowering),
            None => dwell.map(|_| Finding::BackPoweringToTheEnd),
        };
        let volts = dwell.filter(|_| !is_brownout).unwrap_or(it.volts);
        if let Some(finding) = finding {
            self.plateau(time, finding, time..it.until, volts);
        }

        // The last part of the drop may be the next rise.
        let rise = it.end.map_or(0, |_| slowest(self.limits.rise.as_ref()));
        let until = time.max(it.until - rise);
        self.report(
            time,
            Measurement::UnfinishedRamp {
                is_rise: false,
                start,
                until,
            },
        );
        if let Some(end) = it.end {
            let never = Edge::at(end.nominal);
            self.off_since = Some(never);
            self.residual = Some(volts);
            self.end_off_time(end.nominal, never);
            self.switch_on(end, never, None);
        }
    }

    /// The supply rises above 10 %, and never gets to 90 %.
    fn lift_without_coming_on(&mut self, it: Excursion) {
        let (start, time) = (it.start, it.start.nominal);
        if !it.is_certain {
            let until = it.end.map_or(it.until, |end| end.latest);
            self.off_since = self
                .off_since
                .map(|since| since.widened(0, until - since.latest));
            return;
        }
        let dwell = self.dwell(time..it.until, start.step());
        let finding = match it.end {
            Some(_) if start.is_seen() => Some(Finding::BackPowering),
            None if start.is_seen() => dwell.map(|_| Finding::BackPoweringToTheEnd),
            _ => dwell.map(|_| Finding::BackPowering),
        };
        if let Some(finding) = finding {
            let volts = dwell.unwrap_or(it.volts);
            self.plateau(time, finding, time..it.until, volts);
            self.residual = Some(volts);
        }
        // More than half of the voltage may start the panel, so the off time must be over by then.
        if it.volts > 0.5 * self.probe.thresholds.top && it.level.is_some() {
            self.end_off_time(time, start);
            if it.end.is_none() {
                let until = it.until;
                self.report(
                    time,
                    Measurement::UnfinishedRamp {
                        is_rise: true,
                        start,
                        until,
                    },
                );
            }
        }
        self.off_since = it.end;
    }

    fn signed(&self, volts: f32) -> f64 {
        (f64::from(volts * self.probe.trace.sign) * 1000.0).round() / 1000.0
    }

    fn dwell(&mut self, times: Range<Nanos>, step: Nanos) -> Option<f32> {
        let least_time = (2 * MILLISECOND).max(4 * step);
        self.between
            .dwell(times, self.probe.thresholds.top, least_time)
    }

    /// A ramp that stops on its way has another source.
    fn find_back_powering(&mut self, time: Nanos, ramp: Range<Nanos>, step: Nanos) {
        if let Some(volts) = self.dwell(ramp.clone(), step) {
            self.plateau(time, Finding::BackPowering, ramp, volts);
            self.residual = Some(volts);
        }
    }

    fn plateau(&mut self, time: Nanos, finding: Finding, times: Range<Nanos>, volts: f32) {
        let plateau = Plateau {
            from: times.start,
            until: times.end,
            volts: volts * self.probe.trace.sign,
            share: volts / self.probe.thresholds.top,
        };
        self.probe.note(finding, times, plateau.volts);
        self.report(time, Measurement::Plateau(plateau));
    }

    fn end_off_time(&mut self, time: Nanos, end: Edge) {
        let residual = self.residual.map(|volts| volts * self.probe.trace.sign);
        if let Some(start) = self.off_since.take() {
            self.report(
                time,
                Measurement::OffTime {
                    start,
                    end,
                    residual,
                },
            );
        }
    }

    /// A supply whose range starts above 90 % is good only once it is within that range.
    fn switch_on(&mut self, at_90: Edge, at_10: Edge, ramp: Option<Measurement>) {
        self.residual = None;
        // The edge starts a power cycle, so it goes ahead of what is measured in that cycle.
        let place = self.events.len();
        if let Some(ramp) = ramp {
            self.report(at_90.nominal, ramp);
        }
        let good_from = self.measure_while_on(at_90.nominal);
        let later = good_from.map_or(0, |time| (time - at_90.latest).max(0));
        let value = Value::Ramped(true, at_90.widened(0, later), at_10);
        self.events.insert(place, (at_90.nominal, value));
    }

    fn switch_off(&mut self, at_90: Edge, at_10: Edge) {
        let earlier = self
            .good_until
            .take()
            .map_or(0, |time| (at_90.start() - time).max(0));
        let value = Value::Ramped(false, at_90.widened(earlier, 0), at_10);
        self.events.push((at_90.nominal, value));
    }
}
