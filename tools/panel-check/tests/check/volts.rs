// SPDX-License-Identifier: GPL-2.0

//! Channels in volts: thresholds, ramps and the voltage.

use panel_check::{Report, Topic, Unit, Verdict};

use crate::cycle::*;
use crate::script::*;

/// The corners of a line, in ms and volts.
type Shape<'a> = &'a [(f64, f64)];

const VIDEO: Shape<'_> = &[(130.0, 0.0), (130.01, 1.8), (850.0, 1.8), (850.01, 0.0)];
const LIGHT: Shape<'_> = &[(350.0, 0.0), (350.01, 3.3), (600.0, 3.3), (600.01, 0.0)];

fn at(shape: Shape<'_>, time: f64) -> f64 {
    match shape.iter().position(|&(corner, _)| corner > time) {
        Some(0) => shape[0].1,
        Some(next) => {
            let ((t0, v0), (t1, v1)) = (shape[next - 1], shape[next]);
            v0 + (v1 - v0) * (time - t0) / (t1 - t0)
        }
        None => shape[shape.len() - 1].1,
    }
}

/// 1.52 s at 20 kHz, with up to `noise` volts added.
fn capture(shapes: [Shape<'_>; 3], noise: f64) -> String {
    let mut random = 1u32;
    let mut text = String::from("Time (ms),vdd,video,backlight\n");
    for sample in 0..30_400 {
        let time = f64::from(sample) / 20.0;
        let cells = shapes.map(|shape| {
            random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            format!(
                "{:.3}",
                at(shape, time) + noise * (f64::from(random >> 16) / 32768.0 - 1.0)
            )
        });
        text += &format!("{time},{}\n", cells.join(","));
    }
    text
}

/// A rail that is switched at 100, 880 and 1500 ms. Its ramps are from 0 to 100 %.
fn rail(volts: f64, rise: f64, fall: f64) -> Vec<(f64, f64)> {
    vec![
        (100.0, 0.0),
        (100.0 + rise, volts),
        (880.0, volts),
        (880.0 + fall, 0.0),
        (1500.0, 0.0),
        (1500.0 + rise, volts),
    ]
}

fn judged(vdd: Shape<'_>) -> Report {
    ask(
        &NAMED.replace("b141ew05", "b101ew05"),
        capture([vdd, VIDEO, LIGHT], 0.0),
    )
    .unwrap()
}

#[track_caller]
fn assert_values(report: &Report, values: &[(&str, f64)], error: f64) {
    for &(id, expected) in values {
        let is_near = least(report, id).is_some_and(|least| (least - expected).abs() <= error);
        assert!(is_near, "{id}\n{report}");
    }
}

#[test]
fn edges_are_at_10_and_90_percent_and_need_no_allowance() {
    let report = judged(&rail(3.3, 5.0, 10.0));
    assert!(report.passed() && report.incomplete.is_empty(), "{report}");
    let values = [
        ("vdd-rise", 4.0),
        ("vdd-fall", 8.0),
        ("vdd-voltage", 3.3),
        ("vdd-to-video", 130.05 - 104.5),
        ("video-off-to-vdd-off", 881.0 - 850.05),
        ("vdd-off-time", 1500.5 - 889.0),
    ];
    assert_values(&report, &values, 0.001);
    assert_eq!(report.check("vdd-off-time").unwrap().min, Some(500.0));
    assert_eq!(report.check("vdd-voltage").unwrap().unit, Some(Unit::Volts));
}

#[test]
fn noise_and_ringing_move_no_level() {
    let mut video = VIDEO.to_vec();
    video.splice(1..1, [(130.01, 3.4), (130.2, 1.8)]);
    video.remove(3);
    let report = ask(NAMED, capture([&rail(3.3, 5.0, 10.0), &video, LIGHT], 0.12)).unwrap();
    assert!(report.passed() && report.incomplete.is_empty(), "{report}");
    assert_values(
        &report,
        &[("vdd-rise", 4.0), ("vdd-fall", 8.0), ("vdd-to-video", 25.5)],
        0.6,
    );
    assert_values(&report, &[("vdd-voltage", 3.3)], 0.08);
}

#[test]
fn each_ramp_and_the_voltage_can_fail_alone() {
    for (volts, rise, fall, id) in [
        (3.3, 0.5, 5.0, "vdd-rise"),
        (3.3, 0.01, 5.0, "vdd-rise"),
        (3.3, 13.0, 5.0, "vdd-rise"),
        (3.3, 5.0, 13.0, "vdd-fall"),
        (2.9, 5.0, 5.0, "vdd-voltage"),
        (3.7, 5.0, 5.0, "vdd-voltage"),
    ] {
        assert_fails(&judged(&rail(volts, rise, fall)), &[id]);
    }
    assert_passes(&judged(&rail(3.02, 12.0, 12.0)));
}

#[test]
fn a_sag_and_an_overshoot_fail_the_voltage() {
    for (place, corners) in [
        (2, [(400.0, 3.3), (401.0, 2.6), (405.0, 3.3)]),
        (1, [(104.0, 4.1), (104.9, 4.1), (104.95, 3.9)]),
    ] {
        let mut vdd = rail(3.3, 5.0, 5.0);
        vdd.splice(place..place, corners);
        assert_fails(&judged(&vdd), &["vdd-voltage"]);
    }
}

#[test]
fn a_rail_that_never_dies_has_no_off_time() {
    let mut vdd = rail(3.3, 5.0, 5.0);
    (vdd[3].1, vdd[4].1) = (0.9, 0.9);
    assert_fails(&judged(&vdd), &["vdd-off-time", "vdd-fall"]);
    assert_fails(&judged(&vdd[..4]), &["vdd-fall"]);
}

#[test]
fn a_pulse_that_half_powers_the_panel_ends_the_off_time() {
    let mut vdd = rail(3.3, 5.0, 5.0);
    vdd.splice(4..4, [(1200.0, 0.0), (1202.0, 2.5), (1204.0, 0.0)]);
    assert_fails(&judged(&vdd), &["vdd-off-time"]);
}

#[test]
fn a_spike_on_a_rail_is_no_edge() {
    let spiked = capture([&rail(3.3, 5.0, 5.0), VIDEO, LIGHT], 0.0)
        .replace("\n1200.05,", "\n1200.001,3.3,0,0\n1200.002,0,0,0\n1200.05,");
    let report = ask(NAMED, spiked).unwrap();
    assert_legal(&report);
    assert_eq!(report.incomplete[0].topic, Topic::Spike);
    assert_says(report, "vdd (--vdd) has a spike");
}

#[test]
fn a_rise_has_not_begun_while_the_first_samples_are_within_the_noise_of_10_percent() {
    let slow_foot = [(0.0, 0.32), (1.0, 0.33), (10.8, 2.97), (11.0, 3.3)];
    let vdd = [&slow_foot, &rail(3.3, 5.0, 5.0)[2..]].concat();
    let options = NAMED.replace("b141ew05", "b101ew05");
    let report = ask(&options, capture([&vdd, VIDEO, LIGHT], 0.04)).unwrap();
    assert_ne!(verdict(&report, "vdd-rise"), Verdict::Fail, "{report}");
}

#[test]
fn a_ramp_between_two_samples_is_not_measured() {
    let report = ask(
        &NAMED.replace("b141ew05", "b101ew05"),
        Script::bare(CYCLE).csv(5000, ["0.02", "3.3"]),
    )
    .unwrap();
    assert_values(&report, &INTERVALS, 0.0);
    assert_eq!(gaps(&report), [Topic::CoarseSampling]);
    assert_eq!(verdict(&report, "vdd-rise"), Verdict::NotObserved);
    assert_says(report, "too coarse for the margin of vdd-rise");
}

#[test]
fn a_switchs_control_is_no_rail() {
    let control = capture([&rail(1.8, 0.01, 0.01), VIDEO, LIGHT], 0.0);
    let report = ask(&format!("{NAMED} --vdd-rise 4"), control).unwrap();
    assert!(
        report.passed() && report.check("vdd-voltage").is_none(),
        "{report}"
    );
    assert_eq!(report.check("vdd-off-time").unwrap().min, Some(510.0));
}

#[test]
fn the_noise_on_a_loose_probe_is_no_signal() {
    let report = ask(
        NAMED,
        capture([&rail(3.3, 5.0, 5.0), VIDEO, &[(0.0, 0.1)]], 0.15),
    )
    .unwrap();
    assert_eq!(gaps(&report), [Topic::StillSignal], "{report}");
}

#[test]
fn vled_is_a_rail_too() {
    let options = "--panel b140xw02 --vled vdd --led-en backlight";
    let judged = |volts, fall| {
        ask(
            options,
            capture([&rail(volts, 5.0, fall), VIDEO, LIGHT], 0.0),
        )
        .unwrap()
    };
    assert_values(
        &judged(12.0, 20.0),
        &[
            ("vled-rise", 4.0),
            ("vled-fall", 16.0),
            ("vled-voltage", 12.0),
        ],
        0.001,
    );
    assert_fails(&judged(5.0, 40.0), &["vled-fall", "vled-voltage"]);
}

#[test]
fn a_vcds_reals_are_volts() {
    let table = capture([&rail(3.3, 5.0, 10.0), VIDEO, LIGHT], 0.0);
    let mut dump = String::from("$timescale 50 us $end\n$var real 64 a vdd $end\n$var real 64 b video $end\n$var real 64 c backlight $end\n$enddefinitions $end\n");
    let mut held = [""; 3];
    for (sample, row) in table.lines().skip(1).enumerate() {
        dump += &format!("#{sample}\n");
        for ((cell, code), held) in row.split(',').skip(1).zip(['a', 'b', 'c']).zip(&mut held) {
            if std::mem::replace(held, cell) != cell {
                dump += &format!("r{cell} {code}\n");
            }
        }
    }
    assert_eq!(ask(NAMED, &dump).unwrap(), ask(NAMED, &table).unwrap());
}
