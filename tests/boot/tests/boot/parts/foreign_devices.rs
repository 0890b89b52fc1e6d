// SPDX-License-Identifier: GPL-2.0

//! The driver holds no reference to the display's device, and keeps its promise to followers.

use super::scenarios;
use boot_tests::parts::PanelDriver::Auo;

#[test]
fn a_display_driver_on_host1x_can_be_reloaded() {
    scenarios::host1x_display_can_be_reloaded(Auo);
}

#[test]
fn host1x_can_be_unloaded_before_the_panels_driver() {
    scenarios::host1x_can_be_unloaded_first(Auo);
}

#[test]
fn a_follower_is_told_before_the_backlight_goes_off_at_suspend() {
    scenarios::follower_is_told_before_the_backlight_goes_off(Auo);
}
