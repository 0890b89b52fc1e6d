// SPDX-License-Identifier: GPL-2.0

//! What must work on every backlight and PWM.
//!
//! Mainline's panel drivers break some of the datasheet's limits, so a control only has to light
//! the panel and switch it off.

use boot_tests::{
    datasheet::*,
    parts::{is_high, tegra, with_splash, BacklightChip, PanelDriver, PwmBoard, PwmChip, Wiring},
    Board, Capture, Guest, Pin,
};

/// Returns when any of `pins` was first driven low.
pub(crate) fn first_low(capture: &Capture, pins: &[Pin]) -> Option<f64> {
    let mut writes = capture.writes().into_iter();
    let low = writes.find(|write| !write.on && pins.contains(&write.pin));
    low.map(|write| write.at)
}

/// Requires light after a modeset, none after a blank, and light again after an unblank.
#[track_caller]
pub(crate) fn follows_the_display(guest: &mut Guest) {
    let mut is_lit_after =
        |step: fn(&mut Guest) -> &mut Guest| is_high(step(guest).settle(), Pin::Backlight);
    assert!(is_lit_after(Guest::modeset), "dark after the modeset");
    assert!(!is_lit_after(Guest::blank), "lit after the blank");
    assert!(is_lit_after(Guest::unblank), "dark after the unblank");
}

/// Returns a capture of two power cycles from now on, without what the pins did before.
fn two_more_cycles(guest: &mut Guest, capture: impl Fn(&mut Guest) -> Capture) -> Capture {
    let earlier = capture(guest.blank().settle()).text.len();
    let mut capture = capture(guest.cycle_twice());
    capture.text.drain(..earlier);
    capture.arguments.retain(|flag| flag != "--starts-off");
    capture.arguments.push("--starts-off".to_owned());
    capture
}

const WHOLE_CYCLE: &[&str] = &["video-to-light", "light-off-to-video-off", "vdd-off-time"];

pub(crate) fn backlight_from_cold(chip: BacklightChip, driver: PanelDriver) {
    let mut guest = chip.on(driver.board(&B101EW05)).start();
    if driver == PanelDriver::Auo {
        assert!(!is_high(&mut guest, Pin::Backlight), "lit without VDD");
    }
    follows_the_display(&mut guest);
    if driver == PanelDriver::Auo {
        two_more_cycles(&mut guest, Guest::capture).assert_proves(WHOLE_CYCLE);
    }
}

pub(crate) fn backlight_left_on(chip: BacklightChip, driver: PanelDriver) {
    let board = with_splash(chip.on(driver.board(&B101EW05)), &[Pin::Backlight]);
    let mut guest = board.start();
    let capture = guest.settle().modeset().settle().capture();
    assert_eq!(first_low(&capture, &[Pin::Vdd, Pin::Backlight]), None);
    follows_the_display(&mut guest);
}

/// The ways in which VDD is on without the panel's driver having switched it on.
#[derive(Clone, Copy)]
pub(crate) enum PoweredBy {
    AlwaysOn,
    BootOn,
    NoSupply,
}

/// The backlight says that it is on, and is not. With VDD on too, that looks like a splash screen.
pub(crate) fn dark_rave_sp_is_lit(supply: PoweredBy, driver: PanelDriver) {
    let board = BacklightChip::RaveSp.on(driver.board(&B101EW05));
    let board = match supply {
        PoweredBy::AlwaysOn => board.dts("&vdd { regulator-always-on; };"),
        PoweredBy::BootOn => with_splash(board, &[]),
        PoweredBy::NoSupply => board.panel_has("/delete-property/ power-supply;"),
    };
    let mut guest = board.start();
    if driver == PanelDriver::Mainline {
        guest.tolerate("supply power not found");
    }
    follows_the_display(&mut guest);

    if driver == PanelDriver::Auo {
        let capture = guest.capture();
        let wait = capture.times(Pin::Backlight, true)[0] - capture.times(Pin::Video, true)[0];
        assert!(wait >= B101EW05.video_to_backlight, "lit after {wait} ms");
    }
}

/// The EC's nominal period is outside some panels' range, and cannot be changed.
fn expect_period_warning(board: &PwmBoard, guest: &mut Guest) {
    let is_ours = matches!(board.wiring, Wiring::Pwms(_));
    if is_ours && board.chip == PwmChip::CrosEc && board.panel.is_edp() {
        guest.expect_message(&["pwms", "a period of 65535 ns is outside"]);
        guest.expect_message(&["pwms", "refuses a period", "using 65535 ns"]);
    }
}

