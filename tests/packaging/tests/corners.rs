// SPDX-License-Identifier: GPL-2.0

//! The configurations in which the driver's code differs compile and link. `kernel.sh` and
//! `module.sh` fail on a warning about the driver.

use packaging_tests::{
    files::read,
    project::{assert_is_driver, imports, is_configured, kernel, module, DRIVER},
    run,
};
use std::path::Path;

const AUX_BUS_CALL: &str = "__dp_aux_dp_driver_register";
const TIMING_PARSER: &str = "of_get_display_timing";

#[track_caller]
fn assert_off(build: &Path, symbols: &[&str]) {
    let config = read(&build.join(".config"));
    for symbol in symbols {
        assert!(!config.contains(&format!("\nCONFIG_{symbol}=")), "{symbol}");
    }
}

#[track_caller]
fn assert_built_in(build: &Path) {
    let symbols = run!("llvm-nm", build.join("vmlinux")).succeeds();
    assert!(symbols.contains("__panel_auo_initcall"));
}

#[test]
fn built_in_with_everything_optional_off() {
    let build = kernel("minimal");
    assert_off(
        &build,
        &["GPIOLIB", "PWM", "REGULATOR", "DRM_DISPLAY_DP_AUX_BUS"],
    );
    assert_off(&build, &["MODULES", "PM", "DEBUG_FS", "SYSFS", "PRINTK"]);
    assert_built_in(&build);
}

#[test]
fn built_in_with_everything_on() {
    let build = kernel("intree-y");
    assert_built_in(&build);
    assert!(imports(
        &build.join(DRIVER).join("panel_auo_main.o"),
        AUX_BUS_CALL
    ));
}

#[test]
fn a_module_with_everything_else_modular() {
    let build = kernel("modular");
    for symbol in [
        "DRM",
        "I2C",
        "BACKLIGHT_CLASS_DEVICE",
        "DRM_DISPLAY_DP_AUX_BUS",
    ] {
        assert!(
            is_configured(&build, &format!("CONFIG_{symbol}=m")),
            "{symbol}"
        );
    }
    let module = build.join(DRIVER).join("panel_auo.ko");
    assert_is_driver(&module);
    assert!(imports(&module, AUX_BUS_CALL) && imports(&module, TIMING_PARSER));
}

#[test]
fn outside_a_kernel_without_the_aux_bus_or_the_timing_parser() {
    let absent = [
        "DRM_PANEL_AUO",
        "DRM_DISPLAY_DP_AUX_BUS",
        "VIDEOMODE_HELPERS",
    ];
    assert_off(&kernel("no-helpers"), &absent);
    let module = module("no-helpers");
    assert_is_driver(&module);
    assert!(!imports(&module, AUX_BUS_CALL) && !imports(&module, TIMING_PARSER));
}
