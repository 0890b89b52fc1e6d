// SPDX-License-Identifier: GPL-2.0

//! Real waveforms: slow edges, wrong voltages, small toggles, and samples that cannot decide.

use panel_check::{Topic, Verdict};

use crate::board::*;
use crate::cycle::*;
use crate::script::*;
use crate::shapes::*;

#[test]
fn the_unchanged_board_passes_even_with_noise() {
    for (period, noise) in [(0.5, 0.0), (1.0, 0.05), (0.1, 0.15)] {
        assert_passes(
            &Board {
                period,
                noise,
                ..Board::default()
            }
            .judge(),
        );
    }
}

#[test]
fn back_powering_ends_the_off_time_and_is_shown_with_its_voltage() {
    let svg = scratch("back-powering.svg", "");
    for (from, until, failures) in [
        (800.0, 1440.0, &["vdd-off-time"][..]),
        (1100.0, 1110.0, &["vdd-off-time"]),
        (779.0, 1451.0, &["vdd-off-time", "vdd-fall"]),
        (779.0, 1400.0, &["vdd-off-time", "vdd-fall"]),
        (800.0, 1451.0, &["vdd-off-time", "vdd-rise"]),
    ] {
        let report = with_vdd(supply(5.0).with(from, until, 0.6))
            .judge_as(&format!("{OPTIONS} --svg {svg}"));
        assert_fails(&report, failures);
        assert_says(
            &report.failures()[0].first_failure.as_ref().unwrap().message,
            "0.600 V",
        );
        assert_says(report, "is back-powered to 0.600 V");
        assert_says(std::fs::read_to_string(&svg).unwrap(), "0.6 V");
    }
}

#[test]
fn back_powering_is_reported_even_if_a_whole_off_time_follows() {
    let report = with_vdd(supply(5.0).with(800.0, 850.0, 0.6)).judge();
    assert_incomplete(
        &report,
        Topic::Voltage,
        "is back-powered to 0.600 V for 50.000 ms",
    );
    assert_eq!(verdict(&report, "vdd-off-time"), Verdict::Pass);
}

#[test]
fn noise_can_hide_whether_a_supply_is_under_10_percent() {
    let board = |volts| Board {
        noise: 0.1,
        ..with_vdd(supply(5.0).with(900.0, 1300.0, volts))
    };
    assert_passes(&board(0.15).judge());
    assert_incomplete(
        &board(0.33).judge(),
        Topic::LooseEdge,
        "vdd-off-time was not judged",
    );
    assert_fails(&board(0.4).judge(), &["vdd-off-time"]);
}

#[test]
fn a_sag_fails_wherever_it_is_and_however_short() {
    let svg = scratch("sag.svg", "");
    for (from, until, volts) in [
        (57.0, 62.0, 1.8),
        (400.0, 400.2, 2.7),
        (400.0, 402.0, 2.98),
        (769.0, 772.0, 2.5),
    ] {
        let board = Board {
            period: 0.1,
            ..with_vdd(supply(5.0).with(from, until, volts))
        };
        let report = board.judge_as(&format!("{OPTIONS} --svg {svg}"));
        assert_fails(&report, &["vdd-voltage"]);
        assert_eq!(least(&report, "vdd-voltage"), Some(volts));
        assert_says(report, &format!("sags to {volts:.3} V"));
        assert_says(
            std::fs::read_to_string(&svg).unwrap(),
            &format!("{volts} V"),
        );
    }
}

#[test]
fn a_sag_without_a_range_in_the_limits_is_incomplete() {
    let limits = panel_check::Panel::B101ew05
        .limits()
        .replace("vdd-voltage", "# ");
    let options = OPTIONS.replace(
        "--panel b101ew05",
        &format!("--limits {}", scratch("no-range.toml", limits)),
    );
    assert_passes(&Board::default().judge_as(&options));
    let report = with_vdd(supply(5.0).with(400.0, 405.0, 2.0)).judge_as(&options);
    assert_incomplete(&report, Topic::Voltage, "sags to 2.000 V");
}

