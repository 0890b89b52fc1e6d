// SPDX-License-Identifier: GPL-2.0

//! A faulty backlight, PWM or DDC bus never costs the display.

use super::scenarios;
use boot_tests::{
    datasheet::*,
    parts::{is_high, tegra, BacklightChip, PanelDriver::Auo, PwmBoard, PwmChip, Wiring},
    Backlight, Guest, Pin,
};

#[test]
fn a_write_that_lp855x_refuses_at_the_probe_only_logs_a_message() {
    let mut guest = scenarios::lp855x_refuses_a_write_around_the_probe(Auo);
    guest.expect_message(&["backlight", "cannot switch"]);
}

/// Unblanks. From just before the backlight is due, the chip refuses `refusals` transfers.
fn unblank_with_refusals(refusals: u32) -> Guest {
    let mut guest = BacklightChip::Lp8556.on(Auo.board(&B101EW05)).start();
    guest.modeset().blank().settle();
    let refuse = format!("echo {refusals} >/sys/kernel/debug/rig-hardware/refuse");
    guest.sh(&format!("(usleep 100000; {refuse}) >/dev/null 2>&1 &"));
    guest.unblank().settle();
    guest
}

#[test]
fn a_write_that_lp855x_refuses_at_an_unblank_is_retried() {
    let mut guest = unblank_with_refusals(1);
    guest.capture().assert_lit();
    guest.expect_message(&["backlight", "cannot switch on"]);
}

#[test]
fn a_brightness_write_revives_an_lp855x_that_refused_every_retry() {
    let mut guest = unblank_with_refusals(u32::MAX);
    guest.sleep(60_000).rig("hardware/refuse", 0).settle();
    assert!(!is_high(&mut guest, Pin::Backlight));

    guest.write("/sys/class/backlight/lcd-backlight/brightness", 100);
    guest.capture().assert_lit();
    let capture = guest.blank().settle().capture();
    capture.assert_off();
    let last_fall = |pin| *capture.times(pin, false).last().unwrap();
    let wait = last_fall(Pin::Video) - last_fall(Pin::Backlight);
    assert!(wait >= B101EW05.backlight_off_to_video_off, "{wait}");
    guest.expect_message(&["backlight", "cannot switch on"]);
}

#[test]
fn a_chromeos_ec_that_refuses_the_period_runs_at_its_own() {
    let wiring = Wiring::Pwms(Backlight::BUILT_IN);
    scenarios::pwm_from_cold(PwmBoard::new(&B140HTT01, PwmChip::CrosEc, wiring));
}

#[test]
fn a_ddc_bus_whose_multiplexer_has_no_driver_is_done_without() {
    scenarios::lights_without_the_ddc_mux(Auo).expect_message(&["EDID", "doing without"]);
}

#[test]
fn a_ddc_bus_that_appears_late_is_found() {
    let board = tegra::board(tegra::ACER_A500);
    let mut guest = board.boot();
    let mux = "/sys/bus/platform/devices/i2cmux/driver_override";
    guest.write(mux, "none").sh("modprobe panel_auo");
    guest.load_drivers().open().modeset();
    assert!(guest.settle().connector().edid.is_empty());
    guest.expect_message(&["EDID", "doing without"]);

    guest.write(mux, "\n");
    guest.write("/sys/bus/platform/drivers_probe", "i2cmux");
    assert_eq!(Some(guest.settle().connector().edid), board.edid);
}
