// SPDX-License-Identifier: GPL-2.0

//! Limit files for other makers' datasheets: further signals, named intervals and missing figures.

use panel_check::{Report, Topic, Verdict};

use crate::cycle::*;
use crate::script::*;
use crate::shapes::*;

const MANUAL: &str = include_str!("../../../../Documentation/gpu/panel-auo/panel-check-limits.rst");

/// The indented text that follows `heading` in the manual.
fn block_after(heading: &str) -> String {
    let (_, rest) = MANUAL.split_once(heading).expect(heading);
    let lines = rest.lines().skip_while(|line| !line.starts_with("  "));
    let lines = lines.take_while(|line| line.is_empty() || line.starts_with("  "));
    lines.flat_map(|line| [line.trim(), "\n"]).collect()
}

/// Judges a power cycle by the manual's example. The times are in ms.
fn two_rails(name: &str, avdd: [f64; 2], disp: [f64; 2], avdd_volts: f64) -> Report {
    let limits = scratch(name, block_after(":caption: xy043.toml"));
    let command =
        block_after("Name the further signals with ``--signal``::").replace("xy043.toml", &limits);
    let options = command
        .replace("panel-check --", "--")
        .replace("scope.csv", "")
        .replace('\\', "");
    let shapes = [
        Shape::flat(0.0)
            .ramp(20.0, 4.0, 3.3)
            .ramp(900.0, 4.0, 0.0)
            .ramp(1500.0, 4.0, 3.3),
        Shape::flat(0.0)
            .ramp(avdd[0], 4.0, avdd_volts)
            .ramp(avdd[1], 4.0, 0.0),
        Shape::flat(0.0).with(100.0, 800.0, 3.3),
        Shape::flat(0.0).with(disp[0], disp[1], 3.3),
        Shape::flat(0.0).with(350.0, 500.0, 3.3),
    ];
    let capture = table("CH1,CH2,CH3,CH4,CH5", 1520.0, 0.25, |column, time| {
        shapes[column].at(time)
    });
    ask(&options, capture).unwrap()
}

#[test]
fn the_manuals_example_passes_a_legal_board() {
    let report = two_rails("legal.toml", [40.0, 850.0], [120.0, 600.0], 5.0);
    assert_passes(&report);
    let unjudged = report
        .checks
        .iter()
        .filter(|check| check.verdict != Verdict::Pass);
    assert_eq!(
        Vec::from_iter(unjudged.map(|check| &check.id)),
        [""; 0],
        "{report}"
    );
    // From VDD's 90 % at 23.6 ms to AVDD's 10 % at 40.4 ms.
    assert!(least(&report, "vdd-to-avdd").is_some_and(|ms| (ms - 16.8).abs() < 0.001));
}

#[test]
fn the_manuals_example_names_each_fault() {
    for (avdd, disp, volts, ids) in [
        ([5.0, 850.0], [120.0, 600.0], 5.0, &["vdd-to-avdd"][..]),
        (
            [85.0, 850.0],
            [120.0, 600.0],
            5.0,
            &["vdd-to-avdd", "avdd-to-video"],
        ),
        ([40.0, 950.0], [120.0, 600.0], 5.0, &["avdd-off-to-vdd-off"]),
        ([40.0, 850.0], [300.0, 600.0], 5.0, &["disp-to-backlight"]),
        ([40.0, 850.0], [90.0, 600.0], 5.0, &["video-to-disp"]),
        (
            [40.0, 850.0],
            [120.0, 950.0],
            5.0,
            &["disp-off-to-video-off", "input-while-unpowered"],
        ),
        ([40.0, 850.0], [120.0, 600.0], 4.5, &["avdd-voltage"]),
    ] {
        assert_fails(&two_rails("faults.toml", avdd, disp, volts), ids);
    }
}

fn file(name: &str, tables: &str) -> String {
    let limits = scratch(
        name,
        format!("format-version = 1\nmodel = \"XY\"\n{tables}\n"),
    );
    format!("--limits {limits}")
}