#[test]
fn a_spike_on_a_supply_makes_the_capture_incomplete() {
    let logic = dump(&CYCLE.replace("150", "70 vdd- 0.009 vdd+ 80"));
    let options = format!("{NAMED} --strict");
    assert_incomplete(
        &ask(&options, &logic).unwrap(),
        Topic::Spike,
        "judge it with --spike 0",
    );
    assert!(
        failed(&ask(&format!("{options} --spike 0"), logic).unwrap()).contains(&"vdd-off-time")
    );

    let plain = Board::default().capture_with(|volts, _| volts);
    for (row, spike, rest) in [
        ("400", 0.0, "3.3,3.3"),
        ("400", 2.5, "3.3,3.3"),
        ("400", 4.5, "3.3,3.3"),
        ("1200", 1.0, "0,0"),
    ] {
        let level = if row == "400" { 3.3 } else { 0.0 };
        let rows = format!("\n{row}.001,{spike},{rest}\n{row}.002,{level},{rest}\n{row}.5000,");
        let report = ask(OPTIONS, plain.replace(&format!("\n{row}.5000,"), &rows)).unwrap();
        assert_incomplete(&report, Topic::Spike, "vdd (--vdd) has a spike");
    }
}

#[test]
fn an_input_counts_from_its_high_level_and_is_unknown_below() {
    let lifted =
        |volts, until| with_enable(Board::default().enable.with(900.0, until, volts)).judge();
    assert_fails(&lifted(2.5, 1000.0), &["order", "input-while-unpowered"]);
    assert_incomplete(&lifted(1.5, 1000.0), Topic::Voltage, "is at 1.500 V");
    // The wrong voltage is now the most common one.
    assert_incomplete(&lifted(1.5, 1440.0), Topic::Voltage, "is at 1.500 V");
    assert_passes(&lifted(0.6, 1000.0));
}

#[test]
fn a_slow_edge_is_decided_only_if_both_of_its_levels_agree() {
    let slow = |start| {
        with_enable(
            Shape::flat(0.0)
                .ramp(start, 40.0, 3.3)
                .ramp(500.0, 0.01, 0.0),
        )
        .judge()
    };
    assert_fails(&slow(245.0), &["video-to-light"]);
    assert_incomplete(
        &slow(260.0),
        Topic::LooseEdge,
        "a signal takes 16.000 ms to pass its thresholds",
    );
    assert_passes(&slow(270.0));
}

#[test]
fn the_panels_own_pins_have_the_datasheets_levels_unless_an_option_gives_others() {
    let options = OPTIONS.replace("--backlight", "--led-en");
    assert_passes(&Board::default().judge_as(&options));
    let weak = with_enable(Shape::flat(0.0).with(330.0, 500.0, 1.8));
    assert_incomplete(
        &weak.judge_as(&options),
        Topic::Voltage,
        "is ahead of a level shifter, give --logic-levels",
    );
    assert_passes(&weak.judge());
    for levels in ["0.5,1.3", "led-en=0.5,1.3"] {
        assert_passes(&weak.judge_as(&format!("{options} --logic-levels {levels}")));
    }
    assert_incomplete(
        &weak.judge_as(&format!("{OPTIONS} --logic-levels 0.8,2")),
        Topic::Voltage,
        "is at 1.800 V",
    );
    let unknown = ask(&format!("{OPTIONS} --logic-levels disp=1,2"), "");
    assert_says(unknown.unwrap_err(), "has no signal of this name");
}

#[test]
fn a_pwm_that_is_too_low_names_the_option() {
    let capture = table("pwm", 50.0, 0.004, |_, time| {
        if time < 25.0 || time % 1.0 < 0.5 {
            0.0
        } else {
            1.8
        }
    });
    let options = "--panel b101ew05 --pwm pwm";
    assert_incomplete(
        &ask(options, &capture).unwrap(),
        Topic::Voltage,
        "--logic-levels",
    );
    assert_passes(&ask(&format!("{options} --logic-levels 0.5,1.3"), capture).unwrap());
}

#[test]
fn video_that_toggles_starts_at_its_first_toggle() {
    // A leg of an LVDS pair is biased from 60 to 770 ms, and toggles while the shape is high.
    let judged = |start, rest, toggle: fn(&mut Random, f64) -> f64, noise| {
        let video = Shape::flat(0.0).with(start, 750.0, 1.0);
        let board = Board {
            video,
            period: 0.1,
            noise,
            ..Board::default()
        };
        let mut random = Random(2);
        let capture = board.capture_with(|on, time| match time {
            _ if on > 0.5 => 1.2 + 0.175 * toggle(&mut random, time),
            60.0..770.0 => rest,
            _ => 0.0,
        });
        ask(OPTIONS, capture).unwrap()
    };
    let toggles: [fn(&mut Random, f64) -> f64; 3] = [
        |_, time| (time * 4.0).sin().signum(),
        |_, time| (time * 23.0).sin(),
        |random, _| random.between(-1.0, 1.0).signum(),
    ];
    for toggle in toggles {
        for (rest, noise) in [(1.375, 0.0), (1.2, 0.02), (1.025, 0.03)] {
            assert_passes(&judged(80.0, rest, toggle, noise));
            assert_fails(
                &judged(200.0, rest, toggle, noise),
                &["vdd-to-video", "video-to-light"],
            );
        }
    }
}

