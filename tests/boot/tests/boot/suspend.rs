// SPDX-License-Identifier: GPL-2.0

//! Suspend, shutdown and reboot.

use crate::{assert_within, checked_board};
use boot_tests::{
    datasheet::*, for_panels, parts::BacklightChip, Board, Controller, Kernel, Pin, WHOLE_CYCLE,
};

fn forgetful(panel: &'static Panel) -> Board {
    Board {
        controller: Controller::Forgetful,
        ..Board::rig(panel, Kernel::Debug)
            .platform(boot_tests::Hpd::Unwired)
            .built_in_backlight_if_any()
    }
}

pub(crate) fn cycles_once_through_suspend(board: &Board) {
    let capture = board.start().modeset().suspend(0).capture();
    capture.assert_proves(WHOLE_CYCLE);
    capture.assert_lit();
    assert_eq!(
        capture.order(&[Pin::Vdd, Pin::Video]),
        "+Vdd +Video -Video -Vdd +Vdd +Video"
    );
}

for_panels!(while_lit: one_per_link);
fn while_lit(panel: &'static Panel) {
    cycles_once_through_suspend(&checked_board(panel).built_in_backlight_if_any());
}

for_panels!(when_the_display_forgets: one_per_link);
fn when_the_display_forgets(panel: &'static Panel) {
    cycles_once_through_suspend(&forgetful(panel));
}

