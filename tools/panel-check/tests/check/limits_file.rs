// SPDX-License-Identifier: GPL-2.0

//! Limits from a file.

use clap::ValueEnum;
use panel_check::{Basis, Panel};

use crate::cycle::*;
use crate::script::*;

const OWN: &str = r#"format-version = 1
model = "XY070 <rev&2>"

[power]
vdd-rise = { symbol = "t1", min = 0.5, max = 7.5 }
vdd-to-video = { symbol = "t2", max = 40 }
video-to-light = { min = 220.5 }
light-off-to-video-off = { min = 200 }
video-off-to-vdd-off = { min = 5, max = 50 }
vdd-fall = { max = 20 }
vdd-off-time = { min = 400 }
"#;

fn options(name: &str, limits: impl AsRef<[u8]>) -> String {
    NAMED.replace(
        "--panel b141ew05",
        &format!("--limits {}", scratch(name, limits)),
    )
}

#[test]
fn any_panel_is_judged_by_its_own_figures() {
    let report = assert_cycle(&options("xy070.toml", OWN), dump(CYCLE));
    assert_eq!(
        (report.panel.as_str(), report.model.as_str()),
        ("xy070", "XY070 <rev&2>")
    );
    let check = report.check("vdd-to-video").unwrap();
    assert_eq!(
        (check.symbol.as_deref(), check.min, check.max, check.basis),
        (Some("t2"), Some(7.5), Some(40.0), Some(Basis::Stated))
    );
    assert_eq!(report.check("vdd-off-time").unwrap().min, Some(420.0));

    let stricter = options("stricter.toml", OWN.replace("220.5", "230.5"));
    assert_fails(&ask(&stricter, dump(CYCLE)).unwrap(), &["video-to-light"]);
}

#[test]
fn the_file_may_come_from_any_editor() {
    let windows = format!("\u{feff}{}", OWN.replace('\n', "\r\n"));
    let wide = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        windows.into_bytes(),
        wide,
        [OWN.as_bytes(), b"# 500 \xb5s at 25 \xb0C\n"].concat(),
        OWN.replace(' ', "\u{a0}").into_bytes(),
    ] {
        assert_cycle(&options("saved.toml", bytes), dump(CYCLE));
    }
}

#[test]
fn an_edp_panel_without_its_hpd_waits_for_the_latest() {
    let limits = options("edp.toml", format!("{OWN}vdd-to-hpd = {{ max = 30 }}\n"));
    let report = ask(&limits, dump(CYCLE)).unwrap();
    assert_fails(&report, &["vdd-to-video"]);
    assert_eq!(report.check("vdd-to-video").unwrap().min, Some(37.5));
}

#[test]
fn an_led_driver_without_figures_still_has_its_order() {
    let limits = scratch("leds.toml", format!("{OWN}[led-driver]\n"));
    let judged = |words| {
        ask(
            &format!("--limits {limits} --vled vled --led-en led-en"),
            dump(words),
        )
        .unwrap()
    };
    assert_legal(&judged("vled- led-en- 1 vled+ 1 led-en+ 1"));
    assert_fails(&judged("vled- led-en- 1 led-en+ 1 vled+ 1"), &["order"]);
}

#[test]
fn the_built_in_panels_are_the_files_in_their_folder() {
    let mut names: Vec<_> = Panel::value_variants()
        .iter()
        .map(|panel| format!("{}.toml", panel.name()))
        .collect();
    let mut files: Vec<_> = std::fs::read_dir("panels")
        .unwrap()
        .map(|file| file.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    files.sort();
    assert_eq!(names, files);

    for panel in Panel::value_variants() {
        let from_file = ask(
            &options(&format!("{}.toml", panel.name()), panel.limits()),
            dump(CYCLE),
        );
        let built_in = ask(&NAMED.replace("b141ew05", panel.name()), dump(CYCLE));
        assert_eq!(from_file.unwrap(), built_in.unwrap());
    }
}

#[test]
fn b140htt01_has_no_figure_for_t9() {
    let report = judge("b140htt01", "video+ 60 backlight+ 9 backlight- video-");
    assert_eq!(
        report.check("light-off-to-video-off").unwrap().basis,
        Some(Basis::Inferred)
    );
}

#[test]
fn a_mistake_gets_its_line_and_its_cause() {
    let leds = |line: &str| format!("{OWN}[led-driver]\n{line}\n");
    for (limits, cause) in [
        (
            OWN.replace("format-version = 1", ""),
            "line 1: `format-version = 1` is missing",
        ),
        (
            OWN.replace("= 1\n", "= 2\nnew = true\n"),
            "line 1: format-version is 2, but this panel-check reads 1",
        ),
        (
            OWN.replace("vdd-fall", "vdd-fal"),
            "line 10: unknown key `vdd-fal`, expected one of",
        ),
        (OWN.replace("model", "maker"), "line 1: missing key `model`"),
        (
            OWN.replace("max = 40", "typ = 40"),
            "line 6: unknown key `typ`",
        ),
        (
            OWN.replace("min = 5,", "min = 55,"),
            "line 9: min 55 is above max 50",
        ),
        (
            OWN.replace("{ min = 200 }", "{}"),
            "line 8: a limit needs a min, a max or both",
        ),
        (
            OWN.replace("{ min = 200 }", "200"),
            "line 8: invalid type: integer `200`, expected a limit, such as",
        ),
        (
            OWN.replace("200", "\"200 ms\""),
            "line 8: expected a number from 0",
        ),
        (
            OWN.replace("200", "-200"),
            "line 8: expected a number from 0",
        ),
        (
            OWN.replace("200", "nan"),
            "line 8: expected a number from 0",
        ),
        (OWN.replace("220.5", "220,5"), "line 7: "),
        (
            OWN.replace("min = 400", "min = 400, basis = \"guessed\""),
            "line 11: unknown variant `guessed`",
        ),
        (OWN.replace("t2", "t\\n2"), "line 6: expected one line"),
        (
            format!("{OWN}vdd-fall = {{ max = 1 }}\n"),
            "line 12: duplicate key",
        ),
        (
            leds("pwm-duty = { min = 0.05, max = 1 }"),
            "line 13: a duty is in %",
        ),
        (
            leds("pwm-frequency = { min = 0.2, max = 20 }"),
            "line 13: a PWM's frequency is in Hz",
        ),
        (format!("a = {}", "[".repeat(20_000)), "line 1: "),
        ("#".repeat(70_000), "larger than 64 KiB"),
    ] {
        let message = ask(&options("wrong.toml", limits), dump(CYCLE))
            .unwrap_err()
            .to_string();
        assert_says(&message, &format!("wrong.toml: {cause}"));
        assert_eq!(message.lines().count(), 1);
    }
    assert_says(
        ask("--limits absent.toml --vdd a", "").unwrap_err(),
        "absent.toml: No such file",
    );
    assert_says(
        ask("--vdd a", "").unwrap_err(),
        "give --panel NAME or --limits FILE",
    );
}
