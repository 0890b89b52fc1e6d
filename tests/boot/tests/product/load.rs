// SPDX-License-Identifier: GPL-2.0

//! Power cycles while every CPU is busy.

use crate::WHOLE_CYCLE;
use boot_tests::{datasheet::B141EW05, for_panels, product, Panel, Pin};

for_panels!(every_limit_holds: one_per_connector);
fn every_limit_holds(panel: &'static Panel) {
    let mut guest = product::slowed(product::board(panel)).start();
    // The probe wakes a panel on an AUX bus, which is no part of the cycles below.
    guest.settle().drain_trace();
    product::while_busy(&mut guest, |guest| {
        guest.cycle_twice();
    });
    let capture = guest.capture();
    capture.assert_proves(WHOLE_CYCLE);
    assert_eq!(
        capture.order(&[Pin::Vdd, Pin::Video]),
        ["+Vdd +Video -Video -Vdd"; 2].join(" ")
    );
}

/// A work queue's last idle worker has `kthreadd` start another before it does any work.
#[test]
fn vdd_falls_in_time_while_no_thread_can_start() {
    let mut guest = product::slowed(product::board(&B141EW05)).start();
    guest.sh("grep -qx kthreadd /proc/2/comm; renice -n 19 -p 2");
    product::while_busy(&mut guest, |guest| {
        guest.modeset().blank().sleep(500);
    });
    guest.capture().assert_proves(&["video-off-to-vdd-off"]);
}

/// Checks the emulator. A CPU that stands still for long would make the driver look late.
#[test]
fn the_cpus_take_turns_of_half_a_millisecond() {
    const MARKS: usize = 1000;

    let mut guest = product::board(&B141EW05).boot();
    guest.sh(&format!(
        "taskset 1 sh -c 'while :; do :; done' &
        taskset 2 sh -c 'for i in $(seq {MARKS}); do echo running; done' \
            >/sys/kernel/tracing/trace_marker
        kill $!"
    ));
    let marks = guest.capture().marks("running");
    assert_eq!(marks.len(), MARKS);
    let gaps = marks.windows(2).map(|pair| pair[1] - pair[0]);
    let longest = gaps.fold(0.0, f64::max);
    assert!((0.25..0.75).contains(&longest), "{longest} ms");
}
