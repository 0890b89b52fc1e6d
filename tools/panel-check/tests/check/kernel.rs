// SPDX-License-Identifier: GPL-2.0

//! What the kernel's events mean, and the logs that carry them.

use panel_check::{Report, Topic, Verdict};

use crate::cycle::*;
use crate::script::*;

const GPIOS: &str = "--panel b141ew05 --vdd gpio:0 --video gpio:1 --backlight gpio:2";

/// The cycle after a probe, with some of its events replaced.
fn trace(words: &str, changes: &[(&str, &str)]) -> String {
    let script = Script::bare(&words.replacen("80", "2000", 1));
    let lines = script.events.iter().flat_map(|event| {
        let text = event.text();
        let change = changes.iter().find(|(old, _)| text.ends_with(old));
        let texts = change.map_or(text.as_str(), |(_, new)| new).split('\n');
        texts
            .map(|text| trace_line(event.micros, text))
            .collect::<Vec<_>>()
    });
    lines.collect()
}

#[track_caller]
fn assert_same(report: Report) {
    let plain = ask(GPIOS, trace(CYCLE, &[])).unwrap();
    assert!(plain.passed() && report.incomplete.is_empty(), "{report}");
    assert_eq!(report.checks, plain.checks);
}

#[test]
fn an_open_drain_switches_by_its_direction() {
    let changes = [
        ("2 set 1", "gpio_direction: 2  in (0)"),
        ("2 set 0", "gpio_direction: 2 out (0)"),
    ];
    let probed = |words| {
        let output = trace_line(0, "gpio_value: 2 set 0");
        let failed = trace_line(0, "gpio_direction: 2 out (0)")
            + &trace_line(0, "gpio_direction: 2  in (-5)");
        ask(GPIOS, output + &failed + &trace(words, &changes)).unwrap()
    };
    assert_says(
        probed(CYCLE),
        "gpio:2 (--backlight) is read as an open drain",
    );
    assert_same(probed(CYCLE));
    assert_same(ask(GPIOS, trace(CYCLE, &changes)).unwrap());
    let hasty = CYCLE.replace("230", "1").replace("240", "1");
    assert_fails(
        &probed(&hasty),
        &["video-to-light", "light-off-to-video-off"],
    );
}

#[test]
fn an_open_source_is_told_by_the_level_that_it_was_requested_at() {
    let request =
        trace_line(0, "gpio_value: 2 set 1") + &trace_line(0, "gpio_direction: 2 out (0)");
    let changes = [
        ("2 set 1", "gpio_direction: 2  in (0)"),
        ("2 set 0", "gpio_direction: 2 out (0)"),
    ];
    let options = GPIOS.replace("gpio:2", "!gpio:2");
    assert_same(ask(&options, request + &trace(CYCLE, &changes)).unwrap());
}

#[test]
fn a_push_pull_line_that_is_let_go_is_not_high() {
    let capture = trace(CYCLE, &[]) + &trace_line(3_270_000, "gpio_direction: 2  in (0)");
    assert_same(ask(GPIOS, capture).unwrap());
}

#[test]
fn a_first_disable_is_an_edge() {
    let capture = [
        (0, "regulator_disable: name=lcd"),
        (1, "regulator_disable_complete: name=lcd"),
        (31, "regulator_enable_delay: name=lcd"),
    ];
    let capture = capture
        .map(|(ms, event)| trace_line(ms * 1000, event))
        .concat();
    let report = ask("--panel b141ew05 --vdd regulator:lcd", capture).unwrap();
    assert_fails(&report, &["vdd-off-time"]);
    assert_eq!(least(&report, "vdd-off-time"), Some(30.0));
}

#[test]
fn video_may_be_a_clock() {
    let changes = [
        (
            "1 set 1",
            "clk_enable: axi\nclk_enable: pix\nclk_enable_complete: pix",
        ),
        ("1 set 0", "clk_disable: pix\nclk_disable_complete: pix"),
    ];
    let capture = trace(&CYCLE.replacen("video- ", "", 1), &changes);
    assert_same(
        ask(
            &format!("{} --starts-off", GPIOS.replace("gpio:1", "clk:pix")),
            capture,
        )
        .unwrap(),
    );
}

#[test]
fn a_suspend_that_the_clock_may_have_left_out_decides_nothing() {
    let slept = |ms: u64, off: &str| {
        let capture = trace(&CYCLE.replace("600", off), &[]);
        let (before, after) = capture.trim_end().rsplit_once('\n').unwrap();
        let begin = trace_line(2_700_000, "suspend_resume: machine_suspend[3] begin");
        let end = trace_line(
            2_700_000 + ms * 1000,
            "suspend_resume: machine_suspend[3] end",
        );
        ask(GPIOS, format!("{before}\n{begin}{end}{after}\n")).unwrap()
    };
    let stopped = slept(5, "90");
    assert!(
        stopped.verdict == Verdict::Incomplete && gaps(&stopped) == [Topic::Suspend],
        "{stopped}"
    );
    assert_says(verdict_line(&stopped), "trace_clock set to boot");
    let counted = slept(8000, "8090");
    assert!(counted.incomplete.is_empty());
    assert_eq!(
        counted.check("vdd-off-time").unwrap().greatest,
        Some(8090.0)
    );
}

