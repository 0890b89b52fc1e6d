// SPDX-License-Identifier: GPL-2.0

//! Reads a clock, a sync or a backlight's PWM as on for as long as it pulses.

use super::burst::{self, Burst, CHATTER, RINGING};
use super::probe::{Clock, Probe};
use super::switch::{Shape, Stream, Switch};
use super::thresholds::Thresholds;
use super::trace::with_next;
use crate::model::time::{Edge, Nanos, MICROSECOND, MILLISECOND};

/// A frame at 24 Hz fits in this.
pub(super) const LONGEST_PAUSE: Nanos = 45 * MILLISECOND;
const WINDOW: Nanos = 50 * MILLISECOND;
/// A clock's edges are taken as exact if its pauses are shorter.
pub(super) const LEAST_BLUR: Nanos = 100 * MICROSECOND;

/// By chance, the samples of a faster clock are never alike for so long.
const LONGEST_RUN: usize = 64;

/// Whether pulses are so few samples apart that the samples may have missed some.
pub(super) fn is_aliased(pause: Nanos, sample_period: Nanos) -> bool {
    pause <= sample_period.saturating_mul(16)
}

/// The pause after which a signal has stopped.
fn silence(pause: Nanos) -> Nanos {
    pause + pause * 3 / 4
}

/// The same, with room for chatter and for the chance of sampling.
pub(super) fn least_silence(probe: &Probe<'_>, pause: Nanos) -> Nanos {
    let period = probe.trace.time_base.sample_period.unwrap_or(0);
    let by_chance = period.saturating_mul(LONGEST_RUN as Nanos).min(MILLISECOND);
    silence(pause)
        .max(by_chance)
        .max(RINGING)
        .max(CHATTER * probe.setup.spike)
}

/// A clock may rest between its thresholds, so only its arrival at a level is an edge.
pub(super) fn toggles<'a>(
    probe: &'a Probe<'_>,
    thresholds: Thresholds,
    gap: Nanos,
) -> impl Iterator<Item = Burst> + 'a {
    burst::join(probe.edges(thresholds), |switch| switch.end, gap)
}

/// If the channel pulses across these thresholds, returns the longest pause between its pulses.
pub(super) fn longest_pause(probe: &Probe<'_>, thresholds: Thresholds) -> Option<Nanos> {
    let period = probe.trace.time_base.sample_period.unwrap_or(0);
    let bursts = toggles(probe, thresholds, CHATTER * probe.setup.spike);
    // The longest pause of each length in samples.
    let mut pauses = [0; LONGEST_RUN];
    let mut last = None;
    let bursts = bursts.inspect(|burst| {
        let pause = last
            .replace(burst.last.nominal)
            .map_or(0, |last| burst.first.nominal - last);
        if let Some(longest) = pauses.get_mut((pause / period.max(1)) as usize) {
            *longest = pause.max(*longest);
        }
    });
    let usual = usual_pause(bursts)?;
    if !is_aliased(usual, period) {
        return Some(usual);
    }
    // The samples of a faster signal are as good as random, so its pauses have every length up to
    // the longest.
    let extend = |longest: Nanos, pause: Nanos| match pause <= silence(longest).min(LONGEST_PAUSE) {
        true => pause.max(longest),
        false => longest,
    };
    Some(pauses.into_iter().fold(usual, extend))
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
        match last.map(|last| burst.first.nominal - last) {
            Some(pause) if pause <= LONGEST_PAUSE && burst.is_known() => {
                window.pause = window.pause.max(pause);
            }
            _ => {
                (run_start, of_run) = (burst.first.nominal, Nanos::MAX);
                window = Window {
                    start: burst.first.nominal,
                    ..Window::default()
                };
            }
        }
        last = burst.is_known().then_some(burst.last.nominal);
        window.edges += burst.edges;
        if burst.length() >= WINDOW {
            window.pause = 0;
        }
        if burst.last.nominal - window.start < WINDOW {
            continue;
        }
        match window.edges {
            ..4 => (run_start, of_run) = (burst.last.nominal, Nanos::MAX),
            _ => of_run = of_run.min(window.pause),
        }
        if burst.last.nominal - run_start >= 2 * WINDOW {
            usual = usual.min(of_run);
        }
        window = Window {
            start: burst.last.nominal,
            ..Window::default()
        };
    }
    (usual != Nanos::MAX).then_some(usual)
}

