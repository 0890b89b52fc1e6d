// SPDX-License-Identifier: GPL-2.0

//! What the device tree binding accepts and rejects, with every other binding in force.

use known_panels::Panel;
use packaging_tests::{
    devicetree::{compile, compile_on_board, schema, validate},
    files::{read, Scratch},
    project::kernel_source,
    run,
};

const PWMS: &str = "pwms = <&pwm 0 1000000 0>;";
const ODD: &str = "dual-lvds-odd-pixels;";
const EVEN: &str = "dual-lvds-even-pixels;";

/// The validator does not say which property, so such a case is one step from an accepted node.
const FORBIDDEN: &str = "False schema does not allow";

/// What a node with the `panel-lvds` fallback needs.
const GENERIC: &str = r#"
    data-mapping = "jeida-18"; width-mm = <217>; height-mm = <136>;
    port { };
    panel-timing {
        clock-frequency = <71200000>;
        hactive = <1280>; hfront-porch = <8>; hsync-len = <10>; hback-porch = <166>;
        vactive = <800>; vfront-porch = <3>; vsync-len = <1>; vback-porch = <4>;
    };"#;

/// The inside of a node, and the words that it must be rejected with, if it must be.
type Case = (String, Option<String>);

fn models(condition: fn(&Panel) -> bool) -> Vec<&'static str> {
    let panels = known_panels::all().iter().filter(|panel| condition(panel));
    panels.map(|panel| panel.id).collect()
}

fn node(model: &str, rest: &str) -> String {
    format!(r#"compatible = "auo,{model}"; power-supply = <&rail>; {rest}"#)
}

fn with_fallback(model: &str, rest: &str) -> String {
    format!(r#"compatible = "auo,{model}", "panel-lvds"; power-supply = <&rail>; {rest}"#)
}

fn ports(first: &str, second: &str) -> String {
    format!(
        "ports {{ #address-cells = <1>; #size-cells = <0>;
            port@0 {{ reg = <0>; {first} }}; port@1 {{ reg = <1>; {second} }}; }};"
    )
}

fn good(node: String) -> Case {
    (node, None)
}

fn bad(node: String, reason: &str) -> Case {
    (node, Some(reason.into()))
}

