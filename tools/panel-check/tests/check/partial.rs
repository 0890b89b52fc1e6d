// SPDX-License-Identifier: GPL-2.0

//! What can be proved when a signal's earlier level is unknown.

use panel_check::Verdict;

use crate::script::*;

fn bare(words: &str) -> panel_check::Report {
    Script::bare(words).judge("b101ew05")
}

#[test]
fn a_probe_alone_is_not_a_pass() {
    let report = bare("vdd- video- backlight- 5000");
    assert_eq!(report.verdict, Verdict::Incomplete);
    assert!(report.is_empty());
}

#[test]
fn a_first_event_can_prove_a_minimum_and_cannot_break_it() {
    let check = |words| bare(words).check("vdd-off-time").unwrap().clone();
    let (short, long) = (check("vdd- 509 vdd+"), check("vdd- 510 vdd+"));
    assert_eq!((short.verdict, short.undecided), (Verdict::NotObserved, 1));
    assert_eq!(
        (long.verdict, long.bounded, long.least),
        (Verdict::Pass, 1, Some(510.0))
    );
}

#[test]
fn a_first_event_can_break_a_maximum_and_cannot_prove_it() {
    assert_eq!(
        verdict(&bare("video- vdd+ 20 video+"), "vdd-to-video"),
        Verdict::NotObserved
    );
    assert_eq!(
        verdict(&bare("video- vdd+ 51 video+"), "vdd-to-video"),
        Verdict::Fail
    );
    assert_eq!(
        verdict(&bare("vdd+ 900 video- 51 video+"), "vdd-to-video"),
        Verdict::Fail
    );
}

#[test]
fn a_first_event_ends_no_interval() {
    let report = bare("video- 1 video+ 300 backlight+");
    assert_eq!(verdict(&report, "video-to-light"), Verdict::NotObserved);
}

#[test]
fn restating_a_level_moves_no_edge() {
    let report = judge("b101ew05", "vdd+ 8 vdd+ 4 video+");
    assert_eq!(least(&report, "vdd-to-video"), Some(12.0));
}

#[test]
fn a_read_gives_a_first_level_and_is_ignored_after_a_write() {
    let report = bare("vdd?0 video?0 1 vdd+ 5 vdd?0 7 video+");
    assert_legal(&report);
    assert_eq!(least(&report, "vdd-to-video"), Some(12.0));
}

#[test]
fn starts_off_makes_first_events_edges() {
    let script = Script::bare("vdd+ 5 video+");
    assert!(script.judge("b101ew05").is_empty());
    assert_fails(&script.judge("b101ew05 --starts-off"), &["vdd-to-video"]);
}

#[test]
fn a_spell_at_brightness_zero_is_not_taken_for_a_late_start() {
    assert_legal(&bare("pwm+ 1 led-en- 5000 led-en+"));
}

#[test]
fn a_legal_capture_never_fails_wherever_it_starts_and_ends() {
    let cycle = "vdd+ 10 video+ 170 vled+ 20 pwm+ 10 led-en+ 900 led-en- 900 led-en+ 9 \
        led-en- 10 pwm- 10 vled- 180 video- 50 vdd- 510 ";
    let script = Script::new(&cycle.repeat(3));
    let (options, trace) = (script.trace_options("b101ew05"), script.trace());
    let lines: Vec<_> = trace.lines().collect();
    for start in 0..18 {
        for end in lines.len() - 9..=lines.len() {
            assert_legal(&run(&options, lines[start..end].join("\n")).unwrap());
        }
    }
}
