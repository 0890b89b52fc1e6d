// SPDX-License-Identifier: GPL-2.0

//! The command: arguments, output and exit status.

use std::fs::{self, File};
use std::process::Command;

use serde_json::{json, Value};

use crate::cycle::*;
use crate::script::*;

const SAMPLE: &str = "tests/captures/b101ew05.trace";

/// Runs with the sample on standard input; returns the status, the output and the errors.
fn command(words: &str) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_panel-check"))
        .args(words.split_whitespace())
        .stdin(File::open(SAMPLE).unwrap())
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

#[test]
fn a_pass_prints_the_table_from_a_file_or_standard_input() {
    for file in [SAMPLE, "-", ""] {
        let (status, table, errors) = command(&format!("{TRACE_OPTIONS} {file}"));
        assert_eq!((status, errors.as_str()), (0, ""));
        let words = table.split_whitespace().collect::<Vec<_>>().join(" ");
        for row in [
            "vdd-to-video T2 10..50 assigned 2 10.200 10.200 0.200 ms pass",
            "vdd-without-video T5 0..50 inferred 0 ms not observed",
            "vdd-to-light 2 210.400 210.400 ms no limit",
            "PASS: 14 passed, 0 failed, 1 not observed",
        ] {
            assert!(words.contains(row), "{row}\n{table}");
        }
    }
}

#[test]
fn a_failure_exits_with_1_and_is_in_the_json() {
    let (status, text, _) = command(&format!("{TRACE_OPTIONS} --json --vdd-rise 11"));
    assert_eq!(status, 1);
    let report: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(report["format_version"], 2);
    assert_eq!(report["panel"], "b101ew05");
    assert_eq!(report["verdict"], "fail");
    assert_eq!(
        report["checks"][0],
        json!({
            "id": "vdd-to-video", "symbol": "T2", "unit": "ms",
            "min": 11.0, "max": 50.0, "ramp": 11.0, "basis": "assigned",
            "verdict": "fail", "count": 2, "failed": 2, "bounded": 0, "undecided": 0,
            "least": 10.2, "greatest": 10.2, "margin": -0.8,
            "first_failure": {
                "time": 2.0102, "value": 10.2,
                "message": "10.200 ms, below the minimum of 11 ms",
            },
        })
    );
}

#[test]
fn what_cannot_be_judged_exits_with_2_and_says_why() {
    for (words, cause) in [
        (
            "--panel b101ew05 --video gpio:35",
            "nothing could be judged",
        ),
        ("--panel b101ew05", "no signal is named"),
        ("--panel b101ew06 --vdd gpio:34", "b101ew05"),
        ("--panel b101ew05 --vdd gpio:x", "as in gpio:34"),
        ("--panel b101ew05 --pwm pwm:3", "as in pwm:0.1"),
        (
            "--panel b101ew05 --vdd gpio:34 --vdd-rise nan",
            "expected milliseconds",
        ),
        (
            "--panel b101ew05 --hpd gpio:34",
            "B101EW05 V3 has no HPD pin",
        ),
        ("--panel m240hvn02 --pwm pwm:0.0", "--backlight"),
        (
            "--panel b101ew05 --vdd gpio:34 absent.trace",
            "absent.trace: No such file",
        ),
        (
            "--panel b101ew05 --vdd gpio:34 tests",
            "tests: cannot read the capture",
        ),
        (
            "--panel b101ew05 --vdd gpio:34 Cargo.toml",
            "not an ftrace capture",
        ),
        (
            "--panel b101ew05 --vdd gpio:34 --svg absent/a.svg",
            "cannot write absent/a.svg",
        ),
    ] {
        let (status, _, errors) = command(words);
        assert_eq!(status, 2, "{words}");
        assert!(errors.contains(cause), "{words}: {errors}");
    }
}

#[test]
fn an_incomplete_capture_exits_with_3_or_when_strict_with_1() {
    let capture = scratch(
        "loose.vcd",
        dump(&CYCLE.replace("backlight+", "backlight-")),
    );
    for (option, expected) in [("", 3), ("--strict", 1)] {
        let (status, text, _) = command(&format!("{NAMED} --json {option} {capture}"));
        let report: Value = serde_json::from_str(&text).unwrap();
        assert_eq!(
            (status, &report["verdict"]),
            (expected, &json!("incomplete"))
        );
        let message = "backlight (--backlight) never moves: it stays off";
        assert_eq!(
            report["incomplete"],
            json!([{ "topic": "still-signal", "signal": "backlight", "time": null, "message": message }])
        );
    }
    let edge = scratch("edge.vcd", dump("vdd- video- backlight- 5 vdd+ 1"));
    assert_eq!(command(&format!("{NAMED} {edge}")).0, 2);
    assert_eq!(command(&format!("{NAMED} --strict {edge}")).0, 1);
}

#[test]
fn a_signal_that_is_not_given_is_named_and_signs_nothing_off() {
    let words = format!(
        "--panel b141ew05 --vdd vdd {}",
        scratch("whole.vcd", dump(CYCLE))
    );
    for (option, expected, verdict) in [("", 0, "PASS: "), ("--strict", 1, "INCOMPLETE: ")] {
        let (status, table, _) = command(&format!("{words} {option}"));
        let last = table.lines().last().unwrap();
        assert!(status == expected && last.starts_with(verdict), "{table}");
        assert_says(last, "not given: --video, --backlight");
    }
    let report: Value = serde_json::from_str(&command(&format!("{words} --json")).1).unwrap();
    assert_eq!(report["not_given"], json!(["video", "backlight"]));
}

#[test]
fn printed_limits_judge_as_the_panel_does() {
    let limits = scratch("printed.toml", command("--print-limits b101ew05").1);
    let options = TRACE_OPTIONS.replace("--panel b101ew05", &format!("--limits {limits}"));
    assert_eq!(command(&options), command(TRACE_OPTIONS));
    assert_eq!(command(&format!("{options} --panel b101ew05")).0, 2);
}

#[test]
fn a_long_capture_shows_progress_on_a_terminal_only() {
    let padding = format!("$comment {} $end\n", "-".repeat(999)).repeat(10_000);
    let words = format!("{NAMED} {}", scratch("long.vcd", dump(CYCLE) + &padding));
    assert_eq!(command(&words).2, "");
    let line = format!("{} {words}", env!("CARGO_BIN_EXE_panel-check"));
    let output = Command::new("script")
        .args(["-qec", &line, "/dev/null"])
        .output()
        .unwrap();
    let screen = String::from_utf8(output.stdout).unwrap();
    assert_says(&screen, "Reading: 8 MB, 7");
    assert_says(&screen, " %\r\x1b[KAUO B141EW05 V3");
}

#[test]
fn a_long_capture_without_room_for_its_channels_is_refused() {
    let capture = dump(&format!(
        "video- backlight- {}",
        "vdd- 1 vdd+ 1 ".repeat(9000)
    ));
    let output = Command::new(env!("CARGO_BIN_EXE_panel-check"))
        .args(NAMED.split(' '))
        .arg(scratch("busy.vcd", capture))
        .env("TMPDIR", "absent")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_says(
        String::from_utf8(output.stderr).unwrap(),
        "cannot use a temporary file in absent",
    );
}

#[test]
fn the_diagram_never_replaces_the_capture() {
    let copy = format!("{}/copy.trace", env!("CARGO_TARGET_TMPDIR"));
    fs::write(&copy, TRACE).unwrap();
    assert_eq!(
        command(&format!("{TRACE_OPTIONS} --svg {copy} {copy}")).0,
        2
    );
    assert_eq!(fs::read_to_string(copy).unwrap(), TRACE);
}
