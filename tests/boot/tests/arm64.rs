// SPDX-License-Identifier: GPL-2.0

//! Every panel and the lifetime tests on arm64, under KASAN.

#[path = "boot/lifetime.rs"]
mod lifetime;

use boot_tests::{for_panels, Board, Kernel, Panel};

fn checked_board(panel: &'static Panel) -> Board {
    Board::rig(panel, Kernel::Arm64)
}

for_panels!(binds_and_lights);
fn binds_and_lights(panel: &'static Panel) {
    let mut guest = checked_board(panel).built_in_backlight_if_any().start();
    assert_eq!(guest.connector().modes[0].clock_khz, panel.clocks_khz[0]);
    guest
        .cycle_twice()
        .capture()
        .assert_proves(&["video-to-light", "vdd-off-time"]);
}
