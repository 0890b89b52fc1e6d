// SPDX-License-Identifier: GPL-2.0

//! Nothing passes that the capture did not show.

use panel_check::{Topic, Verdict};

use crate::cycle::*;
use crate::script::*;

#[test]
fn a_whole_cycle_is_complete_even_when_strict() {
    let report = assert_cycle(&format!("{NAMED} --strict"), dump(CYCLE));
    assert_eq!(
        verdict_line(&report),
        "PASS: 8 passed, 0 failed, 1 not observed"
    );
}

#[test]
fn rules_alone_are_no_pass() {
    for strict in ["", "--strict"] {
        let capture = dump("vdd- video- backlight- 70 vdd+ 2");
        let report = ask(&format!("{NAMED} {strict}"), capture).unwrap();
        assert_eq!(verdict(&report, "video-while-unpowered"), Verdict::Pass);
        assert!(report.verdict == Verdict::Incomplete && report.is_empty());
    }
}

#[test]
fn a_signal_that_never_moves_is_named_in_every_format() {
    let script = Script::bare(
        &CYCLE
            .replace("backlight+", "backlight-")
            .replace("80", "800"),
    );
    for (options, capture, name) in [
        (
            NAMED.into(),
            script.vcd("1 us", |micros| micros),
            "backlight",
        ),
        (NAMED.into(), script.csv(5000, ["0", "1"]), "backlight"),
        (NAMED.into(), script.csv(5000, ["0.02", "3.3"]), "backlight"),
        (script.trace_options("b141ew05"), script.trace(), "gpio:2"),
    ] {
        let report = ask(&options, &capture).unwrap();
        assert_eq!(gaps(&report), [Topic::StillSignal], "{report}");
        assert_eq!(report.incomplete[0].signal.as_deref(), Some(name));
        assert!(verdict_line(&report).starts_with("INCOMPLETE: "));
        assert!(!report.passed() && !report.to_string().contains("PASS"));
        assert_says(
            verdict_line(&report),
            &format!("{name} (--backlight) never moves"),
        );

        let strict = ask(&format!("{options} --strict"), capture).unwrap();
        assert_eq!(strict, report);
    }
}

#[test]
fn lost_samples_are_dated() {
    let table = Script::bare(CYCLE).csv(5000, ["0", "1"]);
    let row = "0.400000,1,1,1\n";
    for (capture, signals) in [
        (
            dump(CYCLE).replace(
                "#485000",
                "#400000 xp0 xp1 xp2\n#400500 1p0 1p1 1p2\n#485000",
            ),
            "vdd, video, backlight",
        ),
        (table.replace(row, "0.400000,1,,1\n"), "video"),
        (table.replace(row, "0.400000,1,1,NaN\n"), "backlight"),
        (table.replace(row, "0.400000,9.9E+37,1,1\n"), "vdd"),
        (
            table.replace(&format!("{row}0.405000,1,1,1\n"), ""),
            "vdd, video, backlight",
        ),
    ] {
        let report = ask(NAMED, capture).unwrap();
        assert_eq!(report.incomplete[0].time, Some(0.4), "{report}");
        assert_says(
            verdict_line(&report),
            &format!("samples of {signals} are lost or unknown, first at 0.400000 s"),
        );
    }
}

#[test]
fn an_overrun_at_the_very_end_counts_and_an_unknown_start_does_not() {
    let report = ask(NAMED, dump(CYCLE) + "xp0 xp1 xp2\n").unwrap();
    assert_eq!(gaps(&report), [Topic::LostSamples]);
    let late = dump(&format!("1 {CYCLE}"))
        .replace("$enddefinitions $end", "$enddefinitions $end #0 xp0 xp1");
    assert_cycle(NAMED, late);
}

#[test]
fn a_channel_that_starts_after_another_has_moved_has_lost_samples() {
    let twice =
        format!("{CYCLE} 10 video+ 230 backlight+ 150 backlight- 240 video- 20 vdd- 600 vdd+ 9");
    assert_passes(&ask(NAMED, dump(&twice)).unwrap());
    let late = twice
        .replacen("backlight- ", "", 1)
        .replacen("backlight+ ", "", 1);
    assert_eq!(
        gaps(&ask(NAMED, dump(&late)).unwrap()),
        [Topic::LostSamples]
    );
}

#[test]
fn an_off_time_is_not_measured_across_lost_samples() {
    let capture = dump(CYCLE).replace("#1345000", "#900000 xp0\n#1000000 0p0\n#1345000");
    assert_eq!(
        verdict(&ask(NAMED, capture).unwrap(), "vdd-off-time"),
        Verdict::NotObserved
    );
}

#[test]
fn half_a_cycle_says_what_is_missing() {
    let report = ask(
        NAMED,
        dump("vdd- video- backlight- 9 vdd+ 25 video+ 230 backlight+ 9"),
    )
    .unwrap();
    assert_says(
        verdict_line(&report),
        "no cycle shows light-off-to-video-off, video-off-to-vdd-off, vdd-off-time",
    );
}

#[test]
fn a_capture_triggered_at_vdd_needs_starts_off_in_every_format() {
    let rest = "1 video+ 230 backlight+ 9 backlight- 240 video- 20 vdd- 600 vdd+ 5";
    let script = Script::bare(&format!("vdd+ video- backlight- {rest}"));
    for (options, capture) in [
        (NAMED.into(), script.vcd("1 us", |micros| micros)),
        (NAMED.into(), script.csv(500, ["0", "1"])),
        (
            format!("{NAMED} --vdd-rise 5"),
            script.csv(500, ["0.1", "3.2"]),
        ),
        (script.trace_options("b141ew05"), script.trace()),
    ] {
        let report = ask(&options, &capture).unwrap();
        assert_legal(&report);
        assert_says(
            verdict_line(&report),
            "first cycle was not judged in full; give --starts-off",
        );

        let report = ask(&format!("{options} --starts-off"), capture).unwrap();
        assert_fails(&report, &["vdd-to-video"]);
        assert_eq!(least(&report, "vdd-to-video"), Some(1.0));
    }
}

#[test]
fn a_first_write_that_may_be_an_edge_leaves_its_cycle_unjudged() {
    let legal = "25 video+ 230 backlight+ 9 backlight- 240 video- 20 vdd- 600 vdd+";
    for start in [
        "vdd+ 1 video+ 1 backlight+ 9 backlight- 240 video- 20 vdd- 600 vdd+",
        "backlight- video- vdd- 20 vdd+",
    ] {
        let report = Script::bare(&format!("{start} {legal}")).judge("b141ew05");
        assert!(
            report.failures().is_empty() && gaps(&report) == [Topic::FirstCycle],
            "{report}"
        );
    }
}

#[test]
fn a_margin_finer_than_the_samples_is_not_trusted() {
    let script = Script::bare(&CYCLE.replace("230", "200"));
    let report = ask(NAMED, script.csv(5000, ["0", "1"])).unwrap();
    assert_eq!(gaps(&report), [Topic::CoarseSampling]);
    assert_says(
        verdict_line(&report),
        "every 5 ms is too coarse for the margin of video-to-light",
    );
}