fn pwm_follows_the_display(board: &PwmBoard, guest: &mut Guest) {
    assert!(board.duty(guest.modeset().settle()) >= 0.05);
    assert_eq!(board.duty(guest.blank().settle()), 0.0);
    assert!(board.duty(guest.unblank().settle()) >= 0.05);

    if let Wiring::Pwms(_) = board.wiring {
        let duties = [1, 128, 255].map(|level| board.duty(guest.brightness(level)));
        assert!((0.05..0.055).contains(&duties[0]), "{duties:?}");
        assert!((0.31..0.33).contains(&duties[1]), "{duties:?}");
        assert!(duties[2] > 0.999, "{duties:?}");
    }
    let capture = two_more_cycles(guest, |guest| board.capture(guest));
    if board.wiring != Wiring::PwmBacklight(PanelDriver::Mainline) {
        capture.assert_proves(WHOLE_CYCLE);
    }
    expect_period_warning(board, guest);
}

pub(crate) fn pwm_from_cold(board: PwmBoard) {
    let mut guest = board.start();
    if board.wiring != Wiring::PwmBacklight(PanelDriver::Mainline) {
        let capture = board.capture(guest.settle().modeset().sleep(20));
        capture.assert_proves(&["video-to-light"]);
    }
    pwm_follows_the_display(&board, &mut guest);
}

pub(crate) fn pwm_left_running(board: PwmBoard) {
    const SPLASH: f64 = 0.25;
    let board = board.with_splash(SPLASH);
    let mut guest = board.start();
    let capture = board.capture(guest.settle().mark("probed").modeset().settle());
    let duty = capture.last_duty();
    assert!((duty - SPLASH).abs() < 0.005, "the duty is {duty}");

    // With any panel driver, `pwm-mtk-disp` stops the firmware's clock when the PWM is requested,
    // and `pwm-backlight` applies zero duty for a moment as it probes.
    let dips_at_probe =
        board.chip == PwmChip::MtkDisp || matches!(board.wiring, Wiring::PwmBacklight(_));
    let probed_at = capture.marks("probed")[0];
    let steady = [vec![Pin::Vdd], board.backlight().pins()].concat();
    for write in capture.writes() {
        let is_excused = dips_at_probe && write.pin == Pin::Pwm && write.at < probed_at;
        let is_dip = !write.on && steady.contains(&write.pin);
        assert!(!is_dip || is_excused, "a dip: {write:?}");
    }
    let last_rise = *capture.times(Pin::Pwm, true).last().unwrap();
    assert!(last_rise < probed_at, "dark until the modeset");
    for setting in capture.pwm_settings() {
        assert!(setting.duty() < SPLASH + 0.005, "a flash: {setting:?}");
    }
    pwm_follows_the_display(&board, &mut guest);
}

/// Another consumer holds the panel's `enable-gpios` high at first, and then lets go.
pub(crate) fn shared_enable_gpio_gets_our_vote(driver: PanelDriver) {
    let other = "/sys/class/leds/other/brightness";
    let mut guest = with_splash(driver.board(&B101EW05), &[])
        .panel_has("enable-gpios = GPIO(Switch);")
        .dts(r#"/ { leds { compatible = "gpio-leds"; other { gpios = GPIO(Switch); }; }; };"#)
        .boot();
    // The LED core writes to this GPIO from a work queue, hence the sleeps.
    guest
        .sh("modprobe -a panel_rig gpio-shared-proxy leds-gpio")
        .write(other, 1)
        .sleep(10)
        .load_drivers()
        .open()
        .modeset()
        .write(other, 0)
        .sleep(10);
    assert!(is_high(&mut guest, Pin::Switch), "VDD fell under the video");
    assert!(!is_high(guest.blank().settle(), Pin::Switch));
}

/// Returns a board whose VDD comes from the modelled PMIC.
pub(crate) fn on_pmic(board: Board, properties: &str) -> Board {
    board.dts(&format!(
        r#"&vdd {{
            compatible = "test,pmic";
            /delete-property/ gpio;
            output-gpios = GPIO(Vdd);
            {properties}
        }};"#
    ))
}

