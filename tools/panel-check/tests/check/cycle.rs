// SPDX-License-Identifier: GPL-2.0

//! One legal cycle of B141EW05 V3, for the tests of every format, and what they ask of a report.

use clap::Parser;
use panel_check::{Error, Options, Report, Topic};

use crate::script::Script;

pub(crate) const CYCLE: &str = "vdd- video- backlight- 80 vdd+ 25 video+ 230 backlight+ 150 \
    backlight- 240 video- 20 vdd- 600 vdd+ 15";
pub(crate) const INTERVALS: [(&str, f64); 5] = [
    ("vdd-to-video", 25.0),
    ("video-to-light", 230.0),
    ("light-off-to-video-off", 240.0),
    ("video-off-to-vdd-off", 20.0),
    ("vdd-off-time", 600.0),
];
pub(crate) const NAMED: &str = "--panel b141ew05 --vdd vdd --video video --backlight backlight";

/// Judges with every option of the command. A `~` is a space inside a word.
pub(crate) fn ask(words: &str, capture: impl AsRef<[u8]>) -> Result<Report, Error> {
    let words = ["panel-check"].into_iter().chain(words.split_whitespace());
    let options = Options::try_parse_from(words.map(|word| word.replace('~', " "))).unwrap();
    panel_check::judge(&options, capture.as_ref())
}

/// The options for a capture whose channels have these names.
pub(crate) fn wired([vdd, video, backlight]: [&str; 3]) -> String {
    format!("--panel b141ew05 --vdd {vdd} --video {video} --backlight {backlight}")
}

pub(crate) fn dump(words: &str) -> String {
    Script::bare(words).vcd("1 us", |micros| micros)
}

/// The cycle's three levels every 5 ms, with each sample's number and its time in seconds.
pub(crate) fn rows(row: impl Fn(usize, f64, [u8; 3]) -> String) -> String {
    let samples = Script::bare(CYCLE).samples(5000).into_iter().enumerate();
    let lines = samples.map(|(index, (micros, levels))| {
        let seconds = (micros as f64 - 80_000.0) / 1e6;
        row(index, seconds, [levels[0], levels[1], levels[2]]) + "\n"
    });
    lines.collect()
}

pub(crate) fn scratch(name: &str, content: impl AsRef<[u8]>) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, content).unwrap();
    path
}

pub(crate) fn gaps(report: &Report) -> Vec<Topic> {
    report.incomplete.iter().map(|gap| gap.topic).collect()
}

pub(crate) fn verdict_line(report: &Report) -> String {
    report.to_string().lines().last().unwrap().into()
}

/// Asserts a complete pass with the cycle's intervals, each to within `error` ms.
#[track_caller]
pub(crate) fn assert_near(report: &Report, error: f64) {
    assert!(report.passed() && report.incomplete.is_empty(), "{report}");
    for (id, expected) in INTERVALS {
        let check = report.check(id).unwrap();
        let is_near = check
            .least
            .is_some_and(|least| (least - expected).abs() <= error);
        assert!(is_near && check.count == 1, "{id}\n{report}");
    }
}

#[track_caller]
pub(crate) fn assert_cycle(words: &str, capture: impl AsRef<[u8]>) -> Report {
    let report = ask(words, capture).unwrap_or_else(|error| panic!("{error}"));
    assert_near(&report, 0.0);
    report
}

#[track_caller]
pub(crate) fn assert_says(text: impl ToString, words: &str) {
    let text = text.to_string();
    assert!(text.contains(words), "this does not say {words:?}:\n{text}");
}
