// SPDX-License-Identifier: GPL-2.0

//! Each step of the sequence, failing in turn.

use crate::{assert_within, checked_board, edid::eeprom_powered_by};
use boot_tests::{datasheet::*, Backlight, Board, Guest, Hpd, Kernel, Pin, Step};

/// The rig's values for `fail_pwm`.
const PWM_WONT_START: u32 = 1;
const PWM_WONT_STOP: u32 = 2;

fn every_pin() -> Board {
    let pins = "enable-gpios = GPIO(Switch); dcr-gpios = GPIO(Dcr);";
    checked_board(&B101EW05)
        .backlight(Backlight::BUILT_IN)
        .panel_has(pins)
}

/// Returns the mask of the rig's lines that are high. The trace shows failed writes too.
fn levels(guest: &mut Guest) -> u32 {
    guest.rig_value("pins/levels")
}

fn is_pwm_active(guest: &mut Guest) -> bool {
    let state = guest.read("/sys/kernel/debug/rig-pins/pwm");
    let fields: Vec<&str> = state.split(' ').collect();
    fields[0] == "1" && fields[2] != "0"
}

fn mask(pins: &[Pin]) -> u32 {
    pins.iter().map(|pin| pin.mask()).sum()
}

const RAILS: &[Pin] = &[Pin::Vdd, Pin::Switch];
const LED_PINS: &[Pin] = &[Pin::Vled, Pin::LedEnable];

#[track_caller]
fn assert_all_off(guest: &mut Guest) {
    assert_eq!(
        levels(guest) & (mask(RAILS) | mask(LED_PINS) | Pin::Dcr.mask()),
        0
    );
    assert!(!is_pwm_active(guest));
    assert_eq!(
        guest.regulator_users("vdd") + guest.regulator_users("vled"),
        0
    );
}

#[track_caller]
fn assert_next_modeset_works(guest: &mut Guest) {
    let lit = mask(RAILS) | mask(LED_PINS);
    assert_eq!(levels(guest.unblank()) & lit, lit);
    assert!(is_pwm_active(guest));
    assert_all_off(guest.blank().settle());
}

fn without_vdd(pin: Pin, property: &str) {
    let mut guest = every_pin().start();
    // The DRM core logs this at the blank that follows a failed prepare.
    guest
        .tolerate("Skipping")
        .rig("pins/fail_high", pin.mask())
        .modeset();
    assert_all_off(&mut guest);
    assert_eq!(
        guest
            .capture()
            .order(&[Pin::Vled, Pin::Pwm, Pin::LedEnable]),
        ""
    );
    guest.expect_message(&[property, "cannot switch on", crate::EIO]);

    assert_next_modeset_works(guest.blank().rig("pins/fail_high", 0));
}

#[test]
fn the_supply_will_not_come_on() {
    without_vdd(Pin::Vdd, "power-supply");
}

#[test]
fn the_switch_will_not_come_on() {
    without_vdd(Pin::Switch, "enable-gpios");
}

fn without_backlight(control: &str, fault: u32, property: &str) {
    let mut guest = every_pin().start();
    guest.rig(control, fault).modeset();

    // VDD stays for as long as video drives the panel's inputs.
    assert_eq!(
        levels(&mut guest) & (mask(RAILS) | mask(LED_PINS)),
        mask(RAILS)
    );
    assert!(!is_pwm_active(&mut guest));
    assert_all_off(guest.blank().settle());
    guest.expect_message(&[property, "cannot switch on", crate::EIO]);

    assert_next_modeset_works(guest.rig(control, 0));
}

#[test]
fn vled_will_not_come_on() {
    without_backlight("pins/fail_high", Pin::Vled.mask(), "vled-supply");
}

#[test]
fn the_pwm_will_not_start() {
    without_backlight("pins/fail_pwm", PWM_WONT_START, "pwms");
}

#[test]
fn led_enable_will_not_come_on() {
    without_backlight("pins/fail_high", Pin::LedEnable.mask(), "led-enable-gpios");
}

/// The fault lasts a second, and the driver must finish the job without another modeset.
fn stuck_on(control: &str, fault: u32, property: &str) {
    let mut guest = every_pin().start();
    guest
        .tolerate(": failed to disable")
        .write("/sys/bus/platform/devices/panel/dcr", 1);
    guest
        .modeset()
        .rig(control, fault)
        .blank()
        .sleep(1000)
        .rig(control, 0)
        .sleep(5000);
    assert_all_off(&mut guest);
    guest.expect_message(&[property, "cannot switch off", crate::EIO]);
    assert_next_modeset_works(&mut guest);
}

