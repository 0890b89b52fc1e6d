// SPDX-License-Identifier: GPL-2.0

//! Every sample is explained, and every assumption is stated, or the capture does not pass.

use std::fmt::Write;

use panel_check::{Report, Topic, Verdict};

use crate::board::*;
use crate::cycle::*;
use crate::script::*;
use crate::shapes::*;

/// Judges the board after `change` has seen each column, time and voltage.
fn changed(options: &str, period: f64, change: impl Fn(usize, f64, f64) -> f64) -> Report {
    let (board, mut random) = (Board::default(), Random(1));
    let capture = table("vdd,video,enable", 1470.0, period, |column, time| {
        let volts = [&board.vdd, &board.video, &board.enable][column].at(time);
        change(column, time, volts + random.between(-0.02, 0.02))
    });
    ask(options, capture).unwrap()
}

/// The board's rows, each as its time in ms and its other cells.
fn rows_of(board: &Board) -> Vec<(f64, String)> {
    let capture = board.capture_with(|volts, _| volts);
    let rows = capture
        .lines()
        .skip(1)
        .filter_map(|row| row.split_once(','));
    rows.map(|(time, cells)| (time.parse().unwrap(), cells.into()))
        .collect()
}

fn judge_rows(rows: impl Iterator<Item = (f64, String)>) -> Report {
    let mut capture = String::from("Time (ms),vdd,video,enable\n");
    for (time, cells) in rows {
        writeln!(capture, "{time:.3},{cells}").unwrap();
    }
    ask(OPTIONS, capture).unwrap()
}

#[test]
fn rows_that_share_a_rounded_time_all_count() {
    let judged = |enable: Shape| {
        let rows = rows_of(&Board {
            noise: 0.02,
            ..with_enable(enable)
        })
        .into_iter();
        judge_rows(rows.map(|(time, cells)| ((time / 10.0).round() * 10.0, cells)))
    };
    assert_passes(&judged(Board::default().enable));
    for width in [0.4, 3.5] {
        let flash = Board::default().enable.with(897.0, 897.0 + width, 3.3);
        assert_fails(&judged(flash), &["order", "input-while-unpowered"]);
    }
}

#[test]
fn times_may_be_rounded_to_three_digits_but_hide_no_gap() {
    let judged = |gap: std::ops::Range<f64>| {
        let rows = rows_of(&Board {
            noise: 0.02,
            period: 0.2,
            ..Board::default()
        })
        .into_iter();
        let rows = rows.filter(|(time, _)| !gap.contains(time));
        judge_rows(rows.map(|(time, cells)| (format!("{time:.2e}").parse().unwrap(), cells)))
    };
    assert_passes(&judged(0.0..0.0));
    assert_incomplete(&judged(1206.0..1214.0), Topic::LostSamples, "are lost");
}

#[test]
fn both_rows_of_peak_detection_count() {
    let judged = |vdd: Shape, order: [fn(f64, f64) -> f64; 2]| {
        let (board, mut random) = (with_vdd(vdd), Random(1));
        let rows = (0..2940).flat_map(|bucket| {
            let time = f64::from(bucket) / 2.0;
            let seen = [&board.vdd, &board.video, &board.enable].map(|shape| {
                [0.0, 0.1, 0.2, 0.3, 0.4]
                    .map(|part| shape.at(time + part) + random.between(-0.03, 0.03))
            });
            order.map(|pick| {
                let cells =
                    seen.map(|volts| format!("{:.2}", volts.into_iter().reduce(pick).unwrap()));
                (time, cells.join(","))
            })
        });
        judge_rows(rows)
    };
    for order in [[f64::min, f64::max], [f64::max, f64::min]] {
        assert_passes(&judged(supply(5.0), order));
        let report = judged(supply(5.0).with(400.05, 400.15, 0.0), order);
        assert!(failed(&report).contains(&"vdd-off-time"), "{report}");
    }
}

#[test]
fn a_gap_between_uneven_times_is_lost_samples() {
    let judged = |gap: std::ops::Range<f64>| {
        let mut random = Random(1);
        let rows = rows_of(&Board {
            noise: 0.02,
            ..Board::default()
        })
        .into_iter();
        let rows = rows.filter(|(time, _)| !gap.contains(time));
        judge_rows(rows.map(|(time, cells)| (time + random.between(0.0, 0.4), cells)))
    };
    assert_passes(&judged(0.0..0.0));
    for gap in [900.0..1300.0, 400.0..406.0] {
        assert_incomplete(&judged(gap), Topic::LostSamples, "are lost or unknown");
    }
}

#[test]
fn ripple_is_not_taken_for_noise() {
    let rippled = |amplitude: f64| {
        changed(OPTIONS, 0.5, |column, time, volts| match column {
            0 => volts + volts / 3.3 * amplitude * (4.7 * time).sin(),
            _ => volts,
        })
    };
    assert_passes(&rippled(0.2));
    for amplitude in [0.4, 0.5] {
        assert_fails(&rippled(amplitude), &["vdd-voltage"]);
    }
}

