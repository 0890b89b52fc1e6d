// SPDX-License-Identifier: GPL-2.0

//! Compiling device trees, and validating them against all of an integrated kernel's bindings.

use crate::{
    files::{write, Scratch},
    project::{kernel_source, script, top},
    run,
};
use std::path::{Path, PathBuf};

/// Returns the directory that `schema.sh` fills.
pub fn schema() -> PathBuf {
    script("tests/packaging/schema.sh", &[])
}

/// Compiles a tree or an overlay, with its labels, into `directory`.
pub fn compile(source: &Path, directory: &Path) -> PathBuf {
    let includes = kernel_source().join("scripts/dtc/include-prefixes");
    let name = source.file_name().unwrap().to_string_lossy();
    let plain = directory.join(format!("{name}.i"));
    let blob = directory.join(format!("{name}.dtb"));
    let language = "-xassembler-with-cpp";
    run!(
        "cpp",
        "-nostdinc",
        "-undef",
        language,
        "-I",
        includes,
        source,
        plain
    )
    .succeeds_quietly();
    run!("dtc", "-q", "-@", "-I", "dts", "-o", blob, plain).succeeds();
    blob
}

/// Returns what the bindings have against a compiled tree, one line a complaint.
pub fn validate(blob: &Path) -> Vec<String> {
    let schema = schema().join("processed-schema.json");
    let output = run!("dt-validate", "-m", "-s", schema, blob).warnings();
    // A complaint starts with the file's name, and its further lines are indented.
    let prefix = format!("{}: ", blob.display());
    let joined = output.replace("\n\t", " ");
    joined.lines().map(|l| l.replace(&prefix, "")).collect()
}

/// Validates the test board with `source` added to it.
pub fn validate_on_board(source: &str) -> Vec<String> {
    let scratch = Scratch::default();
    let tree = scratch.join("tree.dts");
    let board = top("tests/packaging/board.dtsi");
    write(&tree, &format!("#include {board:?}\n{source}"));
    validate(&compile(&tree, &scratch))
}
