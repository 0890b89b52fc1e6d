// SPDX-License-Identifier: GPL-2.0

//! Every panel and the lifetime tests under `PREEMPT_RT`.

#[path = "boot/lifetime.rs"]
mod lifetime;

use boot_tests::{for_panels, Board, Kernel, Panel, Pins};

fn checked_board(panel: &'static Panel) -> Board {
    Board {
        pins: Pins::Rig,
        ..Board::new(panel).kernel(Kernel::RealTime)
    }
}

for_panels!(cycles_and_suspends);
fn cycles_and_suspends(panel: &'static Panel) {
    let mut guest = checked_board(panel).built_in_backlight_if_any().start();
    assert!(guest.read("/proc/version").contains(" PREEMPT_RT "));
    let capture = guest.cycle_twice().unblank().suspend(0).capture();
    capture.assert_proves(&["video-to-light", "vdd-off-time", "video-off-to-vdd-off"]);
    capture.assert_lit();
}
