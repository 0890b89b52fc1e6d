// SPDX-License-Identifier: GPL-2.0

//! What libFuzzer calls for each input. `scripts/fuzz.sh` builds and runs it.
//!
//! An input's first line holds the options. The rest is the device tree if they have `--dtb`, the
//! limit file if they name no built-in panel, and otherwise the capture. Any verdict or refusal is
//! right, if it is orderly.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{env, fs, panic, process, slice};

use clap::Parser;
use panel_check::{judge, Options, Report};

/// What a limit file is tried on.
const CAPTURE: &str = "\
Time (ms),a,b,c,d,e,f
0,0,0,0,0,0,0
10,1.5,0,0,0,0,0
12,3.3,0,0,0,0,0
20,3.3,1,0,12,0,0
40,3.3,1,1,12,0,0
300,3.3,1,1,12,1,1
400,3.3,1,1,12,0,0
700,3.3,1,0,0,0,0
720,0,0,0,0,0,0
1500,3.3,0,0,0,0,0
";

/// Judges one input, and aborts if anything is amiss.
///
/// # Safety
///
/// `data` must point to `size` bytes that stay unchanged during the call.
#[export_name = "LLVMFuzzerTestOneInput"]
pub unsafe extern "C" fn test_one_input(data: *const u8, size: usize) -> i32 {
    if size > 0 {
        // SAFETY: The caller guarantees the bytes, and a pointer to any bytes is not null.
        let input = unsafe { slice::from_raw_parts(data, size) };
        if panic::catch_unwind(|| run(input)).is_err() {
            process::abort();
        }
    }
    0
}

/// Parsing the options takes longer than most inputs do, and they seldom change.
fn options(line: &str) -> Option<Options> {
    static LATEST: Mutex<(String, Option<Options>)> = Mutex::new((String::new(), None));
    let mut latest = LATEST.lock().unwrap();
    if latest.0 != line {
        let words = ["panel-check"].into_iter().chain(line.split(' '));
        *latest = (line.into(), Options::try_parse_from(words).ok());
    }
    latest.1.clone()
}

fn run(input: &[u8]) {
    let mut parts = input.splitn(2, |&byte| byte == b'\n');
    let words = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let rest = parts.next().unwrap_or_default();
    let Some(mut options) = options(&words) else {
        return;
    };

    // The input must not choose which files are read or written.
    let scratch = PathBuf::from(env::var_os("FUZZ_SCRATCH").unwrap());
    let diagram = scratch.join("diagram.svg");
    options.with.clear();
    options.svg = Some(diagram.clone());
    options.limits = None;
    if options.dtb.is_some() {
        return review(options, rest, &scratch);
    }
    let mut capture = rest;
    if options.panel.is_none() {
        let limits = scratch.join("limits.toml");
        fs::write(&limits, rest).unwrap();
        options.limits = Some(limits);
        capture = CAPTURE.as_bytes();
    }

    match judge(&options, capture) {
        Ok(report) => check_outputs(&report, &fs::read_to_string(diagram).unwrap()),
        Err(error) => assert_plain(&error.to_string()),
    }
}

fn review(mut options: Options, blob: &[u8], scratch: &Path) {
    let file = scratch.join("board.dtb");
    fs::write(&file, blob).unwrap();
    (options.dtb, options.config) = (Some(file), None);
    match panel_check::review(&options) {
        Ok(review) => review.to_string().split('\n').for_each(assert_plain),
        Err(error) => assert_plain(&error.to_string()),
    }
}

/// A control character could break a line, or command the terminal.
fn assert_plain(line: &str) {
    assert!(!line.contains(char::is_control), "{line:?}");
}

fn check_outputs(report: &Report, diagram: &str) {
    report.to_string().split('\n').for_each(assert_plain);

    let json = serde_json::to_string(report).unwrap();
    serde_json::from_str::<serde_json::Value>(&json).unwrap();
    for check in &report.checks {
        let mut numbers = [check.least, check.greatest].into_iter().flatten();
        assert!(numbers.all(f64::is_finite), "{report}");
    }

    let drawing = roxmltree::Document::parse(diagram).unwrap();
    for element in drawing.descendants().filter(|node| node.is_element()) {
        let name = element.tag_name().name();
        let is_active = ["script", "a", "image", "foreignObject"].contains(&name);
        assert!(!is_active, "{diagram}");
        let is_handler =
            |attribute: roxmltree::Attribute<'_, '_>| attribute.name().starts_with("on");
        assert!(!element.attributes().any(is_handler), "{diagram}");
    }
}
