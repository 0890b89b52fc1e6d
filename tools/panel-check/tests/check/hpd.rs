// SPDX-License-Identifier: GPL-2.0

//! Hot-plug detect, from edges and from polls.

use panel_check::Verdict::{self, Fail, NotObserved, Pass};

use crate::script::*;

/// The verdicts on HPD's own delay and on video's wait for it.
fn verdicts(words: &str) -> (Verdict, Verdict) {
    let report = judge("b140htt01", words);
    (
        verdict(&report, "vdd-to-hpd"),
        verdict(&report, "vdd-to-video"),
    )
}

#[test]
fn video_may_follow_hpd_at_once_and_not_lead_it() {
    assert_eq!(verdicts("vdd+ 30 hpd+ video+"), (Pass, Pass));
    assert_eq!(verdicts("vdd+ 29 video+ 1 hpd+"), (Pass, Fail));
    assert_eq!(verdicts("vdd+ 30 hpd+ 681 video+"), (Pass, Fail));
}

#[test]
fn the_first_high_poll_bounds_the_delay() {
    let report = judge("b140htt01", "vdd+ 78 hpd?0 2 hpd?1 video+");
    assert_legal(&report);
    let check = report.check("vdd-to-hpd").unwrap();
    assert_eq!((check.greatest, check.bounded), (Some(80.0), 1));
    assert_eq!(verdicts("vdd+ 80 hpd?1 video+"), (Pass, Pass));
}

#[test]
fn only_a_late_low_poll_proves_a_late_hpd() {
    assert_eq!(
        verdicts("vdd+ 199 hpd?0 5 hpd?1 video+"),
        (NotObserved, Pass)
    );
    assert_eq!(verdicts("vdd+ 201 hpd?0 5 hpd?1 video+"), (Fail, Pass));
    assert_eq!(verdicts("video- vdd+ 201 hpd?0 vdd-"), (Fail, NotObserved));
    assert_eq!(
        verdicts("video- vdd+ 100 hpd?0 200 vdd-"),
        (NotObserved, NotObserved)
    );
}

#[test]
fn an_hpd_wire_that_stays_low_is_overdue() {
    assert_eq!(verdicts("video- hpd- vdd+ 201"), (Fail, NotObserved));
}

#[test]
fn only_a_later_low_poll_proves_early_video() {
    assert_eq!(verdicts("vdd+ 20 hpd?0 5 video+ 5 hpd?0").1, Fail);
    assert_eq!(verdicts("vdd+ 20 hpd?0 5 video+ 5 hpd?1").1, NotObserved);
    assert_eq!(verdicts("vdd+ 20 hpd?0 5 video+").1, NotObserved);
}

#[test]
fn an_hpd_that_drops_counts_from_its_return_unless_that_is_an_interrupt() {
    assert_eq!(verdicts("vdd+ 1 hpd+ 6 hpd- 223 hpd+ 20 video+").0, Fail);
    assert_eq!(verdicts("hpd+ vdd+ 6 hpd- 224 hpd+ 20 video+").0, Fail);
    assert_eq!(verdicts("hpd+ vdd+ 6 hpd- 94 hpd+ 20 video+").0, Pass);
    assert_eq!(verdicts("vdd+ 90 hpd+ 150 hpd- 1 hpd+ 20 video+").0, Pass);
    let stuck = judge(
        "b140htt01",
        "vdd+ 90 hpd+ video+ 9 video- vdd- 600 vdd+ 9 video+",
    );
    assert_eq!(stuck.check("vdd-to-hpd").unwrap().undecided, 1);
}

#[test]
fn a_poll_does_not_outlive_its_power_cycle() {
    let report = judge(
        "b140htt01",
        "vdd+ 20 hpd?1 video+ 9 video- vdd- 510 vdd+ 5 video+",
    );
    let check = report.check("vdd-to-video").unwrap();
    assert_eq!((check.count, check.undecided), (1, 1));
}
