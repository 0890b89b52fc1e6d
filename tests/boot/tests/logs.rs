// SPDX-License-Identifier: GPL-2.0

//! `panel-check` on what the real perf, trace-cmd, dmesg and journalctl print of the same cycles.

use boot_tests::top;
use clap::Parser;
use panel_check::Options;
use std::{fs, process::Command};

const READABLE: [&str; 14] = [
    "console",
    "perf",
    "perf-fields",
    "perf-header",
    "trace-cmd",
    "trace-cmd-diff",
    "trace-cmd-latency",
    "dmesg",
    "dmesg-colour",
    "dmesg-delta",
    "dmesg-raw",
    "dmesg-busybox",
    "kmsg",
    "journal-json",
];

#[test]
fn every_tools_log_agrees_with_the_trace() {
    let directory = concat!(env!("CARGO_TARGET_TMPDIR"), "/logs");
    let script = top("tests/boot/logs.sh");
    assert!(Command::new(script)
        .arg(directory)
        .status()
        .unwrap()
        .success());
    let read = |name: &str| fs::read(format!("{directory}/{name}")).unwrap();

    let base: u32 = String::from_utf8_lossy(&read("base"))
        .trim()
        .parse()
        .unwrap();
    let [vdd, video, light] = [0, 1, 2].map(|line| base + line);
    let words = format!("panel-check --panel b141ew05 --vdd gpio:{vdd} --video gpio:{video} --backlight gpio:{light}");
    let options = Options::parse_from(words.split(' '));
    let check_log = |name: &str| panel_check::check(&options, &read(name)[..]);

    let expected = check_log("trace").unwrap();
    assert!(
        expected.passed() && expected.incomplete.is_empty(),
        "{expected}"
    );
    for name in READABLE {
        let report = check_log(name).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(
            report.passed() && report.incomplete.is_empty(),
            "{name}:\n{report}"
        );
        for (check, expected) in report.checks.iter().zip(&expected.checks) {
            // Each tool stamps an event as its turn comes.
            let difference = check.least.unwrap_or(0.0) - expected.least.unwrap_or(0.0);
            assert!(
                check.count == expected.count && difference.abs() < 0.1,
                "{name}:\n{report}"
            );
        }
    }
    // systemd 257 prints when it read each message, which for these is long after.
    for name in ["journal-monotonic", "journal-colour"] {
        let report = check_log(name).unwrap();
        let has_cycles = report.check("video-to-light").unwrap().count == 2;
        assert!(
            has_cycles && report.to_string().contains("journalctl -o json"),
            "{name}:\n{report}"
        );
    }
    for name in ["dmesg-ctime", "journal"] {
        let message = check_log(name).unwrap_err().to_string();
        assert!(message.contains("no timestamp"), "{name}: {message}");
    }
}