/// Requires the datasheet's minimum from the last rise of VDD to the last start of video.
#[track_caller]
pub(crate) fn assert_video_waits_for_vdd(capture: &Capture, minimum: f64) {
    let last_rise = |pin| *capture.times(pin, true).last().unwrap();
    let wait = last_rise(Pin::Video) - last_rise(Pin::Vdd);
    assert!(wait >= minimum, "video started {wait} ms after VDD");
}

/// The rail looks like a bootloader's, but `lp855x` has only just raised it.
pub(crate) fn rail_raised_by_lp855x_gets_its_full_wait(driver: PanelDriver) {
    let board = BacklightChip::Lp8556.on(driver.board(&B140HTT01));
    let mut guest = board.dts("&chip { power-supply = <&vdd>; };").start();
    let capture = guest.modeset().capture();
    capture.assert_lit();
    assert_video_waits_for_vdd(&capture, least_vdd_to_video(driver));
}

pub(crate) fn rail_dropped_in_sleep_gets_its_full_wait(driver: PanelDriver) {
    let regulator = "regulator-always-on; test,off-in-sleep-ms = <2000>;
        regulator-state-mem { regulator-off-in-suspend; };";
    let mut guest = on_pmic(driver.board(&B140HTT01), regulator).start();
    let capture = guest.settle().modeset().suspend(0).settle().capture();
    capture.assert_lit();
    assert_eq!(capture.order(&[Pin::Vdd]), "+Vdd -Vdd +Vdd");
    assert_video_waits_for_vdd(&capture, least_vdd_to_video(driver));
}

/// B140HTT01.0's, without HPD. Mainline does not allow for the rail's rise time.
fn least_vdd_to_video(driver: PanelDriver) -> f64 {
    match driver {
        PanelDriver::Auo => B140HTT01.vdd_to_video.0,
        PanelDriver::Mainline => 200.0,
    }
}

/// `regulator_is_enabled()` fails, while the bootloader's picture is showing.
pub(crate) fn unreadable_rail_keeps_the_splash(driver: PanelDriver) {
    let board = BacklightChip::Lp8556.on(driver.board(&B101EW05));
    let board = boot_tests::parts::with_high_pins(board, &[Pin::Vdd, Pin::Backlight]);
    let mut guest = on_pmic(board, "test,write-only;").start();
    let capture = guest.settle().modeset().settle().capture();
    assert_eq!(first_low(&capture, &[Pin::Vdd, Pin::Backlight]), None);
    follows_the_display(&mut guest);
}

/// Loads `lp855x`, and has the chip refuse the first transfer after that.
pub(crate) fn lp855x_refuses_a_write_around_the_probe(driver: PanelDriver) -> Guest {
    let mut guest = BacklightChip::Lp8556.on(driver.board(&B101EW05)).boot();
    guest
        .sh("modprobe -a panel_rig fixed lp855x_bl")
        .sh("test -e /sys/class/backlight/lcd-backlight")
        .rig("hardware/refuse", 1)
        .load_drivers()
        .open()
        .modeset();
    assert!(is_high(guest.settle(), Pin::Backlight));
    assert_eq!(guest.rig_value("hardware/refuse"), 0);
    guest
}

/// Loads the panel's driver before `panel-lvds`, which the Tegra boards name as their fallback.
pub(crate) fn start_tegra(board: &Board, driver: PanelDriver) -> Guest {
    let mut guest = board.boot();
    guest.sh(match driver {
        PanelDriver::Auo => "modprobe panel_auo",
        PanelDriver::Mainline => "modprobe panel-lvds",
    });
    guest.load_drivers().open();
    assert_eq!(guest.is_bound(), driver == PanelDriver::Auo);
    guest
}

