// SPDX-License-Identifier: GPL-2.0

//! Order, unpowered inputs, mode changes, dimming and the figures.

use panel_check::Verdict;

use crate::script::*;

const LIT: &str = "vdd+ 10 video+ 170 vled+ 20 pwm+ 10 led-en+ 500";

#[test]
fn a_wrong_order_is_named() {
    for (words, message) in [
        (
            "vdd+ 10 backlight+ 1 video+",
            "light came on while video was off",
        ),
        (
            "vdd+ 10 video+ 200 backlight+ 9 video- 1 backlight-",
            "video went off while light was on",
        ),
        ("pwm+ 1 vled+", "PWM came on while VLED was off"),
        ("led-en+ 1 pwm+", "LED_EN came on while PWM was off"),
        (
            "pwm+ 10 led-en+ 9 pwm- 1 led-en-",
            "PWM went off while LED_EN was on",
        ),
        (
            "vled+ 30 led-en+ 9 vled- 1 led-en-",
            "VLED went off while LED_EN was on",
        ),
    ] {
        let report = judge("b101ew05", words);
        assert_fails(&report, &["order"]);
        assert_eq!(
            report.failures()[0].first_failure.as_ref().unwrap().message,
            message
        );
    }
}

#[test]
fn video_needs_vdd() {
    for words in ["video+ 1 vdd+", "vdd+ 10 video+ 9 vdd- 1 video-"] {
        assert_fails(&judge("b101ew05", words), &["video-while-unpowered"]);
    }
}

#[test]
fn inputs_need_vdd_and_vled_does_not() {
    for pin in ["backlight", "pwm", "led-en", "dcr", "self-test"] {
        let panel = if pin == "dcr" {
            "b101ew05"
        } else {
            "b140htt01"
        };
        for words in [
            format!("{pin}+ 1 vdd+"),
            format!("vdd+ 1 {pin}+ 1 vdd- 1 {pin}-"),
        ] {
            assert_fails(&judge(panel, &words), &["input-while-unpowered"]);
        }
        assert_legal(&judge(panel, &format!("vdd+ 1 {pin}+ 1 {pin}- vdd-")));
    }
    assert_legal(&judge("b101ew05", "vled+ 100 vdd+ 20 pwm+"));
}

#[test]
fn a_trace_keeps_file_order_within_a_timestamp_and_a_vcd_has_none() {
    let script = Script::new("vdd+ 10 video+ 9 vdd- video-");
    assert_fails(&script.judge("b101ew05"), &["video-while-unpowered"]);
    assert_legal(&script.judge_vcd("b101ew05"));
}

#[test]
fn a_failure_tells_its_first_time_and_value() {
    let report = judge("b101ew05", "vdd+ 7 video+ 9 video- vdd- 600 vdd+ 3 video+");
    let check = report.check("vdd-to-video").unwrap();
    let first = check.first_failure.as_ref().unwrap();
    assert_eq!((first.time, first.value), (2.007, Some(7.0)));
    assert_eq!(
        (check.failed, check.least, check.greatest),
        (2, Some(3.0), Some(7.0))
    );
    assert!(report
        .to_string()
        .contains("first at 2.007000 s: 7.000 ms, below the minimum of 10"));
}

#[test]
fn a_mode_change_restarts_the_wait_for_light_only() {
    let change = "vdd+ 40 video+ 200 backlight+ 9 backlight- 200 video- 1 video+";
    let report = judge("b140xw02", &format!("{change} 200 backlight+"));
    assert_legal(&report);
    assert_eq!(report.check("vdd-to-video").unwrap().count, 1);
    assert_fails(
        &judge("b140xw02", &format!("{change} 199 backlight+")),
        &["video-to-light"],
    );
}

#[test]
fn vdd_that_never_gets_video_fails_once_it_is_overdue() {
    for (panel, max) in [("b101ew05", 50), ("b140xw02", 90), ("b140htt01", 710)] {
        for end in ["vdd-", ""] {
            assert_legal(&judge(panel, &format!("video- vdd+ {max} {end}")));
            let report = judge(panel, &format!("video- vdd+ {max} 1 {end}"));
            assert_fails(&report, &["vdd-to-video", "vdd-without-video"]);
        }
    }
}

#[test]
fn vdd_that_outlasts_video_to_the_end_fails_once_it_is_overdue() {
    assert_legal(&judge("b101ew05", "vdd+ 10 video+ 9 video- 50"));
    assert_fails(
        &judge("b101ew05", "vdd+ 10 video+ 9 video- 51"),
        &["vdd-without-video"],
    );
}

#[test]
fn the_light_may_pause_while_video_runs() {
    for pause in [
        "led-en- 5000 led-en+",
        "led-en- 5000",
        "led-en- 10 pwm- 5000 pwm+ 10 led-en+",
        "led-en- 10 pwm- 10 vled- 5000 vled+ 20 pwm+ 10 led-en+",
    ] {
        assert_legal(&judge("b101ew05", &format!("{LIT} {pause}")));
    }
}

#[test]
fn an_led_step_that_never_comes_is_overdue() {
    for end in ["pwm-", ""] {
        let report = judge("b101ew05", &format!("led-en- pwm+ 181 {end}"));
        assert_fails(&report, &["pwm-to-led-en"]);
    }
    let report = judge("b101ew05", &format!("{LIT} led-en- 200 video- 5 pwm- vdd-"));
    assert_fails(&report, &["led-en-off-to-pwm-off"]);
    assert_eq!(report.failures()[0].count, 1);
}

#[test]
fn only_b140xw02_keeps_its_whole_led_sequence_inside_video() {
    let words = "vled+ 20 pwm+ 10 video+ 50 led-en+ 9 led-en- video- 2 video+ 50 led-en+";
    assert_legal(&judge("b140htt01", words));
    assert_fails(&judge("b140xw02", words), &["order"]);
}

#[test]
fn repeated_vdd_is_on_while_all_are() {
    // The DCR pin stands in for a switch behind the regulator.
    let script = Script::new("vdd+ 300 dcr+ 12 video+ 9 video- 3 dcr- 100 vdd-");
    let report = run(
        &script.trace_options("b101ew05").replace("--dcr", "--vdd"),
        script.trace(),
    )
    .unwrap();
    assert_eq!(least(&report, "vdd-to-video"), Some(12.0));
    assert_eq!(least(&report, "video-off-to-vdd-off"), Some(3.0));
}

#[test]
fn figures_are_measured_to_the_light() {
    let report = judge(
        "b101ew05",
        &format!("{LIT} led-en- 7 led-en+ 1 led-en- 90 led-en+"),
    );
    let figure = |id| report.figure(id).map(|f| (f.count, f.least, f.greatest));
    assert_eq!(figure("vdd-to-light"), Some((1, Some(210.0), Some(210.0))));
    assert_eq!(figure("dark-time"), Some((2, Some(7.0), Some(90.0))));
}

#[test]
fn a_pin_that_is_not_wired_leaves_its_checks_unobserved() {
    let report = judge("b101ew05", "vdd+ 10 video+");
    for id in [
        "video-to-light",
        "vled-to-pwm",
        "pwm-duty",
        "order",
        "input-while-unpowered",
    ] {
        assert_eq!(verdict(&report, id), Verdict::NotObserved, "{id}");
    }
    assert!(report.check("vdd-to-hpd").is_none());
}
