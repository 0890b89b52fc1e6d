// SPDX-License-Identifier: GPL-2.0

//! Reads on and off from a real logic signal, with its chatter, spikes and pulses.

use super::burst::{self, Burst};
use super::{Event, Events, Probe};
use crate::model::remark::{Remark, Topic};
use crate::model::sample::Value;
use crate::model::time::{millis, Nanos, MICROSECOND, MILLISECOND};
use crate::model::wiring::Role;

/// Edges chatter if they are less than this many spike widths apart.
const CHATTER: Nanos = 10;
/// Edges that go on for longer are no chatter, but a signal that is at work.
const LONGEST_CHATTER: Nanos = MILLISECOND;
/// A PWM's own pulses can be as short as 2.5 µs, so its chatter has to be far quicker.
const PWM_CHATTER: Nanos = 200;
/// A frame at 24 Hz fits in this.
const LONGEST_PAUSE: Nanos = 45 * MILLISECOND;
const WINDOW: Nanos = 50 * MILLISECOND;
/// A clock's edges are taken as exact if its pauses are shorter.
const LEAST_BLUR: Nanos = 100 * MICROSECOND;

fn driven(time: Nanos, level: Option<bool>) -> Option<Event> {
    Some((time, Value::Driven(level)))
}

fn edges<'a>(probe: &'a Probe<'_>) -> impl Iterator<Item = Burst> + 'a {
    burst::edges(probe.transitions(), probe.wire().signal.inverted)
}

fn bursts<'a>(probe: &'a Probe<'_>) -> impl Iterator<Item = Burst> + 'a {
    burst::join(edges(probe), CHATTER * probe.setup.spike)
}

pub(super) fn events<'a>(probe: &'a Probe<'_>, remarks: &mut Vec<Remark>) -> Events<'a> {
    let (role, spike) = (probe.wire().role, probe.setup.spike);
    if role == Role::Pwm {
        return Box::new(pwm(probe));
    }
    let may_pulse = matches!(role, Role::Video | Role::Backlight);
    let pause = may_pulse.then(|| usual_pause(bursts(probe).filter(|b| !b.is_spike(spike))));
    let bursts = bursts(probe).filter(move |b| !(b.is_spike(spike) && probe.note_spike(b.first)));
    let Some(pause) = pause.flatten() else {
        return Box::new(bursts.flat_map(move |burst| steady(burst, role)).flatten());
    };

    let predicate = match (role, pause >= LEAST_BLUR) {
        (Role::Video, true) => format!(
            "is read as a sync, so video's edges are known to within {:.3} ms",
            millis(pause)
        ),
        (Role::Video, false) => "is read as a clock".into(),
        _ => "is read as a PWM, and only as on or off".into(),
    };
    remarks.push(Remark::on(probe.wire(), Topic::Reading, &predicate));
    let silence = (pause + pause * 3 / 4).max(LONGEST_CHATTER);
    let trains = burst::with_next(burst::join(bursts, silence), probe.end);
    let events = trains.flat_map(move |(train, next, is_edge)| {
        let is_idle_after = next - train.last >= silence;
        match role {
            Role::Video => video(train, is_idle_after, pause),
            // The capture starts or ends in a low phase.
            _ if train.from.is_none() && is_edge && !is_idle_after => [None; 2],
            _ if train.edges > 1 && !is_idle_after => [driven(train.first, Some(true)), None],
            _ if train.edges > 1 => at_work(train),
            _ => steady(train, role),
        }
    });
    Box::new(events.flatten())
}

