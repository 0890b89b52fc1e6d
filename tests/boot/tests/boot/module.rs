// SPDX-License-Identifier: GPL-2.0

//! The module as a whole: its KUnit tests, and what it links against.

use boot_tests::{datasheet::B101EW05, Board, Kernel};

#[test]
fn kunit_tests_pass() {
    let mut board = Board::new(&B101EW05).kernel(Kernel::Debug);
    board.command_line = "kunit.enable=1 kunit.autorun=1";
    let mut guest = board.boot();
    let log = guest.sh("modprobe panel_auo; dmesg").run();

    for suite in [
        "panel_auo_brightness",
        "panel_auo_identity",
        "panel_auo_timing",
    ] {
        let totals = log
            .lines()
            .find_map(|line| line.split_once(&format!("# {suite}: pass:")));
        let (_, totals) = totals.unwrap_or_else(|| panic!("{suite} did not run:\n{log}"));
        assert!(
            !totals.starts_with('0') && totals.contains("fail:0 skip:0"),
            "{log}"
        );
    }
}

#[test]
fn modinfo_and_the_status_file_show_the_version() {
    let file = boot_tests::top("drivers/gpu/drm/panel/auo/VERSION");
    let version = std::fs::read_to_string(file).unwrap();
    let modinfo = Kernel::Hz100.inspect_module("panel_auo", "modinfo", &["-F", "version"]);
    assert_eq!(modinfo.trim(), version.trim());

    let mut guest = Board::new(&B101EW05).start();
    assert_eq!(guest.status()["version"], version.trim());
    assert_eq!(guest.read("/sys/module/panel_auo/version"), version.trim());
}

/// This kernel has overflow checks, so arithmetic that could overflow would show here too.
#[test]
fn no_code_path_can_panic() {
    let imports = Kernel::Hz100.inspect_module("panel_auo", "llvm-nm", &["-ujC"]);
    assert!(imports.contains("drm_panel_add"), "{imports}");

    // Formatting is all that the driver may call in `core`. Much of the rest panics on bad input,
    // under names such as `unwrap_failed` and `slice_end_index_len_fail`.
    let can_panic = |symbol: &&str| {
        let path = symbol.trim_start_matches('<');
        let is_in_core = path.starts_with("core::") && !path.contains("::fmt");
        let words = ["panic", "_fail", "BUG", "build_error"];
        is_in_core || words.iter().any(|word| symbol.contains(word))
    };
    let routines = Vec::from_iter(imports.lines().filter(can_panic));
    assert!(routines.is_empty(), "the driver calls {routines:#?}");
}
