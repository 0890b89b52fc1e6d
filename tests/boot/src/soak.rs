// SPDX-License-Identifier: GPL-2.0

//! Many power cycles, each checked against the datasheet.

use crate::{Board, Capture, Guest, Step};

/// As many cycles as the trace buffer surely holds.
const BATCH: u32 = 500;

/// Cycles the panel's power `cycles` times, and asserts that no limit breaks and nothing leaks.
pub fn run(board: &Board, cycles: u32) {
    let past_power_off_delay = board.panel.video_off_to_vdd_off as u64;
    let cycle = vec![
        Step::Blank,
        Step::Sleep(past_power_off_delay),
        Step::Unblank,
    ];
    let mut guest = board.start();
    let mut trace = guest.modeset().drain_trace();

    // The first batch also warms up whatever is allocated once.
    let batch = BATCH.min(cycles / 2);
    let mut in_use: Vec<u64> = Vec::new();
    for done in 1..=cycles / batch {
        trace += &guest.step(Step::Repeat(batch, cycle.clone())).drain_trace();
        in_use.push(slab_objects(&mut guest));
        if cycles > BATCH {
            println!("{}: {} of {cycles} cycles", board.panel.name, done * batch);
        }
    }
    trace += &guest.blank().settle().drain_trace();

    let report = Capture::new(board, trace).assert_legal();
    let (first, last) = (in_use[0], in_use[in_use.len() - 1]);
    println!(
        "{}: {cycles} cycles, slab objects {first} to {last}\n{report}",
        board.panel.name
    );

    assert_eq!(
        report.figure("vdd-to-light").unwrap().count,
        u64::from(cycles) + 1
    );
    // Even one object in every second cycle would be more than this.
    let allowance = u64::from((cycles - batch) / 2).min(200);
    assert!(last <= first + allowance, "memory grew: {in_use:?}");
}

/// Counts the kernel's live small objects, once caches and deferred frees are out of the way.
fn slab_objects(guest: &mut Guest) -> u64 {
    let script = "
        echo 3 >/proc/sys/vm/drop_caches
        sleep 2
        awk '/^kmalloc-/ { sum += $2 } END { print sum }' /proc/slabinfo";
    guest
        .tolerate("drop_caches")
        .sh(script)
        .run()
        .trim()
        .parse()
        .unwrap()
}
