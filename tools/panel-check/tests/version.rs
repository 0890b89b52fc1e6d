// SPDX-License-Identifier: GPL-2.0

//! `panel-check` has the project's version.

use std::process::Command;

#[test]
fn the_version_is_that_of_the_driver() {
    let version = include_str!("../../../drivers/gpu/drm/panel/auo/VERSION");
    let mut command = Command::new(env!("CARGO_BIN_EXE_panel-check"));
    let shown = command.arg("--version").output().unwrap().stdout;
    assert_eq!(
        String::from_utf8(shown).unwrap(),
        format!("panel-check {version}"),
        "the version in Cargo.toml must be a copy of the file VERSION"
    );
}
