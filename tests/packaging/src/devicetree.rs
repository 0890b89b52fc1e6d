// SPDX-License-Identifier: GPL-2.0

//! Compiling device trees, and validating them against all of an integrated kernel's bindings.

use crate::{
    command::Outcome,
    files::write,
    project::{kernel_source, script, top},
    run,
};
use std::{
    path::{Path, PathBuf},
    process::Command,
};

/// Returns the directory that `schema.sh` fills.
pub fn schema() -> PathBuf {
    script("scripts/schema.sh", &[])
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

/// Compiles the test board with `source` added to it, under `name` in `directory`.
pub fn compile_on_board(source: &str, name: &str, directory: &Path) -> PathBuf {
    let tree: PathBuf = directory.join(format!("{name}.dts"));
    let board: PathBuf = top("tests/packaging/board.dtsi");
    write(&tree, &format!("#include {board:?}\n{source}"));
    compile(&tree, directory)
}

/// Returns the validator's messages about compiled trees. Each starts with its file's name.
///
/// Loading the bindings is what takes the time, so one call is quicker than several.
pub fn validate_all(blobs: &[PathBuf]) -> String {
    let mut command: Command = Command::new("dt-validate");
    command.args(["-m", "-s"]);
    command.arg(schema().join("processed-schema.json"));
    Outcome::of(command.args(blobs)).warnings()
}

/// Returns what the bindings have against a compiled tree, one line a complaint.
pub fn validate(blob: &Path) -> Vec<String> {
    let prefix = format!("{}: ", blob.display());
    // A complaint's further lines are indented.
    let joined = validate_all(&[blob.to_owned()]).replace("\n\t", " ");
    joined.lines().map(|l| l.replace(&prefix, "")).collect()
}
