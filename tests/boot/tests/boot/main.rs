// SPDX-License-Identifier: GPL-2.0

//! The driver in a booted kernel. Each test boots a board of its own.

mod backlight;
mod boot_splash;
mod call_orders;
mod concurrency;
mod connector;
mod display_drivers;
mod distribution;
mod edid;
mod edp;
mod edp_controllers;
mod expander;
mod failures;
mod fallback;
mod features;
mod first_power_on;
mod leak_check;
mod lifetime;
mod mainline;
mod module;
mod on_board;
mod overrides;
mod own_board;
mod parts;
mod probing;
mod sequence;
mod supplies;
mod suspend;
mod unexpected_states;
mod wrong_nodes;

use boot_tests::{Board, Kernel, Panel, Pins};

/// How errors appear in the log of a kernel without their names.
const EIO: &str = "Error(5)";
const ENODEV: &str = "Error(19)";
const ETIMEDOUT: &str = "Error(110)";

/// The LCDIF under the kernel with checkers, with pins that can fail and start high.
fn checked_board(panel: &'static Panel) -> Board {
    Board {
        pins: Pins::Rig,
        ..Board::new(panel).kernel(Kernel::Debug)
    }
}

/// Asserts that `value`, in milliseconds, is from `least` to `most`.
#[track_caller]
fn assert_within(value: f64, least: f64, most: f64) {
    assert!(
        (least..=most).contains(&value),
        "{value:.3} is outside {least}..{most}"
    );
}
