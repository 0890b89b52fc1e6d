// SPDX-License-Identifier: GPL-2.0

//! Each wait counts from the latest moment at which its edge can have been.

use super::scenarios::{self, assert_video_waits_for_vdd, on_pmic};
use crate::{assert_within, supplies::NEIGHBOUR};
use boot_tests::{
    datasheet::*,
    parts::{tegra, PanelDriver::Auo},
    Pin,
};

/// Returns the time from the regulator's enable pin to video.
fn vdd_to_video(panel: &'static Panel, ramp_ms: u32) -> f64 {
    let ramp = format!("&vdd {{ regulator-enable-ramp-delay = <{ramp_ms}000>; }};");
    let capture = Auo.board(panel).dts(&ramp).start().modeset().capture();
    capture.assert_lit();
    capture.times(Pin::Video, true)[0] - capture.times(Pin::Vdd, true)[0]
}

#[test]
fn the_wait_for_video_starts_when_a_long_ramp_ends() {
    // The regulator core may oversleep by two ticks.
    assert_within(vdd_to_video(&B140HTT01, 100) - 100.0, 200.0, 225.0);
    assert_within(vdd_to_video(&B140XW02, 50) - 50.0, 30.0, 55.0);
}

#[test]
fn a_short_ramp_overlaps_the_rise_time() {
    let least = B140XW02.vdd_to_video.0;
    // The regulator core may oversleep by a quarter.
    assert_within(vdd_to_video(&B140XW02, 4), least, least + 1.5);
}

#[test]
fn the_acer_a500s_slow_regulator_is_not_blamed_on_the_display() {
    scenarios::tegra_board_works_unchanged(tegra::ACER_A500, Auo);
}

#[test]
fn a_rail_that_lp855x_has_just_raised_gets_its_full_wait() {
    scenarios::rail_raised_by_lp855x_gets_its_full_wait(Auo);
}

#[test]
fn a_rail_that_the_pmic_drops_in_sleep_gets_its_full_wait() {
    scenarios::rail_dropped_in_sleep_gets_its_full_wait(Auo);
}

#[test]
fn the_off_time_restarts_when_another_consumer_pulses_the_rail() {
    let neighbour = "/sys/class/backlight/neighbour/brightness";
    let pulse = format!("usleep 300000; echo 1 >{neighbour}; usleep 50000; echo 0 >{neighbour}");
    let mut guest = Auo.board(&B101EW05).dts(NEIGHBOUR).start();
    guest.modeset().blank().sleep(60);
    guest.sh(&format!("({pulse}) >/dev/null 2>&1 &"));
    let capture = guest.mark("unblank").unblank().capture();

    capture.assert_lit();
    assert_eq!(capture.order(&[Pin::Vdd]), "+Vdd -Vdd +Vdd -Vdd +Vdd");
    let (rises, falls) = (
        capture.times(Pin::Vdd, true),
        capture.times(Pin::Vdd, false),
    );
    assert!(capture.marks("unblank")[0] < rises[1]);
    assert_within(rises[2] - falls[1], B101EW05.off_time, f64::INFINITY);
}

#[test]
fn a_rail_that_cannot_be_read_is_not_taken_as_off() {
    scenarios::unreadable_rail_keeps_the_splash(Auo);
}

#[test]
fn a_rail_that_cannot_be_read_is_not_taken_as_on() {
    let mut guest = on_pmic(Auo.board(&B140HTT01), "test,write-only;").start();
    let capture = guest.settle().cycle_twice().capture();
    capture.assert_proves(&["vdd-to-video", "video-to-light", "vdd-off-time"]);
    assert_video_waits_for_vdd(&capture, B140HTT01.vdd_to_video.0);
}
