// SPDX-License-Identifier: GPL-2.0

//! The macro that makes one boot test for each panel.

use known_panels::Panel;
use proc_macro::TokenStream;
use std::cmp::Reverse;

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

/// Returns the test of `function` for `panel`, unless the panel lacks a feature.
fn test(function: &str, conditions: &[&str], panel: &Panel) -> Option<String> {
    let mut ignore = "";
    for condition in conditions {
        if let Some((_, has)) = FEATURES.iter().find(|(name, _)| name == condition) {
            has(panel).then_some(())?;
        } else if let Some((_, kind)) = SAMPLES.iter().find(|(name, _)| name == condition) {
            if !represents_its_kind(panel, *kind) {
                ignore = r#"#[ignore = "make test-all runs it"]"#;
            }
        } else {
            panic!("`{condition}` is neither a feature nor a sample");
        }
    }
    let (id, constant) = (panel.id, panel.id.to_uppercase());
    let call = format!("super::{function}(&boot_tests::datasheet::{constant})");
    Some(format!("#[test] {ignore} fn {id}() {{ {call}; }}"))
}

/// Makes one test of `function(&'static Panel)` for each panel that meets all the conditions.
///
/// A condition is a feature, such as `led_driver`, or a sample, such as `one_per_connector`. With a
/// sample, `make test` runs one panel of each kind, and `make test-all` runs the others too.
/// `FEATURES` and `SAMPLES` list the conditions.
///
/// ```text
/// for_panels!(keeps_each_interval);
/// for_panels!(a_corrupt_edid_is_left_out: edid, one_per_connector);
/// ```
#[proc_macro]
pub fn for_panels(input: TokenStream) -> TokenStream {
    let text = input.to_string().replace([':', ','], " ");
    let words = Vec::from_iter(text.split_whitespace());
    let (function, conditions) = words.split_first().expect("a function is named");
    let panels = known_panels::all().iter();
    let tests = String::from_iter(panels.filter_map(|panel| test(function, conditions, panel)));
    format!("mod {function} {{ {tests} }}").parse().unwrap()
}
