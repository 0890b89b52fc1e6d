// SPDX-License-Identifier: GPL-2.0

//! The panel's built-in LED driver.

use crate::assert_within;
use boot_tests::{datasheet::*, for_panels, Backlight, Board, Kernel, Pin};

const ALL_PINS: [Pin; 5] = [Pin::Vdd, Pin::Video, Pin::Vled, Pin::Pwm, Pin::LedEnable];

fn board(panel: &'static Panel) -> Board {
    Board::rig(panel, Kernel::Hz100).backlight(Backlight::BUILT_IN)
}

for_panels!(steps_up_and_down_in_order: led_driver);
fn steps_up_and_down_in_order(panel: &'static Panel) {
    let capture = Board::new(panel)
        .backlight(Backlight::BUILT_IN)
        .start()
        .cycle_twice()
        .capture();
    capture.assert_proves(&[
        "video-to-light",
        "vled-to-pwm",
        "pwm-to-led-en",
        "led-en-off-to-pwm-off",
        "pwm-off-to-vled-off",
        "light-off-to-video-off",
        "pwm-duty",
        "pwm-frequency",
    ]);

    let cycle = match panel.is_edp() {
        true => "+Vdd +Video +Vled +Pwm +LedEnable -LedEnable -Video -Pwm -Vled -Vdd",
        false => "+Vdd +Video +Vled +Pwm +LedEnable -LedEnable -Pwm -Vled -Video -Vdd",
    };
    assert_eq!(capture.order(&ALL_PINS), format!("{cycle} {cycle}"));

    // The steps are inside the wait for video wherever the datasheet lets them be.
    let least = panel.video_to_backlight + panel.led_driver_delay.unwrap();
    let waited = capture.times(Pin::LedEnable, true)[0] - capture.times(Pin::Video, true)[0];
    assert_within(waited, least, least + 9.0);

    if panel.vled_fall_delay > 0.0 {
        let least = panel.vled_fall_delay + panel.backlight_off_to_video_off;
        let waited = capture.times(Pin::Video, false)[0] - capture.times(Pin::Vled, false)[0];
        assert_within(waited, least, least + 9.0);
    }
}

for_panels!(any_subset_of_the_pins_is_legal: led_driver);
fn any_subset_of_the_pins_is_legal(panel: &'static Panel) {
    for (vled, enable) in [(false, false), (false, true), (true, false)] {
        let mut guest = board(panel)
            .backlight(Backlight::BuiltIn { vled, enable })
            .start();
        let capture = guest.cycle_twice().unblank().blank().unblank().capture();
        capture.assert_proves(&["video-to-light", "light-off-to-video-off"]);
        capture.assert_lit();
    }
}

#[test]
fn is_a_standard_class_device_below_the_panel() {
    let mut guest = board(&B101EW05).start();
    for (file, value) in [
        ("type", "raw"),
        ("scale", "non-linear"),
        ("max_brightness", "255"),
    ] {
        assert_eq!(guest.read(&guest.backlight_file(file)), value);
    }

    // From the backlight to its panel, and on to the card that the panel is on.
    let cards = format!(
        "ls {}/consumer:*/consumer/drm",
        guest.backlight_file("device")
    );
    assert!(guest.modeset().sh(&cards).run().contains("card0"));
    assert_within(guest.capture().last_duty(), 0.5, 1.0);
}

#[test]
fn levels_cover_five_to_a_hundred_percent_in_even_steps() {
    let mut guest = board(&B140HTT01).start();
    guest.modeset().mark("sweep");
    for level in 1..=255 {
        guest.brightness(level);
    }
    let capture = guest.capture();
    capture.assert_proves(&["pwm-duty"]);

    let settings = capture.pwm_settings();
    let sweep = settings
        .iter()
        .filter(|setting| setting.at > capture.marks("sweep")[0]);
    let duties: Vec<f64> = sweep.map(|setting| setting.duty()).collect();
    assert_eq!(duties.len(), 255);
    assert_within(duties[0], 0.05, 0.0501);
    assert_eq!(duties[254], 1.0);

    let lightness = |duty: f64| 116.0 * duty.cbrt() - 16.0;
    let even_step = (100.0 - lightness(0.05)) / 254.0;
    for pair in duties.windows(2) {
        assert_within(
            (lightness(pair[1]) - lightness(pair[0])) / even_step,
            0.98,
            1.02,
        );
    }
}