#[test]
fn a_margin_of_less_than_a_sample_is_incomplete_and_the_advised_rate_settles_it() {
    let judged = |wait: f64, period| {
        let enable = Shape::flat(0.0).with(80.0 + wait, 500.0, 3.3);
        Board {
            period,
            ..with_enable(enable)
        }
        .judge()
    };
    for wait in [199.5, 200.5] {
        let report = judged(wait, 3.0);
        assert_incomplete(
            &report,
            Topic::CoarseSampling,
            "the margin of video-to-light; sample at 5 kHz or faster",
        );
        assert_eq!(verdict(&report, "video-to-light"), Verdict::NotObserved);
    }
    assert_passes(&judged(200.5, 0.2));
    assert_fails(&judged(199.5, 0.2), &["video-to-light"]);
}

#[test]
fn a_ramp_between_two_samples_cannot_meet_a_minimum() {
    let judged = |period| {
        Board {
            period,
            ..with_vdd(supply(0.02))
        }
        .judge()
    };
    assert_incomplete(
        &judged(1.0),
        Topic::CoarseSampling,
        "the margin of vdd-rise; sample at 10 kHz",
    );
    assert_fails(&judged(0.1), &["vdd-rise"]);
}

#[test]
fn a_rise_is_drawn_in_the_cycle_that_it_starts() {
    let svg = scratch("rise.svg", "");
    Board::default().judge_as(&format!("{OPTIONS} --svg {svg}"));
    let drawing = std::fs::read_to_string(svg).unwrap();
    let place = |label| drawing.find(label).expect(label);
    assert!(place("T1 = 4.0 ms") < place("T2 = "));
}

#[test]
fn an_order_is_decided_only_if_the_edges_do_not_overlap() {
    let judged = |start| {
        let video = Shape::flat(0.0)
            .ramp(80.0, 0.01, 3.3)
            .ramp(start, 10.0, 0.0);
        Board {
            video,
            ..Board::default()
        }
        .judge()
    };
    assert_passes(&judged(765.0));
    assert_incomplete(
        &judged(770.0),
        Topic::LooseEdge,
        "video-while-unpowered was not judged",
    );
    assert_fails(&judged(775.0), &["video-while-unpowered"]);
}

#[test]
fn edges_that_share_a_sample_take_the_legal_order() {
    let script = Script::bare(&CYCLE.replace("20 vdd-", "vdd-"));
    let options = format!("{NAMED} --strict");
    let report = ask(&options, script.csv(1000, ["0", "1"])).unwrap();
    assert_passes(&report);
    assert_says(report, "are taken in the legal order");
    assert_incomplete(
        &ask(&options, script.csv(5000, ["0", "1"])).unwrap(),
        Topic::CoarseSampling,
        "sample at 1 kHz",
    );
}

#[test]
fn a_list_of_changes_is_exact_unless_it_states_its_rate() {
    let changes = dump(&CYCLE.replace("230", "200"));
    let options = format!("{NAMED} --strict");
    assert_passes(&ask(&options, &changes).unwrap());
    let stated = format!("$comment Acquisition with 3/8 channels at 1 kHz $end\n{changes}");
    assert_incomplete(
        &ask(&options, stated).unwrap(),
        Topic::CoarseSampling,
        "sampling every 1 ms",
    );
}

#[test]
fn hpd_and_video_are_ordered_by_the_same_rule() {
    let judged = |wait: f64| {
        let vdd = Shape::flat(0.0).ramp(50.0, 5.0, 3.3);
        let hpd = Shape::flat(0.0).ramp(100.0, 10.0, 3.3);
        let shapes = [vdd, hpd, Shape::flat(0.0).ramp(100.0 + wait, 0.01, 3.3)];
        let capture = table("vdd,hpd,video", 200.0, 0.5, |column, time| {
            shapes[column].at(time)
        });
        verdict(
            &ask(
                "--panel b140htt01 --vdd vdd --hpd hpd --video video",
                capture,
            )
            .unwrap(),
            "vdd-to-video",
        )
    };
    assert_eq!(
        [1.0, 5.0, 9.0].map(judged),
        [Verdict::Fail, Verdict::NotObserved, Verdict::Pass]
    );
}
