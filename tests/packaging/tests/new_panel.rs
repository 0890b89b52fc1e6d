// SPDX-License-Identifier: GPL-2.0

//! Two made-up panels are added to a copy of the project, each in three edits. They get all the
//! tests of a real panel with the same features, and those tests notice a mistake in an edit.

use packaging_tests::{
    command::Outcome,
    files::{edit, read, write},
    project::{self, DRIVER},
    with_progress,
};
use std::{collections::BTreeSet, fs, path::Path, process::Command};

const BINDING: &str = "Documentation/devicetree/bindings/display/panel/auo,b101ew05.yaml";

struct NewPanel {
    id: &'static str,
    /// The real panel with the same pins.
    like: &'static str,
    /// The fields in which its model differs from that panel's.
    model: &'static str,
    limits: &'static str,
    size: &'static str,
}

const LVDS: NewPanel = NewPanel {
    id: "x070tst01",
    like: "b141ew05",
    model: r#"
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
        product_code: Some(0x7001),"#,
    limits: r#"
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
        vdd-off-time = { min = 700 }"#,
    size: "1024x600",
};

const EDP: NewPanel = NewPanel {
    id: "x116tst02",
    like: "b140htt01",
    model: r#"
        name: "X116TST02.0",
        link: Link::Edp { vdd_to_hpd: Millis(150) },
        size: Size { width_mm: 256, height_mm: 144 },
        preferred_mode: mode(76_300, [1366, 48, 32, 146], [768, 3, 6, 21]),
        further_clocks_khz: &[50_870],
        limits: Limits {
            width: 1366,
            height: 768,
            h_total: Range::new(1500, 1700),
            v_total: Range::new(780, 850),
            clock_khz: Range::new(50_000, 80_000),
            edid_clock_khz: None,
            ..B140HTT01.limits
        },
        sequence: Sequence {
            vdd_to_video: Millis(0),
            vdd_to_video_max: Millis(610),
            video_to_backlight: Millis(80),
            backlight_off_to_video_off: Millis(0),
            video_off_to_vdd_off_max: Millis(450),
            power_off_delay: Millis(160),
            vdd_fall_time: Millis(15),
            vdd_off_time: Millis(600),
        },
        product_code: Some(0x7002),"#,
    limits: r#"
        format-version = 1
        maker = "AUO"
        model = "X116TST02.0"
        inputs = ["self-test"]

        [power]
        vdd-voltage = { min = 3.0, max = 3.6 }
        vdd-rise = { max = 10 }
        vdd-to-hpd = { min = 0, max = 150 }
        vdd-to-video = { min = 150, max = 600 }
        video-to-light = { min = 80 }
        light-off-to-video-off = { min = 0 }
        video-off-to-vdd-off = { min = 0, max = 450 }
        vdd-fall = { max = 15 }
        vdd-off-time = { min = 600 }

        [led-driver]
        vled-voltage = { min = 7, max = 21 }
        vled-rise = { max = 10 }
        vled-to-pwm = { min = 10 }
        pwm-to-led-en = { min = 10 }
        led-en-off-to-pwm-off = { min = 10 }
        pwm-off-to-vled-off = { min = 10 }
        vled-fall = { max = 10 }
        pwm-duty = { min = 5, max = 100 }
        pwm-frequency = { min = 200, max = 2000 }"#,
    size: "1366x768",
};

