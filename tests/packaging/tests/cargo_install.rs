// SPDX-License-Identifier: GPL-2.0

//! Installing `panel-check` without a checkout.

use packaging_tests::{
    command::Outcome,
    files::Scratch,
    project::{repository, top},
    run, with_progress,
};
use std::{fs, process::Command};

#[test]
fn cargo_installs_panel_check_from_a_git_url() {
    let (repository, root) = (repository(), Scratch::default());
    let url = format!("file://{}", repository.display());
    let mut cargo = Command::new("cargo");
    cargo.current_dir(&*root).env_remove("CARGO_TARGET_DIR");
    cargo.args(["install", "--locked", "--git", &url, "panel-check"]);
    cargo.arg("--root").arg(&*root);
    with_progress("cargo install", || Outcome::of(&mut cargo)).succeeds();

    let programs = fs::read_dir(root.join("bin")).unwrap();
    let programs = Vec::from_iter(programs.map(|entry| entry.unwrap().file_name()));
    assert_eq!(programs, ["panel-check"]);

    // The panels' limits must be inside the program.
    drop(repository);
    let limits = run!(root.join("bin/panel-check"), "--print-limits", "b101ew05");
    let expected = fs::read_to_string(top("tools/panel-check/panels/b101ew05.toml"));
    assert_eq!(limits.succeeds_quietly(), expected.unwrap());
}
