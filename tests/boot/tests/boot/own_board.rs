// SPDX-License-Identifier: GPL-2.0

//! `make demo DTB=` and `make demo KDIR=`.

use boot_tests::{datasheet::*, examples, output, script, toolchain, top, work, Kernel};
use std::{
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
};
use tempfile::TempDir;

const EDP: &str = r#"
    /delete-node/ &panel;
    &first_out { remote-endpoint = <&input>; };
    &bridge { compatible = "parade,ps8640"; aux-bus { panel: panel {
        compatible = "auo,b140htt01"; power-supply = <&vdd>; backlight = <&backlight>;
        port { input: endpoint { remote-endpoint = <&first_out>; }; };
    }; }; };"#;

struct Demo {
    has_passed: bool,
    text: String,
}

impl Demo {
    fn run(variables: &[(&str, &OsStr)]) -> Self {
        let mut command = toolchain(env!("CARGO_BIN_EXE_demo"));
        let ended = command.envs(variables.iter().copied()).output().unwrap();
        let text = String::from_utf8([ended.stdout, ended.stderr].concat()).unwrap();
        assert!(matches!(ended.status.code(), Some(0 | 1)), "{text}");
        Self {
            has_passed: ended.status.success(),
            text,
        }
    }

    /// Runs the demo on the review's own test board, with `changes`.
    fn of_board(name: &str, changes: &str, variables: &[(&str, &OsStr)]) -> Self {
        let directory = TempDir::with_prefix_in("tree-", work(&top(""))).unwrap();
        let [source, blob] =
            ["dts", "dtb"].map(|kind| directory.path().join(format!("{name}.{kind}")));
        let board = fs::read_to_string(top("tools/panel-check/tests/review/board.dts")).unwrap();
        fs::write(&source, board + changes).unwrap();
        output(toolchain("dtc").args(["-q", "-o"]).args([&blob, &source]));
        Self::run(&[variables, &[("DTB", blob.as_os_str())]].concat())
    }

    #[track_caller]
    fn says(&self, words: &[&str]) {
        for words in words {
            assert!(self.text.contains(words), "no {words:?} in:\n{}", self.text);
        }
    }

    #[track_caller]
    fn passes(&self, words: &[&str]) {
        assert!(self.has_passed, "{}", self.text);
        self.says(&["The driver panel_auo bound", "state: lit", "\nPASS"]);
        self.says(words);
    }

    #[track_caller]
    fn fails(&self, words: &[&str]) {
        assert!(!self.has_passed, "{}", self.text);
        self.says(words);
    }
}

#[track_caller]
fn assert_example_lights(panel: &Panel) {
    let tree = examples::merged_tree(panel);
    Demo::run(&[("DTB", tree.as_os_str())]).passes(&[panel.name]);
}

#[test]
fn the_example_overlay_of_b101ew05_lights() {
    assert_example_lights(&B101EW05);
}

#[test]
fn the_example_overlay_of_b140htt01_lights() {
    assert_example_lights(&B140HTT01);
}

#[test]
fn the_example_overlay_of_b140xw02_lights() {
    assert_example_lights(&B140XW02);
}

#[test]
fn the_example_overlay_of_b141ew05_lights() {
    assert_example_lights(&B141EW05);
}

#[test]
fn the_example_overlay_of_m240hvn02_lights() {
    assert_example_lights(&M240HVN02);
}

#[test]
fn flags_and_periods_move_with_the_nodes() {
    let changes = r#"
        &backlight { status = "disabled"; };
        &vdd { gpios = <&gpio 1 1>; /delete-property/ enable-active-high; };
        &panel { pwms = <&pwm 3 500000 1>; led-enable-gpios = <&gpio 2 1>; };"#;
    Demo::of_board("flags", changes, &[]).passes(&[
        "flags.dtb",
        "Kept, with their properties:\n  /panel\n  /regulator-vdd\n  /regulator-12v\n",
        "the GPIO controller /gpio",
        "pwm-period: 500000 ns",
        "--vdd '!gpio:",
        "--pwm '!pwm:0.0'",
    ]);
}

#[test]
fn hpd_follows_an_active_low_switch() {
    let changes =
        format!("{EDP} &panel {{ enable-gpios = <&gpio 5 1>; hpd-gpios = <&gpio 6 0>; }};");
    Demo::of_board("hpd", &changes, &[]).passes(&["--hpd gpio:"]);
}

