// SPDX-License-Identifier: GPL-2.0

//! Signals as a probe finds them: with chatter and spikes, as clocks and syncs, and too coarsely.

use panel_check::{Topic, Verdict};

use crate::cycle::*;
use crate::script::*;

/// The cycle with `pin` pulsing while it is on. `idle` is the level that it rests at.
fn pulsed(words: &str, pin: usize, (active, period): (u64, u64), idle: bool) -> String {
    let script = Script::bare(words);
    let mut changes = Vec::new();
    let mut since = None;
    for event in &script.events {
        if event.pin != pin {
            changes.push((event.micros, event.pin, event.high));
        } else if event.high {
            since = Some(event.micros);
        } else {
            let starts = since
                .take()
                .into_iter()
                .flat_map(|start| (start..event.micros).step_by(period as usize));
            for start in starts {
                changes.extend([
                    (start, pin, !idle),
                    ((start + active).min(event.micros), pin, idle),
                ]);
            }
            changes.push((event.micros, pin, idle));
        }
    }
    changes.sort_by_key(|&(micros, ..)| micros);
    let plain = dump(words);
    let (header, body) = plain.split_once("$enddefinitions $end\n").unwrap();
    let lines = changes
        .iter()
        .map(|&(micros, pin, high)| format!("#{micros} {}p{pin}\n", u8::from(high)));
    format!(
        "{header}$enddefinitions $end\n{}{}\n",
        lines.collect::<String>(),
        body.lines().last().unwrap()
    )
}

#[test]
fn chatter_at_either_edge_of_any_signal_is_one_edge() {
    for pin in ["vdd", "video", "backlight"] {
        for (to, from) in [('+', '-'), ('-', '+')] {
            let edge = format!(" {pin}{to} ");
            let chatter =
                format!("{edge}0.001 {pin}{from} 0.03 {pin}{to} 0.002 {pin}{from} 0.001{edge}");
            let (start, rest) = CYCLE.split_at(CYCLE.find("80").unwrap());
            let report = ask(
                NAMED,
                dump(&format!("{start}{}", rest.replacen(&edge, &chatter, 1))),
            )
            .unwrap();
            assert_near(&report, 0.035);
            assert!(report.notes.is_empty(), "{report}");
        }
    }
}

#[test]
fn a_spike_is_no_edge_and_leaves_the_capture_incomplete() {
    let spiked = |width: f64| {
        dump(&CYCLE.replace(
            "25 video+",
            &format!("1 backlight+ {width} backlight- {} video+", 24.0 - width),
        ))
    };
    for width in [0.0, 0.01] {
        let report = ask(NAMED, spiked(width)).unwrap();
        assert_eq!(report.verdict, Verdict::Incomplete, "{report}");
        assert_eq!(
            (gaps(&report), report.incomplete[0].time),
            (vec![Topic::Spike], Some(0.081))
        );
        assert_says(report, "backlight (--backlight) has a spike to level 1");
    }
    assert_fails(&ask(NAMED, spiked(0.011)).unwrap(), &["order"]);
    assert_fails(
        &ask(&format!("{NAMED} --spike 0"), spiked(0.001)).unwrap(),
        &["order"],
    );
    assert_cycle(&format!("{NAMED} --spike 50"), spiked(0.05));
}

#[test]
fn a_kernels_shortest_pulse_is_real() {
    assert_fails(
        &judge("b141ew05", "vdd+ 1 backlight+ 0.001 backlight- 24 video+"),
        &["order"],
    );
}

#[test]
fn video_may_be_probed_at_its_clock_or_line_sync() {
    for (shape, idle) in [((5, 10), false), ((1, 21), false)] {
        let report = ask(NAMED, pulsed(CYCLE, 1, shape, idle)).unwrap();
        assert_near(&report, 0.021);
        assert_says(report, "video (--video) is read as a clock");
    }
}

