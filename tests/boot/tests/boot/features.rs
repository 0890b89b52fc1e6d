// SPDX-License-Identifier: GPL-2.0

//! Touch, the feature pins and the status file.

use crate::assert_within;
use boot_tests::{
    datasheet::*, device_tree::regulator, for_panels, Backlight, Board, Guest, Kernel, Pin,
};

fn switches_only_while_powered(mut guest: Guest, file: &str, pin: Pin) {
    // The probe wakes a panel on an AUX bus.
    guest.settle().drain_trace();
    assert_eq!(guest.read(file), "0");
    guest.modeset().blank().settle().write(file, 1);
    assert_eq!(guest.read(file), "1");
    guest
        .unblank()
        .write(file, "0\n")
        .write(file, "on")
        .blank()
        .settle();

    let capture = guest.capture();
    capture.assert_proves(&["input-while-unpowered"]);
    let expected = "+Vdd -Vdd +Vdd +Pin -Pin +Pin -Pin -Vdd".replace("Pin", &format!("{pin:?}"));
    assert_eq!(capture.order(&[Pin::Vdd, pin]), expected);

    assert!(guest
        .write(file, "maybe")
        .try_run()
        .unwrap_err()
        .contains("Invalid argument"));
    assert_eq!(guest.read(file), "1");
}

for_panels!(dcr_is_switched_from_sysfs: dcr);
fn dcr_is_switched_from_sysfs(panel: &'static Panel) {
    let guest = Board::new(panel)
        .panel_has("dcr-gpios = GPIO(Dcr);")
        .start();
    let file = guest.dcr_file();
    switches_only_while_powered(guest, &file, Pin::Dcr);
}

for_panels!(self_test_is_switched_from_debugfs: self_test);
fn self_test_is_switched_from_debugfs(panel: &'static Panel) {
    let guest = Board::new(panel)
        .panel_has("self-test-gpios = GPIO(SelfTest);")
        .start();
    let file = guest.debugfs("self_test");
    switches_only_while_powered(guest, &file, Pin::SelfTest);
}

#[test]
fn an_unwired_pin_has_no_file() {
    let mut guest = Board::new(&B101EW05).start();
    assert_eq!(
        guest.sh(&format!("ls {}", guest.debugfs(""))).run(),
        "status\n"
    );
    guest
        .sh("test ! -e /sys/bus/platform/devices/panel/dcr")
        .run();
}

#[test]
fn a_touch_controller_is_powered_in_step() {
    let touch = format!(
        r#"/ {{ touch-bus {{
            compatible = "test,rig-i2c";
            #address-cells = <1>;
            #size-cells = <0>;
            test,touch-powered-by = <{}>;
            touch@10 {{
                compatible = "hid-over-i2c";
                reg = <0x10>;
                hid-descr-addr = <1>;
                interrupts-extended = <&gpio2 0 4>;
                vdd-supply = <&spare>;
                panel = <&panel>;
            }};
        }}; }};"#,
        Pin::Spare as u32
    );
    let board = crate::checked_board(&B140HTT01).dts(&regulator("spare", 3300, Pin::Spare));
    let mut guest = board.dts(&touch).start();
    guest
        .tolerate("supply vddl not found")
        .sh("modprobe hid-generic; modprobe i2c-hid-of");
    assert_eq!(guest.settle().sh("ls /sys/bus/hid/devices").run(), "");

    guest.modeset().settle().blank().settle().unblank().settle();
    assert_ne!(guest.sh("ls /sys/bus/hid/devices").run(), "");

    // The probe wakes the panel alone. Unbinding it takes its follower down first.
    let capture = guest
        .tolerate(crate::lifetime::UNBOUND_UNDER_VIDEO)
        .unbind()
        .capture();
    let cycle = "+Vdd +Spare -Spare -Vdd";
    assert_eq!(
        capture.order(&[Pin::Vdd, Pin::Spare]),
        format!("+Vdd -Vdd {cycle} +Vdd +Spare -Spare")
    );
}

#[test]
fn the_status_file_agrees_with_the_pins() {
    let mut guest = Board::rig(&B140HTT01, Kernel::Hz100)
        .dts("&source { test,fail = <1>; };")
        .start();
    let status = guest.settle().status();
    guest.rig("source/fail", 0);
    assert_eq!(status["model"], "B140HTT01.0");
    assert_eq!(status["mode"], "built-in");
    assert_eq!(
        [&status["state"], &status["edid"], &status["vdd-to-video"]],
        ["off", "none", "none"]
    );

    assert_eq!(guest.modeset().status()["state"], "lit");
    assert_eq!(guest.blank().status()["state"], "lingering");
    let status = guest.settle().cycle_twice().status();
    assert_eq!(status["edid"], "AUO 0x103d (no name)");

    let capture = guest.capture();
    let last = |pin, on| *capture.times(pin, on).last().unwrap();
    let previous_off = capture
        .times(Pin::Vdd, false)
        .into_iter()
        .nth_back(1)
        .unwrap();
    for (key, from, to) in [
        ("vdd-off-time", previous_off, last(Pin::Vdd, true)),
        ("vdd-to-video", last(Pin::Vdd, true), last(Pin::Video, true)),
        (
            "video-to-light",
            last(Pin::Video, true),
            last(Pin::Backlight, true),
        ),
        (
            "light-off-to-video-off",
            last(Pin::Backlight, false),
            last(Pin::Video, false),
        ),
        (
            "video-off-to-vdd-off",
            last(Pin::Video, false),
            last(Pin::Vdd, false),
        ),
    ] {
        let shown: f64 = status[key].trim_end_matches(" ms").parse().unwrap();
        assert_within(shown - (to - from), -1.0, 1.0);
    }
}

#[test]
fn the_status_file_shows_the_wiring() {
    let lvds = Board::new(&B101EW05).panel_has(r#"data-mapping = "jeida-24";"#);
    let edp = Board::new(&B140HTT01).built_in_backlight_if_any();
    let bare = Board::new(&M240HVN02)
        .backlight(Backlight::Absent)
        .panel_has("/delete-property/ power-supply;");
    for (board, expected) in [
        (lvds, ["jeida-24", "LVDS", "3.3 V", "none", "/backlight"]),
        (edp, ["RGB888", "eDP", "3.3 V", "1000000 ns", "pwms"]),
        (
            bare,
            ["vesa-24", "dual LVDS, one port", "unknown", "none", "none"],
        ),
    ] {
        let status = board.start().status();
        let keys = ["format", "links", "vdd", "pwm-period", "backlight"];
        assert_eq!(keys.map(|key| status[key].as_str()), expected);
    }
}
