// SPDX-License-Identifier: GPL-2.0

//! Rounding a state between calls, which is what makes the states few.
//!
//! Within a call, time is exact. Afterwards an edge is either beyond the reach of every limit, or
//! is taken to have just happened. That is the worst case for a minimum, since every wait is a
//! deadline counted from an edge. If the state machine has recorded an edge too early, the edge
//! stays too early, so that the next delay from it falls short.

use super::{
    board::Board,
    world::{World, LATE_VIDEO_MS},
};
use crate::{
    datasheet::units::Millis,
    sequence::{
        known::Record,
        line::{Line, LineState},
        moment::Moment,
        video::Video,
    },
};

const JUST_NOW: Moment = Moment(0);

/// After this many failures to switch off, the state machine has one more try left.
const LAST_TRY_BUT_ONE: u8 = 7;

/// Makes `now` moment 0, and states that differ in nothing that matters the same.
pub(crate) fn round(board: &Board, world: &mut World, now: Moment) {
    round_ages(board, world, now);
    round_brightness(world);

    let (_, known) = world.machine.records_mut();
    for line in board.wired(Line::ALL) {
        let record = known.lines[line].as_mut().unwrap();
        if record.off_failures > 0 {
            record.off_failures = record.off_failures.max(LAST_TRY_BUT_ONE);
        }
    }

    // A failure that has left no trace excuses nothing, and the next may come.
    let has_trace = |it: &Record| it.state == LineState::Unknown || it.on_failures > 0;
    world.has_failed &= known.any(Line::ALL, has_trace)
        || known.hpd_failures > 0
        || world.hardware.broken.is_some();
    world.met_lasting_failure &= world.hardware.stuck.is_some();
}

/// Only two things matter about a brightness: whether it is 0, and whether it is the wanted one.
fn round_brightness(world: &mut World) {
    let wanted = world.system.brightness;
    let is_showing = world.hardware.pins.lines[Line::Pwm].on;
    let rename = |level: u8| 1 + u8::from(is_showing && level != wanted);

    world.pwm_brightness = rename(world.pwm_brightness);
    let (asked, known) = world.machine.records_mut();
    known.brightness = rename(known.brightness);
    world.system.brightness = wanted.min(1);
    asked.settings.brightness = asked.settings.brightness.min(1);
}

fn round_ages(board: &Board, world: &mut World, now: Moment) {
    let round = |edge: Moment, reach_ms: u16| match edge + Millis(reach_ms) <= now {
        true => Moment::LONG_AGO,
        false => JUST_NOW,
    };
    let round_belief =
        |edge: Moment, truth: Option<Moment>, reach_ms: u16| match round(edge, reach_ms) {
            JUST_NOW if truth.is_some_and(|truth| edge < truth) => JUST_NOW - Millis(1),
            rounded => rounded,
        };

    let limits = &board.limits;
    let to_light = LATE_VIDEO_MS + limits.video_to_light;
    let to_vdd_off = limits.light_off_to_video_off + limits.video_off_to_vdd_off_max;
    let reach = |line: Line, is_on: bool| match (line, &limits.leds, is_on) {
        (Line::VddSupply | Line::VddSwitch, _, true) => limits.vdd_to_video,
        (Line::VddSupply | Line::VddSwitch, _, false) => limits.off_time,
        (Line::Dcr | Line::SelfTest | Line::EdidSupply, ..) | (_, None, true) => 0,
        (_, None, false) => limits.light_off_to_video_off,
        (_, Some(leds), true) => leds.vled_to_pwm.max(leds.pwm_to_led_en),
        (_, Some(leds), false) => {
            let steps = leds.led_en_off_to_pwm_off.max(leds.pwm_off_to_vled_off);
            steps.max(limits.light_off_to_video_off)
        }
    };

    let (_, known) = world.machine.records_mut();
    let pins = &mut world.hardware.pins;

    // The time of the resume no longer matters once VDD has changed, or has to change, after it.
    let mut vdd = board
        .wired(Line::VDD)
        .filter_map(|line| known.lines[line].as_ref());
    known.awake_since = match vdd.any(|it| it.state.is_off() || it.changed_at >= known.awake_since)
    {
        true => Moment::LONG_AGO,
        false => round_belief(known.awake_since, Some(pins.vdd.since), limits.vdd_to_video),
    };

    for line in board.wired(Line::ALL) {
        let (signal, record) = (&mut pins.lines[line], known.lines[line].as_mut().unwrap());
        record.changed_at = match record.state {
            // The pause before the next try is counted from here.
            LineState::Unknown if record.off_failures > 0 => JUST_NOW,
            LineState::Unknown => round(record.changed_at, limits.off_time),
            state => round_belief(
                record.changed_at,
                Some(signal.since),
                reach(line, !state.is_off()),
            ),
        };
        signal.since = round(signal.since, reach(line, signal.on));
    }

    let fell = (!pins.vdd.on).then_some(pins.vdd.since);
    known.vdd_off_at = round_belief(known.vdd_off_at, fell, limits.off_time);
    known.hpd_high_at = known.hpd_high_at.map(|hpd| round(hpd, 0));
    pins.vdd.since = round(pins.vdd.since, reach(Line::VddSupply, pins.vdd.on));
    pins.backlight.since = round(
        pins.backlight.since,
        limits.light_off_to_video_off * u16::from(!pins.backlight.on),
    );

    let video = pins.video.on.then_some(pins.video.since);
    known.video = match known.video {
        Video::NotStarted { keep_vdd_until } => Video::NotStarted {
            keep_vdd_until: keep_vdd_until
                .filter(|&until| now < until)
                .map(|_| JUST_NOW + Millis(1)),
        },
        Video::Starting { prepared_at } => {
            let truth = video.map(|start| start - Millis(LATE_VIDEO_MS));
            Video::Starting {
                prepared_at: round_belief(prepared_at, truth, to_light),
            }
        }
        Video::Running { started_at } => Video::Running {
            started_at: round_belief(started_at, video, limits.video_to_light),
        },
        Video::Stopping { disabled_at } => Video::Stopping {
            disabled_at: round(disabled_at, to_vdd_off),
        },
    };
    pins.video.since = match video {
        Some(start) if now < start => JUST_NOW + Millis(LATE_VIDEO_MS),
        Some(start) => round(start, limits.video_to_light),
        None => round(pins.video.since, limits.video_off_to_vdd_off_max),
    };
    world.timer = world.timer.map(|_| JUST_NOW);
}
