// SPDX-License-Identifier: GPL-2.0

//! The long soak, for `make soak`.

use boot_tests::{for_panels, soak, Board, Kernel, Panel};

for_panels!(endures);
fn endures(panel: &'static Panel) {
    // M240HVN02.1's datasheet has a reliability test of that many.
    let cycles = if panel.id == "m240hvn02" {
        30_000
    } else {
        3000
    };
    soak::run(
        &Board::rig(panel, Kernel::Debug).built_in_backlight_if_any(),
        cycles,
    );
}
