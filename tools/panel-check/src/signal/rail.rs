// SPDX-License-Identifier: GPL-2.0

//! Reads a supply in volts as the datasheets do: valid from 90 % to 90 %, and off from 10 % to 10 %.

use std::iter::{self, Peekable};

use super::transition::{Crossing, Transition};
use super::{Event, Events, Probe};
use crate::input::recording::spool::{Point, Points};
use crate::limits::checks::{Rail, VDD_OFF_TIME};
use crate::limits::datasheet::Limit;
use crate::model::sample::Value;
use crate::model::time::{Edge, Nanos, MILLISECOND};
use crate::model::wiring::Role;

/// The voltage is averaged over this long, since an oscilloscope's own noise would fill its range.
const AVERAGE: Nanos = MILLISECOND;

pub(super) fn events<'a>(probe: &'a Probe<'_>) -> Events<'a> {
    let mut transitions = without_spikes(probe).map(Some).chain([None]);
    let mut supply = Supply {
        probe,
        checks: Rail::new(probe.setup, probe.wire().role),
        points: probe.channel.spool.points().peekable(),
        held: f32::NAN,
        valid_since: None,
        dead_since: None,
    };
    Box::new(iter::from_fn(move || Some(supply.follow(transitions.next()?))).flatten())
}

fn without_spikes<'a>(probe: &'a Probe<'_>) -> impl Iterator<Item = Transition> + 'a {
    let is_spike = |start: Crossing, end: Crossing| {
        end.time - start.time <= probe.setup.spike && probe.note_spike(start.time)
    };
    let mut transitions = probe.transitions().peekable();
    iter::from_fn(move || loop {
        match (transitions.next()?, transitions.peek()) {
            (Transition::Excursion(_, start, end), _) if is_spike(start, end) => {}
            (Transition::Change(_, start, _), Some(&Transition::Change(.., end)))
                if is_spike(start, end) =>
            {
                transitions.next();
            }
            (transition, _) => return Some(transition),
        }
    })
}

struct Supply<'a> {
    probe: &'a Probe<'a>,
    checks: Rail<'a>,
    /// The voltmeter's own place in the channel, and the value there.
    points: Peekable<Points<'a>>,
    held: f32,
    valid_since: Option<Nanos>,
    dead_since: Option<Edge>,
}

impl Supply<'_> {
    /// `None` is the end of the capture.
    fn follow(&mut self, transition: Option<Transition>) -> Vec<Event> {
        let mut events = Vec::new();
        let (rise, fall) = (self.checks.rise.0, self.checks.fall.0);
        match transition {
            None => self.read_voltage(self.probe.end, &mut events),
            Some(Transition::Found(level, time)) => {
                self.switch(level, time, &mut events);
                self.dead_since = (level == Some(false)).then_some(Edge::at_or_before(time));
            }
            Some(Transition::Change(true, start, end)) => {
                self.end_off_time(start.time, &mut events);
                self.switch(Some(true), end.time, &mut events);
                events.push((end.time, Value::Span(rise, start.bounds(), end.bounds())));
            }
            Some(Transition::Change(false, start, end)) => {
                self.switch(Some(false), start.time, &mut events);
                events.push((start.time, Value::Span(fall, start.bounds(), end.bounds())));
                self.dead_since = Some(Edge::at(end.time));
            }
            // It came on again before it had died, so it had no off time at all.
            Some(Transition::Excursion(true, start, end)) => {
                self.switch(Some(false), start.time, &mut events);
                events.push((
                    start.time,
                    Value::Unfinished(fall, start.bounds(), start.time.max(self.turn(end))),
                ));
                self.dead_since = Some(Edge::at(end.time));
                self.end_off_time(end.time, &mut events);
                self.switch(Some(true), end.time, &mut events);
            }
            Some(Transition::Excursion(false, start, end)) => {
                self.end_off_time(start.time, &mut events);
                self.dead_since = Some(Edge::at(end.time));
            }
            Some(Transition::Stall(true, start, until)) => {
                self.switch(Some(false), start.time, &mut events);
                events.push((start.time, Value::Unfinished(fall, start.bounds(), until)));
            }
            Some(Transition::Stall(false, start, until)) => {
                self.end_off_time(start.time, &mut events);
                events.push((start.time, Value::Unfinished(rise, start.bounds(), until)));
            }
        }
        events
    }

    /// The latest that a dip which ends at `end` can still have been falling.
    fn turn(&self, end: Crossing) -> Nanos {
        end.time - self.checks.rise.1.map_or(0, Limit::longest)
    }

    fn switch(&mut self, level: Option<bool>, time: Nanos, events: &mut Vec<Event>) {
        self.read_voltage(time, events);
        self.valid_since = (level == Some(true)).then_some(time);
        events.push((time, Value::Driven(level)));
    }

    fn end_off_time(&mut self, time: Nanos, events: &mut Vec<Event>) {
        if let (Some(start), Role::Vdd) = (self.dead_since.take(), self.probe.wire().role) {
            events.push((time, Value::Span(VDD_OFF_TIME, start, Edge::at(time))));
        }
    }

    /// Gives the least and the greatest voltage of the spell that ends at `end`.
    fn read_voltage(&mut self, end: Nanos, events: &mut Vec<Event>) {
        let Some(start) = self.valid_since.take() else {
            return;
        };
        // Above 90 % it is still on its ramps, so those cannot be too low.
        let allowance = |limit: Option<&Limit>| limit.map_or(10 * MILLISECOND, Limit::longest);
        let settled = start + allowance(self.checks.rise.1)..end - allowance(self.checks.fall.1);
        let (mut least, mut greatest) = (None::<(f64, Nanos)>, None::<(f64, Nanos)>);
        let mut time = start;
        while end - time >= AVERAGE {
            let (volts, until) = self.average(time, end);
            if until > settled.start
                && time < settled.end
                && least.is_none_or(|least| volts < least.0)
            {
                least = Some((volts, time));
            }
            if greatest.is_none_or(|greatest| volts > greatest.0) {
                greatest = Some((volts, time));
            }
            time = until;
        }
        let limit = self.checks.voltage.1.and_then(|limit| limit.max);
        let greatest =
            greatest.filter(|&(volts, _)| least.is_some() || limit.is_some_and(|max| volts > max));
        for (volts, at) in least.into_iter().chain(greatest) {
            events.push((end, Value::Volts(self.checks.voltage.0, volts, at)));
        }
    }

    /// Returns the mean from `start` on, to the mV, and until when it holds.
    fn average(&mut self, start: Nanos, end: Nanos) -> (f64, Nanos) {
        while let Some(point) = self.points.next_if(|point| point.time <= start) {
            self.held = point.value;
        }
        let next = self.points.peek().map_or(end, |point| point.time.min(end));
        let until = next.max(start + AVERAGE);
        let (mut sum, mut time) = (0.0, start);
        while let Some(Point { time: next, value }) =
            self.points.next_if(|point| point.time < until)
        {
            sum += f64::from(self.held) * (next - time) as f64;
            (time, self.held) = (next, value);
        }
        sum += f64::from(self.held) * (until - time) as f64;
        (
            (sum / (until - start) as f64 * 1000.0).round() / 1000.0,
            until,
        )
    }
}
