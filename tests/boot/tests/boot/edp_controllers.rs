// SPDX-License-Identifier: GPL-2.0

//! What mainline's eDP controllers rely on, each with `panel-edp` as a control.

use crate::assert_within;
use boot_tests::{datasheet::B140HTT01, edid, mainline, Board, Capture, Guest, Hpd, Kernel, Pin};

/// The rig's sink has DPCD 1.1.
const DPCD_REVISION: u32 = 0x11;

fn controller_has(properties: &str) -> Board {
    Board::new(&B140HTT01).dts(&format!("&source {{ {properties} }};"))
}

/// Starts the board with `panel-edp`.
fn control(board: &Board) -> Guest {
    let mut guest = mainline::load_unknown_edp_panel(board);
    guest.open();
    guest
}

fn last_vdd_to_video(capture: &Capture) -> f64 {
    capture.last_delay(Pin::Vdd, Pin::Video)
}

#[test]
fn a_controller_whose_aux_works_only_in_the_probe_gets_its_dpcd_and_edid() {
    let board = controller_has("test,like-mtk-dp;");
    let mut guest = board.start();
    assert_eq!(Some(guest.settle().connector().edid), board.edid);
    let capture = guest.settle().cycle_twice().unblank().capture();
    capture.assert_lit();
    capture.assert_proves(&["vdd-to-hpd", "vdd-off-time"]);

    let mut guest = control(&board);
    assert_eq!(guest.messages(&["Couldn't"]), [""; 0]);
    assert_ne!(guest.rig_value("source/reads"), 0);
}

#[test]
fn a_connector_probe_does_not_power_the_panel_for_a_known_edid() {
    let ddc = Board::rig(&B140HTT01, Kernel::Hz100)
        .platform(Hpd::Gpio)
        .eeprom_powered_by(Pin::HpdInput);
    for board in [ddc, Board::new(&B140HTT01)] {
        let mut guest = board.start();
        guest.connector();
        guest.settle();
        for _ in 0..8 {
            assert_eq!(guest.sleep(500).connector().edid.len(), 128);
        }
        assert_eq!(guest.capture().order(&[Pin::Vdd]), "+Vdd -Vdd");
    }
}

/// Tegra's SOR does this, and has no `wait_hpd_asserted`.
#[test]
fn a_controller_can_read_the_dpcd_between_probing_the_connector_and_preparing() {
    let board =
        controller_has("test,no-hpd-wait;").panel_has("no-hpd; hpd-absent-delay-ms = <200>;");
    for mut guest in [board.start(), control(&board)] {
        guest.sleep(5000).connector();
        guest.sleep(5000).step(boot_tests::Step::Probe).sleep(100);
        assert_eq!(guest.rig_value("source/dpcd_revision"), DPCD_REVISION);
    }
}

#[test]
fn aux_is_never_refused_on_a_rail_that_is_always_on() {
    let mut guest = Board::new(&B140HTT01)
        .dts("&vdd { regulator-always-on; };")
        .start();
    assert_eq!(
        guest.settle().rig_value("source/dpcd_revision"),
        DPCD_REVISION
    );
    guest.modeset().blank().settle();
    assert_eq!(guest.rig_value("source/dpcd_revision"), DPCD_REVISION);
}

#[test]
fn a_controller_that_cannot_see_hpd_is_not_trusted() {
    let mut guest = controller_has("test,force-hpd;").start();
    let capture = guest
        .rig("pins/hpd_delay_us", 199_000)
        .settle()
        .cycle_twice()
        .capture();
    capture.assert_proves(&["vdd-to-hpd", "vdd-to-video"]);
    assert_within(last_vdd_to_video(&capture), 210.0, 219.0);
    assert_eq!(guest.rig_value("source/unpowered_transfers"), 0);
}

#[test]
fn hpd_is_not_trusted_before_its_reliable_delay() {
    let gpio = Board::rig(&B140HTT01, Kernel::Hz100).platform(Hpd::Gpio);
    for board in [gpio, Board::new(&B140HTT01)] {
        let mut guest = board.panel_has("hpd-reliable-delay-ms = <120>;").start();
        let capture = guest
            .rig("pins/hpd_delay_us", 15_000)
            .cycle_twice()
            .capture();
        assert_within(last_vdd_to_video(&capture), 120.0, 129.0);
    }
}

#[test]
fn the_absent_delay_lengthens_the_wait_and_never_shortens_it() {
    for (delay_ms, waited) in [(300, 300.0), (100, 210.0)] {
        let board = Board::new(&B140HTT01).platform(Hpd::Unwired);
        let board = board.panel_has(&format!("hpd-absent-delay-ms = <{delay_ms}>;"));
        let capture = board.start().modeset().capture();
        assert_within(last_vdd_to_video(&capture), waited, waited + 9.0);
    }
}

#[test]
fn the_absent_delay_is_the_time_out_for_hpd() {
    let board = Board::rig(&B140HTT01, Kernel::Hz100).platform(Hpd::Gpio);
    let mut guest = board.panel_has("hpd-absent-delay-ms = <400>;").start();
    let capture = guest.rig("pins/hpd_delay_us", 390_000).modeset().capture();
    assert_eq!(capture.order(&[Pin::Vdd, Pin::Video]), "+Vdd +Video");
}

#[test]
fn the_edid_is_read_over_ddc_i2c_bus_once_hpd_is_high() {
    let edid = edid::from_datasheet(&B140HTT01);
    let board = Board::rig(&B140HTT01, Kernel::Hz100)
        .platform(Hpd::Gpio)
        .eeprom_powered_by(Pin::HpdInput);
    assert_eq!(
        mainline::panel_edp(board.clone()).start().connector().edid,
        edid
    );

    let mut guest = board.start();
    assert_eq!(guest.connector().edid, edid);
    guest.settle().capture().assert_off();
}
