// SPDX-License-Identifier: GPL-2.0

//! Awkward PWM controllers, judged by the pin and not by the setting that they were asked for.

use crate::assert_within;
use boot_tests::{
    datasheet::*,
    parts::{PanelDriver, PwmBoard, PwmChip, Wiring},
    Backlight, Guest, PwmSetting,
};

fn board(chip: PwmChip, backlight: Backlight) -> PwmBoard {
    PwmBoard::new(&B140HTT01, chip, Wiring::Pwms(backlight))
}

#[test]
fn one_that_refuses_to_suspend_while_enabled_sleeps_and_wakes_at_its_level() {
    for (backlight, inverted) in [
        (Backlight::PWM_ONLY, true),
        (Backlight::BUILT_IN, true),
        (Backlight::PWM_ONLY, false),
    ] {
        let board = PwmBoard {
            inverted,
            ..board(PwmChip::ImxTpm, backlight)
        };
        let mut guest = board.start();
        let before = board.duty(guest.modeset().brightness(77));
        assert_within(before, 0.1, 0.2);
        assert_eq!(board.duty(guest.suspend(0)), before);

        // While the panel is dark, the PWM runs at zero duty again after the sleep.
        let capture = board.capture(guest.blank().settle().suspend(0));
        let last = *capture.pwm_settings().last().unwrap();
        assert!(last.enabled && last.duty_ns == 0, "{last:?}");
        capture.assert_legal();
    }
}

#[test]
fn a_period_that_a_neighbour_shares_is_left_alone_in_either_probe_order() {
    let board = PwmBoard {
        panel: &B101EW05,
        period_ns: 40_000,
        ..board(PwmChip::ImxTpm, Backlight::BUILT_IN)
    };
    let neighbour = r#"/ { neighbour {
        compatible = "pwm-backlight"; pwms = <&real_pwm 1 40000 0>;
        brightness-levels = <0 1>; default-brightness-level = <1>;
    }; };"#;
    for order in ["panel_auo pwm_bl", "pwm_bl panel_auo"] {
        let mut guest = board.board().dts(neighbour).boot();
        guest
            .tolerate("neighbour: supply power not found")
            .sh(&format!("modprobe -a panel_rig fixed pwm-imx-tpm {order}"))
            .write("/sys/class/backlight/neighbour/brightness", 1);
        assert_within(board.duty(guest.load_drivers().open().modeset()), 0.6, 0.7);
        guest.expect_message(&["pwms", "using 40000 ns", "shared"]);
    }
}

#[test]
fn one_that_reports_no_period_while_it_runs_keeps_the_bootloaders_picture() {
    super::scenarios::pwm_left_running(board(PwmChip::ImxTpm, Backlight::BUILT_IN));
}

#[test]
fn an_unbound_panel_does_not_keep_the_system_awake() {
    let mut guest = board(PwmChip::ImxTpm, Backlight::PWM_ONLY).start();
    guest.modeset().close().unbind().suspend(0);
    assert_eq!(guest.try_run().err(), None);
}

#[test]
fn a_pin_that_rests_high_is_dark_when_it_alone_makes_the_light() {
    let board = board(PwmChip::Sg2042, Backlight::PWM_ONLY);
    let mut guest = board.start();
    assert_eq!(board.duty(&mut guest), 0.0, "after the probe");
    assert_eq!(board.duty(guest.modeset().brightness(0)), 0.0, "at level 0");
    assert_ne!(board.duty(guest.brightness(9)), 0.0);
    assert_eq!(board.duty(guest.blank().settle()), 0.0, "without VDD");
}

/// `pwm-omap-dmtimer` needs the OMAP's timers, so the rig's PWM stands in for it.
#[test]
fn one_that_freezes_when_it_is_stopped_ends_low() {
    let is_active = |guest: &mut Guest| guest.rig_value("pins/pwm_is_active") == 1;
    let board = PanelDriver::Auo
        .board(&B140HTT01)
        .backlight(Backlight::BUILT_IN);
    let mut guest = board.dts("&pins { test,pwm-latches; };").start();
    assert!(is_active(guest.modeset()));
    assert!(!is_active(guest.brightness(0)));
    assert!(!is_active(guest.brightness(255).blank().settle()));
    guest.capture().assert_legal();
}

/// Requires that each level settles within the panel's ranges, and at 100 % only at the top.
fn keeps_the_ranges(chip: PwmChip, clock_hz: u32, period_ns: u32) {
    let board = PwmBoard {
        clock_hz,
        period_ns,
        ..board(chip, Backlight::PWM_ONLY)
    };
    let mut guest = board.start();
    guest.tolerate("a period of").brightness(1).modeset();

    let duties = [1, 2, 128, 235, 254, 255].map(|level| board.duty(guest.brightness(level)));
    assert!(duties.is_sorted(), "{duties:?}");
    assert!((0.05..=0.0625).contains(&duties[0]), "{duties:?}");
    assert!(duties[3] < duties[4] && duties[4] < 1.0, "{duties:?}");
    assert_eq!(duties[5], 1.0);

    // A setting may be out of range only until it has been read back and corrected.
    let settings = board.capture(&mut guest).pwm_settings();
    let is_out_of_range = |setting: &PwmSetting| {
        let is_legal = setting.duty() >= 0.05 && (500_000..=5_000_000).contains(&setting.period_ns);
        setting.duty() > 0.0 && !is_legal
    };
    let out_of_range = settings.windows(2).filter(|pair| is_out_of_range(&pair[0]));
    let total_ms: f64 = out_of_range.map(|pair| pair[1].at - pair[0].at).sum();
    assert!(total_ms < 25.0, "{settings:#?}");
}

#[test]
fn few_steps_of_duty_settle_at_five_percent_or_more() {
    // 16 steps.
    keeps_the_ranges(PwmChip::Sl28cpld, 32_000, 500_000);
    // 64 steps, each of which can be read back only in the next period.
    keeps_the_ranges(PwmChip::Imx27, 32_000, 2_000_000);
}

#[test]
#[ignore = "make test-all runs it"]
fn more_steps_of_duty_settle_at_five_percent_or_more() {
    // 64 and 256 steps.
    keeps_the_ranges(PwmChip::Sl28cpld, 32_000, 2_000_000);
    keeps_the_ranges(PwmChip::Imx27, 256_000, 1_000_000);
}

#[test]
fn a_period_that_is_rounded_down_leaves_the_top_levels_apart() {
    keeps_the_ranges(PwmChip::Sl28cpld, 32_000, 5_000_000);
}

#[test]
fn a_corrected_period_stays_in_range_when_it_is_rounded() {
    // The shortest legal period is 16.4 cycles of this clock.
    keeps_the_ranges(PwmChip::Imx27, 32_768, 50_000);
}
