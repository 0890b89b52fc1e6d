// SPDX-License-Identifier: GPL-2.0

//! Signs of life from a test's long steps.

use std::{
    io::{self, Write},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

/// The same as for a step of the set-up scripts.
const INTERVAL: Duration = Duration::from_secs(20);

/// Runs `work`, and regularly prints `title` and the time so far until it ends.
pub fn with_progress<T>(title: &str, work: impl FnOnce() -> T) -> T {
    let start: Instant = Instant::now();
    thread::scope(|scope| {
        // Dropping the sender ends the thread, also when `work` panics.
        let (_is_working, end) = mpsc::channel::<()>();
        scope.spawn(move || {
            while end.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let seconds: u64 = start.elapsed().as_secs();
                // The test harness would hold back what `eprintln!` prints.
                let _ = writeln!(io::stderr(), "    {seconds:4} s  {title}");
            }
        });
        work()
    })
}
