// SPDX-License-Identifier: GPL-2.0

//! Reads on and off from a logic signal, with its slopes and its chatter.

use super::audit;
use super::burst::{self, Burst, CHATTER};
use super::probe::{Fault, Probe};
use super::switch::{Stream, Switch};
use super::trace::with_next;
use crate::model::sample::{Event, Value};
use crate::model::time::{Edge, Nanos, MICROSECOND, MILLISECOND};

/// Edges that go on for longer are not chatter.
const LONGEST_CHATTER: Nanos = MILLISECOND;
/// A PWM's own pulses can be as short as 2.5 µs, so its chatter has to be far quicker.
const PWM_CHATTER: Nanos = 200;

pub(super) fn level<'a>(probe: &'a Probe<'_>) -> Stream<'a> {
    without_chatter(probe, CHATTER * probe.setup.spike)
}

pub(super) fn pwm<'a>(probe: &'a Probe<'_>) -> Stream<'a> {
    without_chatter(probe, PWM_CHATTER.min(probe.setup.spike))
}

/// Chatter is one edge, which may have acted at any of its moments. If it ends at the old level,
/// it is one pulse.
fn without_chatter<'a>(probe: &'a Probe<'_>, gap: Nanos) -> Stream<'a> {
    let switches = |burst: Burst| {
        let Burst { first, last, .. } = burst;
        if burst.from == burst.to {
            let away = burst.switch(burst.to.map(|level| !level), first);
            return [Some(away), Some(burst.switch(burst.to, last))];
        }
        let chatter = (last.latest - first.latest).min(LONGEST_CHATTER);
        [
            Some(burst.switch(burst.to, first.widened(0, chatter))),
            None,
        ]
    };
    let bursts = burst::join(probe.edges(probe.thresholds), Switch::whole, gap);
    Box::new(bursts.flat_map(switches).flatten())
}

/// A switch as the judge takes it.
pub(super) fn event(level: Option<bool>, edge: Edge) -> Event {
    let value = level.map_or(Value::Driven(None), |level| Value::Switched(level, edge));
    (edge.nominal, value)
}

/// The events of these switches, once the samples have been compared with them.
pub(super) fn events<'a>(
    probe: &'a Probe<'_>,
    switches: Stream<'a>,
) -> impl Iterator<Item = Event> + 'a {
    audit::accounts(probe, switches).flat_map(move |account| {
        account.strays.iter().for_each(|stray| probe.note(stray));
        let level = (account.switch.level).map(|level| level != probe.wire.signal.inverted);
        let edge = account.switch.end.widened(account.earlier, account.later);
        // No check may rest on a level that the samples contradict for long.
        let stray = account
            .stray(Fault::NotLow)
            .or(account.stray(Fault::NotHigh));
        let times = stray
            .filter(|stray| stray.length() > LONGEST_CHATTER)
            .map(|stray| &stray.times);
        let unknown = times.map(|it| event(None, Edge::at(it.start.max(edge.nominal))));
        // The samples may end before the level is back.
        let again = times
            .filter(|it| account.unknown_from.is_none_or(|time| time > it.end))
            .map(|it| event(level, Edge::at(it.end)));
        let last = again.or(unknown).map_or(edge.nominal, |(time, _)| time);
        let lost = (account.unknown_from).map(|time| probe.leaving(time.max(last)));
        [Some(event(level, edge)), unknown, again, lost]
            .into_iter()
            .flatten()
    })
}

/// Returns the finest step between a PWM's edges, as a sign of how it was sampled, and the shortest
/// time between two of them.
pub(super) fn pwm_steps(probe: &Probe<'_>) -> (Nanos, Nanos) {
    // Beyond this, round times are more likely the signal's own.
    const COARSEST: Nanos = 5 * MICROSECOND;

    let (mut divisor, mut shortest) = (0, Nanos::MAX);
    for (switch, next) in with_next(pwm(probe)) {
        let Some(next) = next else { break };
        let mut rest = next.end.nominal - switch.end.nominal;
        if switch.is_edge() && next.is_edge() {
            shortest = shortest.min(rest);
        }
        while divisor != 0 {
            (rest, divisor) = (divisor, rest % divisor);
        }
        divisor = rest;
    }
    (divisor.min(COARSEST), shortest)
}