#[test]
fn a_single_sample_just_out_of_range_does_not_pass() {
    for volts in [2.99, 3.61] {
        let board = with_vdd(supply(5.0).with(400.0, 400.2, volts));
        assert_fails(&board.judge(), &["vdd-voltage"]);
    }
}

#[test]
fn ripple_hides_no_sag_next_to_a_ramp() {
    for sag in [58.0, 771.0] {
        let report = changed(OPTIONS, 0.5, |column, time, volts| match column {
            0 if time == sag => 2.85,
            0 => volts * (1.0 + 0.06 * (4.7 * time).sin()),
            _ => volts,
        });
        assert_fails(&report, &["vdd-voltage"]);
    }
}

#[test]
fn a_ramp_that_turns_back_does_not_pass() {
    let report = with_vdd(supply(8.0).with(56.5, 57.0, 0.7)).judge();
    assert_incomplete(
        &report,
        Topic::Voltage,
        "turns back in its ramp, to 0.700 V",
    );
}

#[test]
fn a_capture_may_end_in_a_rise_but_not_in_a_sag() {
    let cut =
        |board: Board, end| judge_rows(rows_of(&board).into_iter().filter(|row| row.0 <= end));
    assert_passes(&cut(Board::default(), 1454.0));
    let sagging = with_vdd(supply(5.0).with(1467.0, 1480.0, 2.5));
    assert_incomplete(&cut(sagging, 1470.0), Topic::Voltage, "sags to 2.500 V");
}

#[test]
fn a_capture_that_ends_in_an_edge_breaks_no_maximum() {
    let cut = |board: &Board, options: &str, end: f64| {
        let capture = board.capture_with(|volts, _| volts);
        let rows = capture.lines().take(2 + (end / board.period) as usize);
        ask(options, rows.collect::<Vec<_>>().join("\n")).unwrap()
    };
    // VDD starts to fall 49 ms after video has stopped.
    let board = Board {
        video: Shape::flat(0.0).with(80.0, 726.5, 3.3),
        ..Board::default()
    };
    assert_fails(&cut(&board, OPTIONS, 777.0), &[]);

    // The second supply passes 10 % 50.5 ms after the first has come on.
    let limits =
        "format-version = 1\nmodel = \"XY\"\n[supplies]\navdd = { voltage = { min = 3 } }\n\
                  [intervals]\nwait = { from = \"vdd on\", to = \"avdd on at 10%\", max = 52 }";
    let limits = scratch("awaited.toml", limits);
    let options = format!("--limits {limits} --vdd enable --signal avdd=vdd");
    let board = Board {
        vdd: Shape::flat(0.0).ramp(1450.0, 5.0, 3.3),
        ..with_enable(Shape::flat(0.0).with(1400.0, 1480.0, 3.3))
    };
    assert_eq!(
        verdict(&cut(&board, &options, 1470.0), "wait"),
        Verdict::Pass
    );
    assert_eq!(
        verdict(&cut(&board, &options, 1454.0), "wait"),
        Verdict::NotObserved
    );
}

#[test]
fn an_enable_that_is_never_low_is_named_with_its_voltage() {
    for low in [1.2, 2.3] {
        let report = with_enable(Shape::flat(low).with(330.0, 500.0, 3.3)).judge();
        assert!(!report.passed(), "{report}");
        assert_says(
            verdict_line(&report),
            &format!("its lowest voltage is {low:.2} V"),
        );
    }
}

#[test]
fn ripple_on_an_enable_is_no_clock() {
    for (high, ripple) in [(1.2, 0.15), (1.8, 0.15), (1.8, 0.3), (3.3, 0.5)] {
        let report = changed(OPTIONS, 0.5, |column, time, volts| match column {
            1 => volts / 3.3 * (high + ripple / 2.0 * (4.7 * time).sin()),
            _ => volts,
        });
        assert_passes(&report);
        assert!(!report.to_string().contains("clock"), "{report}");
    }
}

#[test]
fn a_verdict_that_depends_on_a_probes_offset_is_incomplete() {
    // The supply falls as a capacitor does, in `fall` ms from 90 % to 10 %.
    let judged = |fall: f64, offset: f64| {
        changed(OPTIONS, 0.25, |column, time, volts| match (column, time) {
            (0, 775.0..1400.0) => 3.3 * ((775.0 - time) / fall * 9f64.ln()).exp() + offset,
            (0, _) => volts + offset,
            _ => volts,
        })
    };
    assert_fails(&judged(11.0, 0.0), &["vdd-fall"]);
    assert_passes(&judged(9.0, 0.0));
    for (fall, offset) in [(11.0, -0.2), (9.0, 0.2)] {
        let words = format!("rests at {offset:.2} V, which may be the probe's offset");
        assert_incomplete(&judged(fall, offset), Topic::Assumption, &words);
    }
    for offset in [-0.2, 0.2] {
        assert_passes(&judged(4.0, offset));
        assert_fails(&judged(20.0, offset), &["vdd-fall"]);
    }
}

