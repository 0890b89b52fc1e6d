// SPDX-License-Identifier: GPL-2.0

//! Which nodes are reviewed against which limits, and how their wiring is shown.

use crate::{assert_findings, board, compile, review, run, EDP};

const OTHER_MAKER: &str = r#"&panel { compatible = "maker,wx101"; };"#;

#[test]
fn the_wiring_is_shown_from_the_panel_backwards() {
    let expected = "\
Device tree of Test board

/panel: AUO B101EW05 V3
  VDD          /regulator-vdd, 3.3 V, switched by line 1 of /gpio, active high
               /regulator-12v, 12 V
  Backlight    /backlight (pwm-backlight)
               dimmed by channel 0 of /pwm, 1000 Hz
               switched by line 2 of /gpio, active high
               fed by /regulator-12v, 12 V
  Video        /bridge (fsl-ldb)
               /display-controller (imx-lcdif)

error: /panel: data-mapping [data-mapping]
  B101EW05 V3 takes jeida-18, so vesa-24 gives wrong colours.
  Write data-mapping = \"jeida-18\".

The tree has 1 error and no warnings.
";
    let run = run(&board(r#"&panel { data-mapping = "vesa-24"; };"#), &[], &[]);
    assert_eq!((run.status, run.stdout.as_str()), (1, expected));
}

#[test]
fn a_tree_without_a_panel_is_an_error() {
    for arguments in [&[][..], &["--panel", "b101ew05"]] {
        let run = run(&compile("/dts-v1/; / {};"), &[], arguments);
        assert_eq!(run.status, 1);
        assert!(
            run.stdout.contains("no enabled LVDS or eDP panel"),
            "{}",
            run.stdout
        );
    }
}

#[test]
fn a_named_panel_takes_another_panels_place() {
    let fitted = review(OTHER_MAKER, &[], &["--panel", "b141ew05"]);
    assert_eq!(fitted["panels"][0]["in_place_of"], "maker,wx101");
    assert_findings(&fitted, &[]);
    let expected = [
        "error voltage /panel power-supply",
        "error link-count /panel port",
        "warning mode /panel -",
    ];
    assert_findings(
        &review(OTHER_MAKER, &[], &["--panel", "m240hvn02"]),
        &expected,
    );
    assert_findings(
        &review(EDP, &[], &["--panel", "b101ew05"]),
        &["error link-type /panel port"],
    );
}

#[test]
fn a_named_panel_leaves_other_kinds_of_panel_alone() {
    let others = r#"/ {
        lcdif { compatible = "fsl,imx6sx-lcdif"; port { rgb_out: endpoint { remote-endpoint = <&rgb_in>; }; }; };
        panel-rgb { compatible = "maker,rgb7"; port { rgb_in: endpoint { remote-endpoint = <&rgb_out>; }; }; };
        dsi { panel@0 { compatible = "maker,dsi5"; reg = <0>; }; };
    };"#;
    let review = review(
        &format!("{OTHER_MAKER}{others}"),
        &[],
        &["--panel", "b101ew05"],
    );
    assert_eq!(review["panels"].as_array().unwrap().len(), 1);
    assert_eq!(review["panels"][0]["node"], "/panel");
}

#[test]
fn any_makers_limits_apply() {
    let limits = br#"
        format-version = 1
        model = "WX101"
        compatible = "maker,wx101"
        power.vdd-voltage = { min = 2.3, max = 2.7 }
        video = { link = "lvds", data-mappings = ["vesa-24"], width = 1024, pixel-clock = { max = 50 } }"#;
    let changes = format!(
        r#"{OTHER_MAKER} &panel {{ data-mapping = "jeida-24"; reset-gpios = <&gpio 9 1>; }};"#
    );
    let review = review(&changes, &[("wx.toml", limits)], &["--limits", "wx.toml"]);
    let expected = [
        "error voltage /panel power-supply | 2.3 to 2.7 V",
        "error data-mapping /panel data-mapping | WX101",
    ];
    assert_findings(&review, &expected);
    assert!(review["panels"][0]["in_place_of"].is_null());
    assert_eq!(review["panels"][0]["unchecked"], serde_json::json!([]));
}

#[test]
fn what_cannot_be_checked_is_named() {
    let limits = b"format-version = 1\nmodel = \"WX101\"\npower.vdd-voltage = { min = 3 }";
    let changes = r#"&bridge { compatible = "maker,unknown"; }; &vdd { compatible = "maker,pmic"; regulator-max-microvolt = <0>; };"#;
    let review = review(changes, &[("wx.toml", limits)], &["--limits", "wx.toml"]);
    let unchecked = review["panels"][0]["unchecked"].to_string();
    for words in [
        "link, data-mappings, width, pixel-clock",
        "voltage of VDD",
        "driver of /bridge",
    ] {
        assert!(unchecked.contains(words), "{unchecked}");
    }
}
