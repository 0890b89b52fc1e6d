// SPDX-License-Identifier: GPL-2.0

//! Rounding a state between calls, which is what makes the states few.
//!
//! Within a call, time is exact. Afterwards an edge is either beyond the reach of every limit, or
//! is taken to have just happened. That is the worst case for a minimum, since every wait is a
//! deadline counted from an edge. Where the machine has an edge earlier than it really was, it
//! still has it so, and the next wait that it counts from there falls short.

use crate::{
    board::Board,
    sequence::{
        known::{Record, Video},
        line::{Level, Line},
        moment::Moment,
    },
    world::{World, LATE_VIDEO_MS},
};

const JUST_NOW: Moment = Moment(0);

/// After this many failures to switch off, the machine has one more try left.
const LAST_TRY_BUT_ONE: u8 = 7;

/// Makes `now` moment 0, and states that differ in nothing that matters the same.
pub(crate) fn round(board: &Board, world: &mut World, now: Moment) {
    round_ages(board, world, now);
    rename_levels(world);

    let known = &mut world.machine.known;
    for line in board.wired(Line::ALL) {
        let record = known.lines[line].as_mut().unwrap();
        if record.failed_falls > 0 {
            record.failed_falls = record.failed_falls.max(LAST_TRY_BUT_ONE);
        }
    }

    // A failure that has left no trace excuses nothing, and the next may come.
    let has_trace = |it: &Record| it.level == Level::Unknown || it.wont_rise;
    world.has_failed &= known.any(Line::ALL, has_trace)
        || known.hpd_failures > 0
        || world.hardware.broken.is_some();
    world.was_hindered &= world.hardware.stuck.is_some();
}

/// All that counts of a level is whether it is 0, and whether it is the one wanted.
fn rename_levels(world: &mut World) {
    let wanted = world.system.brightness;
    let is_showing = world.hardware.pins.lines[Line::Pwm].on;
    let rename = |level: u8| 1 + u8::from(is_showing && level != wanted);

    world.shown = rename(world.shown);
    world.machine.known.dimmed_to = rename(world.machine.known.dimmed_to);
    world.system.brightness = wanted.min(1);
    world.machine.wanted.brightness = world.machine.wanted.brightness.min(1);
}

fn round_ages(board: &Board, world: &mut World, now: Moment) {
    let round = |edge: Moment, reach_ms: u16| match edge.plus_ms(reach_ms) <= now {
        true => Moment::LONG_AGO,
        false => JUST_NOW,
    };
    let round_belief =
        |edge: Moment, truth: Option<Moment>, reach_ms: u16| match round(edge, reach_ms) {
            JUST_NOW if truth.is_some_and(|truth| edge < truth) => JUST_NOW.minus_ms(1),
            rounded => rounded,
        };

    let limits = &board.limits;
    let to_light = LATE_VIDEO_MS + limits.video_to_light;
    let to_vdd_off = limits.light_off_to_video_off + limits.video_off_to_vdd_off_max;
    let reach = |line: Line, is_on: bool| match (line, &limits.leds, is_on) {
        (Line::Supply | Line::Switch, _, true) => limits.vdd_to_video,
        (Line::Supply | Line::Switch, _, false) => limits.off_time,
        (Line::Dcr | Line::SelfTest | Line::EdidSupply, ..) | (_, None, true) => 0,
        (_, None, false) => limits.light_off_to_video_off,
        (_, Some(leds), true) => leds.vled_to_pwm.max(leds.pwm_to_led_en),
        (_, Some(leds), false) => {
            let steps = leds.led_en_off_to_pwm_off.max(leds.pwm_off_to_vled_off);
            steps.max(limits.light_off_to_video_off)
        }
    };

    let (known, pins) = (&mut world.machine.known, &mut world.hardware.pins);
    for line in board.wired(Line::ALL) {
        let (signal, record) = (&mut pins.lines[line], known.lines[line].as_mut().unwrap());
        record.since = match record.level {
            // The pause before the next try is counted from here.
            Level::Unknown if record.failed_falls > 0 => JUST_NOW,
            Level::Unknown => round(record.since, limits.off_time),
            level => round_belief(
                record.since,
                Some(signal.since),
                reach(line, level != Level::Off),
            ),
        };
        signal.since = round(signal.since, reach(line, signal.on));
    }

    let fell = (!pins.vdd.on).then_some(pins.vdd.since);
    known.vdd_fell = round_belief(known.vdd_fell, fell, limits.off_time);
    known.hpd = known.hpd.map(|hpd| round(hpd, 0));
    pins.vdd.since = round(pins.vdd.since, reach(Line::Supply, pins.vdd.on));
    pins.light.since = round(
        pins.light.since,
        limits.light_off_to_video_off * u16::from(!pins.light.on),
    );

    let video = pins.video.on.then_some(pins.video.since);
    known.video = match known.video {
        Video::Awaited(until) if now < until => Video::Awaited(JUST_NOW.plus_ms(1)),
        Video::Awaited(_) => Video::Awaited(Moment::LONG_AGO),
        Video::Promised(since) => {
            let promised = video.map(|start| start.minus_ms(LATE_VIDEO_MS));
            Video::Promised(round_belief(since, promised, to_light))
        }
        Video::Running(since) => Video::Running(round_belief(since, video, limits.video_to_light)),
        Video::Ending(since) => Video::Ending(round(since, to_vdd_off)),
    };
    pins.video.since = match video {
        Some(start) if now < start => JUST_NOW.plus_ms(LATE_VIDEO_MS),
        Some(start) => round(start, limits.video_to_light),
        None => round(pins.video.since, limits.video_off_to_vdd_off_max),
    };
    world.timer = world.timer.map(|_| JUST_NOW);
}
