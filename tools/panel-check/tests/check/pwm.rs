// SPDX-License-Identifier: GPL-2.0

//! Duty and frequency, from PWM events and from real edges.

use panel_check::{Report, Verdict};

use crate::script::*;

fn events(panel: &str, signal: &str, events: &[&str]) -> Report {
    let trace: String = events.iter().map(|event| trace_line(1, event)).collect();
    run(&format!("--panel {panel} --pwm {signal}"), trace).unwrap()
}

fn apply(period: u64, duty: u64, polarity: u8, err: i32) -> String {
    format!(
        "pwm_apply: pwmchip2.1: period={period} duty_cycle={duty} polarity={polarity} \
         enabled=1 err={err}"
    )
}

/// Whole periods, each ending with its low phase.
fn pulses(count: usize, high: f64, low: f64) -> String {
    format!("pwm+ {high} pwm- {low} ").repeat(count)
}

#[test]
fn duty_and_frequency_are_held_to_the_nanosecond() {
    for (panel, shortest, longest) in [
        ("b140xw02", 50_000, 10_000_000),
        ("b101ew05", 50_000, 5_000_000),
        ("b140htt01", 500_000, 5_000_000),
    ] {
        let judge = |period, duty| events(panel, "pwm:2.1", &[&apply(period, duty, 0, 0)]);
        assert_legal(&judge(shortest, shortest / 20));
        assert_legal(&judge(longest, longest));
        assert_fails(&judge(shortest, shortest / 20 - 1), &["pwm-duty"]);
        assert_fails(&judge(shortest - 1, shortest / 2), &["pwm-frequency"]);
        assert_fails(&judge(longest + 1, longest / 2), &["pwm-frequency"]);
    }
}

#[test]
fn polarity_and_inversion_give_the_duty_at_the_panel() {
    for (signal, polarity, duty, expected) in [
        ("pwm:2.1", 0, 300_000, Some(30.0)),
        ("pwm:2.1", 1, 300_000, Some(70.0)),
        ("!pwm:2.1", 0, 300_000, Some(70.0)),
        ("!pwm:2.1", 1, 300_000, Some(30.0)),
        ("pwm:2.1", 0, 0, None),
        ("pwm:2.1", 1, 1_000_000, None),
    ] {
        let report = events("b101ew05", signal, &[&apply(1_000_000, duty, polarity, 0)]);
        assert_eq!(
            least(&report, "pwm-duty"),
            expected,
            "{signal} {polarity} {duty}"
        );
    }
}

#[test]
fn a_failed_apply_changes_nothing() {
    let applies = [apply(1_000_000, 500_000, 0, 0), apply(1_000_000, 1, 0, -22)];
    assert_legal(&events("b101ew05", "pwm:2.1", &[&applies[0], &applies[1]]));
}

#[test]
fn a_waveform_counts_once_it_is_written() {
    let report = events(
        "b101ew05",
        "pwm:2.1",
        &[
            "pwm_round_waveform_tohw: pwmchip2.1: 1/1000000 [+0] > 00000000c0ffee00 err=0",
            "pwm_round_waveform_tohw: pwmchip2.1: 250000/1000000 [+0] > 00000000c0ffee00 err=0",
            "pwm_write_waveform: pwmchip2.1: 00000000c0ffee00 err=0",
        ],
    );
    assert_eq!(least(&report, "pwm-duty"), Some(25.0));
}

#[test]
fn an_external_backlights_pwm_is_only_on_or_off() {
    let script = Script::new("video+ 499 pwm+");
    let options = script
        .trace_options("m240hvn02")
        .replace("--pwm", "--backlight");
    assert_fails(&run(&options, script.trace()).unwrap(), &["video-to-light"]);
}

#[test]
fn edges_give_one_on_and_one_off() {
    let (ten, lit) = (pulses(10, 0.25, 0.75), pulses(200, 0.25, 0.75));
    let words = format!("vled+ 20 {ten} led-en+ {lit} led-en- {ten} 10 vled- 50");
    let report = Script::new(&words).judge_vcd("b140htt01");
    assert_legal(&report);
    for (id, value) in [
        ("vled-to-pwm", 20.0),
        ("pwm-to-led-en", 10.0),
        ("led-en-off-to-pwm-off", 10.0),
        ("pwm-off-to-vled-off", 10.0),
    ] {
        let check = report.check(id).unwrap();
        assert_eq!((check.count, check.least), (1, Some(value)), "{id}");
    }
    assert_eq!(least(&report, "pwm-duty"), Some(25.0));
    assert_eq!(least(&report, "pwm-frequency"), Some(1000.0));
}

#[test]
fn edges_that_stop_a_period_early_fail() {
    let (lit, nine) = (pulses(20, 0.25, 0.75), pulses(9, 0.25, 0.75));
    let script = Script::new(&format!("{lit} led-en+ {lit} led-en- {nine} 50"));
    assert_fails(&script.judge_vcd("b140htt01"), &["led-en-off-to-pwm-off"]);
}

#[test]
fn led_en_may_fall_in_the_last_low_phase() {
    let lit = pulses(20, 1.0, 4.0);
    let words = |wait| format!("{lit} led-en+ {lit} pwm+ 1 pwm- {wait} led-en- 50");
    assert_legal(&Script::new(&words(3)).judge_vcd("b140xw02"));
    assert_fails(&Script::new(&words(5)).judge_vcd("b140xw02"), &["order"]);
}

#[test]
fn edges_out_of_range_fail() {
    for (high, low, id) in [
        (0.04, 0.96, "pwm-duty"),
        (0.2, 0.2, "pwm-frequency"),
        (3.0, 3.0, "pwm-frequency"),
        (5.0, 35.0, "pwm-frequency"),
    ] {
        assert_fails(
            &Script::new(&pulses(9, high, low)).judge_vcd("b140htt01"),
            &[id],
        );
    }
}

#[test]
fn a_change_of_brightness_and_full_duty_are_legal() {
    let (dim, bright) = (pulses(9, 0.05, 0.95), pulses(9, 0.9, 0.1));
    let words = format!("{dim} pwm+ 0.01 pwm- 0.1 {bright} pwm+ 300 {dim} 50");
    let report = Script::new(&words).judge_vcd("b140htt01");
    assert_legal(&report);
    let duty = report.check("pwm-duty").unwrap();
    assert_eq!((duty.least, duty.greatest), (Some(5.0), Some(100.0)));
}

#[test]
fn an_odd_period_with_no_change_of_brightness_is_not_passed_over() {
    let steady = pulses(40, 0.25, 0.75);
    for odd in ["5", "pwm+ 0.02 pwm- 0.08"] {
        let report = Script::new(&format!("{steady} {odd} {steady} 50")).judge_vcd("b140htt01");
        assert_eq!(report.verdict, Verdict::Incomplete, "{report}");
        assert_eq!(report.check("pwm-frequency").unwrap().undecided, 1);
    }
}

#[test]
fn a_capture_may_start_and_end_in_a_low_phase() {
    let script = Script::bare(&format!("pwm- led-en+ 2 {}", pulses(9, 1.0, 3.0)));
    let report = script.judge_vcd("b140htt01");
    assert_legal(&report);
    assert_eq!(verdict(&report, "pwm-to-led-en"), Verdict::NotObserved);
}

#[test]
fn a_gpio_can_carry_the_edges() {
    let script = Script::new(&pulses(9, 0.4, 0.6).replace("pwm", "vdd"));
    let report = run("--panel b101ew05 --pwm gpio:0", script.trace()).unwrap();
    assert_eq!(least(&report, "pwm-duty"), Some(40.0));
}
