// SPDX-License-Identifier: GPL-2.0

//! Properties of the parsers, on inputs drawn from a fixed seed.

use std::io::{self, Read};

use panel_check::{Check, Figure, Panel, Report, Signal, Topic, Verdict};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, Index};
use proptest::test_runner::RngSeed;

use crate::cycle::*;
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

/// All of a report but the signals' names.
fn findings(report: Report) -> (Verdict, Vec<Check>, Vec<Figure>, Vec<Topic>) {
    let topics = gaps(&report);
    (report.verdict, report.checks, report.figures, topics)
}

/// Places in a text, how many bytes go there, and what comes instead.
fn damage() -> impl Strategy<Value = Vec<(Index, usize, String)>> {
    let text = r#"[0-9]{1,20}|[ -~é\n]{0,3}|[-,;"$#\[.]|e[0-9]{1,3}|inf|nan| \$end "#;
    vec((any::<Index>(), 0..4usize, text), 1..5)
}

fn damaged(text: String, damage: Vec<(Index, usize, String)>) -> Vec<u8> {
    let mut bytes = text.into_bytes();
    for (place, length, text) in damage {
        let start = place.index(bytes.len() - length);
        bytes.splice(start..start + length, text.bytes());
    }
    bytes
}

fn assert_orderly(words: &str, capture: Vec<u8>) -> Result<(), TestCaseError> {
    let name = std::thread::current()
        .name()
        .unwrap_or_default()
        .replace(':', "");
    let svg = format!("{}/{name}.svg", env!("CARGO_TARGET_TMPDIR"));
    match ask(&format!("{words} --svg {svg}"), capture) {
        Ok(report) => prop_assert!(!report.to_string().contains("NaN")),
        Err(error) => prop_assert_eq!(error.to_string().lines().count(), 1),
    }
    Ok(())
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
        prop_assert_eq!(findings(report), findings(script.judge("b101ew05")));
    }

    #[test]
    fn a_csv_in_any_form_agrees_with_the_trace(
        words in scripts(),
        values in select(&[["0", "1"], ["0.04", "1.8"], ["-20mV", "4.9V"]][..]),
        (separator, mark) in select(&[(",", "."), (";", ","), ("\t", "."), (", ", ".")][..]),
    ) {
        let slowed = words.split(' ').map(|word| word.parse::<u32>().map_or(word.into(), |wait| (wait * 10).to_string()));
        let script = Script::new(&slowed.collect::<Vec<_>>().join(" "));
        let csv = script.csv(10_000, values).replace(',', separator).replace('.', mark);
        // With a rise given, the supplies are their switches' controls, as in the trace.
        let panel = "b101ew05 --vdd-rise 3 --vled-rise 3";
        let options = script.vcd_options(&format!("{panel} --logic-levels 0.5,1.3 --time-unit s"));
        let (report, exact) = (ask(&options, csv).unwrap(), script.judge(panel));
        if !gaps(&report).contains(&Topic::CoarseSampling) {
            prop_assert_eq!(findings(report), findings(exact));
            return Ok(());
        }
        // The samples may leave a check open, but must never contradict the trace.
        for (sampled, exact) in report.checks.iter().zip(&exact.checks) {
            let is_open = sampled.verdict == Verdict::NotObserved && sampled.undecided > 0;
            prop_assert!(is_open || sampled.verdict == exact.verdict, "{}\n{}", sampled.id, report);
        }
    }

    #[test]
    fn every_tools_log_agrees_with_the_trace(
        words in scripts(),
        form in select(&["sh 7 [001] T: gpio:E", "[T] a kernel: E", "<4>[T] E", "a-1 [000] T: (+9) E"][..]),
    ) {
        let script = Script::new(&words);
        let lines = script.events.iter().map(|event| {
            form.replace('E', &event.text()).replace('T', &format!("{:.6}", event.micros as f64 / 1e6)) + "\n"
        });
        let report = run(&script.trace_options("b101ew05"), lines.collect::<String>()).unwrap();
        prop_assert_eq!(findings(report), findings(script.judge("b101ew05")));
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
    fn damage_gives_a_report_or_one_line_of_error(damage in damage()) {
        let script = Script::new(&"vdd+ 9 pwm+ 1 pwm- 1 led-en+ hpd+ video+ 30 vdd- led-en- ".repeat(3));
        let (named, traced) = (script.vcd_options("b140htt01"), script.trace_options("b140htt01"));
        let perf = script.trace().replace("-71", " 71").replace(": gpio", ": gpio:gpio");
        let console = script.trace().replace("modetest-71      [000] .....", "\x1b[1m[").replace(": gpio", "] gpio");
        let channels = "--panel b140htt01 --vdd CH1 --video CH2 --pwm CH3";
        let counted = rows(|n, _, [a, b, c]| format!("{n},{a}.3,{b}e0,{c},"));
        let counted = counted.split_inclusive('\n').step_by(15).collect::<String>();
        for (words, capture) in [
            (&*traced, script.trace()),
            (&traced, perf),
            (&traced, console.replace("pwm_", "\n")),
            (&named, script.vcd("1 us", |t| t)),
            (&named, script.vcd("1 us", |t| t).replace("wire", "real").replace(" 1p", " r3.3 p").replace(" 0p", " r0 p")),
            (&named, script.csv(100_000, ["0.1", "3.3"])),
            (channels, format!("X,CH1,CH2,CH3,Start,Increment,\nSequence,Volt,Volt,Volt,-8e-2,5e-3\n{counted}")),
            (channels, format!("; libsigrok\n; Channels (4/4): CH1, CH2, CH3, CH4\n; Samplerate: 1 kHz\n{counted}")),
        ] {
            assert_orderly(words, damaged(capture, damage.clone()))?;
        }
    }

    #[test]
    fn any_volts_give_a_report(samples in vec((0..30_000u32, [-3.0..40.0f32, -1.0..4.0, 0.0..4.0]), 2..200)) {
        let mut time = 0;
        let rows = samples.iter().map(|(step, [a, b, c])| {
            time += step;
            format!("{time},{a},{b},{c},{a},{b}\n")
        });
        let capture = format!("t/us,a,b,c,d,e\n{}", rows.collect::<String>());
        let words = "--panel b140xw02 --vdd b --video e --pwm c --vled a --backlight d";
        prop_assert!(ask(words, &capture).is_ok());
        assert_orderly(words, capture.into_bytes())?;
    }

    #[test]
    fn damaged_limits_give_a_report_or_one_line_of_error(damage in damage()) {
        let limits = scratch("damaged.toml", damaged(Panel::B140htt01.limits().into(), damage));
        let script = Script::new("vdd+ 9 vled+ pwm+ 1 pwm- 1 pwm+ led-en+ video+ 30 vdd- led-en- 1");
        let words = script.vcd_options("").replace("--panel", &format!("--limits {limits}"));
        assert_orderly(&words, script.vcd("1 us", |t| t).into_bytes())?;
    }

    #[test]
    fn a_signal_reads_back_as_it_was_written(
        text in r"!?(gpio:[1-9][0-9]{0,8}|pwm:[0-9]\.[0-9]|regulator:[ -~]{1,9}|[A-Z][ -~]{0,9})",
    ) {
        prop_assert_eq!(text.parse::<Signal>().unwrap().to_string(), text);
    }
}
