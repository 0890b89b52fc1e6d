// SPDX-License-Identifier: GPL-2.0

//! The module as a whole: its KUnit tests, and what it links against.

use boot_tests::{datasheet::B101EW05, toolchain, Board, Kernel};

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

/// This kernel has overflow checks, so arithmetic that could overflow would show here too.
#[test]
fn no_code_path_can_panic() {
    let module = Kernel::Hz100.stage(None).join("modules/panel_auo.ko");
    let inspect = |program: &str, arguments: [&str; 2]| {
        let output = toolchain(program).args(arguments).arg(&module).output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    let imports = inspect("llvm-nm", ["-uj", "--demangle"]);
    assert!(imports.contains("drm_panel_add"), "{imports}");
    let code = inspect("llvm-objdump", ["-dr", "--demangle"]);

    let can_panic = |symbol: &&str| {
        ["panic", "_fail", "BUG"]
            .iter()
            .any(|word| symbol.contains(word))
    };
    for symbol in imports.lines().filter(can_panic) {
        let functions = code.split("\n\n").filter(|text| text.contains(symbol));
        let callers = Vec::from_iter(functions.filter_map(|text| text.lines().next()));
        // In Linux 7.2 the kernel crate checks the index that it has itself put into the table.
        let is_the_kernels = |name: &&str| name.contains(" <<kernel::device_id::IdArray<");
        assert!(
            !callers.is_empty() && callers.iter().all(is_the_kernels),
            "{symbol} is called by {callers:#?}"
        );
    }
}
