// SPDX-License-Identifier: GPL-2.0

//! The check for leaked memory, which ends every test on a kernel with checkers, can fail.

use boot_tests::{datasheet::B101EW05, Board, Kernel};

#[test]
fn a_planted_leak_is_reported() {
    let mut guest = Board::rig(&B101EW05, Kernel::Debug).start();
    let report = guest.rig("display/leak", 1).leaks();
    assert_eq!(report.matches("unreferenced object").count(), 1, "{report}");
    assert!(report.contains("01 01 01 01 01 01 01 01"), "{report}");
    guest.write("/sys/kernel/debug/kmemleak", "clear");
}