#[test]
fn a_change_while_lit_is_immediate_and_moves_only_the_pwm() {
    let capture = board(&B101EW05)
        .start()
        .modeset()
        .mark("asked")
        .brightness(255)
        .capture();
    let setting = *capture.pwm_settings().last().unwrap();
    assert_eq!(setting.duty(), 1.0);
    assert_within(setting.at - capture.marks("asked")[0], 0.0, 5.0);
    assert_eq!(
        capture.order(&ALL_PINS),
        "+Vdd +Video +Vled +Pwm +LedEnable"
    );
}

for_panels!(level_zero_and_bl_power_switch_the_backlight_off: led_driver);
fn level_zero_and_bl_power_switch_the_backlight_off(panel: &'static Panel) {
    let mut guest = board(panel).start();
    let bl_power = guest.backlight_file("bl_power");
    guest
        .modeset()
        .brightness(0)
        .brightness(9)
        .write(&bl_power, 4)
        .write(&bl_power, 0);

    let capture = guest.capture();
    capture.assert_legal();
    let (on, off) = ("+Vled +Pwm +LedEnable", "-LedEnable -Pwm -Vled");
    assert_eq!(
        capture.order(&ALL_PINS),
        format!("+Vdd +Video {on} {off} {on} {off} {on}")
    );
}

for_panels!(writes_while_off_are_remembered_and_drive_no_pin: led_driver, one_per_connector);
fn writes_while_off_are_remembered_and_drive_no_pin(panel: &'static Panel) {
    let mut guest = board(panel).start();
    let bl_power = guest.backlight_file("bl_power");
    guest
        .modeset()
        .blank()
        .mark("from")
        .brightness(1)
        .mark("to")
        .settle();
    guest
        .mark("from")
        .write(&bl_power, 4)
        .write(&bl_power, 0)
        .brightness(255)
        .mark("to");

    let capture = guest.unblank().capture();
    for (from, to) in capture.marks("from").into_iter().zip(capture.marks("to")) {
        assert!(!capture
            .writes()
            .iter()
            .any(|write| (from..to).contains(&write.at)));
    }
    assert_eq!(capture.last_duty(), 1.0);
}

#[test]
fn an_unblank_undoes_bl_power_as_with_mainlines_drivers() {
    let mut guest = board(&B101EW05).start();
    let bl_power = guest.backlight_file("bl_power");
    guest.modeset().write(&bl_power, 4).blank().unblank();
    let capture = guest.capture();
    capture.assert_legal();
    capture.assert_lit();
    assert_eq!(guest.read(&bl_power), "0");
}

#[test]
fn a_blanked_console_does_not_keep_the_next_modeset_dark() {
    let mut guest = board(&B101EW05).start();
    let capture = guest.rig("display/blank_console", 1).modeset().capture();
    assert!(capture.is_on(Pin::LedEnable));
}

#[test]
fn a_level_restored_before_during_or_after_the_first_modeset_holds() {
    // As systemd-backlight does. The modeset waits out the off time, and lights at 720 ms.
    for delay_ms in [0, 300, 600, 715, 2000] {
        let mut guest = board(&B101EW05).start();
        let brightness = guest.backlight_file("brightness");
        guest.sh(&format!(
            "(usleep {delay_ms}000; echo 1 >{brightness}) >/dev/null 2>&1 &"
        ));
        let capture = guest.sleep(5).modeset().sleep(3000).capture();
        capture.assert_proves(&["video-to-light", "pwm-duty"]);
        assert_within(capture.last_duty(), 0.05, 0.0501);
    }
}