#[test]
fn a_clock_may_rest_high_only_while_vdd_is_on() {
    let parked = pulsed(CYCLE, 1, (5, 10), true);
    let report = ask(NAMED, &parked).unwrap();
    assert_eq!(
        (report.verdict, gaps(&report)),
        (Verdict::Incomplete, vec![Topic::Voltage])
    );
    assert_says(
        report,
        "is at level 1 for 590.000 ms from 0.755000 s, while VDD is off",
    );

    let released = parked
        .replace("#0 1p1", "#0 0p1")
        .replace("#745000", "#740000 0p1\n#745000");
    assert_near(&ask(NAMED, released).unwrap(), 0.021);
    assert_near(
        &ask(&NAMED.replace("o video", "o !video"), parked).unwrap(),
        0.021,
    );
}

#[test]
fn a_clock_that_should_rest_does_not_pulse() {
    for width in [2, 5000] {
        let pulse = format!("#83000 1p1\n#{} 0p1\n#105000", 83_000 + width);
        let report = ask(
            NAMED,
            pulsed(CYCLE, 1, (5, 10), false).replacen("#105000", &pulse, 1),
        )
        .unwrap();
        assert_eq!(report.verdict, Verdict::Incomplete, "{report}");
        assert_eq!(report.incomplete[0].time, Some(0.083), "{report}");
    }
}

#[test]
fn a_dim_pwm_is_no_row_of_spikes() {
    let dim = |count| "backlight+ 0.008 backlight- 0.992 ".repeat(count);
    for count in [5, 400] {
        let words = CYCLE.replace("600", &format!("100 {} {}", dim(count), 500 - count));
        assert_fails(
            &ask(NAMED, dump(&words)).unwrap(),
            &["order", "input-while-unpowered"],
        );
    }
    assert_near(
        &ask(NAMED, pulsed(CYCLE, 2, (8, 1000), false)).unwrap(),
        1.0,
    );
}

#[test]
fn a_backlights_pwm_is_the_pin_of_a_panel_that_has_one() {
    let options = NAMED.replace("b141ew05", "b101ew05");
    let report = ask(&options, pulsed(CYCLE, 2, (12, 25), false)).unwrap();
    assert_eq!(report.verdict, Verdict::Incomplete);
    assert_says(verdict_line(&report), "give it as --pwm");

    let apply = "pwm_apply: pwmchip0.0: period=25000 duty_cycle=12500 polarity=0 enabled=1 err=0";
    let report = ask("--panel b101ew05 --backlight pwm:0.0", trace_line(1, apply)).unwrap();
    assert_fails(&report, &["pwm-frequency"]);
}

#[test]
fn a_pause_in_the_clock_is_a_pause_in_video() {
    let paused = CYCLE.replace("150", "70 video- 5 video+ 75");
    assert_fails(
        &ask(NAMED, pulsed(&paused, 1, (10, 20), false)).unwrap(),
        &["order"],
    );
}

#[test]
fn a_frame_sync_gives_video_to_within_a_frame() {
    let roomy = CYCLE.replace("25 video+", "30 video+");
    for (shape, idle) in [((16_500, 16_667), false), ((130, 16_667), false)] {
        let report = ask(NAMED, pulsed(&roomy, 1, shape, idle)).unwrap();
        assert_near(&report, 16.7);
        assert_says(report, "is read as a sync");
    }
    let judged = |wait| {
        ask(
            NAMED,
            pulsed(&CYCLE.replace("25", wait), 1, (130, 16_667), false),
        )
        .unwrap()
    };
    assert_eq!(verdict(&judged("15"), "vdd-to-video"), Verdict::NotObserved);
    assert!(gaps(&judged("15")).contains(&Topic::LooseEdge));
    assert_fails(&judged("70"), &["vdd-to-video"]);
}

#[test]
fn a_clock_may_pause_only_for_the_blanking_of_each_frame() {
    let judged = |shape, pause: f64, period: f64| {
        let frame = format!("{} video- {pause} video+ ", period - pause);
        let frames = |time: f64| frame.repeat((time / period) as usize + 1) + "1";
        let words = CYCLE.replace("25 video+", "30 video+");
        let words = ["230", "150", "240"].iter().fold(words, |words, time| {
            words.replace(
                &format!(" {time} "),
                &format!(" {} ", frames(time.parse().unwrap())),
            )
        });
        ask(NAMED, pulsed(&words, 1, shape, false)).unwrap()
    };
    assert_passes(&judged((18, 20), 0.5, 16.5));
    for report in [
        judged((18, 20), 5.0, 16.5),
        judged((18, 20), 0.5, 5.0),
        judged((180, 200), 0.5, 16.5),
        // These pulses are too slow for lines.
        ask(NAMED, pulsed(CYCLE, 1, (70, 80), false)).unwrap(),
    ] {
        assert_eq!(gaps(&report), [Topic::Assumption], "{report}");
    }
}

