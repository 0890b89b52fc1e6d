// SPDX-License-Identifier: GPL-2.0

//! The driver compiles without a warning against each version of Linux that the build accepts.

use packaging_tests::{
    command::output,
    files::read,
    project::{imports, top},
};
use std::{
    path::PathBuf,
    process::{Command, Stdio},
};

#[track_caller]
fn assert_compiles(version: &str) {
    let script = |name: &str, arguments: &[&str]| {
        let mut command = Command::new(top("scripts").join(name));
        command.env("DEBIAN_LINUX", version).env_remove("KSRC");
        PathBuf::from(output(command.args(arguments).stderr(Stdio::inherit())).trim())
    };
    let build = script("kernel.sh", &["prepared"]);
    let release = read(&build.join("include/config/kernel.release"));
    assert!(release.starts_with(&format!("{version}.")), "{release}");
    let objects = script("module.sh", &["prepared", "driver", "panel_auo.o"]);
    for function in ["drm_panel_add", "__dp_aux_dp_driver_register"] {
        assert!(imports(&objects.join("panel_auo.o"), function));
    }
}

#[test]
fn linux_6_18() {
    assert_compiles("6.18");
}

#[test]
fn linux_6_19() {
    assert_compiles("6.19");
}

#[test]
fn linux_7_0() {
    assert_compiles("7.0");
}

#[test]
fn linux_7_1() {
    assert_compiles("7.1");
}

#[test]
fn linux_7_2() {
    assert_compiles("7.2");
}

#[test]
fn linux_7_3() {
    assert_compiles("7.3");
}
