// SPDX-License-Identifier: GPL-2.0

//! The power sequence, from the pins.

use crate::assert_within;
use boot_tests::{datasheet::*, for_panels, Backlight, Board, Hpd, Kernel, Pin, Step};

const NO_LIMIT: f64 = f64::INFINITY;

/// With no HPD, every panel's sequence is the driver's alone.
fn without_hpd(panel: &'static Panel) -> Board {
    Board::new(panel).platform(Hpd::Unwired)
}

for_panels!(keeps_each_interval);
fn keeps_each_interval(panel: &'static Panel) {
    let capture = without_hpd(panel).start().cycle_twice().capture();
    let cycle = "+Vdd +Video +Backlight -Backlight -Video -Vdd";
    let order = capture.order(&[Pin::Vdd, Pin::Video, Pin::Backlight]);
    assert_eq!(order, format!("{cycle} {cycle}"));

    let edges = capture.edges();
    let edges = edges.iter().filter(|edge| edge.pin != Pin::Hpd);
    let times: Vec<f64> = edges.map(|edge| edge.at).collect();
    for t in times.chunks(6) {
        assert_within(t[1] - t[0], panel.vdd_to_video.0, panel.vdd_to_video.1);
        assert_within(t[2] - t[1], panel.video_to_backlight, NO_LIMIT);
        assert_within(t[4] - t[3], panel.backlight_off_to_video_off, NO_LIMIT);
        assert_within(t[5] - t[4], 0.0, panel.video_off_to_vdd_off);
    }
    assert_within(times[6] - times[5], panel.off_time, NO_LIMIT);

    capture.assert_proves(&[
        "vdd-to-video",
        "video-to-light",
        "light-off-to-video-off",
        "video-off-to-vdd-off",
        "vdd-off-time",
    ]);
}

for_panels!(a_quick_off_and_on_holds_vdd: power_off_delay);
fn a_quick_off_and_on_holds_vdd(panel: &'static Panel) {
    let mut guest = Board::new(panel).start();
    let capture = guest.modeset().blank().unblank().blank().settle().capture();
    capture.assert_proves(&["vdd-without-video", "video-off-to-vdd-off"]);
    assert_eq!(
        capture.order(&[Pin::Vdd, Pin::Video]),
        "+Vdd +Video -Video +Video -Video -Vdd"
    );
}

for_panels!(vdd_goes_off_at_once_without_a_power_off_delay: no_power_off_delay);
fn vdd_goes_off_at_once_without_a_power_off_delay(panel: &'static Panel) {
    let capture = Board::new(panel)
        .start()
        .modeset()
        .blank()
        .unblank()
        .capture();
    capture.assert_proves(&["vdd-off-time"]);
    let delay = capture.times(Pin::Vdd, false)[0] - capture.times(Pin::Video, false)[0];
    assert_within(delay, 0.0, 5.0);
}

#[test]
fn an_unblank_is_legal_at_any_moment_around_the_power_off_delay() {
    let mut guest = Board::new(&B101EW05).start();
    guest.modeset();
    for pause in 0..=50 {
        guest.blank().sleep(pause).unblank();
    }
    guest
        .capture()
        .assert_proves(&["vdd-without-video", "vdd-off-time"]);
}

#[test]
fn an_off_time_that_has_passed_is_not_waited_again() {
    let mut guest = Board::new(&M240HVN02).start();
    let capture = guest
        .modeset()
        .blank()
        .settle()
        .mark("asked")
        .unblank()
        .capture();
    assert_within(
        capture.times(Pin::Vdd, true)[1] - capture.marks("asked")[0],
        0.0,
        10.0,
    );
}

#[test]
fn the_off_time_is_counted_from_probe() {
    let mut guest = Board::new(&M240HVN02).boot();
    guest
        .sh("modprobe fixed")
        .mark("probe")
        .sh("modprobe panel_auo")
        .load_drivers();
    let capture = guest.open().modeset().capture();
    let waited = capture.times(Pin::Vdd, true)[0] - capture.marks("probe")[0];
    assert_within(waited, M240HVN02.off_time, NO_LIMIT);
}