/// Gives each train of pulses with the time until which nothing follows it.
fn with_rest<'a>(
    probe: &'a Probe<'_>,
    trains: impl Iterator<Item = Burst> + 'a,
) -> impl Iterator<Item = (Burst, Nanos)> + 'a {
    let until = |next: Option<Burst>| next.map_or(probe.end, |next| next.first.nominal);
    with_next(trains).map(move |(train, next)| (train, until(next)))
}

/// A backlight is on from its first pulse to its last, and while it is high.
pub(super) fn backlight<'a>(probe: &'a Probe<'_>, pause: Option<Nanos>) -> Stream<'a> {
    let period = probe.trace.time_base.sample_period.unwrap_or(0);
    let silence = pause.map_or(CHATTER * probe.setup.spike, |it| least_silence(probe, it));
    let blurred = pause.filter(|&pause| pause >= LEAST_BLUR && is_aliased(pause, period));
    let blur = Blur {
        outside: blurred.unwrap_or(0),
        inside: 0,
    };
    let on = Some(!probe.wire.signal.inverted);
    let trains = burst::join(probe.edges(probe.thresholds), Switch::whole, silence);
    let switches = with_rest(probe, trains).flat_map(move |(train, until)| {
        // The capture may start or end in a low phase.
        let is_cut = until - train.last.nominal < silence && pause.is_some();
        if train.from.is_none() && train.to != on && is_cut {
            return [None; 2];
        }
        if train.edges == 1 {
            return [Some(train.switch(train.to, train.first)), None];
        }
        let pulses = Shape::Pulses(if is_cut { until + 1 } else { train.last.latest });
        let stop = train.switch(train.to, blur.stop(train.last));
        [
            Some(Switch::at(on, blur.start(train.first), pulses)),
            Some(stop).filter(|_| train.to != on && !is_cut),
        ]
    });
    Box::new(switches.flatten())
}

/// A clock is on from its first toggle to its last. It may rest at either level, so a single step
/// is not video. These switches give on and off, and not the voltage.
pub(super) fn clock<'a>(probe: &'a Probe<'_>, clock: Clock) -> Stream<'a> {
    let silence = least_silence(probe, clock.pause);
    let blur = Blur {
        outside: if clock.pause >= LEAST_BLUR {
            clock.pause
        } else {
            0
        },
        inside: if clock.is_raised { silence } else { 0 },
    };
    let trains = toggles(probe, clock.toggles, silence);
    let switches = with_rest(probe, trains).flat_map(move |(train, until)| {
        let is_idle_after = until - train.last.nominal >= silence;
        // If the samples end before the silence is over, this may have been the last toggle.
        let off = |edge| match is_idle_after {
            true => train.switch(Some(false), edge),
            false => Switch::at(None, Edge::at(train.last.nominal), Shape::Step),
        };
        let is_step = train.from != train.to && train.length() <= CHATTER * probe.setup.spike;
        match train.to {
            None => [Some(train.switch(None, train.first)), None],
            Some(_) if is_step => [Some(off(train.first)), None],
            Some(_) => [
                Some(train.switch(Some(true), blur.start(train.first))),
                Some(off(blur.stop(train.last))),
            ],
        }
    });
    Box::new(switches.flatten())
}

/// How far a signal's start and stop may be from its first and last edge.
#[derive(Clone, Copy)]
struct Blur {
    outside: Nanos,
    inside: Nanos,
}

impl Blur {
    fn start(self, first: Edge) -> Edge {
        Edge {
            is_bound: self.outside > 0,
            ..first.widened(self.outside, self.inside)
        }
    }

    fn stop(self, last: Edge) -> Edge {
        Edge {
            is_bound: self.outside > 0,
            ..last.widened(self.inside, self.outside)
        }
    }
}
