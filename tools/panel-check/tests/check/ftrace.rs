// SPDX-License-Identifier: GPL-2.0

//! Traces and console logs as people save them.

use std::io::{self, Read};

use crate::script::*;
use crate::shapes::Random;

#[track_caller]
fn assert_same(capture: impl AsRef<[u8]>) {
    let clean = run(TRACE_OPTIONS, TRACE).unwrap();
    assert_passes(&clean);
    assert_eq!(run(TRACE_OPTIONS, capture).unwrap(), clean);
}

/// The sample with each event's line rewritten from its time and its text.
fn rewritten(line: impl Fn(&str, &str) -> String) -> String {
    let events = TRACE
        .lines()
        .filter_map(|l| l.split_once("..... ")?.1.split_once(": "));
    events
        .map(|(time, event)| line(time, event) + "\n")
        .collect()
}

#[test]
fn encodings_and_line_ends() {
    let windows = TRACE.replace('\n', "\r\n");
    assert_same(&windows);
    assert_same(TRACE.replace('\n', "\r\r\n"));
    assert_same(TRACE.replace('\n', "\r"));
    assert_same(TRACE.trim_end());
    for mark in ["\u{feff}", ""] {
        let text = format!("{mark}{windows}");
        assert_same(&text);
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_same(text.encode_utf16().flat_map(bytes).collect::<Vec<_>>());
        }
    }
    assert_same([b"\xff\x00noise\n", TRACE.as_bytes()].concat());
}

#[test]
fn dialects() {
    assert_same(rewritten(|t, e| {
        format!("  <idle>-0  (-------) [003] d.h1. {t}: {e}")
    }));
    assert_same(rewritten(|t, e| format!("a 1.5: b-9 [001] {t}: {e}")));
    assert_same(rewritten(|t, e| {
        format!(
            "kworker/u8:2-41 [001] {t}000: {}",
            e.replacen(": ", ":        ", 1)
        )
    }));
    assert_same(rewritten(|t, e| format!("[{t}] {e}")));
    assert_same(rewritten(|t, e| format!("<4>[{t}][   T71] {e}")));
    assert_same(rewritten(|t, e| {
        format!("Jan  1 00:00:07 board kernel: [{t}] {e}")
    }));
}

#[test]
fn the_tai_clock_loses_no_precision() {
    assert_same(rewritten(|t, e| {
        format!("sh-1 [000] 179000000{}: {e}", t.trim())
    }));
}

#[test]
fn console_lines_are_ignored_even_inside_a_line() {
    let noise = "[  900.000001] mmc0: new card\n[  900.1] lcd: gpio_value: 34 set 1\n\
                 [  900.2] regulator_enable: no supply\n";
    assert_same(format!(
        "/ # cat trace\n{}/ # ",
        TRACE.replace('\n', &format!("\n{noise}"))
    ));
    let start = TRACE.find("2.010200").unwrap() - 45;
    for split in start..start + 90 {
        assert_same([&TRACE[..split], noise, &TRACE[split..]].concat());
    }
}

#[test]
fn a_shutdown_on_the_console_may_follow_a_trace() {
    let trace = Script::new("vdd+ 10 video+").trace()
        + "[    3.000000] gpio_value: 1 set 0\n[    3.051000] gpio_value: 0 set 0\n";
    let report = run("--panel b101ew05 --vdd gpio:0 --video gpio:1", trace).unwrap();
    assert_fails(&report, &["video-off-to-vdd-off"]);
}

#[test]
fn cut_first_and_last_lines_are_dropped() {
    assert_same(format!(
        "00: gpio_value: 34 set 1\n{TRACE} sh-1 [000] 9.000000: gpio_value: 34 s"
    ));
}

#[test]
fn small_skew_between_cpus_is_tolerated() {
    assert_same(format!(
        "{TRACE} sh-1 [001] 5.240290: gpio_value: 99 set 1\n"
    ));
}

#[test]
fn a_regulator_switches_after_its_off_on_delay() {
    let events = [
        (0, "gpio_value: 1 set 0"),
        (1, "regulator_enable_delay: name=lcd 3v3"),
        (2, "regulator_disable: name=lcd 3v3"),
        (3, "regulator_disable_complete: name=lcd 3v3"),
        (100, "regulator_enable: name=lcd 3v3"),
        (513, "regulator_enable_delay: name=lcd 3v3"),
        (520, "regulator_enable_complete: name=lcd 3v3"),
        (523, "gpio_value: 1 set 1"),
    ];
    let trace = events
        .map(|(ms, event)| trace_line(ms * 1000, event))
        .concat();
    let mut options = options("--panel b101ew05 --video gpio:1");
    options.vdd.push("regulator:lcd 3v3".parse().unwrap());
    let report = panel_check::check(&options, trace.as_bytes()).unwrap();
    assert_eq!(least(&report, "vdd-off-time"), Some(510.0));
    assert_eq!(least(&report, "vdd-to-video"), Some(10.0));
}

