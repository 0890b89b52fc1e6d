// SPDX-License-Identifier: GPL-2.0

//! Several processes at once, at random.

use boot_tests::{datasheet::*, for_panels, Actor, Board, Guest, Kernel, Pin, Step};

fn write(path: &str, value: impl ToString) -> Step {
    Step::Write(path.to_owned(), value.to_string())
}

/// Returns each process's longest pause and its moves.
fn processes(guest: &Guest, panel: &Panel, rebind: Vec<Step>) -> Vec<(u64, Vec<Vec<Step>>)> {
    let last_mode = panel.clocks_khz.len() - 1;
    let display = vec![
        vec![Step::Open(0), Step::Modeset(0)],
        vec![Step::Modeset(last_mode)],
        vec![Step::Blank],
        vec![Step::Unblank],
        vec![Step::Blank, Step::Unblank],
    ];
    let mut user: Vec<Vec<Step>> = [0, 1, 128, 255]
        .map(|level| vec![write(&guest.backlight_file("brightness"), level)])
        .into();
    user.extend([0, 4].map(|power| vec![write(&guest.backlight_file("bl_power"), power)]));

    let connector = format!("/sys/class/drm/card0-{}-1/status", panel.connector);
    let mut observer = vec![
        vec![write(&connector, "detect")],
        vec![Step::Read(guest.debugfs("status"))],
    ];
    let switches = [
        panel.has_dcr.then(|| guest.dcr_file()),
        panel.has_self_test.then(|| guest.debugfs("self_test")),
    ];
    for switch in switches.iter().flatten() {
        observer.extend([1, 0].map(|value| vec![write(switch, value)]));
    }
    let sleeper = vec![vec![write("/sys/power/state", "freeze")]];

    vec![
        (300, display),
        (200, user),
        (200, observer),
        (12_000, sleeper),
        (20_000, vec![rebind]),
    ]
}

fn race(panel: &'static Panel, seed: u64, is_panel_first: bool) -> boot_tests::Capture {
    let mut board = Board::rig(panel, Kernel::Debug).built_in_backlight_if_any();
    if panel.has_dcr {
        board = board.panel_has("dcr-gpios = GPIO(Dcr);");
    }
    if panel.has_self_test {
        board = board.panel_has("self-test-gpios = GPIO(SelfTest);");
    }
    if is_panel_first {
        board = crate::lifetime::with_only_a_switch(board);
    }
    let mut guest = board.start();
    guest.close().suspend(0);

    let display = |file: &str| {
        write(
            &format!("/sys/bus/platform/drivers/rig-display/{file}"),
            "display",
        )
    };
    let source = |file: &str| {
        write(
            &format!("/sys/bus/platform/drivers/rig-edp-source/{file}"),
            "source",
        )
    };
    let mut rebind = vec![display("unbind"), guest.panel_binding("unbind")];
    if is_panel_first {
        rebind.reverse();
    }
    match panel.is_edp() {
        true => rebind.extend([source("unbind"), source("bind")]),
        false => rebind.push(guest.panel_binding("bind")),
    }
    rebind.push(write("/sys/bus/platform/drivers_probe", "display"));

    let actors =
        (seed * 100..)
            .zip(processes(&guest, panel, rebind))
            .map(|(seed, (pause_ms, moves))| Actor {
                seed,
                duration_ms: 120_000,
                pause_ms,
                moves,
            });
    let successes = guest.step(Step::Race(actors.collect())).run();
    for counts in successes.lines() {
        let counts: Vec<u32> = serde_json::from_str(counts).unwrap();
        assert!(!counts.contains(&0), "a move never succeeded: {successes}");
    }

    let capture = guest.open().modeset().close().settle().capture();
    capture.assert_off();
    assert!(capture.times(Pin::LedEnable, true).len() > 10);
    assert_eq!(guest.regulator_users("vled"), 0);
    assert!(is_panel_first || guest.regulator_users("vdd") == 0);
    capture
}

for_panels!(every_limit_holds: led_driver, one_panel);
fn every_limit_holds(panel: &'static Panel) {
    race(panel, 1, false).assert_proves(&["vdd-off-time", "video-to-light", "vled-to-pwm"]);
}

for_panels!(unbinding_under_the_display_is_safe: led_driver, one_per_connector);
fn unbinding_under_the_display_is_safe(panel: &'static Panel) {
    // Without the panel's driver, VDD stays as it is whatever the display does.
    let excused = [
        &["video-while-unpowered", "order"],
        crate::lifetime::VDD_STAYS_ON,
    ]
    .concat();
    race(panel, 2, true).assert_legal_but_for(&excused);
}
