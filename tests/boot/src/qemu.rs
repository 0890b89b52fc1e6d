// SPDX-License-Identifier: GPL-2.0

//! Running QEMU, and talking to it and to the agent inside.

use crate::{
    device_tree, exynos, kernel_log::LOG_SIZE, output, snapshot::Snapshot, toolchain, Board,
    Kernel, Screenshot,
};
use guest_agent::{Reply, Step, REPLY_FILE, REQUEST_FILE};
use serde_json::{json, Value};
use std::{
    fs::{self, File},
    io::{BufRead, BufReader, Write},
    path::{Path, PathBuf},
    process::{Child, ChildStdout, Command, Stdio},
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};
use tempfile::TempDir;

/// Ends a test whose guest has hung. A working guest replies much sooner.
const TIMEOUT: Duration = Duration::from_secs(300);

/// Makes QEMU run one instruction a nanosecond and skip idle time, whatever the host is doing.
pub const GUEST_TIME: [&str; 2] = ["-icount", "shift=0,sleep=off"];

/// Leaves out thousands of sysfs and debugfs files, which take half of a checked kernel's boot, and
/// the names of enums in the trace events' `format` files, which take a quarter of a plain one's.
const QUICK_BOOT: &str = "initcall_blacklist=clk_debug_init,slab_late_init,trace_eval_init cma=32M";

/// Gives QEMU a timer that is due every millisecond. The network filter is there only for that.
///
/// QEMU runs two CPUs in turn, each for half of the time to its next timer, or up to 50 ms. A CPU
/// that waits for a spinlock uses up its whole turn, while the lock's holder stands still.
const SHORT_TURNS: &str =
    "-netdev hubport,id=unused,hubid=0 -object filter-buffer,id=timer,netdev=unused,interval=1000";

pub(crate) struct Qemu {
    process: Child,
    monitor: BufReader<ChildStdout>,
    to_agent: File,
    from_agent: Receiver<String>,
    directory: TempDir,
    /// What the kernel printed before its snapshot was taken.
    earlier_console: String,
}