#[test]
fn a_pmics_regulator_and_a_backlight_chip_are_replaced() {
    let changes = r#"
        &vdd { compatible = "maker,ldo"; regulator-min-microvolt = <800000>; regulator-max-microvolt = <3600000>; };
        &backlight { compatible = "maker,chip"; };"#;
    Demo::of_board("chips", changes, &[]).passes(&[
        "the regulator /regulator-vdd, by",
        "vdd: 3.3 V",
        "the backlight /backlight, by",
    ]);
}

#[test]
fn another_makers_node_is_tried_with_the_named_panel() {
    let changes = r#"&panel { compatible = "maker,wx101", "panel-lvds"; };"#;
    let demo = Demo::of_board("other", changes, &[("PANEL", "b141ew05".as_ref())]);
    demo.passes(&[
        "B141EW05 V3, in place of \"maker,wx101\"",
        "loaded before panel-lvds",
    ]);
    Demo::of_board("other", changes, &[]).fails(&["no-panel"]);
}

#[test]
fn an_error_of_the_review_fails_a_boot_that_passes() {
    let demo = Demo::of_board("colours", r#"&panel { data-mapping = "vesa-24"; };"#, &[]);
    demo.fails(&["state: lit", "FAIL: The review of"]);
}

#[test]
fn a_regulator_with_the_wrong_polarity_breaks_the_sequence() {
    let demo = Demo::of_board(
        "polarity",
        "&vdd { /delete-property/ enable-active-high; };",
        &[],
    );
    demo.fails(&["no errors and 1 warning", "video came on while VDD was off"]);
}

#[test]
fn vdd_that_is_always_on_breaks_the_sequence() {
    let demo = Demo::of_board("always-on", "&vdd { regulator-always-on; };", &[]);
    demo.fails(&[
        "state: lit",
        "VDD, which nothing switches",
        "FAIL: The power sequence",
    ]);
}

#[test]
fn too_high_a_voltage_shows_the_drivers_message() {
    let changes =
        "&vdd { regulator-min-microvolt = <5000000>; regulator-max-microvolt = <5000000>; };";
    Demo::of_board("5v", changes, &[])
        .fails(&["absolute maximum", "FAIL: The panel showed no picture"]);
}

/// Returns a test kernel's directory, and the modules that are built for it as for a user's.
fn as_own(kernel: Kernel) -> (PathBuf, PathBuf) {
    let directory = script("scripts/kernel.sh", &[kernel.flavour()]);
    let modules = script("scripts/own-kernel.sh", &[directory.to_str().unwrap()]);
    (directory, modules)
}

#[track_caller]
fn assert_colour_bars(file: &Path) {
    let png = fs::read(file).unwrap();
    let mut reader = png::Decoder::new(png.as_slice()).read_info().unwrap();
    let mut rgb = vec![0; reader.output_buffer_size()];
    let width = reader.next_frame(&mut rgb).unwrap().width as usize;
    // The sixth of seven bars is red.
    let [red, green, blue] = [0, 1, 2].map(|colour| rgb[3 * (width * 11 / 14) + colour]);
    assert!(red > 128 && green < 64 && blue < 64, "{red} {green} {blue}");
}

#[track_caller]
fn assert_boots_as_own(kernel: Kernel, machine: &str) {
    let (directory, modules) = as_own(kernel);
    let own = [
        ("KDIR", directory.as_os_str()),
        ("OWN_MODULES", modules.as_os_str()),
    ];
    let with_panel = [&own[..], &[("PANEL", "b140htt01".as_ref())]].concat();
    Demo::run(&with_panel).passes(&[machine, directory.to_str().unwrap()]);

    let name = kernel.flavour();
    let demo = Demo::of_board(name, "", &own);
    // No test kernel has the driver of that board's display controller.
    demo.fails(&["state: lit", "\nPASS", "CONFIG_DRM_IMX_LCDIF"]);
    assert_colour_bars(&top(&format!("out/{name}-b101ew05.png")));
}

#[test]
fn a_users_arm64_kernel_boots() {
    assert_boots_as_own(Kernel::Product, "virt machine");
}

#[test]
#[ignore = "slow; make test boots a user's arm64 kernel"]
fn a_users_32_bit_kernel_boots() {
    assert_boots_as_own(Kernel::Hz100, "i.MX6UL");
}
