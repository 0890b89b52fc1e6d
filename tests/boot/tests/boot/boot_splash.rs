// SPDX-License-Identifier: GPL-2.0

//! Taking over a panel from the bootloader.

use crate::{assert_within, checked_board, edid::eeprom_powered_by};
use boot_tests::{datasheet::*, for_panels, Backlight, Board, Capture, Pin};

/// The rig's mask for VDD and `pins`. Its PWM is not one of its GPIOs.
fn gpio_mask(pins: &[Pin]) -> u32 {
    let gpios = pins.iter().filter(|pin| **pin != Pin::Pwm);
    gpios.fold(Pin::Vdd.mask(), |mask, pin| mask | pin.mask())
}

/// `board` as a bootloader leaves it: VDD and `pins` high, and the PWM at 25 % if any is.
pub(crate) fn left_on(board: Board, pins: &[Pin]) -> Board {
    let high = gpio_mask(pins);
    let board = board.dts(&format!("&pins {{ test,initial-high = <{high}>; }};"));
    let mut board = board.dts("&vdd { regulator-boot-on; };");
    if pins.contains(&Pin::Vled) {
        board = board.dts("&vled { regulator-boot-on; };");
    }
    if pins.contains(&Pin::Backlight) || pins.contains(&Pin::LedEnable) {
        board = board.dts("&pins { test,initial-pwm = <1000000 250000 0>; };");
    }
    board
}

/// Returns the first moment that anything of the panel's was written low.
fn first_dip(capture: &Capture, pins: &[Pin]) -> Option<f64> {
    let mut writes = capture.writes().into_iter();
    let is_watched = |pin| pin == Pin::Vdd || pins.contains(&pin);
    writes
        .find(|write| !write.on && is_watched(write.pin))
        .map(|write| write.at)
}

fn stays_lit_until_the_first_blank(board: Board, pins: &[Pin]) {
    let mut guest = left_on(board, pins).start();
    // Past the regulator core's sweep for unused rails.
    guest.sleep(40_000).modeset().settle();
    assert_eq!(first_dip(&guest.capture(), pins), None);

    let capture = guest.blank().settle().capture();
    assert_eq!(guest.rig_value("pins/levels") & gpio_mask(pins), 0);
    assert_eq!(capture.last_duty(), 0.0);
    assert_eq!(guest.regulator_users("vdd"), 0);
    guest.unblank().capture().assert_lit();
}

for_panels!(with_an_external_backlight: one_per_connector);
fn with_an_external_backlight(panel: &'static Panel) {
    stays_lit_until_the_first_blank(checked_board(panel), &[Pin::Backlight]);
}

for_panels!(with_the_built_in_led_driver: led_driver);
fn with_the_built_in_led_driver(panel: &'static Panel) {
    let board = checked_board(panel)
        .backlight(Backlight::BUILT_IN)
        .panel_has("enable-gpios = GPIO(Switch);");
    stays_lit_until_the_first_blank(board, &[Pin::Switch, Pin::Vled, Pin::Pwm, Pin::LedEnable]);
}

#[test]
fn the_bootloaders_brightness_is_kept() {
    let board = left_on(
        checked_board(&B101EW05).backlight(Backlight::BUILT_IN),
        &[Pin::Vled, Pin::LedEnable],
    );
    let mut guest = board.start();
    let capture = guest.modeset().blank().unblank().capture();
    assert_within(capture.last_duty(), 0.25, 0.255);
    assert_eq!(guest.read(&guest.backlight_file("brightness")), "107");
}

#[test]
fn a_rail_that_is_on_with_a_silent_ddc_lights_the_fixed_mode() {
    let mut guest = left_on(eeprom_powered_by(Pin::Spare), &[]).start();
    let capture = guest.modeset().capture();
    capture.assert_lit();
    assert_eq!(first_dip(&capture, &[]), None);
    assert_eq!(guest.connector().modes[0].clock_khz, 71_200);
    guest.expect_message(&["EDID", "cannot be read"]);
}

#[test]
fn a_dark_panel_that_no_display_claims_is_powered_down() {
    let mut guest = left_on(checked_board(&B101EW05), &[]).start();
    let capture = guest.mark("probed").sleep(35_000).capture();
    assert_within(
        first_dip(&capture, &[]).unwrap() - capture.marks("probed")[0],
        29_000.0,
        30_000.0,
    );
}

#[test]
fn inputs_left_high_on_an_unpowered_panel_go_low_at_probe() {
    let high = Pin::LedEnable.mask() | Pin::Dcr.mask();
    let board = checked_board(&B101EW05)
        .backlight(Backlight::BUILT_IN)
        .panel_has("dcr-gpios = GPIO(Dcr);")
        .dts(&format!(
            "&pins {{ test,initial-high = <{high}>; test,initial-pwm = <1000000 9 0>; }};"
        ));
    let mut guest = board.start();
    assert_eq!(guest.rig_value("pins/levels"), 0);
    assert!(guest
        .read("/sys/kernel/debug/rig-pins/pwm")
        .starts_with("0 "));
}