/// vc4, pl111, rz-du, logicvc and sti have no sleep callbacks, so their video never stops.
fn without_callbacks() -> Board {
    Board::rig(&B101EW05, Kernel::Hz100)
        .dts(r#"&display { compatible = "test,rig-plain-display"; };"#)
}

#[test]
fn vdd_stays_on_under_a_display_that_does_not_sleep() {
    let capture = without_callbacks().start().modeset().suspend(1).capture();
    assert_eq!(
        capture.order(&[Pin::Vdd, Pin::Video, Pin::Backlight]),
        "+Vdd +Video +Backlight -Backlight +Backlight"
    );
}

#[test]
fn vdd_stays_on_under_a_display_that_does_not_shut_down() {
    let mut board = without_callbacks();
    board.command_line = "tp_printk loglevel=8";
    let mut guest = board.start();
    guest.modeset();
    assert_eq!(
        guest
            .stop("reboot -f")
            .order(&[Pin::Vdd, Pin::Video, Pin::Backlight]),
        "+Vdd +Video +Backlight -Backlight"
    );
}

for_panels!(the_power_off_delay_is_kept: power_off_delay, one_per_connector);
fn the_power_off_delay_is_kept(panel: &'static Panel) {
    let capture = Board::new(panel).start().modeset().suspend(0).capture();
    let delay = capture.times(Pin::Vdd, false)[0] - capture.times(Pin::Video, false)[0];
    // R-Car D3 and E3 stop video two frames late.
    assert_within(delay, 34.0, 50.0);
}

for_panels!(during_the_power_off_delay: power_off_delay, one_per_connector);
fn during_the_power_off_delay(panel: &'static Panel) {
    let mut guest = checked_board(panel).built_in_backlight_if_any().start();
    let capture = guest
        .modeset()
        .blank()
        .suspend(0)
        .mark("awake")
        .settle()
        .capture();
    capture.assert_proves(&["video-off-to-vdd-off"]);
    assert_eq!(capture.order(&[Pin::Vdd]), "+Vdd -Vdd");
    assert!(capture.times(Pin::Vdd, false)[0] < capture.marks("awake")[0]);

    // The power-off delay applies again after resume.
    let capture = guest.unblank().blank().unblank().capture();
    assert_eq!(capture.order(&[Pin::Vdd]), "+Vdd -Vdd +Vdd");
}

#[test]
fn brightness_survives() {
    let mut guest = checked_board(&B101EW05).built_in_backlight_if_any().start();
    let capture = guest.modeset().brightness(255).suspend(1).capture();
    assert_eq!(capture.times(Pin::Pwm, true).len(), 2);
    assert_eq!(capture.last_duty(), 1.0);
}

#[test]
fn a_backlight_that_ignores_bl_power_still_goes_off_before_vdd() {
    let board = BacklightChip::Lp8556.on(Board::rig(&B101EW05, Kernel::Hz100));
    let mut guest = board.start();
    guest
        .modeset()
        .sh("echo 4 | tee /sys/class/backlight/*/bl_power");
    let order = guest
        .suspend(1)
        .capture()
        .order(&[Pin::Vdd, Pin::Backlight]);
    assert!(
        order.ends_with("-Backlight -Vdd +Vdd +Backlight"),
        "{order}"
    );
}

#[test]
fn time_asleep_counts_toward_the_off_time() {
    // The one counter on this board that the kernel trusts to run while it sleeps.
    let mut guest = checked_board(&B101EW05)
        .dts(r#"&{/timer} { status = "okay"; };"#)
        .start();
    // This level stops timekeeping, and with it the monotonic clock, for a second.
    guest
        .write("/sys/module/suspend/parameters/pm_test_delay", 1)
        .write("/sys/power/pm_test", "core");
    guest.modeset().write("/sys/power/state", "standby");

    let capture = guest.capture();
    capture.assert_proves(WHOLE_CYCLE);
    let off_time = capture.times(Pin::Vdd, true)[1] - capture.times(Pin::Vdd, false)[0];
    // On the monotonic clock, most of another 510 ms would follow.
    assert_within(off_time, 1000.0, 1300.0);
}

#[test]
fn a_first_probe_of_the_connector_during_resume_is_linked_afterwards() {
    let board = forgetful(&B101EW05).dts("&display { test,probes-at-resume; };");
    let mut guest = board.start();
    assert_eq!(
        guest.suspend(0).rig_value("display/links_added_at_resume"),
        0
    );
    guest
        .sh("test -e /sys/bus/platform/devices/panel/consumer:platform:display")
        .run();
}

for_panels!(a_probe_during_resume_leaves_the_ddc_bus_alone: edid, one_per_connector);
fn a_probe_during_resume_leaves_the_ddc_bus_alone(panel: &'static Panel) {
    let board = forgetful(panel).dts("&display { test,probes-at-resume; };");
    let board = board.dts("&vdd { regulator-always-on; };");
    let mut guest = board.eeprom_powered_by(Pin::Vdd).start();
    assert_eq!(guest.suspend(0).rig_value("ddc/reads"), 0);
    assert!(!guest.connector().edid.is_empty());
}

pub(crate) fn stops_legally(mut board: Board, command: &str, is_lit: bool) {
    board.command_line = format!("{} tp_printk loglevel=8", board.command_line).leak();
    let mut guest = board.start();
    guest
        .tolerate("gpio_value")
        .tolerate("pwm_apply")
        .modeset()
        .check_health();
    if !is_lit {
        guest.blank();
    }

    let capture = guest.stop(command);
    capture.assert_proves(&["light-off-to-video-off", "video-off-to-vdd-off"]);
    assert_eq!(
        capture.order(&[Pin::Vdd, Pin::Video]),
        "+Vdd +Video -Video -Vdd"
    );
    capture.assert_no_complaints();

    // The firmware may power the panel as soon as it runs.
    let stopped = capture.stopped_at().unwrap();
    assert!(stopped - capture.times(Pin::Vdd, false)[0] >= board.panel.off_time);
}

for_panels!(reboot_while_lit: one_per_link);
fn reboot_while_lit(panel: &'static Panel) {
    stops_legally(
        checked_board(panel).built_in_backlight_if_any(),
        "reboot -f",
        true,
    );
}

#[test]
fn reboot_while_blanked() {
    stops_legally(checked_board(&B140XW02), "reboot -f", false);
}

#[test]
fn power_off_while_lit() {
    stops_legally(checked_board(&B101EW05), "poweroff -f", true);
}

#[test]
fn power_off_while_blanked() {
    stops_legally(checked_board(&B140HTT01), "poweroff -f", false);
}

for_panels!(reboot_when_the_display_forgets: one_per_connector);
fn reboot_when_the_display_forgets(panel: &'static Panel) {
    stops_legally(forgetful(panel), "reboot -f", true);
}
