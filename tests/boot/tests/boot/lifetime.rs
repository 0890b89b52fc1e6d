// SPDX-License-Identifier: GPL-2.0

//! Unbinding and unloading under a display that goes on using the panel.

use super::checked_board;
use boot_tests::{datasheet::*, for_panels, Board, Controller, Guest, Pin, Step};

/// A display that is switched on after the panel's driver has gone drives an unpowered panel.
const VIDEO_COMES_LATER: &[&str] = &["video-while-unpowered", "order"];

/// After an unbind under a picture, VDD stays on whatever video does.
pub(crate) const VDD_STAYS_ON: &[&str] = &["video-off-to-vdd-off", "vdd-without-video"];

/// The driver's warning of that.
pub(crate) const UNBOUND_UNDER_VIDEO: &str = "VDD stays on until a reboot";

/// An enable count that an unbind leaves on a regulator would keep VDD on for the rest of a test.
pub(crate) fn with_only_a_switch(board: Board) -> Board {
    board
        .dts(r#"&vdd { status = "disabled"; };"#)
        .panel_has("/delete-property/ power-supply; enable-gpios = GPIO(Vdd);")
}

fn assert_off_and_balanced(guest: &mut Guest) {
    let capture = guest.capture();
    capture.assert_off();
    capture.assert_legal_but_for(VIDEO_COMES_LATER);
    assert_eq!(guest.regulator_users("vdd"), 0);
}

#[track_caller]
fn assert_dark_but_powered(guest: &mut Guest) {
    let capture = guest.sleep(40_000).capture();
    assert!(capture.is_on(Pin::Vdd) && capture.is_on(Pin::Video));
    let backlight = [Pin::Backlight, Pin::Vled, Pin::Pwm, Pin::LedEnable];
    assert!(!backlight.iter().any(|&pin| capture.is_on(pin)));
    capture.assert_legal();
    guest.expect_message(&[UNBOUND_UNDER_VIDEO]);
}

/// Uses the display whose panel has gone, and expects no pin of the panel's to move.
fn use_orphaned_display(guest: &mut Guest) {
    let power_ups = guest.capture().times(Pin::Vdd, true);
    guest
        .blank()
        .unblank()
        .modeset()
        .step(Step::Probe)
        .blank()
        .settle();
    assert_eq!(guest.capture().times(Pin::Vdd, true), power_ups);
}

fn start_over(guest: &mut Guest) -> &mut Guest {
    guest.close().unbind_display().sh("modprobe panel_auo");
    guest
        .sh("echo panel >/sys/bus/platform/drivers_probe || true")
        .bind_display()
        .open()
}

fn assert_lights_again(guest: &mut Guest, excused: &[&str]) {
    let capture = start_over(guest).modeset().capture();
    capture.assert_lit();
    capture.assert_legal_but_for(excused);
}

for_panels!(unbind_while_lit: one_per_link);
fn unbind_while_lit(panel: &'static Panel) {
    let board = checked_board(panel).built_in_backlight_if_any();
    let mut guest = board.start();
    assert_dark_but_powered(guest.modeset().unbind());
    use_orphaned_display(&mut guest);
    guest
        .sh("rmmod panel_auo")
        .blank()
        .unblank()
        .step(Step::Probe)
        .blank();
    assert_lights_again(&mut guest, VDD_STAYS_ON);
}

for_panels!(rmmod_while_lit: one_per_connector);
fn rmmod_while_lit(panel: &'static Panel) {
    let mut guest = checked_board(panel).start();
    assert_dark_but_powered(guest.modeset().sh("rmmod panel_auo"));
    use_orphaned_display(&mut guest);
    assert_lights_again(&mut guest, VDD_STAYS_ON);
}

for_panels!(unbind_during_the_power_off_delay: power_off_delay, one_per_connector);
fn unbind_during_the_power_off_delay(panel: &'static Panel) {
    let mut guest = checked_board(panel).built_in_backlight_if_any().start();
    guest
        .modeset()
        .blank()
        .unbind()
        .mark("unbound")
        .sh("rmmod panel_auo")
        .settle();

    let capture = guest.capture();
    capture.assert_proves(&["video-off-to-vdd-off"]);
    assert!(capture.times(Pin::Vdd, false)[0] < capture.marks("unbound")[0]);
    use_orphaned_display(&mut guest);
    assert_lights_again(&mut guest, VIDEO_COMES_LATER);
}

#[test]
fn rmmod_while_blanked() {
    let mut guest = checked_board(&B140XW02).start();
    guest.modeset().blank().settle().sh("rmmod panel_auo");
    assert_off_and_balanced(&mut guest);
    use_orphaned_display(&mut guest);
    assert_lights_again(&mut guest, VIDEO_COMES_LATER);
}

#[test]
fn rmmod_before_the_display_has_probed_the_panel() {
    let mut guest = checked_board(&B101EW05).start();
    guest.sh("rmmod panel_auo").step(Step::Probe);
    assert_lights_again(&mut guest, VIDEO_COMES_LATER);
}

for_panels!(rmmod_in_the_middle_of_each_step: one_per_connector);
fn rmmod_in_the_middle_of_each_step(panel: &'static Panel) {
    let board = with_only_a_switch(checked_board(panel).built_in_backlight_if_any());
    let mut guest = board.start();

    // From now: the backlight goes off, VDD goes off, its off time passes, and it all comes back.
    for delay_ms in [0, 5, 100, 205, 400, 720, 760, 850, 920] {
        guest.modeset().sh(&format!(
            "(usleep {delay_ms}000; rmmod panel_auo) >/dev/null 2>&1 &"
        ));
        guest
            .blank()
            .sleep(300)
            .unblank()
            .sleep(4000)
            .sh("! grep -q panel_auo /proc/modules");
        let capture = guest.capture();
        assert!(!board.backlight.pins().iter().any(|&pin| capture.is_on(pin)));
        capture.assert_legal_but_for(&[VIDEO_COMES_LATER, VDD_STAYS_ON].concat());
        start_over(&mut guest);
    }
    guest.modeset().capture().assert_lit();
}

#[test]
fn rmmod_with_the_backlight_and_dcr_held_open() {
    let board = checked_board(&B101EW05)
        .built_in_backlight_if_any()
        .panel_has("dcr-gpios = GPIO(Dcr);");
    let mut guest = board.start();
    let brightness = guest.backlight_file("brightness");
    guest.modeset().sh(&format!(
        "exec 3<>{brightness} 4<>/sys/bus/platform/devices/panel/dcr
        echo 1 >&4
        rmmod panel_auo
        if echo 255 >&3 || echo 1 >&4; then exit 1; fi"
    ));
    assert_dark_but_powered(&mut guest);
    assert_eq!(guest.regulator_users("vled"), 0);
    assert!(!guest.capture().is_on(Pin::Dcr));
    assert_lights_again(&mut guest, VDD_STAYS_ON);
}

#[test]
fn an_open_debugfs_file_holds_the_module_but_not_the_panel() {
    let mut guest = checked_board(&B101EW05).start();
    let status = guest.debugfs("status");
    guest.modeset().blank().sh(&format!(
        "exec 3<{status}
        echo panel >/sys/bus/platform/drivers/panel_auo/unbind
        if cat <&3 || rmmod panel_auo; then exit 1; fi"
    ));
    assert_off_and_balanced(guest.sh("rmmod panel_auo"));
}

#[test]
fn a_quick_unbind_and_bind_keeps_the_off_time() {
    let mut guest = checked_board(&M240HVN02).start();
    guest
        .modeset()
        .close()
        .unbind_display()
        .unbind()
        .bind()
        .bind_display()
        .open();
    guest.modeset().capture().assert_proves(&["vdd-off-time"]);
}

#[test]
fn unbinding_a_provider_unbinds_the_panel_first() {
    for provider in ["regulator-vdd", "backlight"] {
        let mut guest = checked_board(&B101EW05).start();
        let unbind = format!("/sys/bus/platform/devices/{provider}/driver/unbind");
        guest.modeset().write(&unbind, provider);
        assert!(!guest.is_bound());
        match provider {
            "backlight" => assert_dark_but_powered(&mut guest),
            _ => guest.capture().assert_off(),
        }
        use_orphaned_display(&mut guest);
    }
}

#[test]
fn a_backlight_that_vanishes_is_reported() {
    let mut board = checked_board(&B101EW05);
    board.command_line = "fw_devlink=off";
    let mut guest = board.start();
    guest.write(
        "/sys/bus/platform/drivers/pwm-backlight/unbind",
        "backlight",
    );
    guest.sh("rmmod pwm_bl").modeset().blank().settle();
    guest.expect_message(&["backlight: cannot switch on"]);
    guest.capture().assert_off();
}

fn remove_the_controller(guest: &mut Guest) -> &mut Guest {
    guest
        .write("/sys/bus/platform/devices/source/driver/unbind", "source")
        .settle()
}

#[test]
fn the_drm_core_can_name_a_panel_whose_controller_has_gone() {
    let mut guest = checked_board(&B140HTT01).start();
    guest.settle().rig("pins/hpd_withhold", 100).modeset();
    guest.expect_message(&["no HPD"]);

    // After a failed prepare, the DRM core remarks on the unprepare under the panel's name.
    remove_the_controller(&mut guest).blank();
    assert_eq!(guest.messages(&["aux-source: Skipping unprepare"]).len(), 1);
}

#[test]
fn a_display_that_keeps_its_bridge_can_go_after_the_panel_and_its_controller() {
    let board = Board {
        controller: Controller::Rig,
        ..checked_board(&B140HTT01)
    };
    // Straight to the panel, so that the panel's bridge is the display's own.
    let board = board.dts(
        "&display { test,drmm-bridge; };
        &display_out { remote-endpoint = <&panel_in>; };
        &panel_in { remote-endpoint = <&display_out>; };
        &bridge_in { /delete-property/ remote-endpoint; };
        &link_out { /delete-property/ remote-endpoint; };",
    );
    let mut guest = board.start();
    remove_the_controller(guest.modeset().close()).unbind_display();

    // The DRM core looks for the bridge among the panel's resources, and warns that it has gone.
    let log = guest.messages(&[""]).join("\n");
    assert_eq!(log.matches("WARNING").count(), 1, "{log}");
    assert!(log.contains("devres.c") && !log.contains("BUG"), "{log}");
}

#[test]
fn unbinding_the_edp_controller_takes_the_panel_with_it() {
    let mut guest = checked_board(&B140HTT01).start();
    guest.modeset().close().unbind_display();
    assert!(!guest.is_bound());
    assert_off_and_balanced(&mut guest);
    guest.bind_display().open().modeset().capture().assert_lit();
}
