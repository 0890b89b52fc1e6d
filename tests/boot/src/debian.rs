// SPDX-License-Identifier: GPL-2.0

//! A whole Debian system, with Debian's own kernel, on the emulated i.MX6UL.
//!
//! `tests/debian` has the scripts that make the disk, and those that run in the guest.

use crate::{device_tree, output, script, toolchain, top, work, Board};
use std::{
    fs::{self, File},
    io::Write,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    thread::{self, sleep},
    time::{Duration, Instant},
};
use tempfile::TempDir;
use test_support::progress::with_progress;

/// Ends a test whose guest has hung. Installing the system takes a fraction of this.
const TIMEOUT: Duration = Duration::from_secs(3600);

/// What a system keeps from one boot to the next.
const STATE: [&str; 3] = ["disk.img", "vmlinuz", "initrd.img"];

/// The SD cards. QEMU has no model of the crypto engine, whose driver would wait for it.
const DEVICES: &str = r#"
    &crypto { status = "disabled"; };
    &usdhc1 { status = "okay"; non-removable; no-1-8-v; bus-width = <4>; };
    &usdhc2 { status = "okay"; non-removable; no-1-8-v; bus-width = <4>; };"#;

/// A system that is switched off. It stands in for the bootloader, and starts the newest kernel.
pub struct System {
    directory: TempDir,
}

impl System {
    /// Returns a system with the kernel `release` and without the project's packages.
    pub fn new(board: &Board, release: &str) -> Self {
        let unpacked = script("tests/debian/disk.sh", &[]);
        let installed = unpacked.join("installed");
        if !installed.exists() {
            let system = Self::copy_of(&unpacked);
            with_progress(
                "Installing Debian in the guest (once, up to twenty minutes)",
                || system.run_steps(board, [&format!("install.sh {release}")]),
            );
            fs::rename(system.directory.path(), &installed).unwrap();
        }
        Self::copy_of(&installed)
    }

    fn copy_of(from: &Path) -> Self {
        let systems = work(&top("")).join("debian-systems");
        fs::create_dir_all(&systems).unwrap();
        let directory = TempDir::new_in(systems).unwrap();
        let files = STATE.map(|name| from.join(name));
        output(Command::new("cp").args(files).arg(directory.path()));
        fs::create_dir(directory.path().join("in")).unwrap();
        Self { directory }
    }

    /// Returns an independent copy of this system.
    pub fn fork(&self) -> Self {
        Self::copy_of(self.directory.path())
    }

    /// Makes the next boot start with the initramfs of `other`.
    pub fn use_initramfs_of(&self, other: &Self) {
        fs::copy(other.file("initrd.img"), self.file("initrd.img")).unwrap();
    }

    /// Copies a file or a folder to the working directory of the steps.
    pub fn provide(&self, path: &Path) {
        output(Command::new("cp").arg("-r").arg(path).arg(self.file("in")));
    }

    /// Boots, and runs the shell scripts `steps`, which must succeed. Returns what each printed.
    pub fn boot<const N: usize>(&self, board: &Board, steps: [&str; N]) -> [String; N] {
        let title: String = format!(
            "Running Debian for {}",
            thread::current().name().unwrap_or("a test")
        );
        with_progress(&title, || self.run_steps(board, steps))
    }

    fn run_steps<const N: usize>(&self, board: &Board, steps: [&str; N]) -> [String; N] {
        let name = |index: usize| format!("step-{index:02}");
        let in_directory = |script: &str| {
            let mut command = toolchain("sh");
            output(command.args(["-ec", script]).current_dir(self.file("")));
        };
        for (index, step) in steps.iter().enumerate() {
            fs::write(self.file("in").join(name(index)), step).unwrap();
        }
        let source = machine() + DEVICES + &device_tree::source(board);
        fs::write(self.file("board.dts"), source).unwrap();

        in_directory(
            "dtc -q -o board.dtb board.dts
            tar -cf card.img -C in .
            truncate -s 128M card.img
            rm -rf in/step-* out",
        );
        self.run_until_the_steps_end(board);
        in_directory("mkdir out && tar -xf card.img -C out");

        let result = |name: &str| fs::read_to_string(self.file("out").join(name));
        if let Ok(failed) = result("failed") {
            panic!("{failed} of {steps:#?}: {}", result(failed.trim()).unwrap());
        }
        in_directory("mv out/vmlinuz out/initrd.img .");
        std::array::from_fn(|index| result(&name(index)).unwrap())
    }

    fn run_until_the_steps_end(&self, board: &Board) {
        let command_line = format!(
            "console=ttymxc0 root=/dev/mmcblk0 rw quiet panic=-1 oops=panic {}",
            board.command_line
        );
        let arguments =
            "-M mcimx6ul-evk -m 1G -nodefaults -display none -no-reboot -monitor stdio \
            -serial file:console.log \
            -kernel vmlinuz -initrd initrd.img -dtb board.dtb \
            -drive if=sd,index=0,format=raw,cache=unsafe,file=disk.img \
            -drive if=sd,index=1,format=raw,cache=unsafe,file=card.img";
        File::create(self.file("console.log")).unwrap();
        let mut qemu = toolchain("qemu-system-arm")
            .args(arguments.split_whitespace())
            .args(["-append", &command_line])
            .args(&board.qemu_arguments)
            .current_dir(self.file(""))
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(File::create(self.file("qemu.log")).unwrap())
            .spawn()
            .unwrap();

        let start = Instant::now();
        let has_ended = || self.console().contains("the steps have ended");
        while !has_ended() && start.elapsed() < TIMEOUT && qemu.try_wait().unwrap().is_none() {
            // With `-icount`, QEMU was seen to sleep for ever here. Input should keep it awake.
            let _ = writeln!(qemu.stdin.as_mut().unwrap());
            sleep(Duration::from_millis(20));
        }
        // Under sudo the process cannot be killed from here, so it is asked to go.
        let _ = writeln!(qemu.stdin.as_mut().unwrap(), "quit");
        qemu.wait().unwrap();
        assert!(has_ended(), "the guest has stopped or hung");
    }

    /// Returns what the last boot printed.
    fn console(&self) -> String {
        String::from_utf8_lossy(&fs::read(self.file("console.log")).unwrap()).into_owned()
    }

    fn file(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }
}

/// Returns the bare board's device tree. The other suites' copy would cost a kernel build.
fn machine() -> String {
    let source = script("scripts/kernel.sh", &["source"]);
    output(
        toolchain("cpp")
            .args("-nostdinc -undef -x assembler-with-cpp -P".split(' '))
            .args([
                "-Iarch/arm/boot/dts/nxp/imx",
                "-Iscripts/dtc/include-prefixes",
            ])
            .arg(top("tests/boot/imx6ul.dts"))
            .current_dir(source),
    )
}

impl Drop for System {
    fn drop(&mut self) {
        if thread::panicking() {
            eprintln!("The disk and logs are in {}", self.file("").display());
            self.directory.disable_cleanup(true);
        }
    }
}
