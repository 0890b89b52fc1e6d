// SPDX-License-Identifier: GPL-2.0

//! Each layer of the crate uses only the layers below it.

use std::fs;
use std::path::{Path, PathBuf};

/// The lowest layer comes first.
const LAYERS: [&str; 10] = [
    "model",
    "input",
    "limits",
    "devicetree",
    "review",
    "signal",
    "judge",
    "output",
    "command",
    "board",
];

fn entries(directory: &Path) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(directory)
        .unwrap()
        .map(|entry| entry.unwrap().path())
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    match path.is_dir() {
        true => entries(path).flat_map(|path| files_under(&path)).collect(),
        false => vec![path.into()],
    }
}

/// Returns the lines that reach the crate's root, and go on to anything but an `allowed` layer.
///
/// `depth` is the number of `super::` that lead from this file to the root. A re-exported name,
/// such as `crate::Report`, is refused too, because it hides the layer.
fn forbidden_lines<'a>(source: &'a str, depth: usize, allowed: &[&str]) -> Vec<&'a str> {
    let roots = ["crate::".to_owned(), "super::".repeat(depth)];
    let is_forbidden = |line: &&str| {
        let mut paths = roots.iter().flat_map(|root| line.split(root).skip(1));
        paths.any(|path| {
            let first = path.split(|c: char| !c.is_alphanumeric()).next();
            first.is_none_or(|first| !allowed.contains(&first))
        })
    };
    let code = source.lines().filter(|line| !line.trim().starts_with("//"));
    // A unit test's `use super::*` is one module deeper than its file.
    let code = code.filter(|line| *line != "    use super::*;");
    code.filter(is_forbidden).collect()
}

fn source_directory() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

#[test]
fn no_layer_uses_a_higher_one() {
    let root = source_directory();
    for (level, layer) in LAYERS.iter().enumerate() {
        for file in files_under(&root.join(layer)) {
            let parts = file.strip_prefix(&root).unwrap().components().count();
            let depth = parts - usize::from(file.ends_with("mod.rs"));
            let source = fs::read_to_string(&file).unwrap();
            let lines = forbidden_lines(&source, depth, &LAYERS[..=level]);
            assert!(lines.is_empty(), "{}: {lines:#?}", file.display());
        }
    }
}

/// The modules beside `file` that it names.
fn neighbours(file: &Path) -> Vec<PathBuf> {
    let name = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    let directory = file.parent().unwrap();
    let source: String = (files_under(file).iter())
        .map(|file| fs::read_to_string(file).unwrap())
        .collect();
    let prefixes = ["super::".to_owned(), name(directory) + "::"];
    let imports = source
        .split(';')
        .filter_map(|it| it.rsplit_once("use "))
        .map(|it| it.1);
    let paths = imports.flat_map(|it| {
        prefixes
            .iter()
            .filter_map(|prefix| Some(it.split_once(prefix)?.1))
    });
    let heads = paths.flat_map(|path| match path.strip_prefix('{') {
        Some(list) => list.split([',', '}']).map(str::trim).collect(),
        None => Vec::from_iter(path.split("::").next()),
    });
    let heads = Vec::from_iter(heads);
    let is_named = |other: &PathBuf| other != file && heads.contains(&name(other).as_str());
    entries(directory).filter(is_named).collect()
}

fn assert_no_circle(path: &mut Vec<PathBuf>, done: &mut Vec<PathBuf>, module: PathBuf) {
    assert!(!path.contains(&module), "{path:#?} leads to {module:?}");
    if !done.contains(&module) {
        path.push(module.clone());
        for next in neighbours(&module) {
            assert_no_circle(path, done, next);
        }
        done.extend(path.pop());
    }
}

#[test]
fn the_modules_of_a_folder_do_not_import_each_other_in_a_circle() {
    let mut done = Vec::new();
    for file in files_under(&source_directory()) {
        assert_no_circle(&mut Vec::new(), &mut done, file);
    }
}

#[test]
fn every_module_belongs_to_a_layer() {
    for path in entries(&source_directory()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(
            LAYERS.contains(&name) || ["lib.rs", "bin"].contains(&name),
            "{name} is in no layer"
        );
    }
}

#[test]
fn each_way_to_name_a_higher_layer_is_found() {
    for line in [
        "use crate::judge::Judge;",
        "use crate::{judge, model};",
        "use crate::Report;",
        "use super::super::judge;",
        "let report = crate::judge::run(crate::model::time::SECOND);",
    ] {
        assert_eq!(forbidden_lines(line, 2, &["model"]), [line]);
    }
    let legal = "use crate::model::time;\nuse super::sibling;";
    assert!(forbidden_lines(legal, 2, &["model"]).is_empty());
}