#[test]
fn a_write_during_a_modeset_returns_at_once_and_sets_the_first_light() {
    // In the off time, and in the delay before the backlight.
    for delay_ms in [200, 600] {
        let mut guest = board(&B101EW05).panel_has("dcr-gpios = GPIO(Dcr);").start();
        let (brightness, dcr) = (guest.backlight_file("brightness"), guest.dcr_file());
        guest.modeset().blank().sleep(40).sh(&format!(
            "(exec 3>/sys/kernel/tracing/trace_marker 4>{brightness} 5>{dcr}; usleep {delay_ms}000
            echo from >&3; echo 1 >&4; echo 1 >&5; echo to >&3) >/dev/null 2>&1 &"
        ));
        let capture = guest.unblank().settle().capture();
        capture.assert_proves(&["video-to-light", "pwm-duty", "input-while-unpowered"]);

        let (from, to) = (capture.marks("from")[0], capture.marks("to")[0]);
        assert!(
            from < capture.times(Pin::Pwm, true)[1],
            "the write came late"
        );
        assert_within(to - from, 0.0, 5.0);
        let mut settings = capture.pwm_settings().into_iter();
        let first_light = settings.find(|it| it.at > from && it.duty() > 0.0);
        assert_within(first_light.unwrap().duty(), 0.05, 0.0501);
        assert!(capture.is_on(Pin::Dcr));
    }
}

#[test]
fn the_lowest_level_survives_blanking() {
    let mut guest = board(&B140XW02).start();
    let capture = guest
        .modeset()
        .brightness(1)
        .blank()
        .settle()
        .unblank()
        .capture();
    assert_within(capture.last_duty(), 0.05, 0.0501);
    assert_eq!(guest.read(&guest.backlight_file("actual_brightness")), "1");
}

#[test]
fn an_inverted_pwm_keeps_running_at_zero_duty_while_dark() {
    let board = Board {
        inverted_pwm: true,
        ..Board::new(&B101EW05).backlight(Backlight::PWM_ONLY)
    };
    let capture = board.start().cycle_twice().capture();
    capture.assert_proves(&["video-to-light", "pwm-duty"]);

    let settings = capture.pwm_settings();
    assert!(settings
        .iter()
        .all(|setting| setting.enabled && setting.inverted));
    let lit: Vec<bool> = settings.iter().map(|setting| setting.duty_ns > 0).collect();
    assert_eq!(lit, [false, true, false, true, false]);
}

#[test]
fn a_period_out_of_range_is_brought_into_it() {
    for (asked, used) in [(0, 500_000), (50_000, 500_000), (u32::MAX, 5_000_000)] {
        let mut guest = board(&B140HTT01)
            .panel_has(&format!("pwms = <&pwm 0 {asked} 0>;"))
            .start();
        guest.expect_message(&["pwms", &format!(" {asked} ns"), "500000..5000000"]);

        let capture = guest.modeset().capture();
        capture.assert_proves(&["pwm-frequency"]);
        assert_eq!(capture.pwm_settings().last().unwrap().period_ns, used);
    }
}

const DISABLED_BACKLIGHT: &str = r#"/ { old: old-backlight {
    compatible = "pwm-backlight"; pwms = <&pwm 0 1000000 0>; status = "disabled";
}; };
&panel { backlight = <&old>; };"#;

#[test]
fn a_disabled_backlight_gives_way_to_pwms() {
    let mut guest = board(&B101EW05).dts(DISABLED_BACKLIGHT).start();
    guest.modeset().capture().assert_lit();
}

#[test]
fn a_disabled_backlight_is_not_waited_for() {
    let board = board(&B101EW05).backlight(Backlight::Absent);
    let mut guest = board.dts(DISABLED_BACKLIGHT).start();
    guest.modeset().capture().assert_lit();
    guest.expect_message(&["backlight: names a disabled node"]);
}
