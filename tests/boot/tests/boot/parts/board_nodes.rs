// SPDX-License-Identifier: GPL-2.0

//! Nodes as real boards have them.

use super::scenarios;
use boot_tests::{
    datasheet::*,
    parts::{BacklightChip, PanelDriver::Auo, PwmBoard, PwmChip, Wiring},
};

#[test]
fn pwm_backlight_on_the_imx27_pwm_works() {
    let wiring = Wiring::PwmBacklight(Auo);
    scenarios::pwm_from_cold(PwmBoard::new(&B101EW05, PwmChip::Imx27, wiring));
}

#[test]
fn led_backlight_works() {
    scenarios::backlight_from_cold(BacklightChip::Led, Auo);
}

#[test]
fn a_splash_on_led_backlight_keeps_vdd_until_a_late_display_comes() {
    scenarios::led_splash_outlasts_a_late_display(Auo);
}

#[test]
fn each_property_of_a_vendors_binding_gets_one_warning() {
    let mut guest = Auo
        .board(&B101EW05)
        .panel_has(
            "bus-format = <0x1009>;
            prepare-delay-ms = <20>;
            enable-delay-ms = <20>;
            display-timings { timing0 { clock-frequency = <71000000>; }; };",
        )
        .start();
    guest.modeset().capture().assert_lit();
    guest.expect_message(&["display-timings", "panel-timing"]);
    guest.expect_message(&["bus-format", "data-mapping"]);
    guest.expect_message(&["prepare-delay-ms"]);
    guest.expect_message(&["enable-delay-ms"]);
}

/// The board switches 12 V, and a regulator on the panel's adapter board makes VDD from that.
#[test]
fn an_adapter_boards_feed_is_refused_until_its_regulator_is_described() {
    let feed = "&vdd {
        regulator-min-microvolt = <12000000>;
        regulator-max-microvolt = <12000000>;
    };";
    let mut guest = Auo.board(&B101EW05).dts(feed).boot();
    assert_eq!(guest.load_drivers().capture().edges(), []);
    guest.expect_message(&["power-supply", "12 V"]);

    let adapter = r#"/ { adapter: regulator-adapter {
        compatible = "regulator-fixed";
        regulator-name = "adapter";
        regulator-min-microvolt = <3300000>;
        regulator-max-microvolt = <3300000>;
        vin-supply = <&vdd>;
    }; };"#;
    let board = Auo.board(&B101EW05).dts(feed).dts(adapter);
    let mut guest = board.panel_has("power-supply = <&adapter>;").start();
    let capture = guest.cycle_twice().capture();
    capture.assert_proves(&["vdd-to-video", "video-off-to-vdd-off", "vdd-off-time"]);
}