#[test]
fn enable_gpios_switch_vdd_after_the_regulator() {
    let board = Board::new(&B101EW05).panel_has("enable-gpios = GPIO(Switch);");
    let capture = board.start().cycle_twice().capture();
    capture.assert_proves(&["vdd-to-video", "vdd-off-time"]);
    assert!(capture
        .order(&[Pin::Vdd, Pin::Switch, Pin::Video])
        .starts_with("+Vdd +Switch +Video -Video -Switch -Vdd"));
}

/// Returns the time from the VDD edge to video, with `delay` on the regulator.
fn vdd_to_video_with(delay: &str) -> f64 {
    let board = Board::new(&B140XW02).dts(&format!("&vdd {{ {delay} }};"));
    let capture = board.start().cycle_twice().capture();
    capture.assert_legal();
    capture.times(Pin::Video, true)[1] - capture.times(Pin::Vdd, true)[1]
}

#[test]
fn the_regulators_ramp_counts_toward_the_rise() {
    // 48 ms if it did not.
    assert_within(vdd_to_video_with("startup-delay-us = <8000>;"), 40.0, 44.0);
}

#[test]
fn a_delay_before_the_regulators_edge_does_not_count() {
    assert_within(
        vdd_to_video_with("off-on-delay-us = <1500000>;"),
        40.0,
        44.0,
    );
}

#[test]
fn a_panel_without_a_backlight_is_still_sequenced() {
    let capture = Board::new(&B140XW02)
        .backlight(Backlight::Absent)
        .start()
        .cycle_twice()
        .capture();
    capture.assert_proves(&["vdd-to-video", "video-off-to-vdd-off", "vdd-off-time"]);
}

for_panels!(an_idle_panel_wakes_nothing: one_per_connector);
fn an_idle_panel_wakes_nothing(panel: &'static Panel) {
    let mut guest = Board::rig(panel, Kernel::Hz100)
        .built_in_backlight_if_any()
        .start();
    let watch = |guest: &mut boot_tests::Guest, steps: Vec<Step>| {
        let events = "/sys/kernel/tracing/set_event";
        guest.drain_trace();
        guest.write(
            events,
            "workqueue_execute_start hrtimer_expire_entry timer_expire_entry",
        );
        guest
            .step(Step::Repeat(1, steps))
            .sleep(60_000)
            .write(events, "");
        let trace = guest.drain_trace();
        // The only sleeper is the agent, once.
        trace.matches("[panel_auo]").count() + trace.matches("hrtimer_wakeup").count() - 1
    };

    guest.modeset().settle();
    assert_eq!(watch(&mut guest, vec![]), 0, "lit");
    assert_ne!(
        watch(&mut guest, vec![Step::Blank]),
        0,
        "the watch sees nothing"
    );
    assert_eq!(watch(&mut guest, vec![]), 0, "dark");
}

#[test]
fn waits_sleep() {
    let mut guest = Board::rig(&B140HTT01, Kernel::Hz100)
        .platform(Hpd::Gpio)
        .start();
    guest
        .modeset()
        .sh("cp /proc/uptime /tmp/before")
        .cycle_twice();
    let uptimes = guest.sh("cat /tmp/before /proc/uptime").run();

    let t: Vec<f64> = uptimes
        .split_whitespace()
        .map(|s| s.parse().unwrap())
        .collect();
    let busy_ms = ((t[2] - t[0]) - (t[3] - t[1])) * 1000.0;
    // The file counts in steps of 10 ms, and the shortest wait in the cycle is 50.
    assert_within(busy_ms, -25.0, 40.0);
}

for_panels!(survives_a_short_soak: one_per_connector);
fn survives_a_short_soak(panel: &'static Panel) {
    boot_tests::soak::run(
        &Board::rig(panel, Kernel::Debug).built_in_backlight_if_any(),
        200,
    );
}
