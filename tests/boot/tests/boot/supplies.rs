// SPDX-License-Identifier: GPL-2.0

//! Supplies of every kind and voltage.

use crate::{assert_within, checked_board};
use boot_tests::{datasheet::*, Backlight, Board, Guest, Pin};

pub(crate) fn at(board: Board, regulator: &str, millivolts: u32) -> Board {
    board.dts(&format!(
        "&{regulator} {{
            regulator-min-microvolt = <{millivolts}000>;
            regulator-max-microvolt = <{millivolts}000>;
        }};"
    ))
}

fn is_refused(board: Board, words: &[&str]) {
    let mut guest = board.boot();
    assert!(guest.load_drivers().settle().is_bound());
    guest.expect_message(words);
    assert_eq!(guest.capture().edges(), []);
}

#[test]
fn vdd_above_the_absolute_maximum_is_never_switched_on() {
    is_refused(
        at(checked_board(&B101EW05), "vdd", 5000),
        &["power-supply", "5 V", "4 V"],
    );
    is_refused(
        at(checked_board(&M240HVN02), "vdd", 6001),
        &["power-supply", "6.001 V", "6 V"],
    );
}

#[test]
fn vled_above_its_range_is_never_switched_on() {
    let board = checked_board(&B140XW02).backlight(Backlight::BUILT_IN);
    is_refused(at(board, "vled", 24_000), &["vled-supply", "24 V", "21 V"]);
}

#[test]
fn a_voltage_out_of_range_but_safe_warns_and_lights() {
    let own = || checked_board(&B140HTT01).backlight(Backlight::BUILT_IN);
    for (board, words) in [
        (
            at(own(), "vdd", 4000),
            "power-supply: 4 V is outside 3..3.6 V",
        ),
        (
            at(own(), "vled", 5000),
            "vled-supply: 5 V is outside 7..21 V",
        ),
        (
            at(checked_board(&M240HVN02), "vdd", 3300),
            "power-supply: 3.3 V is outside 4.5..5.5 V",
        ),
    ] {
        let mut guest = board.start();
        guest.modeset().capture().assert_lit();
        guest.expect_message(&[words]);
    }
}

/// Makes `regulator` one that starts at `first` millivolts and can be set to `second`.
fn adjustable(board: Board, regulator: &str, pin: Pin, first: u32, second: u32) -> Board {
    let (min, max) = (first.min(second), first.max(second));
    board.dts(&format!(
        r#"&{regulator} {{
            compatible = "regulator-gpio";
            /delete-property/ gpio;
            enable-gpios = GPIO({pin:?});
            gpios = GPIO(Spare);
            gpios-states = <0>;
            states = <{first}000 0>, <{second}000 1>;
            regulator-min-microvolt = <{min}000>;
            regulator-max-microvolt = <{max}000>;
        }};"#
    ))
}

#[test]
fn an_adjustable_supply_is_set_into_range_before_it_is_switched_on() {
    let own = || checked_board(&B101EW05).backlight(Backlight::BUILT_IN);
    for (board, pin) in [
        (adjustable(own(), "vdd", Pin::Vdd, 5000, 3300), Pin::Vdd),
        (adjustable(own(), "vdd", Pin::Vdd, 1800, 3300), Pin::Vdd),
        (
            adjustable(own(), "vled", Pin::Vled, 24_000, 12_000),
            Pin::Vled,
        ),
    ] {
        let capture = board.start().modeset().capture();
        assert_eq!(
            capture.order(&[Pin::Spare, pin]),
            format!("+Spare +{pin:?}")
        );
    }
}

#[test]
fn an_adjustable_supply_that_cannot_reach_the_range_is_made_safe() {
    let mut guest = adjustable(checked_board(&B101EW05), "vdd", Pin::Vdd, 5000, 2800).start();
    assert_eq!(
        guest.modeset().capture().order(&[Pin::Spare, Pin::Vdd]),
        "+Spare +Vdd"
    );
    guest.expect_message(&["power-supply: 2.8 V is outside"]);
}

/// Checks that the backlight still follows video, and that the use count of VDD stays balanced.
fn cycles_without_switching_vdd(guest: &mut Guest) {
    let users = guest.sleep(35_000).regulator_users("vdd");
    let capture = guest.cycle_twice().unblank().blank().unbind().capture();
    assert_eq!(guest.regulator_users("vdd"), users);

    let (videos, lights) = (
        capture.times(Pin::Video, true),
        capture.times(Pin::Backlight, true),
    );
    assert_eq!(lights.len(), 3);
    for (video, light) in videos.iter().zip(lights) {
        assert_within(light - video, 200.0, f64::INFINITY);
    }
    assert!(capture.times(Pin::Vdd, false).is_empty());
}

#[test]
fn an_always_on_supply_works() {
    let board = checked_board(&B101EW05).dts("&vdd { regulator-always-on; };");
    cycles_without_switching_vdd(&mut board.start());
}

#[test]
fn a_node_that_would_get_a_dummy_supply_works() {
    let board = checked_board(&B101EW05).panel_has("/delete-property/ power-supply;");
    cycles_without_switching_vdd(&mut board.start());
}

#[test]
fn a_supply_without_a_switch_or_a_voltage_works() {
    let mut board = checked_board(&B101EW05).panel_has("power-supply = <&nothing>;");
    board = board.dts(
        r#"/ { nothing: nothing { compatible = "regulator-fixed"; regulator-name = "none"; }; };"#,
    );
    cycles_without_switching_vdd(&mut board.start());
}

/// A second consumer of VDD, which holds it for as long as its backlight is on.
pub(crate) const NEIGHBOUR: &str = r#"/ { neighbour {
    compatible = "pwm-backlight";
    pwms = <&pwm 1 1000000 0>;
    power-supply = <&vdd>;
    brightness-levels = <0 1>;
    default-brightness-level = <0>;
}; };"#;

#[test]
fn a_shared_supply_works_and_its_off_time_is_kept() {
    let neighbour = "/sys/class/backlight/neighbour/brightness";
    let mut guest = checked_board(&B101EW05).dts(NEIGHBOUR).start();
    guest.modeset().write(neighbour, 1).blank().settle();
    assert_eq!(guest.regulator_users("vdd"), 1);

    // The rail drops only now, with no word to the panel's driver.
    let capture = guest.write(neighbour, 0).unblank().capture();
    capture.assert_lit();
    let off_time = capture.times(Pin::Vdd, true)[1] - capture.times(Pin::Vdd, false)[0];
    assert_within(off_time, B101EW05.off_time, f64::INFINITY);
}
