// SPDX-License-Identifier: GPL-2.0

//! The module as someone else gets and builds it.

use boot_tests::{datasheet::B101EW05, output, toolchain, top, Board, Kernel};
use tempfile::TempDir;

/// Runs `fetch` beside the repository `origin`. It must leave the sources in `panel-auo*`.
///
/// The checkout's own repository cannot be used: it may be missing, or not visible in the toolchain's root.
fn builds_and_lights(fetch: &str) {
    let stage = Kernel::Hz100.stage(None);
    let directory = TempDir::with_prefix_in("copy-", stage.parent().unwrap()).unwrap();
    let script = format!(
        r#"cd "$2"
        git init -q --bare origin
        git --git-dir=origin --work-tree="$1" add -A
        git --git-dir=origin --work-tree="$1" -c user.name=test -c user.email=test commit -qm test
        {fetch}
        make -s -C panel-auo*/ KDIR="$("$1/scripts/kernel.sh" hz100)" ARCH=arm LLVM=1
        mv panel-auo*/panel_auo.ko ."#
    );
    let mut command = toolchain("bash");
    command
        .args(["-ec", &script, "-"])
        .arg(top(""))
        .arg(directory.path());
    output(&mut command);

    let board = Board {
        driver: Some(directory.path().join("panel_auo.ko")),
        ..Board::new(&B101EW05)
    };
    let mut guest = board.boot();
    assert_eq!(
        guest.load_drivers().show_colour_bars().size,
        B101EW05.active
    );
    guest.capture().assert_proves(&["video-to-light"]);
}

#[test]
fn from_the_tarball() {
    builds_and_lights(
        r#"git clone -q origin release
        make -s -C release dist
        tar -xf release/panel-auo-*.tar.gz"#,
    );
}

#[test]
#[ignore = "make test-all runs it"]
fn from_a_git_url() {
    builds_and_lights(r#"git clone -q "file://$PWD/origin" panel-auo"#);
}
