// SPDX-License-Identifier: GPL-2.0

//! Each kind of mistake, beside the nearest tree that is right.

use crate::{assert_finds, DUAL, EDP, OWN_PWM};

fn volts(label: &str, min: u32, max: u32) -> String {
    format!("&{label} {{ regulator-min-microvolt = <{min}000>; regulator-max-microvolt = <{max}000>; }};")
}

fn bridge(compatible: &str) -> String {
    format!(r#"&bridge {{ compatible = "{compatible}"; }};"#)
}

fn timing(hertz: u32, width: u32, height: u32) -> String {
    format!(
        "&panel {{ panel-timing {{
            clock-frequency = <{hertz}>; hactive = <{width}>; vactive = <{height}>;
            hfront-porch = <8>; hsync-len = <10>; hback-porch = <100 166 200>;
            vfront-porch = <3>; vsync-len = <1>; vback-porch = <20>;
        }}; }};"
    )
}

const SWAPPED: &str = "
    &first_port { /delete-property/ dual-lvds-odd-pixels; dual-lvds-even-pixels; };
    &second_port { /delete-property/ dual-lvds-even-pixels; dual-lvds-odd-pixels; };";

/// The 75 Hz mode of M240HVN02.1.
const TOO_FAST_FOR_LDB: &str = "warning mode /panel - | 160 MHz | 177.975";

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

#[test]
fn a_broken_graph() {
    let first_out =
        "error graph /bridge/ports/port@1/endpoint remote-endpoint | /panel/ports/port@0/endpoint";
    assert_finds(
        "&first_out { /delete-property/ remote-endpoint; };",
        &[first_out],
    );
    assert_finds(
        "&first_out { remote-endpoint = <&controller_out>; };",
        &[first_out],
    );
    let first_in = "error graph /panel/ports/port@0/endpoint remote-endpoint | Name /bridge/ports/port@1/endpoint";
    assert_finds(
        "&first_in { /delete-property/ remote-endpoint; };",
        &[first_in],
    );
    assert_finds("&first_in { remote-endpoint = <&bridge>; };", &[first_in]);
    assert_finds(
        "&controller_out { /delete-property/ remote-endpoint; };",
        &["error graph /display-controller/port/endpoint remote-endpoint"],
    );
    assert_finds(
        "&bridge_in { /delete-property/ remote-endpoint; };",
        &["error graph /bridge/ports/port@0/endpoint remote-endpoint"],
    );
    assert_finds(
        "&bridge_in { remote-endpoint = <&second_out>; };",
        &["error graph /bridge - | itself"],
    );
    let no_port = "&first_out { /delete-property/ remote-endpoint; }; /delete-node/ &panel_ports;";
    assert_finds(no_port, &["error graph /panel port"]);
}

