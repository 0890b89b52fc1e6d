// SPDX-License-Identifier: GPL-2.0

//! The SVG, read back with an XML parser.

use std::fs;

use panel_check::{Options, Panel};

use crate::cycle::{ask, scratch};
use crate::script::*;

const CYCLE: &str = "vdd+ 12 video+ 203 backlight+ 99 backlight- 204 video- 5 vdd- 600 ";

/// Every text in the diagram, and those of its violations, which have to be red.
fn texts(name: &str, mut options: Options, capture: &str) -> (Vec<String>, Vec<String>) {
    let path = format!("{}/{name}.svg", env!("CARGO_TARGET_TMPDIR"));
    options.svg = Some(path.clone().into());
    panel_check::check(&options, capture.as_bytes()).unwrap();
    read_back(&path)
}

fn read_back(path: &str) -> (Vec<String>, Vec<String>) {
    let source = fs::read_to_string(path).unwrap();
    let document = roxmltree::Document::parse(&source).unwrap();
    assert!(!document
        .descendants()
        .any(|node| node.has_tag_name("script")));

    let (mut all, mut violations) = (Vec::new(), Vec::new());
    for node in document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
    {
        let text = node.text().unwrap().trim().to_string();
        if node.parent().unwrap().attribute("class") == Some("violation") {
            assert_eq!(node.attribute("fill"), Some("#d1242f"));
            violations.push(text.clone());
        }
        all.push(text);
    }
    (all, violations)
}

fn draw(name: &str, words: &str) -> (Vec<String>, Vec<String>) {
    let script = Script::new(words);
    texts(
        name,
        options(&script.trace_options("b101ew05")),
        &script.trace(),
    )
}

#[test]
fn the_first_full_cycle_is_labelled() {
    let later = CYCLE.replace("12", "33");
    let (all, violations) = draw("full", &format!("vdd+ 9 vdd- 700 {CYCLE} {later}"));
    let labels: Vec<_> = all.iter().filter(|text| text.ends_with(" ms")).collect();
    let expected = [
        "T2 = 12.0 ms",
        "T3 = 203.0 ms",
        "T4 = 204.0 ms",
        "T5 = 5.0 ms",
        "T7 = 600.0 ms",
    ];
    assert_eq!(labels, expected);
    assert!(violations.is_empty());
}

#[test]
fn the_first_failing_cycle_is_preferred() {
    let (first, second) = (CYCLE.replace("203", "199"), CYCLE.replace("204", "150"));
    let (_, violations) = draw("failing", &format!("{CYCLE} {first} {second}"));
    assert_eq!(violations, ["T3 = 199.000 ms", "video-to-light ≥ 200"]);
}

#[test]
fn a_violation_survives_in_a_long_cycle() {
    let blinking = "backlight+ 1 backlight- 1 ".repeat(500);
    let words = format!("vdd+ 10 video+ 200 {blinking} backlight+ 1 video- 1 video+ {blinking}");
    let (all, violations) = draw("long", &words);
    assert_eq!(violations, ["order", "video went off while light was on"]);
    assert!(all
        .iter()
        .any(|text| text.starts_with("Part of the first failing cycle")));
}

#[test]
fn signal_names_stay_text() {
    let name = "</text><script>\"a\"&'b'</script>";
    let script = Script::new(CYCLE);
    let capture = script
        .vcd("1 us", |micros| micros)
        .replace(" vdd ", &format!(" {name}\u{1} "));
    let mut options = options(&script.vcd_options("b101ew05"));
    options.vdd = vec![format!("{name}\u{1}").parse().unwrap()];
    let (all, _) = texts("names", options, &capture);
    assert!(all.contains(&format!("{name}\u{fffd}")), "{all:?}");
}

#[test]
fn a_tables_and_a_limits_files_names_stay_text() {
    let name = "]]><script>&amp;<!--";
    let limits = Panel::B141ew05
        .limits()
        .replace("B141EW05 V3", name)
        .replace("T2", name);
    let (limits, path) = (scratch("markup.toml", limits), scratch("markup.svg", ""));
    let capture = Script::new(CYCLE)
        .csv(1000, ["0", "1"])
        .replace("vdd", name);
    ask(
        &format!("--limits {limits} --vdd {name} --video video --svg {path}"),
        capture,
    )
    .unwrap();
    let (all, _) = read_back(&path);
    for text in [
        name.into(),
        format!("AUO {name} power sequence"),
        format!("{name} = 12.0 ms"),
    ] {
        assert!(all.contains(&text), "{text}: {all:?}");
    }
}

#[test]
fn a_polled_hpd_is_unknown_before_its_first_poll_and_after_power_off() {
    let script = Script::new("vdd+ 50 hpd?1 video+ 9 video- 5 vdd-");
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/hpd.svg");
    assert_passes(&script.judge(&format!("b140htt01 --svg {path}")));
    let unknown_stretches = fs::read_to_string(path)
        .unwrap()
        .matches("dasharray=\"5 4\"")
        .count();
    assert_eq!(unknown_stretches, 2);
}
