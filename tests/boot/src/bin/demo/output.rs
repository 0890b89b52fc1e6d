// SPDX-License-Identifier: GPL-2.0

//! Prints what a board did, and saves its files in `out/`.

use boot_tests::{top, Capture, Screenshot, Trial};
use panel_check::{plain, Report};
use std::fs;

/// Prints lines that may hold text from the user's tree.
pub(crate) fn section<'a>(title: &str, lines: impl IntoIterator<Item = &'a str>) {
    println!("{title}");
    for line in lines {
        println!("  {}", plain(&line.replace('\t', " ")));
    }
    println!();
}

/// Saves the files under `name`, and prints and returns the report of `panel-check`.
pub(crate) fn judge(name: &str, capture: &mut Capture, screenshot: &Screenshot) -> Report {
    let file = |extension: &str| top(&format!("out/{name}.{extension}"));
    fs::create_dir_all(top("out")).expect("cannot create out/");
    fs::write(file("png"), &screenshot.png).expect("cannot save the screenshot");
    fs::write(file("trace"), &capture.text).expect("cannot save the capture");

    let quoted = |word: &String| match word.starts_with('!') {
        true => format!("'{word}'"),
        false => word.clone(),
    };
    let command = Vec::from_iter(capture.arguments.iter().map(quoted)).join(" ");
    capture
        .arguments
        .extend(["--svg".to_owned(), file("svg").display().to_string()]);
    let report = capture.report();
    println!("$ panel-check {command} out/{name}.trace\n{report}");
    println!("Screenshot: out/{name}.png\nTiming diagram: out/{name}.svg");
    report
}

/// Returns whether this project's driver showed a picture, and kept every limit.
pub(crate) fn show(mut trial: Trial, name: &str) -> bool {
    let is_ours = trial.driver.as_deref() == Some("panel_auo");
    match &trial.driver {
        Some(driver) => println!("The driver {driver} bound to the panel.\n"),
        None => println!("No driver bound to the panel.\n"),
    }
    if !trial.messages.is_empty() {
        // Each line starts with its level and its time.
        let texts = trial
            .messages
            .iter()
            .map(|line| line.split_once("] ").map_or(&line[..], |(_, text)| text));
        section("The kernel logged:", texts);
    }

    let is_showing = matches!(trial.state(), Some("lit" | "video"));
    let has_kernel_bug = trial.has_kernel_bug();
    let failure = match &trial.display {
        Ok(shown) => {
            section("The connector:", shown.connector.lines());
            if is_ours {
                section(
                    "The driver's status, under the picture:",
                    shown.status.lines(),
                );
            }
            let report = judge(name, &mut trial.capture, &shown.screenshot);
            [
                (
                    !is_ours,
                    "Another driver took the panel, so panel_auo was not tried.",
                ),
                (!is_showing, "The panel showed no picture."),
                (has_kernel_bug, "The kernel reported a bug."),
                (!report.passed(), "The power sequence did not pass."),
            ]
            .into_iter()
            .find_map(|(has_failed, cause)| has_failed.then_some(cause))
        }
        Err(cause) => {
            section("The display failed:", cause.lines());
            // A picture from an earlier run must not pass for this run's.
            for extension in ["png", "svg", "trace"] {
                let _ = fs::remove_file(top(&format!("out/{name}.{extension}")));
            }
            Some("The panel showed no picture.")
        }
    };
    if let Some(cause) = failure {
        println!("\nFAIL: {cause}");
    }
    failure.is_none()
}
