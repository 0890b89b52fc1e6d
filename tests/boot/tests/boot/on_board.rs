// SPDX-License-Identifier: GPL-2.0

//! `panel-check --on-board`, built static and run in the guest.

use boot_tests::{
    datasheet::*, mainline, script, Backlight, Board, DisplayDriver, Guest, Hpd, Pin, Pins, Step,
};
use serde_json::Value;
use std::{path::PathBuf, sync::LazyLock};

static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| script("scripts/panel-check.sh", &["arm"]));

/// All that it has to leave as it was. A connector that is not in use has any DPMS state.
const STATE: &str = "cd /sys/kernel/tracing
    ls instances; cat set_event trace_clock tracing_on trace_options
    cd /sys/class/drm/card0-*; grep -x disabled enabled || cat dpms
    cat /sys/kernel/debug/dri/0/framebuffer";

fn start(board: &Board) -> Guest {
    start_with(|| board.boot())
}

fn start_with(boot: impl FnOnce() -> Guest) -> Guest {
    // First, since a guest that waits for its first request keeps a core busy.
    let program = PROGRAM.clone();
    let mut guest = boot();
    guest.step(Step::Fetch(program, "/bin/panel-check".to_owned()));
    guest
        .sh("chmod +x /bin/panel-check")
        .load_drivers()
        .settle();
    guest
}