#[test]
fn the_supply_will_not_go_off() {
    stuck_on("pins/fail_low", Pin::Vdd.mask(), "power-supply");
}

#[test]
fn the_switch_will_not_go_off() {
    stuck_on("pins/fail_low", Pin::Switch.mask(), ": enable-gpios");
}

#[test]
fn vled_will_not_go_off() {
    stuck_on("pins/fail_low", Pin::Vled.mask(), "vled-supply");
}

#[test]
fn the_pwm_will_not_stop() {
    stuck_on("pins/fail_pwm", PWM_WONT_STOP, "pwms");
}

#[test]
fn led_enable_will_not_go_off() {
    stuck_on("pins/fail_low", Pin::LedEnable.mask(), "led-enable-gpios");
}

#[test]
fn dcr_will_not_go_off() {
    stuck_on("pins/fail_low", Pin::Dcr.mask(), "dcr-gpios");
}

#[test]
fn dcr_that_will_not_come_on_does_not_stop_the_picture() {
    let mut guest = every_pin().start();
    guest
        .write("/sys/bus/platform/devices/panel/dcr", 1)
        .rig("pins/fail_high", Pin::Dcr.mask());
    guest.modeset().capture().assert_lit();
    guest.expect_message(&["dcr-gpios", "cannot switch on"]);
}

#[test]
fn a_backlight_that_will_not_go_off_keeps_its_panel_powered() {
    let mut guest = checked_board(&B101EW05)
        .backlight(Backlight::PWM_ONLY)
        .start();
    guest
        .modeset()
        .rig("pins/fail_pwm", PWM_WONT_STOP)
        .blank()
        .sleep(10_000);
    assert!(is_pwm_active(&mut guest));
    assert_ne!(levels(&mut guest) & Pin::Vdd.mask(), 0);
    guest.expect_message(&["pwms", "cannot switch off"]);

    guest
        .rig("pins/fail_pwm", 0)
        .unblank()
        .blank()
        .settle()
        .capture()
        .assert_off();
}

#[test]
fn a_failed_brightness_change_is_returned_to_the_writer() {
    let mut guest = every_pin().start();
    guest
        .modeset()
        .rig("pins/fail_pwm", PWM_WONT_START)
        .brightness(10);
    assert!(guest.try_run().unwrap_err().contains("os error 5"));
    guest.expect_message(&["pwms", "cannot switch on"]);

    let capture = guest.rig("pins/fail_pwm", 0).brightness(11).capture();
    capture.assert_lit();
    capture.assert_legal();
}

#[test]
fn hpd_cannot_be_read() {
    let mut guest = Board::rig(&B140HTT01, Kernel::Debug)
        .platform(Hpd::Gpio)
        .start();
    guest
        .tolerate("Skipping")
        .rig("pins/fail_get", Pin::HpdInput.mask());
    guest.modeset().capture().assert_off();
    guest.expect_message(&["HPD", crate::EIO]);
    guest
        .blank()
        .rig("pins/fail_get", 0)
        .unblank()
        .capture()
        .assert_lit();
}

#[test]
fn aux_fails_and_then_recovers() {
    let mut guest = checked_board(&B140HTT01)
        .dts("&source { test,fail = <1>; };")
        .start();
    guest.modeset().capture().assert_lit();
    guest.expect_message(&["EDID", "cannot be read"]);
    assert_eq!(guest.rig("source/fail", 0).connector().edid.len(), 128);
}

#[test]
fn ddc_hangs_and_then_recovers() {
    let mut guest = eeprom_powered_by(Pin::Vdd).start();
    guest.step(Step::Probe).rig("ddc/fail", 2);
    let capture = guest.modeset().blank().settle().capture();
    capture.assert_proves(&["video-to-light", "video-off-to-vdd-off"]);
    // The bus takes a second to time out, which includes the delay before the backlight.
    let waited = capture.last_delay(Pin::Vdd, Pin::Backlight);
    assert_within(waited, 1000.0, 1050.0);
    guest.expect_message(&["EDID", crate::ETIMEDOUT]);

    assert_eq!(
        guest.rig("ddc/fail", 0).unblank().connector().edid.len(),
        128
    );
}

#[test]
fn the_ddc_bus_can_be_unbound_under_the_panel() {
    let mut guest = eeprom_powered_by(Pin::Vdd).start();
    guest.write("/sys/bus/platform/devices/ddc/driver/unbind", "ddc");
    guest.modeset().step(Step::Probe).capture().assert_lit();
    guest.expect_message(&["EDID", crate::ENODEV]);
}
