// SPDX-License-Identifier: GPL-2.0

//! Properties of the parsers, on inputs drawn from a fixed seed.

use std::io::{self, Read};

use panel_check::{Signal, Verdict};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, Index};
use proptest::test_runner::RngSeed;

use crate::script::*;

/// Any sequence at all, legal or not, with no two changes at one time.
fn scripts() -> impl Strategy<Value = String> {
    let pins = select(&["vdd", "video", "vled", "led-en", "backlight", "dcr"][..]);
    let step = (1..300u32, pins, select(&["+", "-"][..]));
    vec(
        step.prop_map(|(wait, pin, level)| format!("{wait} {pin}{level} ")),
        1..60,
    )
    .prop_map(|steps| steps.concat())
}

/// Gives out a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(0x0a00),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_vcd_in_any_timescale_agrees_with_the_trace(
        words in scripts(),
        (timescale, per_ms) in select(&[
            ("1 ms", 1), ("100us", 10), ("10 ns", 100_000), ("1 ps", 1_000_000_000),
            ("1 fs", 1_000_000_000_000u64),
        ][..]),
    ) {
        let script = Script::new(&words);
        let vcd = script.vcd(timescale, |micros| micros / 1000 * per_ms);
        let report = run(&script.vcd_options("b101ew05"), vcd).unwrap();
        prop_assert_eq!(report, script.judge("b101ew05"));
    }

    #[test]
    fn task_names_and_columns_do_not_matter(
        words in scripts(),
        task in "[a-z0-9 :/<>.#é-]{1,15}",
        columns in r"( \( {0,4}[0-9]{1,3}\))? \[[0-9]{3}\]( [.dNhs1]{4,5})?",
    ) {
        let script = Script::new(&words);
        let trace = script.trace().replace("modetest-71      [000] .....", &format!("{task}-9{columns}"));
        let report = run(&script.trace_options("b140xw02"), trace).unwrap();
        prop_assert_eq!(report, script.judge("b140xw02"));
    }

    #[test]
    fn a_kernel_message_may_land_anywhere(place: Index, text in "[ -~]{0,60}") {
        let (before, after) = TRACE.split_at(place.index(TRACE.len()));
        let trace = format!("{before}[   77.123456] {text}\n{after}");
        prop_assert_eq!(run(TRACE_OPTIONS, trace).unwrap(), run(TRACE_OPTIONS, TRACE).unwrap());
    }

    #[test]
    fn the_size_of_reads_does_not_matter(size in 1..200usize, wide: bool) {
        let text = format!("\u{feff}{}", TRACE.replace('\n', "\r\n"));
        let bytes = match wide {
            true => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            false => text.into_bytes(),
        };
        let report = panel_check::check(&options(TRACE_OPTIONS), Trickle(&bytes, size)).unwrap();
        prop_assert_eq!(report, run(TRACE_OPTIONS, TRACE).unwrap());
    }

    #[test]
    fn an_interval_is_measured_to_the_microsecond(start in 1..1u64 << 50, length in 0..60_000u64) {
        let trace = [(0, "0 set 0"), (0, "1 set 0"), (start, "0 set 1"), (start + length, "1 set 1")]
            .map(|(time, fields)| trace_line(time, &format!("gpio_value: {fields}")));
        let report = run("--panel b101ew05 --vdd gpio:0 --video gpio:1", trace.concat()).unwrap();
        prop_assert_eq!(least(&report, "vdd-to-video"), Some(length as f64 / 1000.0));
        let is_legal = (10_000..=50_000).contains(&length);
        prop_assert_eq!(verdict(&report, "vdd-to-video") == Verdict::Pass, is_legal);
    }

    #[test]
    fn damage_gives_a_report_or_one_line_of_error(
        as_vcd: bool,
        damage in vec((any::<Index>(), 0..4usize, "[0-9]{1,20}|[ -~é\n]{0,3}"), 1..5),
    ) {
        let script = Script::new(&"vdd+ 9 pwm+ 1 pwm- 1 led-en+ hpd+ video+ 30 vdd- led-en- ".repeat(3));
        let (words, mut capture) = match as_vcd {
            true => (script.vcd_options("b140htt01"), script.vcd("1 us", |t| t).into_bytes()),
            false => (script.trace_options("b140htt01"), script.trace().into_bytes()),
        };
        for (place, length, text) in damage {
            let start = place.index(capture.len() - length);
            capture.splice(start..start + length, text.bytes());
        }
        let svg = concat!(env!("CARGO_TARGET_TMPDIR"), "/damaged.svg");
        match run(&format!("{words} --svg {svg}"), capture) {
            Ok(report) => prop_assert!(!report.to_string().contains("NaN")),
            Err(error) => prop_assert_eq!(error.to_string().lines().count(), 1),
        }
    }

    #[test]
    fn a_signal_reads_back_as_it_was_written(
        text in r"!?(gpio:[1-9][0-9]{0,8}|pwm:[0-9]\.[0-9]|regulator:[ -~]{1,9}|[A-Z][ -~]{0,9})",
    ) {
        prop_assert_eq!(text.parse::<Signal>().unwrap().to_string(), text);
    }
}
