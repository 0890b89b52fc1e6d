// SPDX-License-Identifier: GPL-2.0

//! Device tree nodes that are wrong.

use crate::{checked_board, overrides::with_timing};
use boot_tests::{datasheet::*, Backlight, Board, Kernel, Pin};

/// Adds one more panel for each case, so that a single boot tries them all.
///
/// Asserts that each logs exactly one message that names its node and `property`, and is bound.
fn each_logs_one_message(cases: &[(&Panel, &str, &str)], works: bool) {
    let mut board = Board::rig(&B101EW05, Kernel::Debug).backlight(Backlight::External);
    // Otherwise the driver core would parse the references too, and log its own errors.
    board.command_line = "fw_devlink=off";
    for (index, (panel, _, source)) in cases.iter().enumerate() {
        let id = panel.id;
        board = board.dts(&format!(
            r#"/ {{ case{index} {{ compatible = "auo,{id}"; {source} }}; }};"#
        ));
    }

    let mut guest = board.boot();
    // The kernel's own lookups report a malformed reference too.
    guest.tolerate("OF: /case").tolerate("of_pwm_get()");
    guest
        .sh("modprobe -a panel_rig fixed pwm_bl panel_auo")
        .settle();
    for (index, (_, property, _)) in cases.iter().enumerate() {
        guest.expect_message(&[&format!("/case{index}: {property}: ")]);
        let driver = format!("test -e /sys/bus/platform/devices/case{index}/driver");
        let status = format!("test -e /sys/kernel/debug/panel_auo-case{index}");
        let has_panel = guest.sh(&driver).sh(&status).try_run();
        assert_eq!(has_panel.is_ok(), works, "case {index}");
        guest.sh(&driver);
    }
    assert_eq!(guest.capture().edges(), []);
}

#[test]
fn a_reference_to_nothing_is_ignored() {
    let mut cases = Vec::new();
    for (panel, property) in [
        (&B101EW05, "power-supply"),
        (&B101EW05, "edid-supply"),
        (&B101EW05, "vled-supply"),
        (&B101EW05, "backlight"),
        (&B101EW05, "pwms"),
        (&B101EW05, "led-enable-gpios"),
        (&B101EW05, "dcr-gpios"),
        (&B140HTT01, "hpd-gpios"),
        (&B140HTT01, "self-test-gpios"),
    ] {
        let values = ["", " = [00 01]", " = <0>", " = <0xffffffff>", " = \"text\""];
        cases.extend(values.map(|value| (panel, property, format!("{property}{value};"))));
    }
    let cases: Vec<_> = cases
        .iter()
        .map(|(panel, name, source)| (*panel, *name, source.as_str()))
        .collect();
    each_logs_one_message(&cases, true);
}

#[test]
fn a_vdd_switch_that_cannot_be_had_keeps_the_panel_off() {
    each_logs_one_message(
        &[
            (&B101EW05, "enable-gpios", "enable-gpios = <0xffffffff>;"),
            (&B101EW05, "enable-gpios", "enable-gpios = <&pins 20>;"),
        ],
        false,
    );
}

/// An overlay adds the third cell of `pwms` to serve kernels whose controller has two or three.
#[test]
fn a_spare_cell_is_accepted_as_the_kernel_accepts_it() {
    let board = Board::new(&B101EW05)
        .backlight(Backlight::BUILT_IN)
        .dts("&pwm { #pwm-cells = <2>; };")
        .panel_has("power-supply = <&vdd 0>; led-enable-gpios = GPIO(LedEnable), <0>;");
    let capture = board.start().modeset().capture();
    capture.assert_lit();
    capture.assert_legal();
}

#[test]
fn contradictory_wiring_costs_only_a_warning() {
    each_logs_one_message(
        &[
            (&B141EW05, "pwms", "pwms = <&pwm 1 1000000 0>;"),
            (&M240HVN02, "pwms", "pwms = <&pwm 1 1000000 0>;"),
            (
                &B101EW05,
                "pwms",
                "pwms = <&pwm 1 1000000 0>; backlight = <&backlight>;",
            ),
            (&B101EW05, "pwms", "pwms = <&pwm 0xffffffff 1000000 0>;"),
        ],
        true,
    );
}

