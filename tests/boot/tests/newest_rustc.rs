// SPDX-License-Identifier: GPL-2.0

//! Every panel, with the kernel and the driver built by the newest rustc.

use boot_tests::{for_panels, Board, Kernel, Panel};

for_panels!(cycles_and_unloads);
fn cycles_and_unloads(panel: &'static Panel) {
    let board = Board::new(panel).kernel(Kernel::NewestRustc);
    let mut guest = board.built_in_backlight_if_any().start();
    let capture = guest.cycle_twice().sh("rmmod panel_auo").capture();
    capture.assert_proves(&["video-to-light", "vdd-off-time"]);
}