/// Has another program light the display and leave it lit, as a console does.
fn light(guest: &mut Guest) {
    guest.sh("mkfifo /tmp/keys
        modetest -M mxsfb-drm -d -s LVDS-1:1280x800 <>/tmp/keys >/dev/null 2>&1 &
        sleep 3");
    guest.capture().assert_lit();
}

/// Runs `script`, which must leave all as it was. Returns its exit status and its output.
fn run(guest: &mut Guest, script: &str) -> (u8, String) {
    let before = guest.sh(STATE).run();
    guest.sh(&format!(
        "set +e; ({script}) >/tmp/output 2>&1; echo $? >/tmp/status"
    ));
    assert_eq!(guest.sh(STATE).run(), before);
    (
        guest.read("/tmp/status").parse().unwrap(),
        guest.read("/tmp/output"),
    )
}

struct Outcome {
    status: u8,
    report: Value,
}

impl Outcome {
    fn of(guest: &mut Guest, options: &str) -> Self {
        let (status, output) = run(guest, &format!("panel-check --on-board --json {options}"));
        let report = serde_json::from_str(&output).unwrap_or_else(|_| panic!("{output}"));
        Self { status, report }
    }

    fn checks(&self, verdict: &str) -> Vec<&str> {
        let checks = self.report["checks"].as_array().unwrap().iter();
        let chosen = checks.filter(|check| check["verdict"] == verdict);
        chosen.map(|check| check["id"].as_str().unwrap()).collect()
    }

    #[track_caller]
    fn assert_says(&self, status: u8, list: &str, words: &str) {
        let has_words = self.report[list].to_string().contains(words);
        assert!(self.status == status && has_words, "{:#}", self.report);
    }
}

#[test]
fn one_command_checks_a_dark_panel_and_leaves_it_dark() {
    let mut guest = start(&Board::new(&B101EW05).backlight(Backlight::BUILT_IN));
    let outcome = Outcome::of(&mut guest, "--strict");

    let found = "panel on LVDS-1: --vdd regulator:vdd --video gpio:514 --vled regulator:vled \
                 --pwm pwm:0.0 --led-en gpio:517";
    outcome.assert_says(0, "notes", found);
    assert_eq!(outcome.checks("pass").len(), 15, "{:#}", outcome.report);
    guest.settle().capture().assert_off();
    // The board's own trace went on meanwhile, and agrees.
    guest.capture().assert_proves(&outcome.checks("pass"));
}

#[test]
fn a_lit_panel_is_lit_again_also_after_ctrl_c() {
    let mut guest = start(&Board::new(&B101EW05));
    light(&mut guest);
    let outcome = Outcome::of(&mut guest, "--strict");
    outcome.assert_says(0, "notes", "--pwm pwm:0.0 --backlight gpio:515");
    guest.settle().capture().assert_lit();

    // Both signals come while the display is off.
    for (signal, status) in [("INT", 130), ("TERM", 143)] {
        let script = format!(
            "panel-check --on-board & sleep 2
            grep -qx Off /sys/class/drm/card0-*/dpms && ls /sys/kernel/tracing/instances
            kill -{signal} $!; wait $! 2>/dev/null"
        );
        let (found, output) = run(&mut guest, &script);
        assert!(
            found == status && output.starts_with("panel-check-"),
            "{found}: {output}"
        );
        guest.settle().capture().assert_lit();
    }
    guest.capture().assert_legal();
}

#[test]
fn a_dark_panel_is_dark_again_after_ctrl_c_and_a_killed_run_is_cleared_away() {
    let mut guest = start(&Board::new(&B101EW05));
    let interrupt = "panel-check --on-board & sleep 1; cat /sys/class/drm/card0-*/dpms";
    let script = format!(
        "{interrupt}; kill -KILL $!; wait $! 2>/dev/null; sleep 2
        {interrupt}; kill -INT $!; wait $!"
    );
    assert_eq!(run(&mut guest, &script), (130, "On\nOn".to_owned()));
    guest.settle().capture().assert_off();
}

#[test]
fn panel_simple_is_checked_against_the_limits_that_are_given() {
    let mut guest = start(&mainline::panel_simple(Board::new(&B101EW05)));
    let (status, output) = run(&mut guest, "panel-check --on-board");
    assert!(
        status == 2 && output.contains("no limits are built in for auo,b116xw03"),
        "{output}"
    );

    guest.sh("panel-check --print-limits b101ew05 >/tmp/mine.toml");
    let outcome = Outcome::of(&mut guest, "--limits /tmp/mine.toml");
    outcome.assert_says(1, "notes", "--vdd regulator:vdd --video gpio:514");
    assert!(outcome.checks("fail").contains(&"video-off-to-vdd-off"));
    assert!(outcome.checks("pass").contains(&"light-off-to-video-off"));
}

#[test]
fn without_a_video_pin_the_pixel_clock_stands_in() {
    let board = Board::new(&B101EW05).dts("&source { /delete-property/ powerdown-gpios; };");
    let mut guest = start(&board);
    let guessed = Outcome::of(&mut guest, "");
    guessed.assert_says(3, "incomplete", "video is guessed to be clk:lcdif_pix");
    let named = Outcome::of(&mut guest, "--video clk:lcdif_pix");
    assert!(!named.report.to_string().contains("guessed"));
    for outcome in [guessed, named] {
        let has_passed = outcome.checks("pass").contains(&"video-to-light");
        assert!(has_passed, "{:#}", outcome.report);
    }
}

#[test]
fn a_guessed_clock_ahead_of_a_bridge_decides_no_failure() {
    let driver = DisplayDriver::Sn65dsi86;
    let mut guest = start_with(|| driver.boot(&driver.board()));
    let guessed = Outcome::of(&mut guest, "");
    guessed.assert_says(3, "incomplete", "video-while-unpowered was not judged");
    guessed.assert_says(3, "incomplete", "video is guessed to be");
    guest.capture().assert_legal();
}

#[test]
fn the_pwm_of_a_pwm_backlight_is_judged_as_the_panels_pin() {
    let board = Board::new(&B101EW05).dts("&backlight { pwms = <&pwm 0 25000 0>; };");
    let outcome = Outcome::of(&mut start(&board), "--strict");
    outcome.assert_says(1, "checks", "40000.000 Hz, outside 200..20000 Hz");
    assert_eq!(outcome.checks("fail"), ["pwm-frequency"]);
}

#[test]
fn lines_are_found_on_a_chip_with_fixed_numbers_and_as_open_drains() {
    let open_drain = format!("led-enable-gpios = <&pins {} 6>;", Pin::LedEnable as u32);
    let board = Board {
        pins: Pins::Rig,
        ..Board::new(&B101EW05)
    };
    let board = board.backlight(Backlight::BUILT_IN).panel_has(&open_drain);
    let outcome = Outcome::of(&mut start(&board), "--strict");
    outcome.assert_says(0, "notes", "gpio:905 (--led-en) is read as an open drain");
}

#[test]
fn what_the_board_does_not_show_makes_the_verdict_incomplete() {
    let board = Board::new(&B101EW05).dts("&vdd { regulator-always-on; };");
    let outcome = Outcome::of(&mut start(&board), "");
    outcome.assert_says(3, "incomplete", "regulator:vdd (--vdd) never moves");

    let board = Board::new(&B140HTT01);
    assert_eq!(board.hpd, Hpd::Controller);
    let outcome = Outcome::of(&mut start(&board), "--video gpio:902 --backlight gpio:903");
    outcome.assert_says(3, "incomplete", "HPD goes to the eDP source");
}

#[test]
fn a_mistake_in_the_tree_fails_a_board_whose_sequence_is_right() {
    let board = Board::new(&B101EW05).panel_has(r#"data-mapping = "vesa-24";"#);
    let mut guest = start(&board);
    guest.expect_message(&["data-mapping", "wrong colours"]);
    let outcome = Outcome::of(&mut guest, "");
    outcome.assert_says(1, "review", r#""check":"data-mapping""#);
    assert_eq!(outcome.report["verdict"], "fail");
    assert!(outcome.checks("fail").is_empty(), "{:#}", outcome.report);
}

#[test]
fn a_board_with_no_display_is_still_reviewed() {
    let cut = "&link_out { /delete-property/ remote-endpoint; };";
    let mut guest = start(&Board::new(&B101EW05).dts(cut));
    let output = guest
        .sh("panel-check --on-board 2>&1 || echo status $?")
        .run();
    for words in ["[graph]", "no panel has a driver", "status 1"] {
        assert!(output.contains(words), "{output}");
    }
}

#[test]
fn what_is_in_the_way_is_named() {
    let mut guest = start(&Board::new(&B101EW05));
    guest.open().modeset();
    for (options, cause) in [
        ("", "another program has the display /dev/dri/card0"),
        ("--device lid", "give --device with one of: panel"),
        ("--connector eDP-1", "give --connector with one of: LVDS-1"),
    ] {
        let (status, output) = run(&mut guest, &format!("panel-check --on-board {options}"));
        assert!(status == 2 && output.contains(cause), "{output}");
    }
    guest.capture().assert_lit();
}