impl Qemu {
    /// Boots the board and has its agent run `set_up`, or else restores a snapshot taken after that.
    pub(crate) fn start(board: &Board, set_up: &[Step]) -> Self {
        let stage = board.kernel.stage(board.driver.as_deref());
        // In the cache, since the toolchain's root cannot see the host's temporary directory.
        let directory = TempDir::with_prefix_in("run-", stage.parent().unwrap()).unwrap();
        let file = |name: &str| directory.path().join(name);

        let machine = match board.is_exynos() {
            true => exynos::DEVICE_TREE.to_owned(),
            false => fs::read_to_string(stage.join("board.dts")).unwrap(),
        };
        fs::write(file("board.dts"), machine + &device_tree::source(board)).unwrap();
        output(
            toolchain("dtc")
                .args(["-q", "-o"])
                .args([file("board.dtb"), file("board.dts")]),
        );
        output(Command::new("mkfifo").args([file("agent.in"), file("agent.out")]));

        // Opening a FIFO both ways does not wait for its other end.
        let mut both_ways = File::options();
        let to_agent = both_ways
            .read(true)
            .write(true)
            .open(file("agent.in"))
            .unwrap();
        let (sender, from_agent) = mpsc::channel();
        let replies = file("agent.out");
        thread::spawn(move || {
            let mut lines = BufReader::new(File::open(replies).ok()?).lines();
            lines.try_for_each(|line| sender.send(line.ok()?).ok())
        });

        let mut command = command(board, &stage, directory.path());
        let snapshot = Snapshot::of(board, &command, set_up, &stage, directory.path());
        let earlier_console = snapshot.as_ref().and_then(Snapshot::console);
        let is_restored = earlier_console.is_some();
        if let (Some(snapshot), true) = (&snapshot, is_restored) {
            command.args(["-incoming", &snapshot.uri()]);
        }
        let mut process = command
            .current_dir(directory.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(File::create(file("qemu.log")).unwrap())
            .spawn()
            .unwrap();

        let mut qemu = Self {
            monitor: BufReader::new(process.stdout.take().unwrap()),
            process,
            to_agent,
            from_agent,
            directory,
            earlier_console: earlier_console.unwrap_or_default(),
        };
        qemu.monitor(json!({ "execute": "qmp_capabilities" }));
        if is_restored {
            qemu.resume_after_migration();
            return qemu;
        }

        qemu.reply()
            .expect("the guest stopped while booting")
            .unwrap();
        let reply = qemu.request(&[set_up, &[Step::StayAwake]].concat());
        reply.expect("the guest has stopped").unwrap();
        if let Some(snapshot) = snapshot {
            snapshot.save(&qemu.console(), |uri| qemu.save(uri));
        }
        qemu
    }

    fn save(&mut self, uri: &str) {
        let unlimited = json!({ "max-bandwidth": 1_u64 << 40 });
        self.monitor(json!({ "execute": "stop" }));
        self.monitor(json!({ "execute": "migrate-set-parameters", "arguments": unlimited }));
        self.monitor(json!({ "execute": "migrate", "arguments": { "uri": uri } }));
        self.resume_after_migration();
    }

    fn resume_after_migration(&mut self) {
        loop {
            let migration = self.monitor(json!({ "execute": "query-migrate" }));
            match migration["status"].as_str() {
                Some("completed") => break,
                Some("failed") => panic!("the snapshot failed: {migration}"),
                _ => thread::sleep(Duration::from_millis(5)),
            }
        }
        self.monitor(json!({ "execute": "cont" }));
    }

    /// Has the agent run `steps`. Returns `None` if the guest stops first.
    pub(crate) fn request(&mut self, steps: &[Step]) -> Option<Reply> {
        fs::write(self.file(REQUEST_FILE), serde_json::to_vec(steps).unwrap()).unwrap();
        self.to_agent.write_all(b"\n").unwrap();
        self.reply()
    }

    fn reply(&mut self) -> Option<Reply> {
        let start = Instant::now();
        loop {
            match self.from_agent.recv_timeout(Duration::from_secs(1)) {
                Ok(_) => {
                    let reply = fs::read(self.file(REPLY_FILE)).unwrap();
                    return Some(serde_json::from_slice(&reply).unwrap());
                }
                Err(RecvTimeoutError::Disconnected) => return None,
                Err(RecvTimeoutError::Timeout) => {
                    // These boards cannot remove their own power, and the Exynos cannot restart.
                    let console = self.console();
                    if console.contains("reboot: Power off not available")
                        || console.contains("Reboot failed")
                    {
                        return None;
                    }
                    let has_hung = start.elapsed() > TIMEOUT
                        || console.contains("blocked for more than")
                        || console.contains("end Kernel panic");
                    assert!(!has_hung, "the guest has hung");
                }
            }
        }
    }

    pub(crate) fn screenshot(&mut self) -> Screenshot {
        let path = self.file("screen.png");
        let arguments = json!({ "filename": path, "format": "png" });
        self.monitor(json!({ "execute": "screendump", "arguments": arguments }));

        Screenshot::from_png(fs::read(path).unwrap())
    }

    /// Returns a part of the guest's physical memory.
    pub(crate) fn memory(&mut self, address: u64, size: usize) -> Vec<u8> {
        let path = self.file("memory");
        let arguments = json!({ "val": address, "size": size, "filename": path });
        self.monitor(json!({ "execute": "pmemsave", "arguments": arguments }));
        fs::read(path).unwrap()
    }

    /// Returns all that the kernel has printed.
    pub(crate) fn console(&self) -> String {
        let printed = fs::read(self.file("console.log")).unwrap_or_default();
        self.earlier_console.clone() + &String::from_utf8_lossy(&printed)
    }

    fn file(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    fn monitor(&mut self, command: Value) -> Value {
        // If QEMU has gone, the read below finds out and says why.
        let _ = writeln!(self.process.stdin.as_mut().unwrap(), "{command}");
        for line in (&mut self.monitor).lines() {
            let answer: Value = serde_json::from_str(&line.unwrap()).unwrap();
            assert!(answer.get("error").is_none(), "{command}: {answer}");
            if let Some(result) = answer.get("return") {
                return result.clone();
            }
        }
        panic!(
            "QEMU stopped: {}",
            fs::read_to_string(self.file("qemu.log")).unwrap()
        );
    }
}

impl Drop for Qemu {
    fn drop(&mut self) {
        // Under sudo the process cannot be killed from here, so it is asked to go.
        let _ = writeln!(
            self.process.stdin.as_mut().unwrap(),
            r#"{{"execute": "quit"}}"#
        );
        let _ = self.process.wait();

        if thread::panicking() {
            let console = self.console();
            let lines: Vec<&str> = console.lines().collect();
            eprintln!("{}", lines[lines.len().saturating_sub(40)..].join("\n"));
            eprintln!(
                "The device tree and logs are in {}",
                self.file("").display()
            );
            self.directory.disable_cleanup(true);
        }
    }
}

fn command(board: &Board, stage: &Path, directory: &Path) -> Command {
    let (program, machine, console, host_tty) = match board.kernel {
        Kernel::Arm64 | Kernel::OwnArm64 => (
            "qemu-system-aarch64",
            "-M virt -cpu cortex-a53 -m 512M",
            "ttyAMA0",
            "ttyAMA1",
        ),
        Kernel::Product => (
            "qemu-system-aarch64",
            "-M virt,dtb-randomness=off -cpu cortex-a53 -smp 2 -m 256M -rtc clock=vm",
            "ttyAMA0",
            "ttyAMA1",
        ),
        Kernel::OwnArm => (
            "qemu-system-arm",
            "-M mcimx6ul-evk -m 512M",
            "ttymxc0",
            "ttymxc1",
        ),
        _ if board.is_exynos() => ("qemu-system-arm", "-M smdkc210", "ttySAC0", "ttySAC1"),
        _ => (
            "qemu-system-arm",
            // Each module that loads flushes the TLB page by page across all of memory.
            "-M mcimx6ul-evk -m 128M",
            "ttymxc0",
            "ttymxc1",
        ),
    };
    let file = |name: &str| directory.join(name).display().to_string();

    let poisoning = if board.kernel.has_checkers() {
        "slab_debug=FZP hash_pointers=always"
    } else {
        ""
    };

    let mut command = toolchain(program);
    command
        .args(machine.split(' '))
        .args("-nodefaults -display none -no-reboot -qmp stdio".split(' '))
        .args(["-semihosting-config", "enable=on,userspace=on"])
        .args(GUEST_TIME)
        .args(["-serial", &format!("file:{}", file("console.log"))])
        .args(["-serial", &format!("pipe:{}", file("agent"))])
        .args(["-dtb", &file("board.dtb")])
        .arg("-kernel")
        .arg(match board.is_exynos() {
            true => exynos::relocate(&stage.join("Image"), directory),
            false => stage.join("Image"),
        })
        .arg("-initrd")
        .arg(stage.join("initramfs.cpio"))
        .arg("-append")
        .arg(format!(
            "console={console} host_tty=/dev/{host_tty} loglevel=5 panic=-1 oops=panic \
             log_buf_len={LOG_SIZE} printk.devkmsg=on trace_clock=boot deferred_probe_timeout=-1 \
             {poisoning} {QUICK_BOOT} {}",
            board.command_line
        ))
        .args(&board.qemu_arguments);

    if board.kernel == Kernel::Product {
        command.args(SHORT_TURNS.split(' '));
    }
    if let (Some(edid), false) = (&board.edid, board.aux_bus) {
        let mut contents = edid.clone();
        contents.resize(512, 0xff);
        fs::write(file("edid"), contents).unwrap();
        command
            .args([
                "-drive",
                &format!("if=none,id=edid,format=raw,file={}", file("edid")),
            ])
            .arg("-device")
            .arg("at24c-eeprom,bus=i2c-bus.0,address=0x50,rom-size=512,address-size=1,drive=edid");
    }
    command
}