#[test]
fn led_pins_beside_an_external_backlight_are_switched_in_order() {
    let board = Board::new(&B101EW05)
        .dts(&boot_tests::device_tree::regulator(
            "vled",
            12_000,
            Pin::Vled,
        ))
        .panel_has("vled-supply = <&vled>; led-enable-gpios = GPIO(LedEnable);");
    let mut guest = board.start();
    let capture = guest.modeset().blank().capture();
    assert_eq!(
        capture.order(&[Pin::Video, Pin::Vled, Pin::Backlight, Pin::LedEnable]),
        "+Video +Vled +Backlight +LedEnable -LedEnable -Backlight -Vled -Video"
    );
    guest.expect_message(&["vled-supply: needs pwms"]);
    guest.expect_message(&["led-enable-gpios: needs pwms"]);
}

#[test]
fn a_malformed_override_is_ignored() {
    let mut cases = vec![
        ("rotation", "rotation = <45>;".to_owned()),
        ("width-mm", "width-mm = <0>;".to_owned()),
        ("height-mm", "height-mm = <0>;".to_owned()),
        ("data-mirror", "data-mirror = <0>;".to_owned()),
        ("ddc-i2c-bus", "ddc-i2c-bus = <&i2c2>;".to_owned()),
        ("panel-timing", "panel-timing {};".to_owned()),
    ];
    for property in [
        "rotation",
        "width-mm",
        "height-mm",
        "data-mapping",
        "label",
        "ddc-i2c-bus",
    ] {
        for value in [
            "",
            " = [5a]",
            " = <0xffffffff>",
            " = <0xffffffff 0xffffffff>",
        ] {
            cases.push((property, format!("{property}{value};")));
        }
    }
    let cases: Vec<_> = cases
        .iter()
        .map(|(name, source)| (&B101EW05, *name, source.as_str()))
        .collect();
    each_logs_one_message(&cases, true);
}

#[test]
fn a_property_without_a_pin_is_ignored() {
    each_logs_one_message(
        &[
            (&B101EW05, "hpd-gpios", "hpd-gpios = <&pins 20 0>;"),
            (&B101EW05, "no-hpd", "no-hpd;"),
            (
                &B101EW05,
                "self-test-gpios",
                "self-test-gpios = <&pins 20 0>;",
            ),
            (&B101EW05, "reset-gpios", "reset-gpios = <&pins 20 0>;"),
            (&B141EW05, "dcr-gpios", "dcr-gpios = <&pins 20 0>;"),
            (&B141EW05, "vled-supply", "vled-supply = <&vdd>;"),
            (
                &M240HVN02,
                "led-enable-gpios",
                "led-enable-gpios = <&pins 20 0>;",
            ),
            (&M240HVN02, "ddc-i2c-bus", "ddc-i2c-bus = <&i2c1>;"),
            (&M240HVN02, "edid-supply", "edid-supply = <&vdd>;"),
            (&B140HTT01, "data-mapping", r#"data-mapping = "vesa-24";"#),
            (&B140HTT01, "data-mirror", "data-mirror;"),
            (&B140HTT01, "hpd-gpios", "no-hpd; hpd-gpios = <&pins 21 0>;"),
        ],
        true,
    );
}

#[test]
fn a_malformed_timing_leaves_the_built_in_mode() {
    for (change, words) in [
        (
            "/delete-property/ vsync-len;",
            "vsync-len must be one cell or three",
        ),
        (
            "hactive = <1280 1280>;",
            "hactive must be one cell or three",
        ),
        ("interlaced;", "interlaced is not supported"),
        ("clock-frequency = <0>;", "clock-frequency is 0 MHz"),
        (
            "hsync-len = <0xffffffff>;",
            "horizontal total is 4294967295",
        ),
    ] {
        let mut guest = with_timing(checked_board(&B101EW05), change).start();
        guest.expect_message(&["/panel: panel-timing", words]);
        assert_eq!(guest.connector().modes[0].clock_khz, 71_200);
    }
}

#[test]
fn an_lvds_panel_under_an_aux_bus_is_refused() {
    let mut guest = checked_board(&B140HTT01)
        .panel_has(r#"compatible = "auo,b101ew05";"#)
        .boot();
    guest
        .load_drivers()
        .expect_message(&["compatible", "aux-bus"]);
    assert_eq!(guest.settle().capture().edges(), []);
}
