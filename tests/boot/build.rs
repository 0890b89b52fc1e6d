// SPDX-License-Identifier: GPL-2.0

//! Makes a constant of each panel, their list, and the macro that gives each a test.

use std::{env, fmt::Write, fs, path::Path};

fn main() {
    // Cargo knows of the driver's models already, since they are compiled into this.
    println!("cargo::rerun-if-changed=../../tools/panel-check/panels");

    let (mut source, mut constants, mut ids) = (String::new(), String::new(), Vec::new());
    for panel in known_panels::all() {
        let constant = panel.id.to_uppercase();
        // Its `Debug` form is its literal, but for the slice.
        let literal = format!("{panel:?}").replace("clocks_khz: [", "clocks_khz: &[");
        let name = panel.name;
        writeln!(
            source,
            "/// {name}\npub const {constant}: Panel = {literal};"
        )
        .unwrap();
        write!(constants, "&{constant}, ").unwrap();
        ids.push(panel.id);
    }
    let (count, ids) = (ids.len(), ids.join(", "));
    writeln!(
        source,
        "/// Every panel.
        pub const ALL: [&Panel; {count}] = [{constants}];

        /// Makes a test of `function(&'static Panel)` for each panel named, or else for all.
        #[macro_export]
        macro_rules! for_panels {{
            ($function:ident) => {{ $crate::test_each!($function: {ids}); }};
            ($($named:tt)+) => {{ $crate::test_each!($($named)+); }};
        }}"
    )
    .unwrap();

    let directory = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    fs::write(Path::new(&directory).join("panels.rs"), source).expect("cannot write panels.rs");
}
