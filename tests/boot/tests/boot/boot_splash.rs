// SPDX-License-Identifier: GPL-2.0

//! Taking over a panel from the bootloader.

use crate::{assert_within, checked_board, edid::eeprom_powered_by};
use boot_tests::{datasheet::*, for_panels, Backlight, Board, Capture, Guest, Pin};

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

pub(crate) fn load_all_but_the_display(guest: &mut Guest) -> &mut Guest {
    guest.sh("modprobe -a panel_rig fixed pwm_bl panel_auo lvds-codec")
}

fn stays_lit_until_the_first_blank(board: Board, pins: &[Pin]) {
    let mut guest = left_on(board, pins).boot();
    // The display's driver comes after the regulator core's sweep for unused rails.
    load_all_but_the_display(&mut guest).sleep(60_000);
    guest.load_drivers().open().sleep(20_000).modeset().settle();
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

fn splash() -> Board {
    let board = Board {
        pins: boot_tests::Pins::Rig,
        ..Board::new(&B101EW05)
    };
    left_on(board, &[Pin::Backlight])
}

fn lit_pins(guest: &mut Guest) -> u32 {
    guest.rig_value("pins/levels") & gpio_mask(&[Pin::Backlight])
}

#[test]
fn ends_when_a_display_driver_leaves_it_unused() {
    let mut board = splash();
    board.command_line = "video=LVDS-1:d";
    let mut guest = board.boot();
    let capture = guest.load_drivers().mark("bound").sleep(60_000).capture();
    assert_eq!(lit_pins(&mut guest), 0);
    assert_eq!(guest.status()["state"], "off");

    let dark_at = first_dip(&capture, &[Pin::Backlight]).unwrap();
    assert_within(dark_at - capture.marks("bound")[0], 29_000.0, 35_000.0);
    assert_within(first_dip(&capture, &[]).unwrap() - dark_at, 200.0, 250.0);
}

#[test]
fn its_end_leaves_a_backlight_that_another_panel_uses() {
    let other = r#"/ { other { backlight = <&backlight>; }; };"#;
    let mut guest = splash().dts(other).start();
    assert_eq!(lit_pins(guest.sleep(60_000)), Pin::Backlight.mask());
}

#[test]
fn one_that_the_user_has_blanked_wakes_dark_and_can_be_unblanked() {
    let bl_power = "/sys/class/backlight/backlight/bl_power";
    let mut guest = splash().boot();
    load_all_but_the_display(&mut guest).write(bl_power, 4);
    assert_eq!(lit_pins(guest.suspend(1).settle()), Pin::Vdd.mask());

    let both = gpio_mask(&[Pin::Backlight]);
    assert_eq!(lit_pins(guest.write(bl_power, 0)), both);
    assert_eq!(lit_pins(guest.suspend(1).settle()), both);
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
