// SPDX-License-Identifier: GPL-2.0

//! `--config`.

use crate::{assert_findings, board, review, run};

const CONFIG: &str = "\
CONFIG_CC_VERSION_TEXT=\"clang\"
CONFIG_RUST=y
CONFIG_MODULES=y
CONFIG_OF=y
CONFIG_DRM_PANEL=y
CONFIG_BACKLIGHT_CLASS_DEVICE=y
CONFIG_DRM_PANEL_AUO=m
CONFIG_DRM_PANEL_LVDS=m
CONFIG_DRM_FSL_LDB=m
CONFIG_DRM_IMX_LCDIF=m
CONFIG_BACKLIGHT_PWM=m
CONFIG_PWM_IMX27=y
CONFIG_REGULATOR_FIXED_VOLTAGE=y
";

#[track_caller]
fn assert_finds(changes: &str, config: &str, expected: &[&str]) {
    let review = review(
        changes,
        &[(".config", config.as_bytes())],
        &["--config", ".config"],
    );
    assert_findings(&review, expected);
}

fn without(option: &str) -> String {
    format!("{CONFIG}# CONFIG_{option} is not set\n")
}

#[test]
fn each_missing_driver_is_named_at_its_node() {
    assert_finds("", CONFIG, &[]);
    assert_finds(
        "",
        &format!("\u{feff}{}", CONFIG.replace('\n', "\r\n")),
        &[],
    );
    for (option, heading) in [
        ("DRM_PANEL_AUO", "kernel-driver /panel"),
        ("RUST", "kernel-driver /panel"),
        ("DRM_FSL_LDB", "kernel-options /bridge"),
        ("DRM_IMX_LCDIF", "kernel-options /display-controller"),
        ("BACKLIGHT_PWM", "kernel-options /backlight"),
        ("PWM_IMX27", "kernel-options /pwm"),
    ] {
        assert_finds(
            "",
            &without(option),
            &[&format!("error {heading} - | CONFIG_{option}")],
        );
    }
}

#[test]
fn a_kernel_without_the_drivers_source_needs_the_external_module() {
    let config = CONFIG.replace("CONFIG_DRM_PANEL_AUO=m\n", "");
    assert_finds(
        "",
        &config,
        &["warning kernel-driver /panel - | external module"],
    );
    assert_finds(
        "",
        &config.replace("CONFIG_MODULES=y\n", ""),
        &["error kernel-driver /panel - | CONFIG_MODULES"],
    );
}

#[test]
fn a_built_in_panel_lvds_takes_a_node_with_the_fallback() {
    let fallback = r#"&panel { compatible = "auo,b101ew05", "panel-lvds"; };"#;
    let (built_in, warning) = (
        CONFIG.replace("LVDS=m", "LVDS=y"),
        "warning fallback /panel compatible",
    );
    assert_finds(
        fallback,
        &built_in,
        &["error kernel-fallback /panel compatible", warning],
    );
    assert_finds(fallback, &built_in.replace("AUO=m", "AUO=y"), &[warning]);
    assert_finds(fallback, CONFIG, &[warning]);
    assert_finds("", &built_in, &[]);
}

#[test]
fn another_file_is_refused() {
    for (contents, cause) in [
        (&b"\x1f\x8b\x08\0"[..], "config.gz"),
        (b"CONFIG_DRM=y\n", "defconfig"),
    ] {
        let run = run(&board(""), &[("config", contents)], &["--config", "config"]);
        assert_eq!((run.status, run.stdout.as_str()), (2, ""));
        assert!(run.stderr.contains(cause), "{}", run.stderr);
    }
}