/// If a signal pulses for two windows on end, returns the longest pause that every window has.
/// A pause that only some have is the signal stopping.
fn usual_pause(bursts: impl Iterator<Item = Burst>) -> Option<Nanos> {
    #[derive(Default)]
    struct Window {
        start: Nanos,
        edges: u64,
        pause: Nanos,
    }
    let (mut usual, mut of_run) = (Nanos::MAX, Nanos::MAX);
    let (mut window, mut run_start, mut last) = (Window::default(), 0, None);
    for burst in bursts {
        match last.map(|last| burst.first - last) {
            Some(pause) if pause <= LONGEST_PAUSE && burst.is_known() => {
                window.pause = window.pause.max(pause);
            }
            _ => {
                (run_start, of_run) = (burst.first, Nanos::MAX);
                window = Window {
                    start: burst.first,
                    ..Window::default()
                };
            }
        }
        last = burst.is_known().then_some(burst.last);
        window.edges += burst.edges;
        if burst.last - window.start < WINDOW {
            continue;
        }
        match window.edges {
            ..4 => (run_start, of_run) = (burst.last, Nanos::MAX),
            _ => of_run = of_run.min(window.pause),
        }
        if burst.last - run_start >= 2 * WINDOW {
            usual = usual.min(of_run);
        }
        window = Window {
            start: burst.last,
            ..Window::default()
        };
    }
    (usual != Nanos::MAX).then_some(usual)
}

/// Chatter is one edge, at its start.
fn steady(burst: Burst, role: Role) -> [Option<Event>; 2] {
    let is_supply = matches!(role, Role::Vdd | Role::Vled);
    if burst.length() > LONGEST_CHATTER && !is_supply {
        at_work(burst)
    } else if burst.from == burst.to {
        let opposite = burst.to.map(|level| !level);
        [driven(burst.first, opposite), driven(burst.last, burst.to)]
    } else {
        [driven(burst.first, burst.to), None]
    }
}

/// On from the first edge to the last.
fn at_work(burst: Burst) -> [Option<Event>; 2] {
    [
        driven(burst.first, Some(true)),
        driven(burst.last, burst.to),
    ]
}

/// A clock or a sync may rest at either level. Video starts and stops up to a `pause` outside it.
fn video(train: Burst, is_idle_after: bool, pause: Nanos) -> [Option<Event>; 2] {
    let blur = if pause >= LEAST_BLUR { pause } else { 0 };
    let (first, last) = (train.first, train.last);
    match train.to {
        None => [driven(first, None), None],
        Some(_) if train.edges == 1 => [driven(first, Some(false)).filter(|_| is_idle_after), None],
        Some(_) => [
            Some((first, Value::Blurred(true, first - blur, first))),
            is_idle_after.then_some((last, Value::Blurred(false, last, last + blur))),
        ],
    }
}

/// Keeps every pulse but one that stands alone.
fn pwm<'a>(probe: &'a Probe<'_>) -> impl Iterator<Item = Event> + 'a {
    let (spike, leds) = (probe.setup.spike, probe.setup.sheet.led_driver.as_ref());
    let silence = leds.map_or(0, |leds| 2 * leds.longest_period());
    let mut lone = burst::join(edges(probe), silence)
        .filter(move |train| train.is_spike(spike) && train.length() <= CHATTER * spike)
        .filter(|train| probe.note_spike(train.first))
        .peekable();
    burst::join(edges(probe), PWM_CHATTER.min(spike))
        .filter(move |burst| {
            while lone.next_if(|spike| spike.last < burst.first).is_some() {}
            lone.peek().is_none_or(|spike| burst.first < spike.first)
        })
        .flat_map(|burst| steady(burst, Role::Pwm))
        .flatten()
}

/// The finest step between a PWM's edges, as a sign of how it was sampled.
pub(super) fn finest_step(probe: &Probe<'_>) -> Nanos {
    // Beyond this, round times are more likely the signal's own.
    const COARSEST: Nanos = 5 * MICROSECOND;

    let mut edges = edges(probe);
    let start = edges.next().map_or(0, |edge| edge.first);
    let divisor = edges.fold(0, |mut divisor, edge| {
        let mut rest = edge.first - start;
        while divisor != 0 {
            (rest, divisor) = (divisor, rest % divisor);
        }
        rest
    });
    divisor.min(COARSEST)
}
