// SPDX-License-Identifier: GPL-2.0

//! Getting a kernel and its initramfs from the set-up scripts.

use crate::{output, toolchain, top};
use guest_agent::Step;
use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::{Mutex, PoisonError},
};

/// One of the kernels in `scripts/flavours.sh`.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Kernel {
    /// No checkers, and the slowest tick.
    Hz100,
    /// Preemptible, with lockdep, poisoning, KFENCE, kmemleak and Rust's debug assertions.
    Debug,
    /// The same checkers on arm64, with KASAN for KFENCE.
    Arm64,
    /// [`Self::Debug`], built with the newest rustc that Debian has.
    NewestRustc,
    /// As products ship it: arm64 with two CPUs, CFI, hibernation and kexec.
    Product,
    /// `PREEMPT_RT`, with what a compositor needs.
    RealTime,
    /// The driver built as a module in the kernel's tree.
    InTreeModule,
    /// The driver built into the kernel.
    BuiltIn,
    /// The user's 32-bit kernel, which the environment names for `scripts/stage.sh`.
    OwnArm,
    /// The same for arm64.
    OwnArm64,
}

impl Kernel {
    /// Returns the scripts' name for it.
    pub fn flavour(self) -> &'static str {
        match self {
            Self::Hz100 => "hz100",
            Self::Debug => "debug",
            Self::Arm64 => "arm64",
            Self::NewestRustc => "newest-rustc",
            Self::Product => "product",
            Self::RealTime => "rt",
            Self::InTreeModule => "intree-m",
            Self::BuiltIn => "intree-y",
            Self::OwnArm | Self::OwnArm64 => "own",
        }
    }

    pub(crate) fn has_checkers(self) -> bool {
        matches!(self, Self::Debug | Self::Arm64 | Self::NewestRustc)
    }

    /// Returns the directory with its `Image`, `initramfs.cpio` and `modules`, building if need be.
    ///
    /// `driver` is a `panel_auo.ko` to use instead of this checkout's.
    pub fn stage(self, driver: Option<&Path>) -> PathBuf {
        type Key = (Kernel, Option<PathBuf>);
        static STAGED: Mutex<BTreeMap<Key, Option<PathBuf>>> = Mutex::new(BTreeMap::new());

        let mut staged = STAGED.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (self, driver.map(Path::to_owned));
        let directory = staged.entry(key).or_insert_with(|| {
            let output = Command::new(top("scripts/stage.sh"))
                .arg(self.flavour())
                .envs(driver.map(|path| ("DRIVER_MODULE", path)))
                .stderr(Stdio::inherit())
                .output()
                .expect("cannot run scripts/stage.sh");
            let directory = String::from_utf8_lossy(&output.stdout);
            output.status.success().then(|| directory.trim().into())
        });
        let failed = || panic!("setting up the {} guest failed", self.flavour());
        directory.clone().unwrap_or_else(failed)
    }

    /// Returns what `program`, such as `llvm-nm`, prints about one of the kernel's modules.
    pub fn inspect_module(self, module: &str, program: &str, arguments: &[&str]) -> String {
        let file = self.stage(None).join(format!("modules/{module}.ko"));
        output(toolchain(program).args(arguments).arg(file))
    }

    /// Returns the steps that give a guest what is built from this checkout, which its initramfs
    /// lacks.
    pub(crate) fn fetch_our_modules(self, driver: Option<&Path>) -> Vec<Step> {
        let stage = self.stage(driver);
        let fetch = |path: &str| {
            let name = Path::new(path).file_name().unwrap();
            Step::Fetch(stage.join("modules").join(name), path.to_owned())
        };
        let paths = fs::read_to_string(stage.join("fetched")).unwrap();
        paths.lines().map(fetch).collect()
    }
}