#[test]
fn lost_events_are_refused() {
    assert_refused(
        TRACE_OPTIONS,
        TRACE.replace("25/25", "25/31"),
        "line 5: events were lost",
    );
    for mark in [
        "CPU:1 [LOST 12 EVENTS]",
        "CPU:1 [LOST EVENTS]",
        "CPU:0 [12 EVENTS DROPPED]",
        "##### CPU 1 buffer started ####",
    ] {
        assert_refused(TRACE_OPTIONS, format!("{TRACE}{mark}\n"), "buffer_size_kb");
    }
    let console = rewritten(|t, e| format!("[{t}] {e}")) + "** 3 printk messages dropped **\n";
    assert_refused(TRACE_OPTIONS, console, "the console dropped messages");
}

#[test]
fn unusable_traces_name_the_cause() {
    let console = rewritten(|t, e| format!("[{t}] {e}"));
    for (capture, cause) in [
        (String::new(), "is empty"),
        (
            "Dear panel,\nplease light.\n".into(),
            "not an ftrace capture",
        ),
        (
            "# tracer: nop\n#\n".into(),
            "no GPIO, regulator or PWM events",
        ),
        (TRACE.repeat(2), "line 38: time goes back"),
        (
            console.clone() + TRACE,
            "both from tp_printk and from the trace buffer",
        ),
        (
            TRACE.replace("37 set 1", "37 s#t 1"),
            "line 16: the event's fields are damaged",
        ),
        (
            console.replace("37 set 1", "37 s#t 1"),
            "fields are damaged",
        ),
        (
            rewritten(|t, e| format!("sh-1 [000] {}: {e}", t.replace('.', ""))),
            "trace_clock",
        ),
        (rewritten(|_, e| e.into()), "printk.time=1"),
        (
            TRACE.replace("err=0", "err=-5"),
            "--pwm pwm:0.0: no event shows its level",
        ),
        (
            TRACE.replace("pwmchip0.0", "00000000c0ffee00"),
            "--pwm pwm:0.0: the capture has no",
        ),
        (
            TRACE.replace(": 37 ", ": 73 "),
            "--led-en gpio:37: the capture has no such signal; it has gpio:34, gpio:35, gpio:36, \
             gpio:73, pwm:0.0",
        ),
    ] {
        assert_refused(TRACE_OPTIONS, capture, cause);
    }
    assert_refused(TRACE_OPTIONS, b"\x17\x08Dtracing6\0", "trace-cmd report");
    assert_refused(TRACE_OPTIONS, b"PK\x03\x04", "sigrok session");
    assert_refused(TRACE_OPTIONS, b"\x1f\x8b\x08", "zcat");
}

#[test]
fn an_instruments_binary_file_is_refused_without_reading_on() {
    // Any bytes; the codes of a signal near 0 V; and those of one in the middle of the range.
    for (least, greatest) in [(0.0, 256.0), (0.0, 16.0), (120.0, 136.0)] {
        let mut random = Random(1);
        let samples = (0..4 << 20).map(|_| random.between(least, greatest) as u8);
        let file = Vec::from_iter(b":WFMPRE:BYT_NR 1;:CURVE #7".iter().copied().chain(samples));
        let mut rest = &file[..];
        let error = panel_check::check(&options(TRACE_OPTIONS), &mut rest).unwrap_err();
        assert!(error.to_string().contains("export a CSV"), "{error}");
        assert!(file.len() - rest.len() < 1 << 19);
    }
    let noise = [
        &[0; 4000][..],
        b"\n",
        &b"[    0.000000] booting\n".repeat(2000),
    ]
    .concat();
    assert_same([&noise, TRACE.as_bytes()].concat());
}

#[test]
fn an_endless_line_is_refused_without_reading_on() {
    let mut endless = io::repeat(b'a').take(1 << 30);
    let error = panel_check::check(&options(TRACE_OPTIONS), &mut endless).unwrap_err();
    assert!(error.to_string().starts_with("line 1: longer than"));
    assert!((1 << 30) - endless.limit() < 1 << 20);
}
