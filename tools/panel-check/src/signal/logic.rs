// SPDX-License-Identifier: GPL-2.0

//! Reads on and off from a real logic signal, with its slopes, chatter and spikes.

use super::burst::{self, Burst};
use super::probe::{Finding, Probe};
use super::transition::{Excursion, Transition};
use super::{Event, Events};
use crate::model::sample::Value;
use crate::model::time::{Edge, Nanos, MICROSECOND, MILLISECOND};

/// Edges chatter if they are less than this many spike widths apart.
pub(super) const CHATTER: Nanos = 10;
/// Edges that go on for longer are not chatter, but a signal that is active.
pub(super) const LONGEST_CHATTER: Nanos = MILLISECOND;
/// A PWM's own pulses can be as short as 2.5 µs, so its chatter has to be far quicker.
const PWM_CHATTER: Nanos = 200;

/// A logic signal's edges. Each lasts from the signal's leaving one level until it has the other.
///
/// The level is unknown during an excursion, unless `is_harmless` says that it may be ignored.
pub(super) fn edges<'a>(
    probe: &'a Probe<'_>,
    is_harmless: impl Fn(&Excursion) -> bool + 'a,
) -> impl Iterator<Item = Burst> + 'a {
    let mut known = None;
    let mut last_edge = None;
    let changes = probe
        .transitions()
        .flat_map(move |transition| match transition {
            Transition::Found(level, time) => [Some((level, Edge::at(time))), None],
            Transition::Change {
                level, start, end, ..
            } => {
                last_edge = Some(end.nominal);
                let earliest = Some(start.start());
                [Some((Some(level), Edge { earliest, ..end })), None]
            }
            Transition::Excursion(it)
                if is_harmless(&it) || is_part_of_edge(probe, &it, last_edge) =>
            {
                [None; 2]
            }
            Transition::Excursion(it) => {
                probe.note(
                    Finding::BetweenLogicLevels,
                    it.start.nominal..it.until,
                    it.volts,
                );
                let back = it.end.map(|end| (it.level, Edge::at(end.latest)));
                [Some((None, Edge::at(it.start.start()))), back]
            }
        });
    changes.flatten().filter_map(move |(level, edge)| {
        let to = level.map(|level| level != probe.wire.signal.inverted);
        let from = std::mem::replace(&mut known, to);
        (from != to).then(|| Burst::single(from, to, edge))
    })
}

/// Whether an excursion is the ringing after an edge, or an edge that the capture cuts short.
fn is_part_of_edge(probe: &Probe<'_>, excursion: &Excursion, last_edge: Option<Nanos>) -> bool {
    let two_samples = 2 * excursion
        .start
        .step()
        .max(probe.trace.time_base.sample_period.unwrap_or(0));
    if excursion.end.is_none() || !excursion.start.is_seen() {
        return excursion.length() <= two_samples.max(LONGEST_CHATTER);
    }
    let ringing = two_samples.max(CHATTER * probe.setup.spike);
    excursion.length() <= ringing
        && last_edge.is_some_and(|edge| excursion.start.nominal - edge <= ringing)
}

/// Joins the edges that chatter, and takes out the spikes.
pub(super) fn without_spikes<'a>(
    probe: &'a Probe<'_>,
    edges: impl Iterator<Item = Burst> + 'a,
) -> impl Iterator<Item = Burst> + 'a {
    let spike = probe.setup.spike;
    burst::join(edges, CHATTER * spike).filter(move |burst| {
        if burst.is_spike(spike) {
            probe.note_spike(burst.first.nominal);
        }
        !burst.is_spike(spike)
    })
}

pub(super) fn level_events<'a>(probe: &'a Probe<'_>) -> Events<'a> {
    let spike = probe.setup.spike;
    let is_supply = probe.setup.sheet.supply(probe.wire.role).is_some();
    let edges = edges(probe, move |excursion| {
        let is_spike = excursion.length() <= spike;
        if is_spike && is_supply && excursion.end.is_some() {
            probe.note_spike(excursion.start.nominal);
        }
        is_spike
    });
    let events = without_spikes(probe, edges).flat_map(move |burst| match is_supply {
        true => one_step(burst),
        false => steady(burst),
    });
    Box::new(events.flatten())
}

pub(super) fn switched(level: Option<bool>, edge: Edge) -> Option<Event> {
    let value = level.map_or(Value::Driven(None), |level| Value::Switched(level, edge));
    Some((edge.nominal, value))
}

/// Chatter is one edge, and a pulse is two.
fn one_step(burst: Burst) -> [Option<Event>; 2] {
    if burst.from == burst.to {
        let opposite = burst.to.map(|level| !level);
        [
            switched(opposite, burst.first),
            switched(burst.to, burst.last),
        ]
    } else {
        [switched(burst.to, burst.as_edge()), None]
    }
}

/// The same, but a signal that goes on toggling is on from its first edge to its last.
pub(super) fn steady(burst: Burst) -> [Option<Event>; 2] {
    match burst.length() > LONGEST_CHATTER {
        true => [
            switched(Some(true), burst.first),
            switched(burst.to, burst.last),
        ],
        false => one_step(burst),
    }
}

fn pwm_edges<'a>(probe: &'a Probe<'_>) -> impl Iterator<Item = Burst> + 'a {
    // The samples may catch only the slope of a short pulse, but not of every pulse.
    let reaches_high = probe.thresholds.top >= probe.thresholds.high;
    edges(probe, move |excursion| {
        reaches_high && excursion.length() <= probe.setup.spike.max(2 * excursion.start.step())
    })
}

/// Keeps every pulse but one that stands alone.
pub(super) fn pwm_events<'a>(probe: &'a Probe<'_>) -> Events<'a> {
    let (spike, leds) = (probe.setup.spike, probe.setup.sheet.led_driver.as_ref());
    let silence = leds.map_or(0, |leds| 2 * leds.longest_period());
    let mut lone = burst::join(pwm_edges(probe), silence)
        .filter(move |train| train.is_spike(spike) && train.length() <= CHATTER * spike)
        .inspect(|train| probe.note_spike(train.first.nominal))
        .peekable();
    let pulses = burst::join(pwm_edges(probe), PWM_CHATTER.min(spike)).filter(move |burst| {
        let time = burst.first.nominal;
        while lone.next_if(|spike| spike.last.nominal < time).is_some() {}
        lone.peek().is_none_or(|spike| time < spike.first.nominal)
    });
    Box::new(pulses.flat_map(steady).flatten())
}

/// The finest step between a PWM's edges, as a sign of how it was sampled.
pub(super) fn finest_step(probe: &Probe<'_>) -> Nanos {
    // Beyond this, round times are more likely the signal's own.
    const COARSEST: Nanos = 5 * MICROSECOND;

    let mut edges = pwm_edges(probe);
    let start = edges.next().map_or(0, |edge| edge.first.nominal);
    let divisor = edges.fold(0, |mut divisor, edge| {
        let mut rest = edge.first.nominal - start;
        while divisor != 0 {
            (rest, divisor) = (divisor, rest % divisor);
        }
        rest
    });
    divisor.min(COARSEST)
}
