// SPDX-License-Identifier: GPL-2.0

//! Makes the `Panel` enum from the files in `panels/`.

use std::path::Path;
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=panels");
    let files = fs::read_dir("panels").expect("cannot list panels/");
    let mut names: Vec<String> = files
        .filter_map(|file| {
            let name = file.ok()?.file_name().into_string().ok()?;
            Some(name.strip_suffix(".toml")?.to_owned())
        })
        .collect();
    names.sort();

    let variants = names.iter().map(|name| {
        let is_allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
        assert!(
            name.starts_with(|c: char| c.is_ascii_lowercase()) && name.chars().all(is_allowed),
            "panels/{name}.toml: a panel's name is a small letter, then those, digits and -"
        );
        let variant = name[..1].to_uppercase() + &name[1..].replace('-', "");
        format!("{variant} = {name:?},")
    });
    let source = format!("panels! {{ {} }}", variants.collect::<String>());
    let directory = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    fs::write(Path::new(&directory).join("panels.rs"), source).expect("cannot write panels.rs");
}
