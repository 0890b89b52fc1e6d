// SPDX-License-Identifier: GPL-2.0

//! Running programs, and judging how they ended.

use std::{path::Path, process::Command};

/// Runs a program whose name and arguments are anything that is `AsRef<OsStr>`.
#[macro_export]
macro_rules! run {
    ($program:expr $(, $argument:expr)* $(,)?) => {{
        let command = &mut std::process::Command::new(&$program);
        $crate::command::Outcome::of(command$(.arg(&$argument))*)
    }};
}

/// Returns the argument `name=path`.
pub fn assign(name: &str, path: &Path) -> String {
    format!("{name}={}", path.display())
}

/// Runs `command`, which must succeed, and returns its standard output.
#[track_caller]
pub fn output(command: &mut Command) -> String {
    Outcome::of(command).succeeds()
}

/// How a program ended.
#[must_use]
pub struct Outcome {
    command: String,
    succeeded: bool,
    /// What it wrote to standard output.
    pub stdout: String,
    /// What it wrote to standard error.
    pub stderr: String,
}

impl Outcome {
    /// Runs `command` to its end.
    #[track_caller]
    pub fn of(command: &mut Command) -> Self {
        match command.output() {
            Ok(output) => Self {
                command: format!("{command:?}"),
                succeeded: output.status.success(),
                stdout: String::from_utf8_lossy(&output.stdout).into(),
                stderr: String::from_utf8_lossy(&output.stderr).into(),
            },
            Err(error) => panic!("cannot run {command:?}: {error}"),
        }
    }

    #[track_caller]
    fn require(&self, condition: bool, complaint: &str) {
        let (command, stdout, stderr) = (&self.command, &self.stdout, &self.stderr);
        assert!(condition, "{command} {complaint}:\n{stdout}{stderr}");
    }

    /// Requires success, and returns standard output.
    #[track_caller]
    pub fn succeeds(self) -> String {
        self.require(self.succeeded, "failed");
        self.stdout
    }

    /// Requires success with nothing on standard error, and returns standard output.
    #[track_caller]
    pub fn succeeds_quietly(self) -> String {
        self.require(self.stderr.is_empty(), "complained");
        self.succeeds()
    }

    /// Requires success, and returns the warnings on standard error.
    #[track_caller]
    pub fn warnings(self) -> String {
        self.require(self.succeeded, "failed");
        self.stderr
    }

    /// Requires failure, and returns standard error.
    #[track_caller]
    pub fn fails(self) -> String {
        self.require(!self.succeeded, "should have failed");
        self.stderr
    }

    /// Requires failure with one line, besides make's own, that holds both `cause` and `cure`.
    #[track_caller]
    pub fn refuses(self, cause: &str, cure: &str) {
        self.require(!self.succeeded, "should have failed");
        let is_from_make = |line: &str| line.starts_with("make") && line.contains("] Error ");
        let lines: Vec<_> = self.stderr.lines().filter(|l| !is_from_make(l)).collect();
        self.require(
            matches!(lines[..], [line] if line.contains(cause) && line.contains(cure)),
            &format!("should have said, in one line, {cause:?} and {cure:?}"),
        );
    }
}
