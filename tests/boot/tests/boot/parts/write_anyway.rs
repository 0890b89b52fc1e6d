// SPDX-License-Identifier: GPL-2.0

//! A line that reads as on is still written.

use super::scenarios::{self, PoweredBy};
use boot_tests::{
    datasheet::*,
    parts::{PanelDriver::Auo, PwmBoard, PwmChip, Wiring},
    Backlight,
};

#[test]
fn a_rave_sp_backlight_that_only_claims_to_be_on_is_lit() {
    scenarios::dark_rave_sp_is_lit(PoweredBy::AlwaysOn, Auo);
}

#[test]
fn a_mediatek_pwm_left_running_gets_its_clock() {
    let wiring = Wiring::Pwms(Backlight::BUILT_IN);
    scenarios::pwm_left_running(PwmBoard::new(&B101EW05, PwmChip::MtkDisp, wiring));
}

#[test]
fn a_shared_enable_gpio_that_is_already_high_gets_our_vote() {
    scenarios::shared_enable_gpio_gets_our_vote(Auo);
}