/// The script's DCR pin stands for the further signal `x`. The log and the VCD must agree.
fn with_x(name: &str, interval: &str, words: &str) -> Report {
    let limits = file(
        name,
        &format!("[pins]\nx = {{}}\n[intervals]\nt = {{ {interval} }}"),
    );
    let script = Script::new(words);
    let options = |named: String| {
        named
            .replace("--panel", &limits)
            .replace("--dcr ", "--signal x=")
    };
    let log = ask(&options(script.trace_options("")), script.trace()).unwrap();
    let vcd = ask(
        &options(script.vcd_options("")),
        script.vcd("1 us", |micros| micros),
    )
    .unwrap();
    assert_eq!(log.checks, vcd.checks);
    log
}

#[test]
fn a_named_interval_holds_at_its_limits_and_in_its_order() {
    let follows = r#"from = "video on", to = "x on", min = 10, max = 20"#;
    let may_lead = r#"from = "video on", to = "x on", min = -5, max = 5"#;
    let pulse = r#"from = "x on", to = "x off", min = 2"#;
    let release = r#"from = "video on", to = "x off", min = 10"#;
    for (interval, words, expected) in [
        (follows, "video+ 10 dcr+", Verdict::Pass),
        (follows, "video+ 20 dcr+ 5 dcr- 90 dcr+", Verdict::Pass),
        (follows, "video+ 9 dcr+", Verdict::Fail),
        (follows, "video+ 21 dcr+", Verdict::Fail),
        (follows, "dcr- video+ 21", Verdict::Fail),
        (follows, "dcr+ 15 video+", Verdict::Fail),
        (follows, "video- dcr+ 15 dcr-", Verdict::Fail),
        (follows, "video- dcr+ 15", Verdict::Fail),
        (follows, "video+ 15 dcr+ 9 video- 9 video+", Verdict::Fail),
        (may_lead, "dcr+ 5 video+", Verdict::Pass),
        (may_lead, "dcr+ 6 video+", Verdict::Fail),
        (pulse, "dcr+ 2 dcr-", Verdict::Pass),
        (pulse, "dcr+ 1 dcr-", Verdict::Fail),
        (release, "video+ 1 dcr+ 9 dcr-", Verdict::Pass),
        (release, "dcr+ 5 video+ 9 dcr-", Verdict::Fail),
        (
            release,
            "dcr+ 5 dcr- 5 video+ 50 video-",
            Verdict::NotObserved,
        ),
    ] {
        let report = with_x("named.toml", interval, words);
        assert_eq!(
            verdict(&report, "t"),
            expected,
            "{interval}: {words}\n{report}"
        );
    }
}

#[test]
fn a_named_interval_judges_as_the_key_with_the_same_edges() {
    let limits = file(
        "twins.toml",
        r#"[power]
        vdd-rise = { max = 10 }
        vdd-fall = { max = 20 }
        vdd-to-video = { min = 5, max = 50 }
        vdd-off-time = { min = 500 }
        [intervals]
        start = { from = "VDD on", to = "video on", min = 5, max = 50 }
        rest = { from = "vdd off at 10%", to = "vdd on at 10 %", min = 500 }"#,
    );
    for (wait, rest) in [("14", "519"), ("15", "520"), ("51", "600")] {
        let capture = dump(&CYCLE.replace("25", wait).replace("600", rest));
        let report = ask(&format!("{limits} --vdd vdd --video video"), capture).unwrap();
        for (key, named) in [("vdd-to-video", "start"), ("vdd-off-time", "rest")] {
            let [key, named] =
                [key, named].map(|id| report.check(id).map(|it| (it.verdict, it.min, it.margin)));
            assert_eq!(key, named, "{report}");
        }
    }
}

