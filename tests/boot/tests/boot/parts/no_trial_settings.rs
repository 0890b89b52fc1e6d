// SPDX-License-Identifier: GPL-2.0

//! The PWM never shows a setting that nobody asked for, and is disturbed as little as possible.

use crate::assert_within;
use boot_tests::{
    datasheet::*,
    parts::{PwmBoard, PwmChip, Wiring},
    Backlight, DisplayDriver, Guest, PwmSetting,
};

const STEP: f64 = 1.0 / 256.0;

fn board(chip: PwmChip) -> PwmBoard {
    PwmBoard::new(&B140HTT01, chip, Wiring::Pwms(Backlight::PWM_ONLY))
}

/// A PWM whose clock gives 256 steps.
fn coarse_board() -> PwmBoard {
    PwmBoard {
        clock_hz: 256_000,
        ..board(PwmChip::Imx27)
    }
}

/// Requires that the pin settles just above 5 %, and was never above `brightest`.
#[track_caller]
fn assert_dimmed_without_a_flash(board: &PwmBoard, guest: &mut Guest, brightest: f64) {
    let settled = board.duty(guest.settle());
    let settings = board.capture(guest).pwm_settings();
    let peak = settings.iter().map(PwmSetting::duty).fold(0.0, f64::max);
    assert_within(peak, 0.05, brightest);
    assert_within(settled, 0.05, 0.05 + 2.0 * STEP);
}

#[test]
fn dimming_a_splash_on_a_coarse_pwm_does_not_flash() {
    let board = coarse_board().with_splash(0.10);
    let mut guest = board.start();
    guest.modeset().brightness(1);
    assert_dimmed_without_a_flash(&board, &mut guest, 0.10 + 2.0 * STEP);
}

#[test]
fn first_light_at_the_lowest_level_on_a_coarse_pwm_does_not_flash() {
    let board = coarse_board();
    let mut guest = board.start();
    guest.brightness(1).modeset();
    assert_dimmed_without_a_flash(&board, &mut guest, 0.05 + 2.0 * STEP);
}

#[test]
fn a_pwm_that_leaks_a_clock_reference_at_each_read_is_not_read_at_each_switch() {
    let mut guest = board(PwmChip::Sprd).start();
    let mut reads_in_a_round = || {
        guest.write("/sys/kernel/tracing/events/pwm/pwm_get/enable", 1);
        guest.modeset().brightness(1).brightness(200);
        let trace = guest.blank().settle().drain_trace();
        assert!(trace.contains(" pwm_apply: "));
        trace.matches(" pwm_get: ").count()
    };
    // The first round finds out how the controller rounds.
    assert_ne!(reads_in_a_round(), 0);
    assert_eq!(reads_in_a_round(), 0);
}

/// Without `refclk`, this bridge knows its PWM's clock rate only once video has started. Until
/// then, its driver divides by zero if the PWM is enabled.
#[test]
fn the_pwm_of_an_sn65dsi86_works_without_refclk() {
    let board = DisplayDriver::Sn65dsi86
        .board()
        .backlight(Backlight::BUILT_IN);
    let board = board.panel_has("pwms = <&source 1000000>;").dts(
        "&source { #pwm-cells = <1>; /delete-property/ clocks; /delete-property/ clock-names; };",
    );
    let mut guest = DisplayDriver::Sn65dsi86.boot(&board);
    guest.load_drivers().settle();

    // It also divides by zero when the PWM is read. The PWM core reads it
    // for any consumer, so the backtraces of that one read are accepted.
    let mut log = guest.messages(&[""]);
    let divisions = log.iter().filter(|line| line.contains("Division by zero"));
    assert_eq!(divisions.count(), 2, "one read divides twice: {log:#?}");
    log.retain(|line| line.contains("ti_sn_pwm_apply") || line.contains("pwms:"));
    assert!(log.is_empty(), "{log:#?}");

    // Without `refclk`, AUX does not work before video either.
    guest.tolerate("EDID").open().modeset().settle();
    let registers = guest
        .sh("cat /sys/kernel/debug/regmap/*-002d/registers")
        .run();
    assert!(registers.contains("a5: 02"), "the PWM is not enabled");
    guest.blank().settle().unblank().capture().assert_lit();
}