pub(crate) fn tegra_board_works_unchanged(name: &str, driver: PanelDriver) {
    let board = tegra::board(name);
    let mut guest = start_tegra(&board, driver);
    follows_the_display(&mut guest);
    let connector = guest.connector();
    assert_eq!(connector.size_mm, (218, 135));
    assert_eq!(connector.modes[0].horizontal, [1280, 8, 184, 18]);
    if driver == PanelDriver::Mainline {
        return;
    }
    assert_eq!(Some(connector.edid), board.edid);

    let capture = guest.blank().settle().capture();
    if name != tegra::ACER_A500 {
        guest.expect_message(&["power-supply", "2.8 V is outside 3..3.6 V"]);
        capture.assert_proves(&["vdd-to-video", "video-to-light", "vdd-off-time"]);
        return;
    }
    // The trace shows the regulator's enable pin, and the rail is good only after the ramp. The
    // regulator core may oversleep by two ticks. Any warning that blames the display fails the test.
    capture.assert_legal_but_for(&["vdd-to-video"]);
    let wait = capture.times(Pin::Video, true)[0] - capture.times(Pin::Vdd, true)[0];
    let after_ramp = 0.0..=B101EW05.vdd_to_video.1;
    assert!(after_ramp.contains(&(wait - 300.0)), "{wait}");
}

/// The DDC bus never appears, since its multiplexer has no driver.
pub(crate) fn lights_without_the_ddc_mux(driver: PanelDriver) -> Guest {
    let mut board = tegra::board(tegra::ASUS_TF101);
    board.command_line = "module_blacklist=i2c_mux_pinctrl";
    let mut guest = start_tegra(&board, driver);
    guest
        .tolerate("is blacklisted")
        .tolerate("2.8 V is outside");
    follows_the_display(&mut guest);
    assert!(guest.connector().edid.is_empty());
    guest
}

fn lit_behind_host1x(driver: PanelDriver) -> Guest {
    let mut guest = tegra::behind_host1x(driver.board(&B101EW05)).start();
    guest.modeset().capture().assert_lit();
    guest
}

pub(crate) fn host1x_display_can_be_reloaded(driver: PanelDriver) {
    let mut guest = lit_behind_host1x(driver);
    guest
        .close()
        .sh("rmmod panel_host1x; modprobe panel_host1x")
        .settle()
        .open();
    follows_the_display(&mut guest);
}

pub(crate) fn host1x_can_be_unloaded_first(driver: PanelDriver) {
    let module = match driver {
        PanelDriver::Auo => "panel_auo",
        PanelDriver::Mainline => "panel_simple",
    };
    let mut guest = lit_behind_host1x(driver);
    guest
        .close()
        .sh(&format!("rmmod panel_host1x; rmmod host1x; rmmod {module}"));
    guest.settle().capture().assert_off();
}

/// An Elan touch controller asks to be powered only while the backlight is on.
pub(crate) fn follower_is_told_before_the_backlight_goes_off(driver: PanelDriver) {
    let touch = format!(
        r#"/ {{ touch-bus {{
            compatible = "test,rig-i2c";
            #address-cells = <1>;
            #size-cells = <0>;
            test,touch-powered-by = <{}>;
            touch@10 {{
                compatible = "elan,ekth6915";
                reg = <0x10>;
                interrupts-extended = <&gpio2 0 4>;
                vcc33-supply = <&spare>;
                vccio-supply = <&spare>;
                panel = <&panel>;
            }};
        }}; }};"#,
        Pin::Spare as u32
    );
    let supply = boot_tests::device_tree::regulator("spare", 3300, Pin::Spare);
    let mut guest = driver.board(&B101EW05).dts(&supply).dts(&touch).start();
    guest.sh("modprobe -a hid-generic i2c-hid-of-elan");
    let capture = guest.modeset().settle().suspend(0).settle().capture();
    assert_eq!(
        capture.order(&[Pin::Backlight, Pin::Spare]),
        "+Backlight +Spare -Spare -Backlight +Backlight +Spare"
    );
}

/// The LED is on but its backlight device says blanked, and the display's driver loads late.
pub(crate) fn led_splash_outlasts_a_late_display(driver: PanelDriver) {
    let board = with_splash(
        BacklightChip::Led.on(driver.board(&B101EW05)),
        &[Pin::Backlight],
    );
    // Without this, the rig's display would bind as soon as the panel has.
    let display = "/sys/bus/platform/devices/display";
    let mut guest = board.boot();
    guest
        .write(&format!("{display}/driver_override"), "none")
        .load_drivers()
        .sleep(25_000)
        .write(&format!("{display}/driver_override"), "\n")
        .write("/sys/bus/platform/drivers_probe", "display")
        .open();
    let capture = guest.modeset().settle().capture();
    assert_eq!(first_low(&capture, &[Pin::Vdd, Pin::Backlight]), None);
    follows_the_display(&mut guest);
}