/// Validates all cases as one tree, since loading the bindings is what takes the time.
#[track_caller]
fn assert_verdicts(cases: impl IntoIterator<Item = Case>) {
    let cases: Vec<_> = cases.into_iter().enumerate().collect();
    let nodes = cases
        .iter()
        .map(|(index, (node, _))| format!("/ {{ panel-{index} {{ {node} }}; }};\n"));
    let scratch = Scratch::default();
    let complaints = validate(&compile_on_board(
        &String::from_iter(nodes),
        "tree",
        &scratch,
    ));

    let mut wrong = Vec::new();
    for (index, (node, reason)) in &cases {
        let is_about_node = |line: &&String| {
            let subject = line.trim_start_matches('/').split([' ', ':', '/']).next();
            subject == Some(&format!("panel-{index}"))
        };
        let found: Vec<_> = complaints.iter().filter(is_about_node).collect();
        let is_right = match reason {
            Some(reason) => found.iter().any(|line| line.contains(reason)),
            None => found.is_empty(),
        };
        if !is_right {
            wrong.push(format!("{node}\nexpected {reason:?}, got {found:#?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn dt_binding_check_passes() {
    let messages = read(&schema().join("messages"));
    for step in ["CHKDT", "LINT", "auo,b101ew05.example.dtb"] {
        assert!(messages.contains(step), "{step} was not run:\n{messages}");
    }
    // Linux 7.2 added this checker.
    let has_style_check = kernel_source().join("scripts/dtc/dt-check-style").exists();
    assert_eq!(messages.contains("STYLE"), has_style_check, "{messages}");
    // The target succeeds whatever its checkers find, so all but kbuild's own lines count.
    let is_kbuild_step = |line: &str| {
        let step = line.strip_prefix("  ");
        step.is_some_and(|step| step.starts_with(|c: char| c.is_ascii_uppercase()))
    };
    assert!(messages.lines().all(is_kbuild_step), "{messages}");
}

#[test]
fn a_supply_is_all_that_a_panel_needs() {
    assert_verdicts(models(|_| true).into_iter().flat_map(|model| {
        let bare = format!(r#"compatible = "auo,{model}";"#);
        [
            good(node(model, "")),
            bad(bare, "'power-supply' is a required property"),
        ]
    }));
}

#[test]
fn each_property_is_allowed_only_on_the_models_with_the_pin() {
    let everywhere = &models(|_| true);
    let (edp, lvds) = (&models(Panel::is_edp), &models(|it| !it.is_edp()));
    let led_driver = &models(|it| it.led_driver_delay.is_some());
    let edid = &models(|it| it.product_code.is_some());
    let ddc = &models(|it| it.product_code.is_some() && !it.is_edp());
    let (dcr, self_test) = (&models(|it| it.has_dcr), &models(|it| it.has_self_test));
    let pins = [
        ("backlight", "= <&light>", everywhere),
        ("enable-gpios", "= <&gpio 0 0>", everywhere),
        ("label", r#"= "front""#, everywhere),
        ("rotation", "= <90>", everywhere),
        ("pwms", "= <&pwm 0 1000000 0>", led_driver),
        ("vled-supply", "= <&rail>", led_driver),
        ("led-enable-gpios", "= <&gpio 0 0>", led_driver),
        ("ddc-i2c-bus", "= <&i2c>", edid),
        ("edid-supply", "= <&rail>", ddc),
        ("dcr-gpios", "= <&gpio 0 0>", dcr),
        ("hpd-gpios", "= <&gpio 0 0>", edp),
        ("hpd-absent-delay-ms", "= <250>", edp),
        ("hpd-reliable-delay-ms", "= <80>", edp),
        ("no-hpd", "", edp),
        ("self-test-gpios", "= <&gpio 0 0>", self_test),
        ("data-mapping", r#"= "jeida-24""#, lvds),
        ("data-mirror", "", lvds),
    ];
    assert_verdicts(pins.into_iter().flat_map(|(property, value, models)| {
        let needs_pwms = matches!(property, "vled-supply" | "led-enable-gpios");
        let rest = format!("{property} {value}; {}", if needs_pwms { PWMS } else { "" });
        everywhere.iter().map(move |model| {
            let reason = (!models.contains(model)).then(|| FORBIDDEN.into());
            (node(model, &rest), reason)
        })
    }));
}

#[test]
fn contradictions_are_rejected() {
    let lvds = |rest: &str, reason: &str| bad(node("b101ew05", rest), reason);
    let both_hpds = node("b140htt01", "no-hpd; hpd-gpios = <&gpio 0 0>;");
    assert_verdicts([
        lvds("vled-supply = <&rail>;", "'pwms' is a dependency"),
        lvds("led-enable-gpios = <&gpio 0 0>;", "'pwms' is a dependency"),
        lvds("width-mm = <217>;", "'height-mm' is a dependency"),
        bad(both_hpds, FORBIDDEN),
    ]);
}

/// An overlay cannot delete `backlight`, and a schema cannot see that its node is disabled.
#[test]
fn pwms_may_stand_beside_a_backlight() {
    assert_verdicts([good(node(
        "b101ew05",
        &format!("{PWMS} backlight = <&light>;"),
    ))]);
}

#[test]
fn wrong_names_and_values_are_rejected() {
    let cases = [
        ("reset-gpios = <&gpio 0 0>;", "'reset-gpios' does not match"),
        ("vdd-supply = <&rail>;", "'vdd-supply' does not match"),
        ("flip-vertical;", "'flip-vertical' does not match"),
        (r#"data-mapping = "jeida18";"#, "'jeida18' is not one of"),
        ("rotation = <45>;", "45 is not one of"),
        (
            "width-mm = <0>; height-mm = <136>;",
            "less than the minimum",
        ),
        ("dcr-gpios = <&gpio 0 0>, <&gpio 1 0>;", "is too long"),
        ("pwms = <&pwm 0 1 0>, <&pwm 1 1 0>;", "is too long"),
        ("panel-timing { };", "'hactive' is a required property"),
    ];
    assert_verdicts(cases.map(|(rest, reason)| bad(node("b101ew05", rest), reason)));
}

#[test]
fn two_links_need_the_dual_link_panel_and_a_pixel_order() {
    let monitor = |rest: &str| node("m240hvn02", rest);
    let one_port = "ports { #address-cells = <1>; #size-cells = <0>; port@0 { reg = <0>; }; };";
    let unordered = "ports: 'oneOf' conditional failed";
    assert_verdicts([
        good(monitor(&ports(ODD, EVEN))),
        good(monitor(&ports(EVEN, ODD))),
        // Behind a bridge that splits the link.
        good(monitor("port { };")),
        bad(monitor(&ports(ODD, ODD)), unordered),
        bad(monitor(&ports(ODD, "")), unordered),
        bad(monitor(&ports("", "")), unordered),
        bad(monitor(one_port), "'port@1' is a required property"),
        bad(monitor(&(ports(ODD, EVEN) + "port { };")), FORBIDDEN),
        bad(node("b101ew05", &ports(ODD, EVEN)), FORBIDDEN),
    ]);
}

#[test]
fn lvds_panels_may_fall_back_to_panel_lvds() {
    let lvds = models(|panel| !panel.is_edp());
    let mut cases = Vec::from_iter(lvds.iter().map(|m| good(with_fallback(m, GENERIC))));
    let dual = GENERIC.replace("port { };", &ports(ODD, EVEN));
    let led_driver = format!("{PWMS} {GENERIC}");
    cases.extend([
        good(with_fallback("m240hvn02", &dual)),
        bad(
            with_fallback("b140xw02", ""),
            "'panel-timing' is a required",
        ),
        good(with_fallback("b140xw02", &led_driver)),
        bad(with_fallback("b140htt01", GENERIC), "compatible: 'oneOf'"),
    ]);
    assert_verdicts(cases);
}

#[test]
fn panel_lvds_still_validates_its_own_panels() {
    let portless = GENERIC.replace("port { };", "");
    let other = r#"compatible = "hannstar,hsd101pww2", "panel-lvds";"#;
    assert_verdicts([
        // Only this binding asks for a supply, and only that one for a port.
        good(format!("{other} {GENERIC}")),
        bad(with_fallback("b101ew05", &portless), "'port' is a required"),
    ]);
}

#[track_caller]
fn assert_accepts_tablet(name: &str) {
    let scratch = Scratch::default();
    let source = format!("arch/arm/boot/dts/nvidia/tegra20-{name}.dts");
    let blob = compile(&kernel_source().join(source), &scratch);
    let compatible = run!("fdtget", blob, "/display-panel", "compatible").succeeds();
    assert_eq!(compatible, "auo,b101ew05 panel-lvds\n");

    let mut complaints = validate(&blob);
    complaints.retain(|line| line.contains("display-panel"));
    assert!(complaints.is_empty(), "{complaints:#?}");
}

#[test]
fn the_acer_tablets_node_is_accepted() {
    assert_accepts_tablet("acer-a500-picasso");
}

#[test]
fn the_asus_tablets_node_is_accepted() {
    assert_accepts_tablet("asus-tf101");
}
