// SPDX-License-Identifier: GPL-2.0

//! Nodes with the `panel-lvds` fallback, which that driver takes if this one lets go.

use crate::supplies::at;
use boot_tests::{datasheet::*, mainline, Backlight, Board, Guest};

fn with_fallback(board: Board) -> Board {
    mainline::panel_lvds(board).panel_has(r#"compatible = "auo,b101ew05", "panel-lvds";"#)
}

/// Loads both panel drivers and the display's, but not the PWM's.
fn without_the_pwms_driver(vdd_mv: u32) -> Guest {
    let board = Board {
        // The driver core would wait for the PWM itself, until its time-out.
        command_line: "fw_devlink=off",
        ..with_fallback(Board::new(&B101EW05).backlight(Backlight::PWM_ONLY))
    };
    let mut guest = at(board, "vdd", vdd_mv).boot();
    guest.sh("modprobe -a fixed panel_auo panel-lvds lvds-codec mxsfb");
    guest
}

#[track_caller]
fn assert_never_powered(guest: &mut Guest) {
    // This fails as long as no driver has registered a panel.
    let _ = guest.settle().open().modeset().try_run();
    assert_eq!(guest.capture().edges(), []);
    assert!(guest.is_bound());
    guest.expect_message(&["power-supply", "5 V", "never enabled"]);
}

#[test]
fn panel_lvds_gets_no_panel_whose_supply_would_damage_it() {
    let mut guest = at(with_fallback(Board::new(&B101EW05)), "vdd", 5000).boot();
    assert_never_powered(guest.sh("modprobe panel_auo").load_drivers());
    guest.suspend(0).sh("rmmod panel_auo").run();
}

#[test]
fn a_damaging_supply_is_refused_before_the_pwm_is_waited_for() {
    assert_never_powered(&mut without_the_pwms_driver(5000));
}

#[test]
fn the_log_says_that_panel_lvds_takes_a_panel_whose_pwm_is_late() {
    let mut guest = without_the_pwms_driver(3300);
    guest.expect_message(&["pwms: has no driver yet", "panel-lvds"]);
    assert!(!guest.is_bound());
}
