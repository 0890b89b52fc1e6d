// SPDX-License-Identifier: GPL-2.0

//! Every real backlight and PWM driver in every state at boot, each beside a control: mainline's
//! panel driver on the same modelled hardware.

use super::scenarios::*;
use boot_tests::{
    datasheet::*,
    parts::{
        tegra, BacklightChip,
        PanelDriver::{Auo, Mainline},
        PwmBoard, PwmChip, Wiring,
    },
    Backlight,
};

/// Makes a module of two tests from each scenario, which takes the panel's driver last.
macro_rules! with_control {
    ($($name:ident: $scenario:ident($($argument:expr),*);)+) => {$(
        mod $name {
            use super::*;

            #[test]
            #[ignore = "make test-all runs it"]
            fn panel_auo() {
                $scenario($($argument,)* Auo);
            }

            #[test]
            #[ignore = "make test-all runs it"]
            fn control() {
                $scenario($($argument,)* Mainline);
            }
        }
    )+};
}

with_control! {
    rave_sp_from_cold: backlight_from_cold(BacklightChip::RaveSp);
    rave_sp_left_on: backlight_left_on(BacklightChip::RaveSp);
    rave_sp_dark_with_vdd_always_on: dark_rave_sp_is_lit(PoweredBy::AlwaysOn);
    rave_sp_dark_with_vdd_boot_on: dark_rave_sp_is_lit(PoweredBy::BootOn);
    rave_sp_dark_with_no_supply: dark_rave_sp_is_lit(PoweredBy::NoSupply);
    lp855x_from_cold: backlight_from_cold(BacklightChip::Lp8556);
    lp855x_left_on: backlight_left_on(BacklightChip::Lp8556);
    led_from_cold: backlight_from_cold(BacklightChip::Led);
    led_left_on: backlight_left_on(BacklightChip::Led);
    acer_a500: tegra_board_works_unchanged(tegra::ACER_A500);
    asus_tf101: tegra_board_works_unchanged(tegra::ASUS_TF101);
    asus_sl101: tegra_board_works_unchanged(tegra::ASUS_SL101);
}

/// The controls for scenarios that the other files run with this project's driver.
macro_rules! controls {
    ($($scenario:ident),+ $(,)?) => {
        mod control {
            $(
                #[test]
                #[ignore = "make test-all runs it"]
                fn $scenario() {
                    super::$scenario(super::Mainline);
                }
            )+
        }
    };
}

controls! {
    shared_enable_gpio_gets_our_vote,
    rail_raised_by_lp855x_gets_its_full_wait,
    rail_dropped_in_sleep_gets_its_full_wait,
    unreadable_rail_keeps_the_splash,
    lp855x_refuses_a_write_around_the_probe,
    lights_without_the_ddc_mux,
    host1x_display_can_be_reloaded,
    host1x_can_be_unloaded_first,
    follower_is_told_before_the_backlight_goes_off,
    led_splash_outlasts_a_late_display,
}

/// Mainline's panel drivers have no `pwms`, so the control uses `pwm-backlight`.
macro_rules! pwm_matrix {
    ($($name:ident: $chip:ident),+) => {$(
        mod $name {
            use super::*;

            pwm_matrix!(@ $chip, pwms_with_all_pins, B140HTT01, Wiring::Pwms(Backlight::BUILT_IN));
            pwm_matrix!(@ $chip, pwms_alone, B101EW05, Wiring::Pwms(Backlight::PWM_ONLY));
            pwm_matrix!(@ $chip, pwm_backlight, B101EW05, Wiring::PwmBacklight(Auo));
            pwm_matrix!(@ $chip, control, B101EW05, Wiring::PwmBacklight(Mainline));
        }
    )+};
    (@ $chip:ident, $name:ident, $panel:ident, $wiring:expr) => {
        mod $name {
            use super::*;

            #[test]
            #[ignore = "make test-all runs it"]
            fn from_cold() {
                pwm_from_cold(PwmBoard::new(&$panel, PwmChip::$chip, $wiring));
            }

            #[test]
            #[ignore = "make test-all runs it"]
            fn left_running() {
                pwm_left_running(PwmBoard::new(&$panel, PwmChip::$chip, $wiring));
            }
        }
    };
}

pwm_matrix!(imx27: Imx27, mtk_disp: MtkDisp, cros_ec: CrosEc);
