// SPDX-License-Identifier: GPL-2.0

//! The overlays in `examples/boards/`, each named `<board>-<panel>.dtso`.

use crate::{output, toolchain, top, Panel};
use std::{fs, path::PathBuf};

/// Returns the board's name and the overlay for `panel`, if it has an example.
pub fn overlay(panel: &Panel) -> Option<(String, PathBuf)> {
    let files = fs::read_dir(top("examples/boards")).unwrap();
    files.map(Result::unwrap).find_map(|file| {
        let name = file.file_name().into_string().unwrap();
        let board = name.strip_suffix(&format!("-{}.dtso", panel.id))?;
        Some((board.to_owned(), file.path()))
    })
}

/// Runs `make dtb` for the example of `panel`, which must pass, and returns the merged tree.
pub fn merged_tree(panel: &Panel) -> PathBuf {
    let (board, overlay) = overlay(panel).expect("the panel has no example");
    output(
        toolchain(top("scripts/dtb.sh"))
            .env("BOARD", &board)
            .env("OVERLAY", overlay),
    );
    top(&format!("out/{board}.dtb"))
}
