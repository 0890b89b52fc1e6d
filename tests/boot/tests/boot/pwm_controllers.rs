// SPDX-License-Identifier: GPL-2.0

//! PWM controllers as they really are, judged on the pin and not by what they were asked for.

use boot_tests::{datasheet::*, Backlight, Board, Guest, Kernel};

/// The rig counts in millionths of the period.
const FULL: u32 = 1_000_000;

fn board(backlight: Backlight, quirk: &str) -> Board {
    let board = Board::rig(&B140HTT01, Kernel::Hz100).platform(boot_tests::Hpd::Unwired);
    board
        .backlight(backlight)
        .dts(&format!("&pins {{ {quirk} }};"))
}

fn pin(guest: &mut Guest, figure: &str) -> u32 {
    let fields = guest.read_fields("/sys/kernel/debug/rig-pins/pwm_pin");
    fields[figure].parse().unwrap()
}

#[test]
fn one_that_refuses_to_suspend_while_enabled_sleeps_and_wakes_at_its_level() {
    for (backlight, inverted_pwm) in [
        (Backlight::PWM_ONLY, true),
        (Backlight::BUILT_IN, true),
        (Backlight::PWM_ONLY, false),
    ] {
        let board = Board {
            inverted_pwm,
            ..board(backlight, "test,pwm-refuses-suspend;")
        };
        let mut guest = board.start();
        let before = pin(guest.modeset().brightness(77), "active");
        assert_eq!(pin(guest.suspend(0), "active"), before);

        // Dark, it is running at zero duty again afterwards.
        guest.blank().settle().suspend(0);
        let state = guest.read("/sys/kernel/debug/rig-pins/pwm");
        assert!(state.starts_with("1 1000000 0 "), "{state}");
        guest.capture().assert_legal();
    }
}

#[test]
fn an_unbound_panel_does_not_keep_the_system_awake() {
    let mut guest = board(Backlight::PWM_ONLY, "test,pwm-refuses-suspend;").start();
    assert!(guest
        .modeset()
        .close()
        .unbind()
        .suspend(0)
        .try_run()
        .is_ok());
}

#[test]
fn a_pin_that_rests_high_is_dark_when_it_alone_switches_the_backlight() {
    let mut guest = board(Backlight::PWM_ONLY, "test,pwm-rests-high;").start();
    assert_eq!(pin(&mut guest, "active"), 0, "after the probe");
    assert_eq!(
        pin(guest.modeset().brightness(0), "active"),
        0,
        "at level 0"
    );
    assert_ne!(pin(guest.brightness(9), "active"), 0);
    assert_eq!(pin(guest.blank().settle(), "active"), 0, "without VDD");
}

#[test]
fn one_that_latches_at_the_end_of_a_period_ends_low() {
    let mut guest = board(Backlight::BUILT_IN, "test,pwm-latches;").start();
    assert_ne!(pin(guest.modeset(), "active"), 0);
    assert_eq!(pin(guest.brightness(0), "active"), 0);
    assert_eq!(pin(guest.brightness(255).blank().settle(), "active"), 0);
    guest.capture().assert_legal();
}

/// Requires that the pin is within the panel's ranges at all times, and at 100 % only at the top.
fn keeps_the_ranges(quirk: &str, period_ns: u32) {
    let board =
        board(Backlight::PWM_ONLY, quirk).panel_has(&format!("pwms = <&pwm 0 {period_ns} 0>;"));
    let mut guest = board.start();
    guest.tolerate("a period of").brightness(1).modeset();

    let actives = [1, 2, 128, 235, 254, 255].map(|level| pin(guest.brightness(level), "active"));
    assert!(actives.is_sorted(), "{actives:?}");
    assert!((50_000..=62_500).contains(&actives[0]), "{actives:?}");
    assert!(actives[3] < actives[4] && actives[4] < FULL, "{actives:?}");
    assert_eq!(actives[5], FULL);

    assert!(pin(&mut guest, "dimmest") >= 50_000);
    assert!(pin(&mut guest, "shortest") >= 500_000);
    assert!(pin(&mut guest, "period") <= 5_000_000);
}

#[test]
fn few_steps_of_duty_never_give_less_than_five_percent() {
    for (steps, period_ns) in [(256, 1_000_000), (64, 2_000_000), (16, 500_000)] {
        keeps_the_ranges(&format!("test,pwm-rounding = <{steps} 500000>;"), period_ns);
    }
    keeps_the_ranges(
        "test,pwm-rounding = <64 500000>; test,pwm-latches;",
        2_000_000,
    );
}

#[test]
fn a_period_that_is_rounded_down_leaves_the_top_levels_apart() {
    keeps_the_ranges("test,pwm-rounding = <256 33333>;", 5_000_000);
}

#[test]
fn a_corrected_period_stays_in_range_when_it_is_rounded() {
    keeps_the_ranges("test,pwm-rounding = <256 33333>;", 50_000);
}
