// SPDX-License-Identifier: GPL-2.0

//! Compares a clock's samples with the claim that it rests.
//!
//! While the panel has power, a clock may rest at any voltage and may step to another, but it must
//! not pulse. While VDD is off, it must be low.

use std::ops::Range;

use super::audit::slowest_ramp;
use super::probe::{Clock, Fault, Probe, Stray};
use super::pulses::LONGEST_PAUSE;
use super::switch::Stream;
use super::trace::with_next;
use crate::model::time::Nanos;

fn note(probe: &Probe<'_>, fault: Fault, times: Range<Nanos>, volts: f32) {
    // The longest case counts as the worst.
    let length = times.end - times.start;
    probe.note(&Stray {
        is_spike: length <= probe.setup.spike,
        ..Stray::new(fault, times, volts, length as f32)
    });
}

/// Notes each move that the clock takes back, outside the times for which it is on.
pub(super) fn find_pulses(probe: &Probe<'_>, clock: Clock, switches: Stream<'_>) {
    let swing = (clock.toggles.high - clock.toggles.low) / 0.4;
    let least_move = (0.3 * swing).max(2.0 * probe.thresholds.noise.peak());
    let running = with_next(switches).filter(|(switch, _)| switch.level != Some(false));
    let mut running = running
        .map(|(it, next)| {
            (
                it.start.start(),
                next.map_or(Nanos::MAX, |next| next.end.latest),
            )
        })
        .peekable();

    // The voltage after the last move, and that before it, with the time of the move.
    let (mut level, mut origin) = (f32::NAN, None);
    for sample in probe.trace.held() {
        let (time, volts) = (sample.times.start, sample.value);
        while running.next_if(|&(_, end)| end < time).is_some() {}
        if running.peek().is_some_and(|&(start, _)| start <= time) || level.is_nan() {
            (level, origin) = (volts, None);
        } else if (volts - level).abs() > least_move {
            match origin.filter(|&(_, since)| time - since <= LONGEST_PAUSE) {
                Some((old, since)) if f32::abs(volts - old) <= least_move => {
                    note(probe, Fault::Restless, since..time, level);
                }
                Some(_) => {}
                None => origin = Some((level, time)),
            }
            level = volts;
        }
    }
}

/// Notes the samples that are not low while this signal of VDD is off.
pub(super) fn find_parking(probe: &Probe<'_>, vdd: &Probe<'_>, vdd_switches: Stream<'_>) {
    // The control of a switch goes off before the rail does.
    let fall = if vdd.is_rail() {
        0
    } else {
        slowest_ramp(vdd, false)
    };
    let off = with_next(vdd_switches).filter(|(it, _)| it.level == Some(vdd.wire.signal.inverted));
    let mut off = off
        .map(|(it, next)| it.end.latest + fall..next.map_or(Nanos::MAX, |next| next.start.start()))
        .peekable();

    let bands = probe.bands;
    let allowed = match probe.wire.signal.inverted {
        true => bands.high..=f32::MAX,
        false => -bands.low..=bands.low,
    };
    let noise = probe.thresholds.noise.peak();
    let mut parked = Nanos::MIN..Nanos::MIN;
    for sample in probe.trace.held() {
        if allowed.contains(&sample.value) || sample.value.abs() < noise || sample.value.is_nan() {
            continue;
        }
        let time = sample.times.start;
        while off.next_if(|off| off.end <= time.max(off.start)).is_some() {}
        if let Some(off) = off.peek().filter(|off| off.start <= sample.last) {
            let start = if parked.end == time {
                parked.start
            } else {
                time.max(off.start)
            };
            parked = start..sample.times.end.min(off.end);
            note(probe, Fault::Parked, parked.clone(), sample.value);
        }
    }
}
