// SPDX-License-Identifier: GPL-2.0

//! `make demo DISPLAY_DRIVER=`: lights a panel behind one of mainline's display drivers.

use crate::{all_pass, list, output};
use boot_tests::{DisplayDriver, Panel};

/// Without `panels`, each driver gets its usual panel.
pub(crate) fn show(name: &str, panels: Option<&[&'static Panel]>) -> Result<bool, String> {
    let mut drivers = Vec::from(DisplayDriver::ALL);
    drivers.retain(|driver| name == "all" || name == driver.name());
    let Some(first) = drivers.first() else {
        let names = DisplayDriver::ALL.map(DisplayDriver::name).join(", ");
        return Err(format!(
            "no display driver \"{name}\"; set DISPLAY_DRIVER to one of {names} or all"
        ));
    };

    let mut demos = Vec::new();
    for &driver in &drivers {
        let mut chosen = panels.map_or(vec![driver.usual_panel()], Vec::from);
        chosen.retain(|panel| driver.panels().iter().any(|it| it.id == panel.id));
        demos.extend(chosen.into_iter().map(|panel| (panel, driver)));
    }
    if demos.is_empty() {
        let ids = list(&first.panels());
        return Err(format!(
            "DISPLAY_DRIVER={name} cannot drive that panel; set PANEL to {ids} or all"
        ));
    }
    Ok(all_pass(
        demos
            .into_iter()
            .map(|(panel, driver)| light(panel, driver)),
    ))
}

/// Returns whether the panel lit, and every limit was kept that the display driver allows.
fn light(panel: &'static Panel, driver: DisplayDriver) -> bool {
    let board = driver.board_for(panel).built_in_backlight_if_any();
    let mut guest = driver.boot(&board);
    println!("\n== {} behind {} ==\n", panel.name, driver.name());
    output::section(
        "The connector:",
        guest.load_drivers().list_connector().lines(),
    );

    let screenshot = guest.show_colour_bars();
    guest.open();
    if driver == DisplayDriver::Anx6345 {
        // Its panel lights a little after each modeset, later than `cycle_twice` waits for.
        guest.modeset().sleep(300).blank().settle();
        guest.unblank().sleep(300).blank().settle();
    } else {
        guest.cycle_twice();
    }
    let mut capture = guest.capture();
    let report = output::judge(
        &format!("{}-{}", panel.id, driver.name()),
        &mut capture,
        &screenshot,
    );
    if driver.breaks().is_empty() {
        return report.passed();
    }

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
