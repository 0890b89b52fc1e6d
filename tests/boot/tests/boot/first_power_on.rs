// SPDX-License-Identifier: GPL-2.0

//! The off time before the first power-on, and when the regulator guarantees it.

use crate::assert_within;
use boot_tests::{datasheet::B101EW05, Board, Capture, Pin};

/// Loads the regulator, and the panel's driver `pause_ms` later.
fn first_power_on(regulator: &str, pause_ms: u64) -> Capture {
    let mut guest = Board::new(&B101EW05)
        .dts(&format!("&vdd {{ {regulator} }};"))
        .boot();
    guest
        .mark("regulator")
        .sh("modprobe -a fixed gpio-regulator")
        .sleep(pause_ms);
    guest
        .mark("panel")
        .load_drivers()
        .open()
        .cycle_twice()
        .capture()
}

fn first_edge_after(capture: &Capture, mark: &str) -> f64 {
    capture.times(Pin::Vdd, true)[0] - capture.marks(mark)[0]
}

#[test]
fn an_off_time_that_the_regulator_keeps_is_not_waited_again() {
    let capture = first_power_on("off-on-delay-us = <510000>;", 600);
    assert_within(first_edge_after(&capture, "panel"), 0.0, 200.0);

    // Later off times are the driver's, since the regulator core sleeps in whole ticks.
    let off_time = capture.times(Pin::Vdd, true)[1] - capture.times(Pin::Vdd, false)[0];
    assert_within(off_time, 510.0, 511.0);
}

#[test]
fn the_regulator_core_waits_out_what_is_left() {
    let capture = first_power_on("off-on-delay-us = <510000>;", 200);
    assert_within(first_edge_after(&capture, "regulator"), 510.0, 650.0);
}

#[test]
fn a_delay_that_is_too_short_or_that_no_driver_reads_does_not_count() {
    let adjustable = r#"off-on-delay-us = <510000>; compatible = "regulator-gpio";
        /delete-property/ gpio; enable-gpios = GPIO(Vdd); gpios = GPIO(Spare);
        gpios-states = <0>; states = <3300000 0>, <3400000 1>; regulator-max-microvolt = <3400000>;"#;
    for regulator in ["off-on-delay-us = <500000>;", adjustable] {
        let capture = first_power_on(regulator, 600);
        assert_within(first_edge_after(&capture, "panel"), 510.0, f64::INFINITY);
    }
}
