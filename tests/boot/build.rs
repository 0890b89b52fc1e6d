// SPDX-License-Identifier: GPL-2.0

//! Generates a constant for each panel, and the list of all panels.

use known_panels::Panel;
use std::{env, fs, path::Path};

fn constant(panel: &Panel) -> String {
    // The `Debug` form is a valid literal, except for the slice.
    let literal = format!("{panel:?}").replace("clocks_khz: [", "clocks_khz: &[");
    let (name, constant) = (panel.name, panel.id.to_uppercase());
    format!("/// {name}\npub const {constant}: Panel = {literal};\n")
}

fn main() {
    // Cargo already watches the driver's models, because they are compiled into this script.
    // A new run also compiles the tests again, and so brings `for_panels` up to date.
    println!("cargo::rerun-if-changed=../../tools/panel-check/panels");

    let each = |text: fn(&Panel) -> String| String::from_iter(known_panels::all().iter().map(text));
    let count = known_panels::all().len();
    let constants = each(constant);
    let references = each(|panel| format!("&{}, ", panel.id.to_uppercase()));
    let source = format!(
        "{constants}
        /// Every panel.
        pub const ALL: [&Panel; {count}] = [{references}];"
    );

    let directory = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    fs::write(Path::new(&directory).join("panels.rs"), source).expect("cannot write panels.rs");
}
