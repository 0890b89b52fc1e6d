// SPDX-License-Identifier: GPL-2.0

//! The driver in a kernel as products ship it: two CPUs, CFI, and every way to sleep or restart.

mod callbacks;
mod hibernation;
mod kexec;
mod load;
mod sleep;

use boot_tests::{product, Board, Capture, Guest, WHOLE_CYCLE};

/// Starts `board` so that it can restart.
fn start_restarting(board: Board) -> Guest {
    let mut guest = product::restarting(board).start();
    guest.tolerate("gpio_value").tolerate("pwm_apply");
    guest
}

/// Returns all that the pins have done, and asserts that no kernel that ran has complained.
fn capture_without_complaints(guest: &mut Guest) -> Capture {
    let capture = guest.capture_console();
    capture.assert_no_complaints();
    capture
}
