// SPDX-License-Identifier: GPL-2.0

//! Memory does not grow with the capture. This has its own program, for its allocator.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Cursor, Read};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use clap::Parser;
use panel_check::{judge, Options};

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: Every options goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(
            LIVE.fetch_add(layout.size(), Relaxed) + layout.size(),
            Relaxed,
        );
        // SAFETY: The caller's guarantees are the ones that this call needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: `pointer` came from `System`, in `alloc`.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A capture that is made as it is read.
struct Generated<I> {
    pieces: I,
    piece: Cursor<String>,
}

impl<I: Iterator<Item = String>> Read for Generated<I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.piece.position() == self.piece.get_ref().len() as u64 {
            self.piece = Cursor::new(self.pieces.next().unwrap_or_default());
        }
        self.piece.read(buffer)
    }
}

fn assert_constant(signals: &str, header: &str, piece: fn(u64) -> String) {
    let options = Options::parse_from(format!("panel-check --panel b101ew05 {signals}").split(' '));
    let peak = |count| {
        let before = LIVE.load(Relaxed);
        PEAK.store(before, Relaxed);
        let capture = Generated {
            pieces: (0..count).map(piece),
            piece: Cursor::new(header.into()),
        };
        let report = judge(&options, capture).unwrap();
        assert!(
            report.checks.iter().any(|check| check.count >= count / 2),
            "{report}"
        );
        PEAK.load(Relaxed) - before
    };
    let (short, long) = (peak(10_000), peak(100_000));
    assert!(
        long <= short + 4096 && long < 1 << 20,
        "{signals}: {short}, then {long} bytes"
    );
}

/// One test, since the counters are shared.
#[test]
fn memory_does_not_grow_with_the_capture() {
    // Failing power cycles without end, among ever new pins.
    assert_constant("--vdd gpio:0 --video gpio:1", "", |n| {
        [
            "0 set 1",
            "1 set 1",
            "1 set 0",
            "0 set 0",
            &format!("{} set 1", n + 2),
        ]
        .map(|fields| format!("sh-1 [000] {n}.000000: gpio_value: {fields}\n"))
        .concat()
    });
    // One cycle without end, in a log with a prefix on every line.
    assert_constant(
        "--video gpio:1 --backlight gpio:2",
        "[0.0] gpio_value: 1 set 1\n",
        |n| format!("<4>[{n}.000000] gpio_value: 2 set {}\n", n % 2),
    );
    // A pin that chatters while the PWM is low.
    let header = "$timescale 1 ns $end $var wire 1 p pwm $end $var wire 1 v vdd $end\n\
                  $enddefinitions $end #0 0p\n";
    assert_constant("--vdd vdd --pwm pwm --spike 0", header, |n| {
        format!("#{n} {}v\n", n % 2)
    });
    // An oscilloscope's table, in which no two samples are alike.
    assert_constant("--vdd a --video b", "Time (s),a,b\n", |n| {
        format!("{n},{}.{n},0.{n}\n", n % 2 * 9)
    });
}
