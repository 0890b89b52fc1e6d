// SPDX-License-Identifier: GPL-2.0

//! Supplies and backlights. Each mistake stands beside the nearest right tree.

use crate::{assert_finds, volts, DUAL, EDP, OWN_PWM, TOO_FAST_FOR_LDB};

#[test]
fn a_wrong_voltage() {
    assert_finds(
        &volts("vdd", 5000, 5000),
        &["error voltage /panel power-supply | 5 V | 3 to 3.6 V"],
    );
    assert_finds(
        &(DUAL.to_owned() + &volts("vdd", 3300, 3300)),
        &[
            "error voltage /panel power-supply | 4.5 to 5.5 V",
            TOO_FAST_FOR_LDB,
        ],
    );
    assert_finds(
        &(OWN_PWM.to_owned() + &volts("supply", 24000, 24000)),
        &["error voltage /panel vled-supply | 5.5 to 21 V"],
    );
    assert_finds(
        &volts("supply", 5000, 5000),
        &["warning voltage /backlight power-supply | schematic"],
    );

    let switch = "&vdd { /delete-property/ regulator-min-microvolt; /delete-property/ regulator-max-microvolt; };";
    assert_finds(
        switch,
        &["error voltage /panel power-supply | /regulator-12v gives 12 V through /regulator-vdd"],
    );
    let pmic = "&vdd { /delete-property/ compatible; /delete-property/ gpios; };";
    assert_finds(&(volts("vdd", 1800, 5000) + pmic), &[]);
    assert_finds(
        &(volts("vdd", 1200, 1800) + pmic),
        &["error voltage /panel power-supply | 1.2 to 1.8 V"],
    );
}

#[test]
fn a_regulator_that_cannot_work() {
    assert_finds(
        &volts("vdd", 3000, 3600),
        &["error regulator /regulator-vdd regulator-max-microvolt"],
    );
    assert_finds(
        "&vdd { /delete-property/ regulator-name; };",
        &["error regulator /regulator-vdd regulator-name"],
    );
    let in_loop = [
        "error regulator /regulator-vdd vin-supply | loop",
        "error regulator /regulator-12v vin-supply",
    ];
    assert_finds("&supply { vin-supply = <&vdd>; };", &in_loop);
}

#[test]
fn a_regulators_polarity_that_contradicts_its_flags() {
    let no_property = "&vdd { /delete-property/ enable-active-high; };";
    let active_low = "&vdd { gpios = <&gpio 1 1>; };";
    assert_finds(
        no_property,
        &["warning regulator-polarity /regulator-vdd gpios | Add enable-active-high"],
    );
    assert_finds(
        active_low,
        &["warning regulator-polarity /regulator-vdd gpios | Remove enable-active-high"],
    );
    assert_finds(&format!("{no_property} {active_low}"), &[]);
}

#[test]
fn vdd_that_cannot_be_switched() {
    for (changes, expected) in [
        (
            "&vdd { regulator-always-on; };",
            "/regulator-vdd regulator-always-on | 50 ms",
        ),
        (
            "&vdd { /delete-property/ gpios; };",
            "/panel power-supply | no GPIO",
        ),
        (
            "&panel { /delete-property/ power-supply; };",
            "/panel power-supply | no supply",
        ),
        (
            "/ { wifi { vcc-supply = <&vdd>; }; };",
            "/panel power-supply | /wifi",
        ),
    ] {
        assert_finds(changes, &[&format!("warning vdd-switch {expected}")]);
        assert_finds(
            &format!("{changes} &panel {{ enable-gpios = <&gpio 5 0>; }};"),
            &[],
        );
    }
    assert_finds(
        "/ { touch { vdd-supply = <&vdd>; panel = <&panel>; }; };",
        &[],
    );
}