#[test]
fn a_sync_may_have_stopped_just_before_samples_are_lost() {
    let roomy = CYCLE.replace("25 video+", "30 video+");
    let capture = pulsed(&roomy, 1, (130, 16_667), false);
    let lost = capture.replace("#1350000", "#751000 xp1\n#800000 0p1\n#1350000");
    let report = ask(NAMED, lost).unwrap();
    assert_eq!(report.verdict, Verdict::Incomplete, "{report}");
}

#[test]
fn a_sync_may_have_stopped_just_before_the_capture_ends() {
    let judged = |ending| {
        let words = CYCLE.replace("25 video+", "30 video+");
        let words = words.replace("video- 20 vdd- 600 vdd+ 15", ending);
        ask(NAMED, pulsed(&words, 1, (130, 16_667), false)).unwrap()
    };
    let report = judged("video- 15 vdd- 2");
    assert_ne!(report.verdict, Verdict::Fail, "{report}");
    assert_fails(&judged("vdd- 15 video- 2"), &["video-while-unpowered"]);
}

#[test]
fn a_differential_clock_in_volts_rests_between_its_levels() {
    let samples = Script::bare(CYCLE).samples(50).into_iter().enumerate();
    let rows = samples.map(|(index, (micros, levels))| {
        let clock = f64::from(levels[1]) * [0.35, -0.35][index % 2];
        format!("{micros},{},{clock},{}\n", levels[0], levels[2])
    });
    let capture = format!("t/us,vdd,video,backlight\n{}", rows.collect::<String>());
    assert_near(&ask(NAMED, capture).unwrap(), 0.11);
}

#[test]
fn an_external_backlight_may_be_probed_at_its_pwm() {
    for shape in [(3, 50), (2500, 5000)] {
        assert_near(&ask(NAMED, pulsed(CYCLE, 2, shape, false)).unwrap(), 2.5);
        let early = CYCLE.replace("230", "30");
        assert_fails(
            &ask(NAMED, pulsed(&early, 2, shape, false)).unwrap(),
            &["video-to-light"],
        );
    }
}

#[test]
fn a_pwm_that_is_sampled_too_coarsely_is_said_to_be() {
    let judged = |highs: &[u64], timescale, per_micro: u64| {
        let pulses = highs.iter().cycle().take(64).map(|&high| {
            format!(
                "pwm+ {} pwm- {} ",
                high as f64 / 1e3,
                (50 - high) as f64 / 1e3
            )
        });
        let script = Script::bare(&format!("pwm- 1.001 {}", pulses.collect::<String>()));
        ask(
            "--panel b101ew05 --pwm pwm",
            script.vcd(timescale, |micros| micros * per_micro),
        )
        .unwrap()
    };
    for report in [
        judged(&[2], "1 us", 1),
        judged(&[2], "1 ns", 1000),
        judged(&[2, 3], "1 us", 1),
    ] {
        assert!(report.failures().is_empty(), "{report}");
        assert_eq!(
            verdict(&report, "pwm-duty"),
            Verdict::NotObserved,
            "{report}"
        );
        assert_says(verdict_line(&report), "the sampling is too coarse");
    }
    // Coarse samples still decide a duty that is far from its limit.
    assert_eq!(
        verdict(&judged(&[20], "1 us", 1), "pwm-duty"),
        Verdict::Pass
    );
    assert_fails(&judged(&[1], "1 us", 1), &["pwm-duty"]);
}

#[test]
fn a_lone_spike_starts_no_pwm() {
    let pulses = "pwm+ 0.25 pwm- 0.75 ".repeat(9);
    let script = Script::new(&format!("pwm+ 0.002 pwm- 100 vled+ 20 {pulses} 30 vled- 1"));
    let report = script.judge_vcd("b101ew05");
    assert_legal(&report);
    assert_says(report, "pwm (--pwm) has a spike");
}
