// SPDX-License-Identifier: GPL-2.0

//! Guests saved just after booting, so that each boots only once.
//!
//! A snapshot is named after all that went into the boot. The driver and the test modules did not,
//! so it outlives changes to them.

use crate::{Board, Kernel};
use guest_agent::Step;
use std::{
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    path::{Path, PathBuf},
    process::Command,
};

pub(crate) struct Snapshot {
    directory: PathBuf,
}

impl Snapshot {
    /// Returns the place for the guest that `command` starts in `run`, once it has done `set_up`.
    ///
    /// There is none if the test may be about the boot itself, or may restart the guest.
    pub(crate) fn of(
        board: &Board,
        command: &Command,
        set_up: &[Step],
        stage: &Path,
        run: &Path,
    ) -> Option<Self> {
        if matches!(
            board.kernel,
            Kernel::BuiltIn | Kernel::Product | Kernel::OwnArm | Kernel::OwnArm64
        ) || board.is_booted_once
        {
            return None;
        }
        let inputs = format!("{:?} {set_up:?}", Vec::from_iter(command.get_args()))
            .replace(stage.to_str().unwrap(), "")
            .replace(run.to_str().unwrap(), "");
        let mut hasher = DefaultHasher::new();
        (inputs, fs::read(run.join("board.dtb")).unwrap()).hash(&mut hasher);
        let directory = stage.join(format!("snapshots/{:016x}", hasher.finish()));
        Some(Self { directory })
    }

    /// Returns what the kernel printed as it booted, if the guest has been saved.
    pub(crate) fn console(&self) -> Option<String> {
        fs::read_to_string(self.directory.join("console")).ok()
    }

    /// Returns where QEMU finds it.
    pub(crate) fn uri(&self) -> String {
        uri_in(&self.directory)
    }

    /// Has `write` save the guest at the URI that it is given.
    pub(crate) fn save(&self, console: &str, write: impl FnOnce(&str)) {
        let partial = tempfile::tempdir_in(self.directory.parent().unwrap()).unwrap();
        write(&uri_in(partial.path()));
        fs::write(partial.path().join("console"), console).unwrap();
        // This fails if another test has saved the same guest meanwhile.
        let _ = fs::rename(partial.path(), &self.directory);
    }
}

fn uri_in(directory: &Path) -> String {
    format!("file:{}/machine", directory.display())
}
