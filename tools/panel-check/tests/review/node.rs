// SPDX-License-Identifier: GPL-2.0

//! The panel's own node, and what it refers to. Each mistake stands beside the nearest right tree.

use crate::{assert_finds, bridge, DUAL, EDP, OWN_PWM, TOO_FAST_FOR_LDB};

#[test]
fn right_trees_have_no_findings() {
    for changes in ["", EDP, OWN_PWM, &(bridge("ti,sn65dsi84") + DUAL)] {
        assert_finds(changes, &[]);
    }
    assert_finds(DUAL, &[TOO_FAST_FOR_LDB]);
}

#[test]
fn a_misspelt_compatible_gets_the_nearest_name() {
    for name in [
        "auo,b101ewo5",
        "auo,b101ew05-v3",
        "b101ew05",
        "auo, b101ew05",
        "aou,b101ew05",
        "auo,b101we05",
    ] {
        let changes = format!(r#"&panel {{ compatible = "{name}"; }};"#);
        assert_finds(
            &changes,
            &[r#"error compatible /panel compatible | "auo,b101ew05""#],
        );
    }
    assert_finds(r#"&panel { compatible = "AUO,B101EW05"; };"#, &[]);
    assert_finds(
        r#"&panel { compatible = "auo,b101aw03"; };"#,
        &["error no-panel /panel compatible | --panel"],
    );
}

#[test]
fn the_fallback_is_wanted_only_where_the_display_driver_needs_it() {
    let fallback = r#"&panel { compatible = "auo,b101ew05", "panel-lvds"; };"#;
    assert_finds(fallback, &["warning fallback /panel compatible | Remove"]);
    let (sun4i, early) = (
        bridge("allwinner,sun8i-a83t-tcon-lcd"),
        "warning display-driver /bridge - | before it powers",
    );
    assert_finds(&sun4i, &["warning fallback /panel compatible | Add", early]);
    assert_finds(&(sun4i + fallback), &[early]);
}

#[test]
fn a_node_that_cannot_bind() {
    assert_finds(
        r#"&panel { status = "disabled"; };"#,
        &["error disabled /panel status"],
    );
    assert_finds(
        r#"/ { spare { compatible = "auo,m240hvn02"; status = "disabled"; }; };"#,
        &[],
    );

    let moved = |parent: &str, model: &str| {
        format!(
            r#"/delete-node/ &panel; {parent} {{ panel {{
                compatible = "auo,{model}"; power-supply = <&vdd>; backlight = <&backlight>;
                port {{ input: endpoint {{ remote-endpoint = <&first_out>; }}; }};
            }}; }}; }}; &first_out {{ remote-endpoint = <&input>; }};"#
        )
    };
    assert_finds(
        &moved("/ { i2c", "b101ew05"),
        &["error placement /i2c/panel - | root"],
    );
    assert_finds(
        &moved("&bridge { aux-bus", "b101ew05"),
        &["error placement /bridge/aux-bus/panel - | LVDS"],
    );
    let on_aux_bus = moved("&bridge { aux-bus", "b140htt01");
    assert_finds(&(bridge("parade,ps8640") + &on_aux_bus), &[]);
    let expected = [
        "error placement /bridge/aux-bus/panel - | anx6345",
        "warning display-driver /bridge -",
    ];
    assert_finds(&(bridge("analogix,anx6345") + &on_aux_bus), &expected);
}

#[test]
fn properties_that_the_driver_ignores() {
    for (property, expected) in [
        ("enable-gpois = <&gpio 5 0>", "enable-gpois | enable-gpios"),
        (
            "self-test-gpios = <&gpio 5 0>",
            "self-test-gpios | no such pin",
        ),
        ("prepare-delay-ms = <20>", "prepare-delay-ms | datasheet"),
        ("display-timings {}", "display-timings | panel-timing"),
    ] {
        assert_finds(
            &format!("&panel {{ {property}; }};"),
            &[&format!("warning unused-property /panel {expected}")],
        );
    }
    assert_finds(
        r#"&panel { enable-gpio = <&gpio 5 0>; pinctrl-names = "default"; rotation = <180>; };"#,
        &[],
    );
    assert_finds(
        "&panel { rotation = <45>; };",
        &["warning property-value /panel rotation | 270"],
    );
    assert_finds(
        &format!("{EDP} &panel {{ no-hpd; hpd-gpios = <&gpio 5 0>; }};"),
        &["warning property-value /panel hpd-gpios"],
    );
}

#[test]
fn a_provider_that_is_disabled_or_malformed() {
    assert_finds(
        r#"&pwm { status = "disabled"; };"#,
        &["error provider /pwm status | /backlight | pwms"],
    );
    assert_finds(
        r#"&supply { status = "disabled"; };"#,
        &[
            "error provider /regulator-12v status | /backlight",
            "error provider /regulator-12v status | vin-supply",
        ],
    );
    assert_finds(
        "&panel { enable-gpios = <&gpio 5>; };",
        &["error provider /panel enable-gpios | #gpio-cells"],
    );
    assert_finds(
        "&panel { backlight = <999>; };",
        &["error provider /panel backlight"],
    );
    assert_finds(
        r#"&i2c { status = "disabled"; }; &panel { ddc-i2c-bus = <&i2c>; };"#,
        &["warning provider /i2c status"],
    );
    // Linux reads only the first reference, so a spare cell does no harm.
    assert_finds("&pwm { #pwm-cells = <2>; };", &[]);
}

#[test]
fn a_pin_with_two_users() {
    assert_finds(
        "&panel { enable-gpios = <&gpio 2 1>; };",
        &["error pin-conflict /panel enable-gpios | /backlight | line 2"],
    );
    assert_finds(
        "&gpio { hog { gpio-hog; gpios = <1 0>; }; };",
        &["error pin-conflict /regulator-vdd gpios | /gpio/hog"],
    );
    assert_finds(
        "/ { fan { pwms = <&pwm 0 40000 0>; }; };",
        &["error pin-conflict /backlight pwms | /fan"],
    );
    assert_finds("/ { fan { pwms = <&pwm 1 40000 0>; }; };", &[]);
    assert_finds(
        r#"/ { other { compatible = "regulator-fixed"; gpio = <&gpio 1 0>; }; };"#,
        &[],
    );
}
