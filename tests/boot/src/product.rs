// SPDX-License-Identifier: GPL-2.0

//! Boards for [`Kernel::Product`]: sleeping, restarting and under load.

use crate::{Board, Guest, Kernel, Panel, Step};

/// With this, s2idle stops timekeeping. Its residency keeps ordinary idleness out of it.
const DEEP_IDLE: &str = r#"
    &{/cpus} { idle-states {
        entry-method = "psci";
        deep_idle: cpu-sleep {
            compatible = "arm,idle-state";
            arm,psci-suspend-param = <1>;
            entry-latency-us = <10>;
            exit-latency-us = <10>;
            min-residency-us = <100000000>;
        };
    }; };
    &{/cpus/cpu@0} { cpu-idle-states = <&deep_idle>; };
    &{/cpus/cpu@1} { cpu-idle-states = <&deep_idle>; };"#;

/// Without 256 bits from its bootloader, the kernel spins for entropy when `mkswap` makes a UUID.
const RANDOM_SEED: &str = "&{/chosen} { rng-seed = <1 2 3 4 5 6 7 8>; };";

const CPUS: u32 = 2;

/// How many tasks want each CPU all the time.
pub const TASKS_PER_CPU: u32 = 4;

/// Returns the panel on the rig, with its built-in LED driver if it has one.
pub fn board(panel: &'static Panel) -> Board {
    Board::rig(panel, Kernel::Product)
        .built_in_backlight_if_any()
        .dts(DEEP_IDLE)
}

/// Makes `board` restart when told to, and gives it a disk, `/dev/vda`, that outlasts that.
///
/// Its pins go to the console, for [`Guest::capture_console`].
pub fn restarting(mut board: Board) -> Board {
    board.command_line =
        "tp_printk loglevel=8 earlycon no_console_suspend pm_debug_messages panic=0";
    let arguments = "-action reboot=reset -device virtio-blk-device,drive=disk \
        -drive if=none,id=disk,driver=null-co,size=256M,read-zeroes=on,snapshot=on";
    board.qemu_arguments = arguments.split_whitespace().map(str::to_owned).collect();
    board.dts(RANDOM_SEED)
}

/// Slows the CPUs to 4 ns an instruction, since a busy guest has no idle time to skip.
pub fn slowed(mut board: Board) -> Board {
    board.qemu_arguments = ["-icount", "shift=2"].map(str::to_owned).into();
    board
}

/// Runs the steps that `queue` adds while every CPU is busy, and asserts that none was ever idle.
pub fn while_busy(guest: &mut Guest, queue: impl FnOnce(&mut Guest)) {
    let note_idle_time = "awk '/^cpu / { print $5 }' /proc/stat >>/tmp/idle";
    assert_eq!(guest.sh("nproc").run().trim(), CPUS.to_string());
    guest.step(Step::Spin(TASKS_PER_CPU)).sh(note_idle_time);
    queue(guest);
    guest.sh(note_idle_time).step(Step::Spin(0));

    let idle = guest.read("/tmp/idle");
    let (before, after) = idle.split_once('\n').unwrap();
    assert_eq!(before, after, "a CPU was idle");
}

/// Puts the consoles of kernels that ran one after another on one clock.
///
/// The console's clock starts at zero, stops while an image is taken, and goes on from the image
/// once that is restored. A kernel says how long it was stopped, to the millisecond. The gaps
/// between kernels count as no time at all, so an interval across one is longer than it comes out.
pub(crate) fn on_one_clock(console: &str) -> String {
    let (mut offset, mut now) = (0.0, 0.0_f64);
    let (mut is_loading_image, mut is_entering_image) = (false, false);
    let mut text = String::new();
    for line in console.lines() {
        let parse = || {
            let (stamp, message) = line.strip_prefix('[')?.split_once("] ")?;
            Some((stamp.trim().parse::<f64>().ok()?, message))
        };
        let Some((seconds, message)) = parse() else {
            continue;
        };
        is_loading_image |= message.contains("resume from hibernation");
        // From here on, a line may be either kernel's, and no pin moves.
        is_entering_image |= is_loading_image && message.starts_with("Disabling non-boot CPUs");
        if let Some((_, stopped)) = message.split_once("Timekeeping suspended for ") {
            let stopped: f64 = stopped.trim_end_matches(" seconds").parse().unwrap();
            offset = match is_entering_image {
                true => now - seconds,
                false => offset + stopped + 0.001,
            };
            (is_loading_image, is_entering_image) = (false, false);
        } else if is_entering_image || message.starts_with("Booting Linux") {
            offset = now - seconds;
        }
        now = now.max(seconds + offset);
        text += &format!("[{now:12.6}] {message}\n");
    }
    text
}
