// SPDX-License-Identifier: GPL-2.0

//! Reads a clock, a sync or a backlight's PWM as on for as long as it pulses.

use super::burst::{self, Burst};
use super::logic::{self, steady, switched, CHATTER, LONGEST_CHATTER};
use super::probe::Probe;
use super::thresholds::Thresholds;
use super::transition::{Transition, Transitions};
use super::{Event, Events};
use crate::model::time::{Edge, Nanos, MICROSECOND, MILLISECOND};
use crate::model::wiring::Role;

/// A frame at 24 Hz fits in this.
const LONGEST_PAUSE: Nanos = 45 * MILLISECOND;
const WINDOW: Nanos = 50 * MILLISECOND;
/// A clock's edges are taken as exact if its pauses are shorter.
pub(super) const LEAST_BLUR: Nanos = 100 * MICROSECOND;

/// Whether pulses are so few samples apart that the samples may have missed some.
pub(super) fn is_aliased(pause: Nanos, sample_period: Nanos) -> bool {
    pause <= sample_period.saturating_mul(16)
}

/// The pause after which a signal has stopped.
fn silence(pause: Nanos) -> Nanos {
    pause + pause * 3 / 4
}

/// A clock may rest between its thresholds, so only its arrival at a level is an edge.
fn toggles<'a>(probe: &'a Probe<'_>, thresholds: Thresholds) -> impl Iterator<Item = Burst> + 'a {
    let mut known = None;
    Transitions::new(probe.trace.points(), thresholds).filter_map(move |transition| {
        let (level, edge) = match transition {
            Transition::Found(level, time) => (level, Edge::at(time)),
            Transition::Change { level, end, .. } => (Some(level), end),
            Transition::Excursion(_) => return None,
        };
        let to = level.map(|level| level != probe.wire.signal.inverted);
        Some(Burst::single(std::mem::replace(&mut known, to), to, edge))
    })
}

/// If the channel pulses across these thresholds, returns the longest pause between its pulses.
pub(super) fn longest_pause(probe: &Probe<'_>, thresholds: Thresholds) -> Option<Nanos> {
    let spike = probe.setup.spike;
    let period = probe.trace.time_base.sample_period.unwrap_or(0);
    let bursts = burst::join(toggles(probe, thresholds), CHATTER * spike);
    // The longest pause of each length in samples.
    let mut pauses = [0; 64];
    let mut last = None;
    let bursts = bursts
        .filter(|burst| !burst.is_spike(spike))
        .inspect(|burst| {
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

pub(super) fn events<'a>(probe: &'a Probe<'_>, pause: Nanos, is_raised: bool) -> Events<'a> {
    let silence = silence(pause).max(LONGEST_CHATTER);
    let is_video = probe.wire.role == Role::Video;
    let edges: Box<dyn Iterator<Item = Burst>> = match is_video {
        true => Box::new(toggles(probe, probe.thresholds)),
        false => Box::new(logic::edges(probe, move |excursion| {
            excursion.length() < silence
        })),
    };
    let period = probe.trace.time_base.sample_period.unwrap_or(0);
    let is_blurred = pause >= LEAST_BLUR && (is_video || is_aliased(pause, period));
    let blur = Blur {
        outside: if is_blurred { pause } else { 0 },
        inside: if is_raised { silence } else { 0 },
    };
    let chatter = CHATTER * probe.setup.spike;

    let trains = burst::join(logic::without_spikes(probe, edges), silence);
    let events = burst::with_next(trains, probe.end).flat_map(move |(train, next, is_edge)| {
        let is_idle_after = next - train.last.nominal >= silence;
        if is_video {
            let is_step = train.from != train.to && train.length() <= chatter;
            return video(train, is_step, is_idle_after, blur);
        }
        // The capture may start or end in a low phase.
        if train.from.is_none() && is_edge && !is_idle_after {
            [None; 2]
        } else if train.edges > 1 {
            let stop = switched(train.to, blur.stop(train.last));
            [
                switched(Some(true), blur.start(train.first)),
                stop.filter(|_| is_idle_after),
            ]
        } else {
            steady(train)
        }
    });
    Box::new(events.flatten())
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

/// A clock or a sync may rest at either level, so a single step is not video.
fn video(train: Burst, is_step: bool, is_idle_after: bool, blur: Blur) -> [Option<Event>; 2] {
    match train.to {
        None => [switched(None, train.first), None],
        Some(_) if is_step => [
            switched(Some(false), train.first).filter(|_| is_idle_after),
            None,
        ],
        Some(_) => [
            switched(Some(true), blur.start(train.first)),
            switched(Some(false), blur.stop(train.last)).filter(|_| is_idle_after),
        ],
    }
}
