// SPDX-License-Identifier: GPL-2.0

//! The checkout's files and scripts, and the toolchain's programs.

use crate::{command::output, run};
use std::{
    env,
    ffi::OsStr,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

/// Returns the path of something in the checkout.
pub fn top(path: &str) -> PathBuf {
    let manifest: &Path = Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest.ancestors().nth(2).unwrap().join(path)
}

/// Returns the part of the cache that holds what is built from the checkout at `project`.
pub fn work(project: &Path) -> PathBuf {
    let script: &str = r#". "$0" && echo "$work""#;
    let printed: String = run!("bash", "-c", script, project.join("scripts/lib.sh")).succeeds();
    printed.trim().into()
}

/// Returns a command that runs `program` in the toolchain's root.
pub fn toolchain(program: impl AsRef<OsStr>) -> Command {
    if env::var_os("PANEL_AUO_TOOLCHAIN").is_some() {
        return Command::new(program);
    }
    let mut command = Command::new(top("scripts/toolchain.sh"));
    command.arg(program);
    command
}

/// Runs one of the checkout's set-up scripts, shows its progress, and returns the path it prints.
#[track_caller]
pub fn script(path: &str, arguments: &[&str]) -> PathBuf {
    let mut command = toolchain(top(path));
    let printed = output(command.args(arguments).stderr(Stdio::inherit()));
    printed.trim().into()
}
