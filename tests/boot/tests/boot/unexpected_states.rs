// SPDX-License-Identifier: GPL-2.0

//! Lines that are not as the driver left them, or as they seem.

use crate::{
    assert_within,
    boot_splash::{left_on, load_all_but_the_display},
    checked_board,
    supplies::NEIGHBOUR,
};
use boot_tests::{datasheet::*, device_tree::regulator, Backlight, Board, Pin};

fn with_a_parent(board: Board) -> Board {
    board
        .dts(&regulator("parent", 5000, Pin::Spare))
        .dts("&vdd { vin-supply = <&parent>; };")
}

#[test]
fn a_parent_that_fails_to_switch_off_logs_one_message() {
    let mut guest = with_a_parent(checked_board(&B101EW05)).start();
    guest.tolerate("parent: failed to disable").modeset();
    guest
        .rig("pins/fail_low", Pin::Spare.mask())
        .blank()
        .sleep(100);

    let capture = guest.rig("pins/fail_low", 0).unblank().capture();
    capture.assert_lit();
    capture.assert_proves(&["vdd-off-time"]);
    guest.expect_message(&["power-supply", "cannot switch off", crate::EIO]);

    guest.blank().settle().capture().assert_off();
    assert_eq!(guest.regulator_users("vdd"), 0);
}

#[test]
fn a_parent_that_fails_to_switch_on_logs_one_message() {
    let mut guest = with_a_parent(checked_board(&B101EW05)).start();
    guest
        .tolerate("Skipping unprepare")
        .rig("pins/fail_high", Pin::Spare.mask());
    guest.modeset().capture().assert_off();
    guest.expect_message(&["power-supply", "cannot switch on", crate::EIO]);
    guest
        .blank()
        .rig("pins/fail_high", 0)
        .unblank()
        .capture()
        .assert_lit();
}

#[test]
fn a_supply_that_only_its_parent_switches_keeps_the_off_time() {
    let board = Board::new(&B101EW05)
        .panel_has("power-supply = <&child>;")
        .dts(
            r#"/ { child: child {
            compatible = "regulator-fixed"; regulator-name = "child"; vin-supply = <&vdd>;
        }; };"#,
        );
    let mut guest = board.start();
    assert_eq!(guest.capture().edges(), [], "the probe powered it");
    let capture = guest.cycle_twice().capture();
    capture.assert_proves(&["vdd-to-video", "vdd-off-time"]);
}

#[test]
fn a_pulse_from_another_consumer_restarts_the_off_time() {
    let neighbour = "/sys/class/backlight/neighbour/brightness";
    let mut guest = checked_board(&B101EW05).dts(NEIGHBOUR).start();
    guest
        .settle()
        .write(neighbour, 1)
        .write(neighbour, 0)
        .sleep(300);

    let capture = guest.modeset().capture();
    let off_time = capture.times(Pin::Vdd, true)[1] - capture.times(Pin::Vdd, false)[0];
    assert_within(off_time, B101EW05.off_time, B101EW05.off_time + 5.0);
}

#[test]
fn a_backlight_that_a_script_has_blanked_is_lit_by_the_first_modeset() {
    let mut guest = left_on(checked_board(&B101EW05), &[Pin::Backlight]).start();
    guest.write("/sys/class/backlight/backlight/bl_power", 4);
    assert_eq!(guest.status()["state"], "video");

    let capture = guest.modeset().capture();
    assert_within(capture.last_delay(Pin::Video, Pin::Backlight), 200.0, 209.0);
    assert_eq!(guest.status()["state"], "lit");
}

#[test]
fn a_probe_leaves_another_panels_backlight_alone() {
    let second = r#"/ { second {
        compatible = "auo,b141ew05"; power-supply = <&spare>; backlight = <&backlight>;
    }; };"#;
    let board = checked_board(&B101EW05).dts(&regulator("spare", 3300, Pin::Spare));
    let mut guest = board.dts(second).start();
    guest.modeset();
    for file in ["unbind", "bind"] {
        guest.write(
            &format!("/sys/bus/platform/drivers/panel_auo/{file}"),
            "second",
        );
    }
    let capture = guest.settle().capture();
    assert_eq!(capture.order(&[Pin::Backlight, Pin::Spare]), "+Backlight");
    guest.blank().settle().capture().assert_off();
}

/// VDD behind a switch alone, whose pin is an input that reads high.
fn floating(board: Board) -> Board {
    board.panel_has("/delete-property/ power-supply; enable-gpios = GPIO(Switch);")
}

#[test]
fn a_floating_switch_is_not_taken_to_be_on() {
    // A PCA9554's pins start as inputs with weak pull-ups.
    let board = floating(Board::new(&B140XW02).on_expander());
    let mut guest = board.boot();
    guest.sh("modprobe -a i2c-imx gpio-pca953x").mark("probe");
    let capture = guest.load_drivers().open().modeset().capture();

    // If the rail was down, this was its edge.
    let edge = capture.times(Pin::Switch, true)[0];
    assert_within(
        edge - capture.marks("probe")[0],
        B140XW02.off_time,
        f64::INFINITY,
    );
    assert_within(capture.times(Pin::Video, true)[0] - edge, 40.0, 90.0);
    // If it was up, it never dipped.
    let mut writes = capture.writes().into_iter();
    assert!(!writes.any(|write| write.pin == Pin::Switch && !write.on));
    assert!(capture.is_on(Pin::Backlight));
}