impl NewPanel {
    fn add_the_model(&self, project: &Path) {
        let path = project.join(DRIVER).join("datasheet/models.rs");
        let entry = |id: &str| format!(r#"(c"auo,{id}", &{}),"#, id.to_uppercase());
        edit(
            &path,
            &entry(self.like),
            &(entry(self.like) + &entry(self.id)),
        );

        let (name, like) = (self.id.to_uppercase(), self.like.to_uppercase());
        let fields = self.model;
        let model = format!("pub(crate) const {name}: Model = Model {{ {fields} ..{like} }}");
        write(&path, &format!("{}{model}.checked();\n", read(&path)));
    }

    fn add_the_limits(&self, project: &Path) {
        let path = format!("tools/panel-check/panels/{}.toml", self.id);
        write(&project.join(path), self.limits);
    }

    /// Lists it wherever the panel with the same pins is listed.
    fn add_it_to_the_binding(&self, project: &Path) {
        let (id, like) = (self.id, self.like);
        let mut binding = String::new();
        for line in read(&project.join(BINDING)).split_inclusive('\n') {
            binding += &match line.trim().strip_suffix(like) {
                Some("- auo,") => line.to_owned() + &line.replace(like, id),
                Some("const: auo,") => line.replace(
                    &format!("const: auo,{like}"),
                    &format!(r#"enum: [ "auo,{like}", "auo,{id}" ]"#),
                ),
                _ => line.to_owned(),
            };
        }
        write(&project.join(BINDING), &binding);
    }
}

fn command(project: &Path, program: &str) -> Command {
    let mut command = Command::new(program);
    command.current_dir(project);
    // In the checkout's directory, Cargo would mistake the copy's crates for the checkout's.
    command.env("CARGO_TARGET_DIR", project.join("out/cargo"));
    command
}

fn make(project: &Path, arguments: &[&str]) -> Outcome {
    let title = format!("make {}, with the new panels", arguments.join(" "));
    with_progress(&title, || {
        Outcome::of(command(project, "make").arg("-s").args(arguments))
    })
}

/// Returns the per-panel tests of `panel` that have a line with `ending` in `output`.
fn tests_of<'a>(panel: &str, output: &'a str, ending: &str) -> BTreeSet<&'a str> {
    let ending = format!("::{panel}{ending}");
    let names = output.lines().filter_map(|line| line.strip_suffix(&ending));
    names.map(|name| name.trim_start_matches("test ")).collect()
}

#[track_caller]
fn assert_test_fails(project: &Path, test: &str) {
    let outcome = make(project, &["test", &format!("T={test}")]);
    let has_failed = outcome.stdout.contains(&format!("{test} ... FAILED"));
    assert!(has_failed, "{}{}", outcome.stdout, outcome.stderr);
    outcome.fails();
}

#[test]
fn three_edits_add_a_panel() {
    const BINDING_TESTS: [&str; 2] = [
        "a_supply_is_all_that_a_panel_needs",
        "each_property_is_allowed_only_on_the_models_with_the_pin",
    ];
    let project = project::copy();
    for panel in [LVDS, EDP] {
        panel.add_the_model(&project);
        panel.add_the_limits(&project);
    }

    // A planted fault: the binding has been forgotten.
    assert_test_fails(&project, BINDING_TESTS[0]);
    for panel in [LVDS, EDP] {
        panel.add_it_to_the_binding(&project);
    }
    let results = make(
        &project,
        &["test", &format!("T={}", BINDING_TESTS.join(" "))],
    )
    .succeeds();
    for test in BINDING_TESTS {
        assert!(results.contains(&format!("{test} ... ok")), "{results}");
    }

    let list = ["test", "--workspace", "--", "--list"];
    let all_tests = Outcome::of(command(&project, "cargo").args(list)).succeeds();
    for NewPanel { id, like, size, .. } in [LVDS, EDP] {
        assert!(make(&project, &["help"]).succeeds().contains(id));

        let results = make(&project, &["test", &format!("T={id}")]).succeeds();
        let passed = tests_of(id, &results, " ... ok");
        assert!(
            passed.contains("sequence::keeps_each_interval"),
            "{results}"
        );
        let mut expected = tests_of(like, &all_tests, ": test");
        // This test of `panel-check` has a real datasheet's figures typed into it.
        expected.remove("limits");
        assert_eq!(passed, expected);

        let demo = make(&project, &["demo", &format!("PANEL={id}")]).succeeds();
        assert!(demo.contains(size), "{demo}");
        assert!(project.join(format!("out/{id}.png")).exists());
    }

    // Another planted fault: two digits of a delay in each model are swapped or lost.
    let models = project.join(DRIVER).join("datasheet/models.rs");
    edit(&models, "backlight: Millis(320)", "backlight: Millis(230)");
    edit(&models, "backlight: Millis(80)", "backlight: Millis(8)");
    for NewPanel { id, .. } in [LVDS, EDP] {
        assert_test_fails(&project, &format!("keeps_each_interval::{id}"));
    }

    fs::remove_dir_all(project::work(&project)).unwrap();
}