#[test]
fn noise_hides_no_offset_that_a_mean_shows() {
    let judged = |top: f64| {
        let vdd = Shape::flat(0.0).ramp(50.0, 5.0, top).ramp(775.0, 5.0, 0.0);
        let board = Board {
            noise: 0.07,
            ..with_vdd(vdd.ramp(1450.0, 5.0, top))
        };
        let mut random = Random(1);
        let capture = table("vdd,video,enable", 1470.0, 0.02, |column, time| {
            let volts = [&board.vdd, &board.video, &board.enable][column].at(time);
            volts + 0.05 + random.between(-board.noise, board.noise)
        });
        ask(OPTIONS, capture).unwrap()
    };
    assert_passes(&judged(3.3));
    assert_incomplete(&judged(2.98), Topic::Assumption, "the probe's offset");
}

#[test]
fn an_enable_that_keeps_dropping_out_is_no_sync() {
    let dropouts = [
        // Each width and period is in ms. These are too slow or too fast for frames.
        (0.2, 10.0),
        (0.2, 40.0),
        (0.2, 5.0),
        (0.5, 2.0),
        // These are too wide for a frame sync.
        (2.0, 16.6),
        (8.3, 16.6),
        (12.0, 16.6),
        (16.6, 33.2),
        // These are a few samples long, but are not high for half of the time as a clock is.
        (0.1, 0.5),
        (0.1, 1.2),
        (0.6, 1.2),
    ];
    for (width, period) in dropouts {
        let report = changed(OPTIONS, 0.1, |column, time, volts| match column {
            1 if (time - 79.95).rem_euclid(period) > period - width => 0.0,
            _ => volts,
        });
        assert!(!report.passed(), "{width} of {period} ms\n{report}");
        assert_says(verdict_line(&report), "an enable that drops out");
    }
}

#[test]
fn a_wrong_scale_is_named_and_decides_nothing() {
    for (factor, columns, cause) in [
        (1000.0, 0..3, "if the values are millivolts"),
        (1000.0, 2..3, "if the values are millivolts"),
        (10.0, 0..1, "switches to 33.00 V"),
        (0.1, 0..3, "switches to 0.33 V"),
        (0.1, 1..2, "switches only to 0.33 V"),
    ] {
        let scale = |column, _, volts| {
            volts
                * if columns.contains(&column) {
                    factor
                } else {
                    1.0
                }
        };
        let report = changed(OPTIONS, 0.5, scale);
        assert_incomplete(&report, Topic::Voltage, cause);
        assert!(!report.to_string().contains("never moves"), "{report}");
    }
    let options = format!("{OPTIONS} --columns t/ms,vdd/mV,video/mV,enable/mV");
    assert_passes(&changed(&options, 0.5, |_, _, volts| 1000.0 * volts));
}

#[test]
fn a_supply_may_be_smaller_than_any_logic_level() {
    let limits = "format-version = 1\nmodel = \"XY\"\n[supplies.vcom]\n\
                  voltage = { min = -2.5, max = -0.3 }\nrise = { max = 10 }";
    let options = format!(
        "--limits {} --signal vcom=vdd",
        scratch("vcom.toml", limits)
    );
    let report = changed(&options, 0.5, |_, _, volts| volts / 3.3 * -0.6);
    assert_passes(&report);
    assert!(least(&report, "vcom-voltage").is_some_and(|volts| (volts + 0.6).abs() < 0.01));
}

#[test]
fn a_dropout_of_a_supply_with_no_off_time_does_not_pass() {
    let limits = "format-version = 1\nmodel = \"XY\"\n[power]\nvdd-rise = { max = 10 }";
    let options = format!("--limits {} --vdd vdd", scratch("dropout.toml", limits));
    assert_passes(&Board::default().judge_as(&options));
    let report = with_vdd(supply(5.0).with(400.0, 402.0, 0.0)).judge_as(&options);
    assert_incomplete(&report, Topic::Voltage, "sags to 0.000 V for 2.000 ms");
}

#[test]
fn a_pwm_is_judged_only_at_twice_the_panels_highest_frequency() {
    let judged = |hertz: f64, period| {
        let capture = table("pwm", 200.0, period, |_, time| {
            f64::from(time > 20.0 && (time * hertz / 1000.0).fract() < 0.5) * 3.3
        });
        ask("--panel b101ew05 --pwm pwm", capture).unwrap()
    };
    // These look like 300 Hz, which is legal, and like 50 Hz, which is not.
    for hertz in [24_300.0, 10_050.0] {
        let report = judged(hertz, 0.5);
        assert_incomplete(
            &report,
            Topic::CoarseSampling,
            "sample at 40000 Hz or faster",
        );
        assert_eq!(verdict(&report, "pwm-frequency"), Verdict::NotObserved);
    }
    assert_passes(&judged(1000.0, 0.004));
    assert_fails(&judged(24_300.0, 0.004), &["pwm-frequency"]);
}