#[test]
fn a_picture_behind_a_floating_switch_stays_lit() {
    let lit = Pin::Backlight.mask() | Pin::Switch.mask();
    let board = floating(checked_board(&B101EW05)).dts(&format!(
        "&pins {{ test,pulled-up = <{}>; test,initial-high = <{}>; test,initial-pwm = <1000000 250000 0>; }};",
        Pin::Switch.mask(),
        Pin::Backlight.mask()
    ));
    let mut guest = board.boot();
    load_all_but_the_display(&mut guest).sleep(40_000);
    let capture = guest.load_drivers().open().modeset().capture();
    assert!(capture
        .writes()
        .iter()
        .all(|it| it.on || it.pin.mask() & lit == 0));
    assert_eq!(guest.blank().settle().rig_value("pins/levels") & lit, 0);
}

#[test]
fn a_switch_whose_direction_cannot_be_told_is_not_taken_to_be_on() {
    let mask = Pin::Switch.mask();
    let board = floating(checked_board(&B101EW05));
    let board = board.dts(&format!(
        "&pins {{ test,no-direction; test,pulled-up = <{mask}>; }};"
    ));
    let mut guest = board.boot();
    let capture = guest
        .mark("probe")
        .load_drivers()
        .open()
        .modeset()
        .capture();
    let waited = capture.times(Pin::Switch, true)[0] - capture.marks("probe")[0];
    assert_within(waited, B101EW05.off_time, f64::INFINITY);
}

#[test]
fn an_open_drain_switch_that_is_released_stays_on() {
    const OPEN_DRAIN: u32 = 6;
    let (line, mask) = (Pin::Switch as u32, Pin::Switch.mask());
    let board = left_on(checked_board(&B101EW05), &[Pin::Backlight])
        .panel_has(&format!("enable-gpios = <&pins {line} {OPEN_DRAIN}>;"))
        .dts(&format!("&pins {{ test,pulled-up = <{mask}>; }};"));
    let mut guest = board.start();

    let writes = guest.modeset().capture().writes();
    let switch: Vec<_> = writes.iter().filter(|it| it.pin == Pin::Switch).collect();
    assert!(switch.iter().all(|write| write.on), "{switch:?}");
    assert_eq!(guest.rig_value("pins/levels") & mask, mask);
    assert_eq!(guest.blank().settle().rig_value("pins/levels") & mask, 0);
    assert_eq!(guest.unblank().rig_value("pins/levels") & mask, mask);
}

fn wakes_the_bootloaders_picture(quirk: &str) {
    let board = checked_board(&B101EW05).backlight(Backlight::BUILT_IN);
    let board = left_on(board, &[Pin::Vled, Pin::LedEnable]).dts(quirk).dts(
        r#"&display { status = "disabled"; }; &source { status = "disabled"; };
        / { chosen { #address-cells = <1>; #size-cells = <1>; ranges; framebuffer@87c00000 {
            compatible = "simple-framebuffer"; reg = <0x87c00000 0x1f4000>; panel = <&panel>;
            width = <1280>; height = <800>; stride = <2560>; format = "r5g6b5";
        }; };
        reserved-memory { #address-cells = <1>; #size-cells = <1>; ranges;
            splash@87c00000 { reg = <0x87c00000 0x200000>; no-map; };
        }; };"#,
    );
    let mut guest = board.boot();
    // Before Linux 7.2, simpledrm logs this for any panel whose node has no size, and goes on.
    guest.tolerate("simplefb: cannot parse framebuffer");
    guest.load_drivers().sh("grep -q simpledrm /proc/modules");
    let slept = guest
        .suspend(1)
        .tolerate("rig-pins")
        .tolerate("PM: ")
        .try_run();
    assert_eq!(slept.is_ok(), quirk.is_empty());

    let capture = guest.capture();
    let writes = capture.writes().into_iter().skip_while(|write| write.on);
    let mut steps: Vec<_> = writes.filter(|it| it.pin != Pin::Hpd).collect();
    steps.dedup_by_key(|write| (write.pin, write.on));
    steps.retain(|write| write.pin != Pin::Pwm);
    let order: Vec<String> = steps.iter().map(ToString::to_string).collect();
    let relit = ["-LedEnable", "-Vled", "+Vled", "+LedEnable"].map(String::from);
    assert!(order.ends_with(&relit), "{order:?}");
    assert_within(
        steps[steps.len() - 1].at - steps[steps.len() - 4].at,
        400.0,
        f64::INFINITY,
    );
    assert_within(capture.last_duty(), 0.25, 0.255);
    assert_ne!(guest.rig_value("pins/levels") & Pin::Vdd.mask(), 0);
}

#[test]
fn the_bootloaders_picture_comes_back_after_a_suspend() {
    wakes_the_bootloaders_picture("");
}

#[test]
fn the_bootloaders_picture_comes_back_after_an_aborted_suspend() {
    wakes_the_bootloaders_picture("&pins { test,aborts-suspend; };");
}