#[test]
fn a_negative_supply_is_measured_from_0_volts() {
    let limits = file(
        "negative.toml",
        "[supplies.vgl]\nvoltage = { min = -8, max = -6 }\nrise = { max = 10 }",
    );
    let judged = |volts| {
        let shape = Shape::flat(0.0).ramp(10.0, 5.0, volts);
        ask(
            &format!("{limits} --signal vgl=a"),
            table("a", 60.0, 0.1, |_, time| shape.at(time)),
        )
        .unwrap()
    };
    let report = judged(-7.0);
    assert_legal(&report);
    assert_eq!(
        (least(&report, "vgl-voltage"), least(&report, "vgl-rise")),
        (Some(-7.0), Some(4.0))
    );
    assert_fails(&judged(-5.5), &["vgl-voltage"]);
    assert_fails(&judged(-8.5), &["vgl-voltage"]);
}

#[test]
fn a_signal_of_the_file_that_is_not_captured_makes_the_verdict_incomplete() {
    let limits = file(
        "unwired.toml",
        "[power]\nvdd-to-video = { max = 50 }\n[supplies]\navdd = {}",
    );
    let report = ask(&format!("{limits} --vdd vdd --video video"), dump(CYCLE)).unwrap();
    assert_eq!(gaps(&report), [Topic::MissingSignal]);
    assert_says(verdict_line(&report), "give --signal avdd=S");
    let wrong = ask(&format!("{limits} --signal vgh=vdd"), dump(CYCLE)).unwrap_err();
    assert_says(wrong, "add no such signal; they add avdd");
}

fn edp(name: &str, keys: &str, words: &str) -> Report {
    let limits = file(name, &format!("[power]\nvdd-rise = {{ max = 10 }}\n{keys}"));
    let script = Script::new(words);
    ask(
        &script.trace_options("").replace("--panel", &limits),
        script.trace(),
    )
    .unwrap()
}

#[test]
fn the_wait_after_hpd_is_checked_however_it_is_typed() {
    for key in [
        "hpd-to-video = { min = 50 }",
        "vdd-to-video = { min = 250 }",
    ] {
        let judged = |words| {
            edp(
                "after-hpd.toml",
                &format!("vdd-to-hpd = {{ max = 200 }}\n{key}"),
                words,
            )
        };
        assert_legal(&judged("hpd- vdd+ 100 hpd+ 50 video+"));
        assert_fails(&judged("hpd- vdd+ 100 hpd+ 49 video+"), &["hpd-to-video"]);
        assert_fails(
            &judged("vdd+ 98 hpd?0 2 hpd?1 40 video+"),
            &["hpd-to-video"],
        );
        assert_legal(&judged("vdd+ 260 video+"));
        assert_fails(&judged("vdd+ 259 video+"), &["vdd-to-video"]);
    }
    let judged = |words| {
        edp(
            "short.toml",
            "vdd-to-hpd = { max = 200 }\nvdd-to-video = { min = 100 }",
            words,
        )
    };
    assert_legal(&judged("vdd+ 20 hpd+ 90 video+"));
    assert_fails(&judged("vdd+ 20 hpd+ 89 video+"), &["vdd-to-video"]);
}

#[test]
fn an_edp_panel_needs_no_figure_from_vdd_to_video() {
    let judged = |words| edp("no-figure.toml", "vdd-to-hpd = { max = 200 }", words);
    assert_legal(&judged("vdd+ 100 hpd+ 5000 video+"));
    assert_fails(&judged("vdd+ 100 video+ 1 hpd+"), &["vdd-to-video"]);
    let unchecked = edp(
        "no-hpd.toml",
        "hpd-to-video = { min = 50 }",
        "vdd+ 100 video+",
    );
    assert_says(
        verdict_line(&unchecked),
        "from HPD to video was not judged; give --hpd",
    );
}

#[test]
fn a_figure_that_is_left_out_has_no_check() {
    let limits = file("sparse.toml", "[power]\nvdd-rise = { min = 0.5 }\nvdd-to-video = { min = 20 }\n[led-driver]\npwm-frequency = { max = 2000 }");
    let report = ask(&format!("{limits} --vdd vdd --video video"), dump(CYCLE)).unwrap();
    assert_passes(&report);
    assert!(report.check("vdd-off-time").is_none() && report.check("vdd-without-video").is_none());
    assert_says(
        report,
        "0.5 ms is allowed for its rise; if the board is slower, give --vdd-rise",
    );
}

