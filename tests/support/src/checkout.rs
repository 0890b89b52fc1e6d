// SPDX-License-Identifier: GPL-2.0

//! Running the project's scripts and the toolchain's programs.

use std::{
    env,
    ffi::OsStr,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

/// Returns the top of the checkout.
pub fn repository() -> &'static Path {
    let crate_directory = Path::new(env!("CARGO_MANIFEST_DIR"));
    crate_directory
        .ancestors()
        .nth(2)
        .expect("tests/support is two levels down")
}

/// Returns a command that runs `program` in the toolchain's root.
pub fn toolchain(program: impl AsRef<OsStr>) -> Command {
    if env::var_os("PANEL_AUO_TOOLCHAIN").is_some() {
        return Command::new(program);
    }
    let mut command = Command::new(repository().join("scripts/toolchain.sh"));
    command.arg(program);
    command
}

/// Runs `command`, which must succeed, and returns its standard output.
#[track_caller]
pub fn output(command: &mut Command) -> String {
    let output = command.output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} failed: {errors}");
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// Runs one of the checkout's set-up scripts, shows its progress, and returns the path it prints.
#[track_caller]
pub fn script(path: &str, arguments: &[&str]) -> PathBuf {
    let mut command = toolchain(repository().join(path));
    let printed = output(command.args(arguments).stderr(Stdio::inherit()));
    printed.trim().into()
}