fn log(words: &str, line: impl Fn(u64, &str, &str) -> String) -> String {
    let script = Script::bare(&words.replacen("80", "2000", 1));
    let lines = script.events.iter().map(|event| {
        let stamp = format!(
            "{:5}.{:06}",
            event.micros / 1_000_000,
            event.micros % 1_000_000
        );
        line(event.micros, &stamp, &event.text()) + "\n"
    });
    lines.collect()
}

#[test]
fn a_consoles_clock_stops_in_a_suspend() {
    let capture = log(&CYCLE.replace("600", "90"), |_, stamp, event| {
        format!("[{stamp}] {event}")
    });
    assert_fails(&ask(GPIOS, &capture).unwrap(), &["vdd-off-time"]);
    let slept = capture.replace(
        "[    2.405",
        "[    2.400000] PM: suspend entry (deep)\n[    2.405",
    );
    let report = ask(GPIOS, slept).unwrap();
    assert!(
        report.verdict == Verdict::Incomplete && gaps(&report) == [Topic::Suspend],
        "{report}"
    );
}

#[test]
fn every_tools_log_gives_the_same() {
    let forms: [fn(u64, &str, &str) -> String; 10] = [
        |_, t, e| format!("        modetest    71 [000] {t}: gpio:{e}"),
        |_, t, e| format!(" kworker/0:1-eve     9 [001] {t}000:          1     gpio:{e}"),
        |_, t, e| format!("{t}: gpio:{e}"),
        |_, t, e| format!("        modetest-71    [000] ..... {t}: (+1000)   {e}"),
        |_, t, e| {
            format!(
                "\x1b[32m[{t}] \x1b[0m\x1b[33m{}",
                e.replacen(' ', " \x1b[0m", 1)
            )
        },
        |_, t, e| format!("kern  :warn  : [{t} <    0.000100>] {e}"),
        |_, t, e| format!("[{t}] my-board kernel: {e}"),
        |_, t, e| format!("[{t}] kernel: \x1b[0;1;38:5:185m{e}\x1b[0m"),
        |micros, _, e| format!("4,812,{micros},-;{e}"),
        |micros, _, e| {
            format!(
                r#"{{"__MONOTONIC_TIMESTAMP":"9","MESSAGE":"{e}","_SOURCE_MONOTONIC_TIMESTAMP":"{micros}"}}"#
            )
        },
    ];
    for form in forms {
        assert_same(ask(GPIOS, log(CYCLE, form)).unwrap());
    }
}

#[test]
fn a_log_may_follow_a_long_boot() {
    let boot = "[    0.000000] booting\n12, 13\n14, 15\nloading\nstill loading\n".repeat(700);
    assert_same(ask(GPIOS, boot + &log(CYCLE, |_, t, e| format!("[{t}] {e}"))).unwrap());
}

#[test]
fn the_kernels_own_log_is_no_csv() {
    let boot: String = (0..1500)
        .map(|n| format!("6,{n},0,-;booting") + "\n")
        .collect();
    let events = log(CYCLE, |micros, _, e| format!("4,1500,{micros},-;{e}"));
    assert_same(ask(GPIOS, format!("# cat /dev/kmsg\n{boot}{events}")).unwrap());
}

#[test]
fn a_log_without_the_kernels_times_or_with_gaps_is_refused() {
    let perf = log(CYCLE, |_, t, e| format!("sh 7 [000] {t}: gpio:{e}"));
    let journal = log(CYCLE, |_, t, e| format!("[{t}] board kernel: {e}"));
    for (capture, cause) in [
        (
            log(CYCLE, |_, _, e| format!("[Mon Dec 21 10:00:00 2026] {e}")),
            "plain dmesg",
        ),
        (
            log(CYCLE, |_, _, e| {
                format!("Dec 21 10:00:00 board kernel: {e}")
            }),
            "journalctl -o json",
        ),
        (
            perf + "sh 7 [000] 9.000000: PERF_RECORD_LOST lost 12\n",
            "events were lost",
        ),
        (
            journal + "[    9.000000] board systemd-journald[61]: Missed 3 kernel messages\n",
            "events were lost",
        ),
        ("PERFILE2".into(), "perf script"),
    ] {
        assert_refused(GPIOS, capture, cause);
    }
}

#[test]
fn an_older_kernels_pwm_goes_by_its_pointer() {
    let capture = trace_line(
        1,
        "pwm_apply: 000000005a17c3d2: period=2000000 duty_cycle=500000 polarity=0 enabled=1",
    );
    assert_refused(
        "--panel b101ew05 --pwm pwm:0.0",
        &capture,
        "it has pwm:000000005a17c3d2; this older kernel names a PWM by a pointer",
    );
    let report = ask("--panel b101ew05 --pwm pwm:000000005a17c3d2", capture).unwrap();
    assert_eq!(
        (least(&report, "pwm-duty"), least(&report, "pwm-frequency")),
        (Some(25.0), Some(500.0))
    );
    assert_legal(&report);
}
