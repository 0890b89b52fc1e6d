// SPDX-License-Identifier: GPL-2.0

//! Files that are no tree, or a damaged one.

use std::fs;

use clap::Parser;
use panel_check::Options;

use crate::{board, compile, run};

#[track_caller]
fn assert_refused(bytes: &[u8], cause: &str) {
    let run = run(bytes, &[], &[]);
    assert_eq!((run.status, run.stdout.as_str()), (2, ""));
    assert_eq!(run.stderr.lines().count(), 1, "{}", run.stderr);
    assert!(
        run.stderr.contains("board.dtb: ") && run.stderr.contains(cause),
        "{}",
        run.stderr
    );
}

#[test]
fn each_unusable_file_gets_its_cause() {
    let blob = board("");
    assert_refused(b"", "empty");
    assert_refused(b"\x7fELF", "not a compiled device tree");
    assert_refused(&blob[..6], "cut off");
    assert_refused(&blob[..500], &format!("500 of its {} bytes", blob.len()));
    assert_refused(&[&blob[..56], &[0xff; 4], &blob[60..]].concat(), "corrupt");
    assert_refused(&[&blob[..], &vec![0; 4 << 20]].concat(), "4 MiB");
    assert_refused(include_bytes!("board.dts"), "compile it first: `make dtb");
    assert_refused(
        &compile("/dts-v1/; /plugin/; &panel { a; };"),
        "overlay; merge it",
    );
    assert_refused(&compile("/dts-v1/; / { images {}; };"), "FIT image");
    assert_refused(
        &board(&format!(
            "/ {{ {} {} }};",
            "n {".repeat(100),
            "};".repeat(100)
        )),
        "nested",
    );
    let panels =
        (0..65).map(|number| format!(r#"/ {{ p{number} {{ compatible = "auo,b101ew05"; }}; }};"#));
    let crowded = run(&board(&String::from_iter(panels)), &[], &[]);
    assert!(
        crowded.status == 2 && crowded.stderr.contains("64 panels"),
        "{}",
        crowded.stderr
    );
}

#[test]
fn padding_after_the_tree_is_ignored() {
    assert_eq!(
        run(&[board(""), vec![0xff; 999]].concat(), &[], &[]).status,
        0
    );
}

#[test]
fn options_for_a_capture_are_refused() {
    let run = run(&board(""), &[], &["--vdd", "CH1"]);
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("--vdd"), "{}", run.stderr);
}

#[test]
fn text_from_the_tree_cannot_command_the_terminal() {
    let mut blob = board(
        r#"/ { model = "a\x1b[2J\nb"; }; &bridge { compatible = "\x1b[31m"; }; &panel { data-mapping = "\xe2\x80\xae\r"; };"#,
    );
    let name = blob
        .windows(7)
        .position(|bytes| bytes == b"bridge\0")
        .unwrap();
    blob[name] = 0x1b;
    let stdout = run(&blob, &[], &[]).stdout;
    assert!(
        stdout.contains("\u{fffd}ridge") && stdout.contains("a\u{fffd}[2J\u{fffd}b"),
        "{stdout}"
    );
    assert!(!stdout.contains(['\x1b', '\r', '\u{202e}']), "{stdout:?}");
}

#[test]
fn no_damaged_word_crashes_the_review() {
    let (blob, directory) = (board(crate::DUAL), tempfile::tempdir().unwrap());
    let path = directory.path().join("board.dtb");
    let options = Options::parse_from(["panel-check".as_ref(), "--dtb".as_ref(), path.as_os_str()]);
    let (mut reviewed, mut refused) = (0, 0);
    for start in (0..blob.len() - 4).step_by(4) {
        // Small numbers are tokens and phandles.
        for word in [0, 1, 2, 3, 5, u32::MAX] {
            fs::write(
                &path,
                [&blob[..start], &word.to_be_bytes(), &blob[start + 4..]].concat(),
            )
            .unwrap();
            match panel_check::review(&options) {
                Ok(_) => reviewed += 1,
                Err(_) => refused += 1,
            }
        }
    }
    assert!(reviewed > 100 && refused > 100, "{reviewed} {refused}");
}
