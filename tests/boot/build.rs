// SPDX-License-Identifier: GPL-2.0

//! Generates a constant for each panel, the list of all panels, and the macros behind `for_panels`.

use known_panels::Panel;
use std::{cmp::Reverse, env, fs, path::Path};

type Property<T> = (&'static str, fn(&Panel) -> T);

/// What a test can require of a panel.
const FEATURES: [Property<bool>; 9] = [
    ("lvds", |panel| !panel.is_edp()),
    ("edp", Panel::is_edp),
    ("led_driver", |panel| panel.led_driver_delay.is_some()),
    ("edid", |panel| panel.product_code.is_some()),
    ("dcr", |panel| panel.has_dcr),
    ("self_test", |panel| panel.has_self_test),
    ("several_modes", |panel| panel.clocks_khz.len() > 1),
    ("power_off_delay", |panel| panel.has_power_off_delay),
    ("no_power_off_delay", |panel| !panel.has_power_off_delay),
];

/// Ways to sort the panels into kinds. `make test` runs one panel of each kind.
const SAMPLES: [Property<&str>; 3] = [
    ("one_panel", |_| "any"),
    ("one_per_connector", |panel| panel.connector),
    ("one_per_link", |panel| match panel.is_dual_link {
        true => "dual LVDS",
        false => panel.connector,
    }),
];

/// Returns whether `panel` is the first of its kind that has the most parts to test.
fn represents_its_kind(panel: &Panel, kind: fn(&Panel) -> &'static str) -> bool {
    let parts = |panel: &&Panel| {
        let parts = [
            panel.led_driver_delay.is_some(),
            panel.has_dcr,
            panel.has_self_test,
        ];
        Reverse(parts.iter().filter(|has| **has).count())
    };
    let panels = known_panels::all().iter();
    let chosen = panels
        .filter(|other| kind(other) == kind(panel))
        .min_by_key(parts);
    chosen.is_some_and(|chosen| chosen.id == panel.id)
}

fn constant(panel: &Panel) -> String {
    // The `Debug` form is a valid literal, except for the slice.
    let literal = format!("{panel:?}").replace("clocks_khz: [", "clocks_khz: &[");
    let (name, constant) = (panel.name, panel.id.to_uppercase());
    format!("/// {name}\npub const {constant}: Panel = {literal};\n")
}

/// Returns the rules of `test_panel_if` for one panel. Each rule consumes one condition.
fn rules(panel: &Panel) -> String {
    let id = panel.id;
    let rule = |condition: &str, result: &str| {
        format!("({id} [{condition} $($rest:ident)*] $($test:tt)*) => {{ {result} }};\n")
    };
    let go_on = |attribute: &str| {
        format!("$crate::test_panel_if!({id} [$($rest)*] {attribute} $($test)*);")
    };
    let features = FEATURES.map(|(name, has)| match has(panel) {
        true => rule(name, &go_on("")),
        false => rule(name, ""),
    });
    let samples = SAMPLES.map(|(name, kind)| match represents_its_kind(panel, kind) {
        true => rule(name, &go_on("")),
        false => rule(name, &go_on(r#"#[ignore = "make test-all runs it"]"#)),
    });
    features.concat() + &samples.concat()
}

fn main() {
    // Cargo already watches the driver's models, because they are compiled into this script.
    println!("cargo::rerun-if-changed=../../tools/panel-check/panels");

    let each = |text: fn(&Panel) -> String| String::from_iter(known_panels::all().iter().map(text));
    let count = known_panels::all().len();
    let constants = each(constant);
    let references = each(|panel| format!("&{}, ", panel.id.to_uppercase()));
    let rules = each(rules);
    let ids = each(|panel| format!("{} ", panel.id));
    let source = format!(
        "{constants}
        /// Every panel.
        pub const ALL: [&Panel; {count}] = [{references}];

        #[doc(hidden)]
        #[macro_export]
        macro_rules! test_panel_if {{
            {rules}
            ($id:ident [] $($test:tt)*) => {{ $($test)* }};
        }}

        #[doc(hidden)]
        #[macro_export]
        macro_rules! test_all_panels {{
            ($($test:tt)*) => {{ $crate::test_panels!($($test)* {ids}); }};
        }}"
    );

    let directory = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    fs::write(Path::new(&directory).join("panels.rs"), source).expect("cannot write panels.rs");
}
