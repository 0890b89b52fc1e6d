// SPDX-License-Identifier: GPL-2.0

//! Lights a panel on an emulated board, and shows what happened.
//!
//! The arguments are the Makefile's `PANEL` and `DISPLAY_DRIVER`.

use boot_tests::{datasheet, top, Board, DisplayDriver, Panel};
use std::{env, fs, process::ExitCode};

/// A panel, and its display driver unless that is the usual board's.
type Demo = (&'static Panel, Option<DisplayDriver>);

fn main() -> ExitCode {
    let argument = |index| env::args().nth(index).unwrap_or_default().to_lowercase();
    match choose(&argument(1), &argument(2)) {
        Ok(demos) => {
            let failures = demos.into_iter().filter(|demo| !show(*demo)).count();
            ExitCode::from(u8::from(failures > 0))
        }
        Err(message) => {
            eprintln!("panel-auo: {message}");
            ExitCode::from(2)
        }
    }
}

fn choose(panel: &str, driver: &str) -> Result<Vec<Demo>, String> {
    let list = |panels: &[&Panel]| Vec::from_iter(panels.iter().map(|panel| panel.id)).join(", ");
    let is_chosen = |candidate: &&Panel| panel == "all" || panel == candidate.id;
    if driver.is_empty() {
        let panels = datasheet::ALL.into_iter().filter(is_chosen);
        return at_least_one(panels.map(|panel| (panel, None))).ok_or_else(|| {
            let ids = list(&datasheet::ALL);
            format!("no panel \"{panel}\"; set PANEL to one of {ids} or all")
        });
    }

    let drivers = DisplayDriver::ALL.into_iter();
    let drivers = drivers.filter(|candidate| driver == "all" || driver == candidate.name());
    let drivers = at_least_one(drivers).ok_or_else(|| {
        let names = DisplayDriver::ALL.map(DisplayDriver::name).join(", ");
        format!("no display driver \"{driver}\"; set DISPLAY_DRIVER to one of {names} or all")
    })?;
    let demos = drivers.iter().flat_map(|&driver| {
        let panels = match panel {
            "" => vec![driver.usual_panel()],
            _ => driver.panels().into_iter().filter(is_chosen).collect(),
        };
        panels.into_iter().map(move |panel| (panel, Some(driver)))
    });
    at_least_one(demos).ok_or_else(|| {
        let ids = match drivers[..] {
            [only] => list(&only.panels()),
            _ => list(&datasheet::ALL),
        };
        format!("no panel \"{panel}\" for DISPLAY_DRIVER={driver}; set PANEL to {ids} or all")
    })
}

fn at_least_one<T>(items: impl Iterator<Item = T>) -> Option<Vec<T>> {
    Some(Vec::from_iter(items)).filter(|items| !items.is_empty())
}

/// Returns whether the panel lit, and every limit was kept that the display driver allows.
fn show((panel, driver): Demo) -> bool {
    let board = driver.map_or(Board::new(panel), |driver| driver.board_for(panel));
    let board = board.built_in_backlight_if_any();
    let mut guest = driver.map_or_else(|| board.boot(), |driver| driver.boot(&board));

    let (name, place) = match driver.map(DisplayDriver::name) {
        Some(driver) => (format!("{}-{driver}", panel.id), format!("behind {driver}")),
        None => (panel.id.to_owned(), "on an emulated i.MX6UL".to_owned()),
    };
    println!("\n== {} {place} ==\n", panel.name);
    let (card, _) = board.card_and_connector();
    let list_connector = format!("modetest -M {card} -c");
    let connector = guest.load_drivers().sh(&list_connector).run();
    for line in connector.lines().take_while(|line| line.trim() != "props:") {
        println!("{line}");
    }

    let screenshot = guest.show_colour_bars();
    guest.open();
    if driver == Some(DisplayDriver::Anx6345) {
        // Its panel lights a little after each modeset, later than `cycle_twice` waits for.
        guest.modeset().sleep(300).blank().settle();
        guest.unblank().sleep(300).blank().settle();
    } else {
        guest.cycle_twice();
    }
    let mut capture = guest.capture();

    let directory = top("out");
    let file = |extension: &str| directory.join(&name).with_extension(extension);
    fs::create_dir_all(&directory).expect("cannot create out/");
    fs::write(file("png"), &screenshot.png).expect("cannot save the screenshot");
    fs::write(file("trace"), &capture.text).expect("cannot save the capture");

    let command = capture.arguments.join(" ");
    capture
        .arguments
        .extend(["--svg".to_owned(), file("svg").display().to_string()]);
    let report = capture.report();

    println!("\n$ panel-check {command} out/{name}.trace\n{report}");
    println!("Screenshot: out/{name}.png\nTiming diagram: out/{name}.svg");

    let Some(driver) = driver.filter(|driver| !driver.breaks().is_empty()) else {
        return report.passed();
    };
    println!(
        "\n{} itself fails these, whatever drives the panel: {}.\n\
         See Documentation/gpu/panel-auo/displays.rst.",
        driver.name(),
        driver.breaks().join(", ")
    );
    for warning in guest.messages(&["] panel_auo ", "the limit without video"]) {
        println!("The kernel logged: {warning}");
    }
    let is_relit = |pin| capture.times(pin, true).len() > 1;
    let mut failures = report.failures().into_iter();
    board.backlight.pins().into_iter().all(is_relit)
        && failures.all(|check| driver.breaks().contains(&check.id.as_str()))
}
