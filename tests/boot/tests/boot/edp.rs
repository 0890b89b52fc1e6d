// SPDX-License-Identifier: GPL-2.0

//! HPD and the AUX channel.

use crate::{assert_within, checked_board};
use boot_tests::{datasheet::*, for_panels, Board, Guest, Hpd, Kernel, Pin};

fn on_aux_bus() -> Board {
    Board::new(&B140HTT01)
}

fn with_hpd_gpio() -> Board {
    Board::rig(&B140HTT01, Kernel::Hz100).platform(Hpd::Gpio)
}

/// Returns a guest whose EDID has been read and whose panel is off.
fn idle(board: &Board) -> Guest {
    let mut guest = board.start();
    guest.connector();
    guest.settle();
    guest
}

fn follows_hpd(board: &Board) {
    let mut guest = idle(board);
    let latest_ms = board.panel.vdd_to_hpd.unwrap() as u32 - 1;
    for delay_ms in [15, 120.min(latest_ms), latest_ms] {
        guest
            .rig("pins/hpd_delay_us", delay_ms * 1000)
            .modeset()
            .unblank();
        let capture = guest.blank().settle().capture();
        capture.assert_proves(&["vdd-to-hpd", "video-to-light"]);

        let delay = f64::from(delay_ms);
        assert_within(capture.last_delay(Pin::Vdd, Pin::Video), delay, delay + 9.0);
    }
}

for_panels!(video_follows_the_hpd_gpio: edp);
fn video_follows_the_hpd_gpio(panel: &'static Panel) {
    follows_hpd(&Board::rig(panel, Kernel::Hz100).platform(Hpd::Gpio));
}

for_panels!(video_follows_the_controllers_hpd: edp);
fn video_follows_the_controllers_hpd(panel: &'static Panel) {
    follows_hpd(&Board::new(panel));
}

for_panels!(the_worst_case_is_waited_when_nothing_can_see_hpd: edp);
fn the_worst_case_is_waited_when_nothing_can_see_hpd(panel: &'static Panel) {
    let platform = Board::rig(panel, Kernel::Hz100).platform(Hpd::Gpio);
    let least = panel.vdd_to_video.0;
    for board in [
        Board::new(panel).dts("&source { test,no-hpd-wait; };"),
        Board::new(panel).panel_has("no-hpd;"),
        platform.panel_has("/delete-property/ hpd-gpios;"),
    ] {
        let capture = idle(&board).modeset().capture();
        assert_within(capture.last_delay(Pin::Vdd, Pin::Video), least, least + 9.0);
    }
}

#[test]
fn the_aux_core_knows_when_the_sink_is_powered() {
    let mut guest = on_aux_bus().start();
    assert_eq!(guest.rig_value("source/powered"), 1);
    assert_eq!(guest.settle().rig_value("source/powered"), 0);
    assert_eq!(guest.modeset().rig_value("source/powered"), 1);
    assert_eq!(guest.blank().settle().rig_value("source/powered"), 0);
    assert_eq!(guest.rig_value("source/unpowered_transfers"), 0);
}

#[test]
fn reading_the_edid_and_lighting_share_one_power_cycle() {
    let capture = on_aux_bus().start().modeset().capture();
    capture.assert_legal();
    assert_eq!(capture.order(&[Pin::Vdd, Pin::Video]), "+Vdd +Video");
}

#[test]
fn power_for_the_edid_alone_is_removed_again() {
    let capture = idle(&on_aux_bus()).capture();
    capture.assert_legal();
    assert_eq!(capture.order(&[Pin::Vdd, Pin::Video]), "+Vdd -Vdd");
}

fn each_hpd_route() -> [Board; 2] {
    [
        checked_board(&B140HTT01),
        with_hpd_gpio().kernel(Kernel::Debug),
    ]
}

#[test]
fn hpd_on_the_third_power_up_lights_the_panel() {
    for board in each_hpd_route() {
        let mut guest = idle(&board);
        let before = guest.capture().times(Pin::Vdd, true).len();

        let capture = guest.rig("pins/hpd_withhold", 2).modeset().capture();
        capture.assert_lit();
        assert_eq!(capture.times(Pin::Vdd, true).len() - before, 3);
        // The panel is responsible for that limit.
        capture.assert_legal_but_for(&["vdd-to-hpd"]);
    }
}

#[test]
fn hpd_that_never_rises_leaves_the_panel_off_until_it_does() {
    for board in each_hpd_route() {
        let mut guest = idle(&board);
        let before = guest.capture().times(Pin::Vdd, true).len();

        let capture = guest
            .rig("pins/hpd_withhold", 100)
            .modeset()
            .settle()
            .capture();
        capture.assert_off();
        assert_eq!(capture.times(Pin::Vdd, true).len() - before, 3);
        assert!(capture.times(Pin::Backlight, true).is_empty());
        guest.expect_message(&["HPD", crate::ETIMEDOUT]);

        guest
            .tolerate("Skipping")
            .blank()
            .rig("pins/hpd_withhold", 0);
        let capture = guest.unblank().capture();
        capture.assert_lit();
        // A display starts its video whether or not the panel could be prepared.
        capture.assert_legal_but_for(&["vdd-to-hpd", "video-while-unpowered"]);
    }
}