#[test]
fn a_mistake_in_the_further_tables_is_refused_by_name() {
    let interval = |fields: &str| format!("[intervals]\nt = {{ {fields} }}");
    let edges = |from: &str| interval(&format!(r#"from = "{from}", to = "video on", min = 1"#));
    let many = |count, line: fn(u32) -> String| (0..count).map(line).collect::<String>();
    for (tables, cause) in [
        (edges("avdd on"), "line 4: `t`: `avdd` is not a signal"),
        (
            edges("vdd rises"),
            "line 4: `t`: `vdd rises` is not an edge",
        ),
        (edges("vdd on at 50%"), "is not an edge"),
        (edges("backlight on at 10%"), "is not a supply"),
        (edges("video on"), "the same edge"),
        (edges("pwm on"), "no PWM pin without the table [led-driver]"),
        (edges("vdd off").replace("1", "-1"), "a negative min needs"),
        (
            edges("vdd on").replace("t =", "vdd-rise ="),
            "`vdd-rise`: a built-in check has this name",
        ),
        (
            edges("vdd on").replace("t =", r#""<b>\u001b[2J" ="#),
            "a name has 1 to 40 letters",
        ),
        (edges("vdd on").replace("min", "typ"), "unknown key `typ`"),
        (
            interval(r#"from = "vdd on", to = "video on""#),
            "`t`: a limit needs a min",
        ),
        (
            "[supplies]\nvideo = {}".into(),
            "`video`: another signal has this name",
        ),
        (
            "[supplies]\nv = { voltage = { min = -5, max = 5 } }".into(),
            "a negative supply needs",
        ),
        (
            "[pins]\nvdd = { high = 2 }".into(),
            "`vdd`: this is a supply",
        ),
        (
            "[pins]\ndisp = { low = 2, high = 1 }".into(),
            "`disp`: low must be below high",
        ),
        ("inputs = [\"disp\"]".into(), "line 3: `disp`: an input is"),
        (
            format!("[pins]\n{}", many(17, |n| format!("p{n} = {{}}\n"))),
            "line 20: `p16`: a file may add at most 16 signals",
        ),
        (
            format!(
                "[intervals]\n{}",
                many(65, |n| format!(
                    "t{n} = {{ from = \"vdd on\", to = \"video on\", min = 1 }}\n"
                ))
            ),
            "`t64`: a file may name at most 64 intervals",
        ),
        (
            format!("[pins]\n{} = {{}}", "p".repeat(60_000)),
            "a name has 1 to 40 letters",
        ),
    ] {
        let message = ask(&format!("{} --vdd vdd", file("refused.toml", &tables)), "")
            .unwrap_err()
            .to_string();
        assert_says(&message, cause);
        assert!(
            message.len() < 600 && !message.contains(char::is_control),
            "{message:?}"
        );
    }
}

#[test]
fn names_from_a_file_cannot_steer_a_terminal_or_spoil_the_diagram() {
    let limits = panel_check::Panel::B141ew05
        .limits()
        .replace("B141EW05 V3", r"a\u202eb\uffff");
    let (limits, svg) = (
        scratch("steering.toml", limits),
        scratch("steering.svg", ""),
    );
    let capture =
        dump(&CYCLE.replace("backlight+", "backlight-")).replace("backlight", "\u{1b}[2J\u{9b}");
    let options = format!(
        "--limits {limits} --svg {svg} --vdd vdd --video video --backlight \u{1b}[2J\u{9b}"
    );
    let report = ask(&options, capture).unwrap();
    let drawing = std::fs::read_to_string(svg).unwrap();
    roxmltree::Document::parse(&drawing).unwrap();
    for text in [
        report.to_string(),
        serde_json::to_string(&report).unwrap(),
        drawing,
    ] {
        assert!(
            !text.contains(['\u{1b}', '\u{9b}', '\u{202e}', '\u{ffff}']),
            "{text:?}"
        );
    }
}
