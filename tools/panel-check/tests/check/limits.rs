// SPDX-License-Identifier: GPL-2.0

//! Every limit passes when it is met exactly, and fails alone when it is missed by 1 ms.

use crate::script::*;

/// A check's id, and the usual, least and greatest legal length of its wait.
type Wait = (&'static str, u32, u32, Option<u32>);

const EXTERNAL_LIGHT: &str = "vdd+ {vdd-to-video} video+ {video-to-light} backlight+ 100 \
    backlight- {light-off-to-video-off} video- {vdd-without-video} video+ 100 \
    video- {video-off-to-vdd-off} vdd- {vdd-off-time} vdd+";

const LED_STEPS: &str = "vled+ {vled-to-pwm} pwm+ {pwm-to-led-en} led-en+ 100 \
    led-en- {led-en-off-to-pwm-off} pwm- {pwm-off-to-vled-off} vled-";

const TEN_INCH_WAITS: &[Wait] = &[
    ("vdd-to-video", 20, 10, Some(50)),
    ("video-to-light", 300, 200, None),
    ("light-off-to-video-off", 300, 200, None),
    ("vdd-without-video", 20, 0, Some(50)),
    ("video-off-to-vdd-off", 20, 0, Some(50)),
    ("vdd-off-time", 600, 510, None),
];

/// `words` is a script with a `{check-id}` for each wait.
fn assert_limits(panel: &str, words: &str, waits: &[Wait]) {
    let with = |id, length| {
        Script::new(
            &waits
                .iter()
                .fold(words.to_string(), |words, &(wait, usual, ..)| {
                    let length = if wait == id { length } else { usual };
                    words.replace(&format!("{{{wait}}}"), &length.to_string())
                }),
        )
    };
    for &(id, _, min, max) in waits {
        for legal in [Some(min), max].into_iter().flatten() {
            let script = with(id, legal);
            let report = script.judge(panel);
            assert_legal(&report);
            assert_eq!(
                report.check(id).unwrap().margin,
                Some(0.0),
                "{id}\n{report}"
            );
            assert_legal(&script.judge_vcd(panel));
        }
        // Missing a minimum of 0 is a wrong order, which has tests of its own.
        for miss in [min.checked_sub(1), max.map(|max| max + 1)]
            .into_iter()
            .flatten()
        {
            let script = with(id, miss);
            for report in [script.judge(panel), script.judge_vcd(panel)] {
                assert_fails(&report, &[id]);
                assert_eq!(report.check(id).unwrap().margin, Some(-1.0), "{report}");
            }
        }
    }
}

#[test]
fn b101ew05() {
    assert_limits("b101ew05", EXTERNAL_LIGHT, TEN_INCH_WAITS);
}

#[test]
fn b141ew05() {
    assert_limits("b141ew05", EXTERNAL_LIGHT, TEN_INCH_WAITS);
}

#[test]
fn b140xw02() {
    assert_limits(
        "b140xw02",
        EXTERNAL_LIGHT,
        &[
            ("vdd-to-video", 50, 40, Some(90)),
            ("video-to-light", 300, 200, None),
            ("light-off-to-video-off", 300, 200, None),
            ("vdd-without-video", 20, 0, Some(50)),
            ("video-off-to-vdd-off", 20, 0, Some(50)),
            ("vdd-off-time", 1100, 1030, None),
        ],
    );
}

#[test]
fn m240hvn02() {
    assert_limits(
        "m240hvn02",
        EXTERNAL_LIGHT,
        &[
            ("vdd-to-video", 20, 10, Some(50)),
            ("video-to-light", 600, 500, None),
            ("light-off-to-video-off", 300, 100, None),
            ("vdd-without-video", 20, 0, Some(50)),
            ("video-off-to-vdd-off", 20, 0, Some(50)),
            ("vdd-off-time", 1200, 1150, None),
        ],
    );
}

#[test]
fn b140htt01() {
    assert_limits(
        "b140htt01",
        EXTERNAL_LIGHT,
        &[
            ("vdd-to-video", 220, 210, Some(710)),
            ("video-to-light", 60, 50, None),
            ("light-off-to-video-off", 5, 0, None),
            ("vdd-without-video", 20, 0, Some(500)),
            ("video-off-to-vdd-off", 20, 0, Some(500)),
            ("vdd-off-time", 600, 510, None),
        ],
    );
    assert_limits(
        "b140htt01",
        "vdd+ {vdd-to-hpd} hpd+ 1 video+",
        &[("vdd-to-hpd", 80, 0, Some(200))],
    );
}

#[test]
fn b140xw02_led_steps() {
    let script = "vdd+ 50 video+ {video-to-light} vled+ {vled-to-pwm} pwm+ {pwm-to-led-en} \
        led-en+ 100 led-en- {led-en-off-to-pwm-off} pwm- {pwm-off-to-vled-off} vled- \
        {light-off-to-video-off} video- vdd-";
    assert_limits(
        "b140xw02",
        script,
        &[
            ("video-to-light", 300, 200, None),
            ("vled-to-pwm", 30, 20, None),
            ("pwm-to-led-en", 30, 10, None),
            ("led-en-off-to-pwm-off", 30, 0, None),
            ("pwm-off-to-vled-off", 30, 10, None),
            ("light-off-to-video-off", 300, 200, None),
        ],
    );
}

#[test]
fn b101ew05_led_steps() {
    assert_limits(
        "b101ew05",
        LED_STEPS,
        &[
            ("vled-to-pwm", 30, 20, None),
            ("pwm-to-led-en", 30, 0, Some(180)),
            ("led-en-off-to-pwm-off", 30, 0, Some(180)),
            ("pwm-off-to-vled-off", 30, 10, None),
        ],
    );
}

#[test]
fn b140htt01_led_steps() {
    assert_limits(
        "b140htt01",
        LED_STEPS,
        &[
            ("vled-to-pwm", 30, 20, None),
            ("pwm-to-led-en", 30, 10, None),
            ("led-en-off-to-pwm-off", 30, 10, None),
            ("pwm-off-to-vled-off", 30, 10, None),
        ],
    );
}

#[test]
fn minima_add_up_around_a_pwm_that_is_not_captured() {
    let script = "vled+ {vled-to-led-en} led-en+ 100 led-en- {led-en-off-to-vled-off} vled-";
    assert_limits(
        "b140htt01",
        script,
        &[
            ("vled-to-led-en", 40, 30, None),
            ("led-en-off-to-vled-off", 40, 20, None),
        ],
    );
    assert_limits(
        "b101ew05",
        script,
        &[
            ("vled-to-led-en", 40, 20, None),
            ("led-en-off-to-vled-off", 40, 10, None),
        ],
    );
}

#[test]
fn known_ramps_replace_the_slowest_legal_ones() {
    assert_limits(
        "m240hvn02 --vdd-rise 2 --vdd-fall 0",
        "vdd+ {vdd-to-video} video+ 9 video- vdd- {vdd-off-time} vdd+",
        &[
            ("vdd-to-video", 20, 2, Some(50)),
            ("vdd-off-time", 1200, 1000, None),
        ],
    );
    assert_limits(
        "b101ew05 --vled-rise 1",
        "vled+ {vled-to-pwm} pwm+",
        &[("vled-to-pwm", 20, 11, None)],
    );
    assert_legal(&judge("b140xw02 --vdd-rise 0.3", "vdd+ 30.3 video+"));
}
