// SPDX-License-Identifier: GPL-2.0

//! Lights a panel on the emulated board, and shows what happened.

use boot_tests::{datasheet, repository, Board, Panel};
use std::{env, fs, process::ExitCode};

fn main() -> ExitCode {
    let choice = env::args().nth(1).unwrap_or_default().to_lowercase();
    let is_chosen = |panel: &&Panel| choice == "all" || choice == panel.id;
    let panels: Vec<&Panel> = datasheet::ALL.into_iter().filter(is_chosen).collect();
    if panels.is_empty() {
        let ids = datasheet::ALL.map(|panel| panel.id).join(", ");
        eprintln!("panel-auo: no panel \"{choice}\"; set PANEL to one of {ids} or all");
        return ExitCode::from(2);
    }

    let failures = panels.into_iter().filter(|panel| !show(panel)).count();
    ExitCode::from(u8::from(failures > 0))
}

/// Returns whether every limit was kept.
fn show(panel: &'static Panel) -> bool {
    let mut guest = Board::new(panel).own_light_if_any().boot();

    println!("\n== {} on an emulated i.MX6UL ==\n", panel.name);
    let connector = guest.load_drivers().sh("modetest -M mxsfb-drm -c").run();
    for line in connector.lines().take_while(|line| line.trim() != "props:") {
        println!("{line}");
    }

    let screenshot = guest.show_colour_bars();
    let mut capture = guest.open().cycle_twice().capture();

    let directory = repository().join("out");
    let file = |extension: &str| directory.join(panel.id).with_extension(extension);
    fs::create_dir_all(&directory).expect("cannot create out/");
    fs::write(file("png"), &screenshot.png).expect("cannot save the screenshot");
    fs::write(file("trace"), &capture.text).expect("cannot save the capture");

    let command = capture.arguments.join(" ");
    capture
        .arguments
        .extend(["--svg".to_owned(), file("svg").display().to_string()]);
    let report = capture.report();

    let id = panel.id;
    println!("\n$ panel-check {command} out/{id}.trace\n{report}");
    println!("Screenshot: out/{id}.png\nTiming diagram: out/{id}.svg");
    report.passed()
}