#[test]
fn a_disabled_device_on_the_way() {
    for (label, path) in [("bridge", "/bridge"), ("controller", "/display-controller")] {
        let disabled = format!(r#"&{label} {{ status = "disabled"; }};"#);
        let expected = format!("error disabled-source {path} status");
        assert_finds(&disabled, &[&expected]);
        assert_finds(&(bridge("maker,unknown") + &disabled), &[&expected]);
    }
    let second_controller = r#"
        &controller { status = "disabled"; };
        / { other { compatible = "fsl,imx8mp-lcdif"; port { other_out: endpoint { remote-endpoint = <&other_in>; }; }; }; };
        &{/bridge/ports/port@0} { other_in: endpoint@1 { remote-endpoint = <&other_out>; }; };"#;
    assert_finds(second_controller, &[]);
}

#[test]
fn the_wrong_kind_of_link() {
    assert_finds(
        &bridge("parade,ps8640"),
        &["error link-type /panel port | sends eDP"],
    );
    assert_finds(
        &(EDP.to_owned() + &bridge("ti,sn65dsi83")),
        &["error link-type /panel port | sends LVDS"],
    );
    assert_finds(
        &bridge("fsl,imx6sx-lcdif"),
        &["warning link-type /panel port | transmitter"],
    );
}

#[test]
fn the_wrong_number_of_links() {
    let one_link = format!(
        "{DUAL} &second_out {{ /delete-property/ remote-endpoint; }}; /delete-node/ &second_port;"
    );
    assert_finds(
        &one_link,
        &["error link-count /panel port | two ports", TOO_FAST_FOR_LDB],
    );
    assert_finds(
        &(one_link.clone() + &bridge("ti,sn65dsi83")),
        &["error link-count /panel port | only one link"],
    );
    // A transmitter can split the pixels by itself.
    assert_finds(
        &(one_link.clone()
            + &bridge("lvds-encoder")
            + "&bridge { powerdown-gpios = <&gpio 7 1>; };"),
        &[],
    );

    let single = format!(
        r#"{DUAL} {} &panel {{ compatible = "auo,b101ew05"; }};"#,
        volts("vdd", 3300, 3300)
    );
    assert_finds(&single, &["error link-count /panel ports | 2 endpoints"]);

    assert_finds(
        &(one_link.clone() + IMX_LDB),
        &["error link-count /ldb fsl,dual-channel"],
    );
    assert_finds(&(one_link + IMX_LDB + "&ldb { fsl,dual-channel; };"), &[]);
    assert_finds(
        &format!("{IMX_LDB} &ldb {{ fsl,dual-channel; }};"),
        &["error link-count /ldb fsl,dual-channel | Do not"],
    );
}

const IMX_LDB: &str = r#"
    /delete-node/ &bridge;
    / { ldb: ldb { compatible = "fsl,imx6q-ldb"; channel: lvds-channel@0 {
        port@0 { reg = <0>; ldb_in: endpoint { remote-endpoint = <&controller_out>; }; };
        port@4 { reg = <4>; ldb_out: endpoint { remote-endpoint = <&first_in>; }; };
    }; }; };
    &controller_out { remote-endpoint = <&ldb_in>; };
    &first_in { remote-endpoint = <&ldb_out>; };"#;

const OLDI: &str = r#"
    /delete-node/ &bridge;
    /delete-node/ &controller;
    / { dss { compatible = "ti,am625-dss";
        port { dss0: endpoint@0 { remote-endpoint = <&in0>; }; dss1: endpoint@1 { remote-endpoint = <&in1>; }; };
        oldi-transmitters {
            oldi0: oldi@0 { ti,companion-oldi = <&oldi1>; ports {
                port@0 { reg = <0>; in0: endpoint { remote-endpoint = <&dss0>; }; };
                port@1 { reg = <1>; out0: endpoint { remote-endpoint = <&first_in>; }; };
            }; };
            oldi1: oldi@1 { ti,companion-oldi = <&oldi0>; ti,secondary-oldi; ports {
                port@0 { reg = <0>; in1: endpoint { remote-endpoint = <&dss1>; }; };
                port@1 { reg = <1>; out1: endpoint { remote-endpoint = <&second_in>; }; };
            }; };
        };
    }; };
    &first_in { remote-endpoint = <&out0>; };
    &second_in { remote-endpoint = <&out1>; };"#;

#[test]
fn odd_and_even_pixels() {
    let swapped = "error pixel-order /panel ports | cannot swap";
    assert_finds(&format!("{DUAL}{SWAPPED}"), &[swapped, TOO_FAST_FOR_LDB]);
    assert_finds(&format!("{DUAL}{SWAPPED}{}", bridge("ti,sn65dsi84")), &[]);
    assert_finds(&format!("{DUAL}{OLDI}"), &[]);
    assert_finds(&format!("{DUAL}{OLDI}{SWAPPED}"), &[swapped]);
    let unpaired = "&oldi0 { /delete-property/ ti,companion-oldi; };";
    assert_finds(
        &format!("{DUAL}{OLDI}{unpaired}"),
        &["error pixel-order /dss/oldi-transmitters/oldi@0 ti,companion-oldi"],
    );
    let unmarked = "&second_port { /delete-property/ dual-lvds-even-pixels; };";
    assert_finds(
        &format!("{DUAL}{OLDI}{unmarked}"),
        &["error pixel-order /panel ports | which link"],
    );
}

#[test]
fn a_data_format_that_gives_wrong_colours() {
    let mapping = |name: &str| format!(r#"&panel {{ data-mapping = "{name}"; }};"#);
    assert_finds(
        &mapping("vesa-24"),
        &[r#"error data-mapping /panel data-mapping | "jeida-18""#],
    );
    assert_finds(&mapping("jeida-24"), &[]);
    assert_finds(
        &mapping("jeida18"),
        &["warning data-mapping /panel data-mapping | does not know"],
    );
    assert_finds(
        &format!("{DUAL}{OLDI}{}", mapping("jeida-24")),
        &[r#"error data-mapping /panel data-mapping | "vesa-24""#],
    );

    let (stm, early) = (
        bridge("st,stm32mp25-lvds"),
        "warning display-driver /bridge -",
    );
    assert_finds(
        &stm,
        &[
            r#"warning data-mapping /panel data-mapping | "jeida-24""#,
            early,
        ],
    );
    assert_finds(&(stm + &mapping("jeida-24")), &[early]);

    let width = |bits: u32| {
        format!(
            r#"{IMX_LDB} &channel {{ fsl,data-mapping = "spwg"; fsl,data-width = <{bits}>; }};"#
        )
    };
    assert_finds(
        &width(24),
        &["error data-mapping /ldb/lvds-channel@0 fsl,data-mapping"],
    );
    assert_finds(&width(18), &[]);
}

#[test]
fn what_is_known_about_the_display_driver() {
    assert_finds(
        &bridge("lvds-encoder"),
        &["warning display-driver /bridge powerdown-gpios | before VDD is on"],
    );
    assert_finds(
        &bridge("toshiba,tc358775"),
        &["warning display-driver /bridge - | 60 ms | 50 ms"],
    );
    assert_finds(
        &(bridge("toshiba,tc358775") + r#"&panel { compatible = "auo,b140xw02"; };"#),
        &[],
    );
    let mtk_dp = EDP.to_owned() + &bridge("mediatek,mt8195-edp-tx");
    assert_finds(&mtk_dp, &[]);
    assert_finds(
        &(mtk_dp + "&panel { no-hpd; };"),
        &["warning display-driver /panel no-hpd"],
    );
}

#[test]
fn a_timing_outside_the_panels_range() {
    let outside = "warning panel-timing /panel/panel-timing -";
    assert_finds(&timing(74_250_000, 1280, 800), &[]);
    assert_finds(
        &timing(62_000_000, 1280, 800),
        &[&format!(
            "{outside} | 62 MHz | 64 to 85 MHz | will use this mode"
        )],
    );
    assert_finds(
        &timing(71_200_000, 1024, 800),
        &[&format!("{outside} | hactive is 1024 | built-in modes")],
    );
    assert_finds(
        "&panel { panel-timing {}; };",
        &["warning panel-timing /panel/panel-timing clock-frequency | built-in modes"],
    );
}

#[test]
fn a_mode_that_the_display_driver_refuses() {
    assert_finds(
        &timing(84_000_000, 1280, 800),
        &["error mode /panel panel-timing | 80 MHz"],
    );
    let tilcdc = r#"&controller { compatible = "ti,am33xx-tilcdc"; }; &panel { compatible = "auo,b140xw02"; };"#;
    assert_finds(tilcdc, &["error mode /panel panel-timing | 1366 | <1360>"]);
    assert_finds(
        &(timing(72_000_000, 1360, 768) + tilcdc),
        &["warning panel-timing /panel/panel-timing - | will use this mode"],
    );
}
