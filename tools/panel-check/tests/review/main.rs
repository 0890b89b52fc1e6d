// SPDX-License-Identifier: GPL-2.0

//! `panel-check --dtb`.

mod files;
mod kernel;
mod node;
mod places;
mod power;
mod video;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

/// Turns the board's panel into M240HVN02.1, with both of its links.
const DUAL: &str = r#"
    &panel { compatible = "auo,m240hvn02"; };
    &vdd { regulator-min-microvolt = <5000000>; regulator-max-microvolt = <5000000>; };
    &first_port { dual-lvds-odd-pixels; };
    &panel_ports { second_port: port@1 {
        reg = <1>; dual-lvds-even-pixels; second_in: endpoint { remote-endpoint = <&second_out>; };
    }; };
    &second_out { remote-endpoint = <&second_in>; };"#;

/// Turns it into B140HTT01.0.
const EDP: &str = r#"
    &panel { compatible = "auo,b140htt01"; };
    &bridge { compatible = "parade,ps8640"; };"#;

/// Gives the PWM to the panel's own LED driver, as an overlay would.
const OWN_PWM: &str = r#"
    &backlight { status = "disabled"; };
    &panel { pwms = <&pwm 0 1000000 0>; led-enable-gpios = <&gpio 2 0>; vled-supply = <&supply>; };"#;

/// The 75 Hz mode of M240HVN02.1.
const TOO_FAST_FOR_LDB: &str = "warning mode /panel - | 160 MHz | 177.975";

fn volts(label: &str, min: u32, max: u32) -> String {
    format!("&{label} {{ regulator-min-microvolt = <{min}000>; regulator-max-microvolt = <{max}000>; }};")
}

fn bridge(compatible: &str) -> String {
    format!(r#"&bridge {{ compatible = "{compatible}"; }};"#)
}

fn compile(source: &str) -> Vec<u8> {
    let mut dtc = Command::new("dtc");
    dtc.args(["-q", "-f", "-I", "dts", "-O", "dtb"]);
    let dtc = dtc.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut dtc = dtc.expect("these tests need dtc");
    dtc.stdin
        .take()
        .unwrap()
        .write_all(source.as_bytes())
        .unwrap();
    let output = dtc.wait_with_output().unwrap();
    assert!(output.status.success(), "{source}");
    output.stdout
}

fn board(changes: &str) -> Vec<u8> {
    compile(&format!("{}{changes}", include_str!("board.dts")))
}

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

/// Runs the command in a directory that holds `board.dtb` and the other `files`.
fn run(blob: &[u8], files: &[(&str, &[u8])], arguments: &[&str]) -> Run {
    let directory = tempfile::tempdir().unwrap();
    for (name, contents) in files.iter().chain([&("board.dtb", blob)]) {
        fs::write(directory.path().join(name), contents).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_panel-check"));
    command.current_dir(&directory).args(["--dtb", "board.dtb"]);
    let output = command.args(arguments).output().unwrap();
    Run {
        status: output.status.code().expect("a signal ended the program"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// Returns the JSON, having checked that the exit status agrees with it.
#[track_caller]
fn review(changes: &str, files: &[(&str, &[u8])], arguments: &[&str]) -> Value {
    let run = run(&board(changes), files, &[arguments, &["--json"]].concat());
    assert_eq!(run.stderr, "");
    let review: Value = serde_json::from_str(&run.stdout).unwrap();
    let mut findings = review["findings"].as_array().unwrap().iter();
    let has_error = findings.any(|finding| finding["severity"] == "error");
    assert_eq!(run.status, i32::from(has_error), "{}", run.stdout);
    review
}

/// Requires exactly these findings. Each is its severity, check, node and property, then ` | `, and
/// then words of its problem or advice.
#[track_caller]
fn assert_findings(review: &Value, expected: &[&str]) {
    let describe = |finding: &Value| {
        let field = |name: &str| finding[name].as_str().unwrap_or("-").to_owned();
        let heading = ["severity", "check", "node", "property"]
            .map(field)
            .join(" ");
        (heading, field("problem") + " " + &field("advice"))
    };
    let found = Vec::from_iter(review["findings"].as_array().unwrap().iter().map(describe));
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    for ((heading, text), expected) in found.iter().zip(expected) {
        let mut parts = expected.split(" | ");
        assert_eq!(Some(heading.as_str()), parts.next(), "{found:#?}");
        assert!(
            parts.all(|words| text.contains(words)),
            "{expected}: {found:#?}"
        );
    }
}

#[track_caller]
fn assert_finds(changes: &str, expected: &[&str]) {
    assert_findings(&review(changes, &[], &[]), expected);
}