#[test]
fn a_regulators_delays() {
    assert_finds(
        "&vdd { off-on-delay-us = <500000>; };",
        &["warning off-on-delay /regulator-vdd off-on-delay-us | 510 ms | <510000>"],
    );
    assert_finds("&vdd { off-on-delay-us = <510000>; };", &[]);
    assert_finds(
        "&vdd { /delete-property/ off-on-delay-us; regulator-boot-on; };",
        &[],
    );
    assert_finds(
        "&vdd { startup-delay-us = <70000>; };",
        &["warning vdd-ramp /regulator-vdd startup-delay-us | 70 ms | 50 ms"],
    );
    assert_finds("&vdd { startup-delay-us = <20000>; };", &[]);
}

#[test]
fn a_backlight_that_is_missing_or_doubled() {
    assert_finds(
        "&panel { /delete-property/ backlight; };",
        &["warning no-backlight /panel backlight | pwms"],
    );
    assert_finds(
        r#"&backlight { status = "disabled"; };"#,
        &["warning no-backlight /backlight status"],
    );
    assert_finds(
        "&panel { pwms = <&pwm 1 1000000 0>; };",
        &["error led-driver /panel pwms | enabled backlight"],
    );
    assert_finds(
        "&panel { vled-supply = <&supply>; };",
        &["warning led-driver /panel vled-supply | pwms"],
    );
    let bare_strings = r#"&panel { compatible = "auo,b141ew05"; /delete-property/ backlight; pwms = <&pwm 1 1000000 0>; };"#;
    assert_finds(
        bare_strings,
        &["error led-driver /panel pwms | bare LED strings"],
    );
    let no_default = "&backlight { /delete-property/ default-brightness-level; };";
    assert_finds(
        no_default,
        &["error backlight-levels /backlight default-brightness-level"],
    );
}

#[test]
fn a_pwm_outside_the_panels_range() {
    let period = |label: &str, ns: u32| format!("&{label} {{ pwms = <&pwm 0 {ns} 0>; }};");
    let too_fast = "error pwm-frequency /backlight pwms | 40000 Hz | 200 to 2000 Hz | 1000000 ns";
    assert_finds(
        &(EDP.to_owned() + &period("backlight", 25_000)),
        &[too_fast],
    );
    assert_finds(
        &period("backlight", 5_000_001),
        &["error pwm-frequency /backlight pwms"],
    );
    assert_finds(
        &period("backlight", 0),
        &["error pwm-frequency /backlight pwms | is 0"],
    );
    for legal in [50_000, 5_000_000] {
        assert_finds(&period("backlight", legal), &[]);
    }
    assert_finds(
        &(OWN_PWM.to_owned() + &period("panel", 25_000)),
        &["warning pwm-frequency /panel pwms | will use 20000 Hz"],
    );
    let led = r#"/ { led: led { pwms = <&pwm 0 25000 0>; }; };
        &backlight { compatible = "led-backlight"; leds = <&led>; /delete-property/ pwms; };"#;
    assert_finds(led, &["error pwm-frequency /led pwms"]);
    // This panel has no PWM input.
    assert_finds(
        &(period("backlight", 25_000) + r#"&panel { compatible = "auo,b141ew05"; };"#),
        &[],
    );
    // This controller's references have no channel.
    let single = r#"&pwm { compatible = "ti,sn65dsi86"; #pwm-cells = <1>; }; &backlight { pwms = <&pwm 25000>; };"#;
    assert_finds(single, &["error pwm-frequency /backlight pwms | 40000 Hz"]);
}

#[test]
fn levels_under_the_least_duty() {
    let duty = "warning pwm-duty /backlight brightness-levels | 5 %";
    assert_finds(
        "&backlight { brightness-levels = <4 100>; };",
        &[&format!("{duty} | of 4 %")],
    );
    assert_finds(
        "&backlight { brightness-levels = <0 100>; };",
        &[&format!("{duty} | of 1 %")],
    );
    assert_finds(
        "&backlight { /delete-property/ brightness-levels; };",
        &[duty],
    );
    assert_finds(
        "&backlight { brightness-levels = <0 13 255>; /delete-property/ num-interpolated-steps; };",
        &[],
    );
}
