// SPDX-License-Identifier: GPL-2.0

//! Mainline's panel drivers on the same board. They show that the checks can fail.

use boot_tests::{datasheet::*, mainline, Board};

fn broken_limits(board: &Board) -> Vec<String> {
    board.start().cycle_twice().capture().broken_limits()
}

#[test]
fn panel_lvds_is_flagged_for_having_no_delays() {
    let broken = broken_limits(&mainline::panel_lvds(Board::new(&B101EW05)));
    for limit in ["video-to-light", "light-off-to-video-off", "vdd-off-time"] {
        assert!(broken.contains(&limit.to_owned()), "{broken:?}");
    }
}

#[test]
fn panel_simple_is_flagged_for_keeping_vdd_on() {
    let broken = broken_limits(&mainline::panel_simple(Board::new(&B101EW05)));
    assert!(
        broken.contains(&"video-off-to-vdd-off".to_owned()),
        "{broken:?}"
    );
}

#[test]
fn panel_edp_works_on_the_test_controller() {
    let board = Board::new(&B140HTT01);
    let mut guest = mainline::load_unknown_edp_panel(&board);
    assert_eq!(guest.show_colour_bars().size, B140HTT01.active);
    assert_eq!(Some(guest.open().connector().edid), board.edid);
    guest.modeset().capture().assert_lit();
}

#[test]
#[should_panic(expected = "an unrelated warning")]
fn accepting_a_backtrace_accepts_no_later_warning() {
    let mut guest = mainline::load_unknown_edp_panel(&Board::new(&B140HTT01));
    guest.write("/dev/kmsg", "<4>an unrelated warning\n");
}

#[test]
#[should_panic(expected = "would accept any warning")]
fn no_test_can_accept_every_warning() {
    Board::new(&B101EW05).boot().tolerate("");
}
