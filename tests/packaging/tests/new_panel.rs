// SPDX-License-Identifier: GPL-2.0

//! A made-up panel is added to a copy of the project in three edits, and lights.

use packaging_tests::{
    command::Outcome,
    files::{edit, read, write},
    project::{self, DRIVER},
};
use std::{fs, path::Path, process::Command};

/// No figure of its mode or its sequence is another panel's.
const MODEL: &str = r#"
pub(crate) const X070TST01: Model = Model {
    name: "X070TST01 V0",
    size: Size { width_mm: 154, height_mm: 90 },
    preferred_mode: mode(51_200, [1024, 160, 20, 140], [600, 12, 3, 20]),
    limits: Limits {
        width: 1024,
        height: 600,
        h_total: Range::new(1114, 1400),
        v_total: Range::new(610, 800),
        clock_khz: Range::new(40_800, 67_200),
        ..B141EW05.limits
    },
    sequence: Sequence {
        vdd_to_video: Millis(15),
        vdd_to_video_max: Millis(70),
        video_to_backlight: Millis(320),
        backlight_off_to_video_off: Millis(130),
        video_off_to_vdd_off_max: Millis(60),
        power_off_delay: TWO_FRAMES,
        vdd_fall_time: Millis(20),
        vdd_off_time: Millis(700),
    },
    product_code: Some(0x7001),
    ..B141EW05
}
.checked();
"#;

const LIMITS: &str = r#"
format-version = 1
maker = "AUO"
model = "X070TST01 V0"

[power]
vdd-voltage = { min = 3.0, max = 3.6 }
vdd-rise = { max = 10 }
vdd-to-video = { min = 15, max = 70 }
video-to-light = { min = 320 }
light-off-to-video-off = { min = 130 }
video-off-to-vdd-off = { min = 0, max = 60 }
vdd-fall = { max = 20 }
vdd-off-time = { min = 700 }
"#;

fn add_the_model(project: &Path) {
    let path = project.join(DRIVER).join("datasheet/models.rs");
    let entry = r#"(c"auo,m240hvn02", &M240HVN02),"#;
    let new = r#"(c"auo,x070tst01", &X070TST01),"#;
    edit(&path, entry, &format!("{entry}\n{new}"));
    write(&path, &(read(&path) + MODEL));
}

/// Lists it wherever the panel with the same pins is listed.
fn add_it_to_the_binding(project: &Path) {
    let path = project.join("Documentation/devicetree/bindings/display/panel/auo,b101ew05.yaml");
    let mut binding = String::new();
    for line in read(&path).split_inclusive('\n') {
        binding += line;
        if line.trim() == "- auo,b141ew05" {
            binding += &line.replace("b141ew05", "x070tst01");
        }
    }
    write(&path, &binding);
}

fn make(project: &Path, arguments: &[&str]) -> String {
    let mut make = Command::new("make");
    // Cargo would take the copy's crates for the checkout's.
    make.env("CARGO_TARGET_DIR", project.join("out/cargo"));
    Outcome::of(make.arg("-sC").arg(project).args(arguments)).succeeds()
}

#[test]
fn three_edits_add_a_panel() {
    let project = project::copy();
    add_the_model(&project);
    add_it_to_the_binding(&project);
    let limits = project.join("tools/panel-check/panels/x070tst01.toml");
    write(&limits, LIMITS);

    assert!(make(&project, &["help"]).contains("x070tst01"));

    // Its own boot tests, and the two that hold the binding against the list of panels.
    let results = make(&project, &["test", "T=x070tst01 a_supply_is each_property"]);
    for test in [
        "connector::reports_the_datasheet::x070tst01",
        "connector::shows_colour_bars::x070tst01",
        "sequence::keeps_each_interval::x070tst01",
        "a_supply_is_all_that_a_panel_needs",
        "each_property_is_allowed_only_on_the_models_with_the_pin",
    ] {
        assert!(results.contains(&format!("{test} ... ok")), "{results}");
    }

    let demo = make(&project, &["demo", "PANEL=x070tst01"]);
    assert!(demo.contains("1024x600"), "{demo}");
    assert!(project.join("out/x070tst01.png").exists());

    fs::remove_dir_all(project::work(&project)).unwrap();
}
