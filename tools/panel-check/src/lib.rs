// SPDX-License-Identifier: GPL-2.0

//! Judges a capture of a panel's pins against the panel's power sequence.
//!
//! The modules are layers, and each one uses only those that are listed before it:
//!
//! | Layer        | Job                                                       |
//! |--------------|-----------------------------------------------------------|
//! | `model`      | Shared types: time, signals, samples, results and errors  |
//! | `input`      | Reads a CSV, a VCD or a kernel log as samples             |
//! | `limits`     | Reads a limit file, and lists the checks for a panel      |
//! | `devicetree` | Reads a device tree, and follows its references           |
//! | `review`     | Compares a tree's wiring with the limits                  |
//! | `signal`     | Finds the edges in the samples: thresholds, ramps and PWM |
//! | `judge`      | Compares the edges with the limits, and makes the report  |
//! | `output`     | Writes the report as a table or a diagram                 |
//! | `command`    | The options, and the code that connects the layers above  |
//! | `board`      | Records a capture on the board that the program runs on   |
//!
//! No layer keeps the capture in memory. This file only holds the public items.

#[cfg(target_os = "linux")]
mod board;
mod command;
pub mod devicetree;
mod input;
mod judge;
mod limits;
mod model;
mod output;
mod review;
mod signal;

use std::io::Read;

#[cfg(target_os = "linux")]
pub use board::judge_board;
pub use command::options::Options;
pub use command::review::review;
pub use judge::report::Report;
pub use limits::panels::Panel;
pub use model::check::{Basis, Check, Failure, Figure, Unit, Verdict};
pub use model::error::Error;
pub use model::remark::{Remark, Topic};
pub use model::signal::Signal;
pub use model::text::plain;
pub use review::finding::{Finding, Severity};
pub use review::report::{Review, ReviewedPanel};
pub use review::wiring::Connection;

use command::pipeline::run;
use limits::setup::Setup;

/// Judges `capture`, and writes the diagram if the options name a file for it.
///
/// A broken limit is a [`Report`] that has not passed, not an [`Error`].
pub fn judge(options: &Options, mut capture: impl Read) -> Result<Report, Error> {
    let sheet = options.datasheet().ok_or_else(|| {
        Error::Usage("no panel is named; give --panel NAME or --limits FILE".into())
    })?;
    let setup = Setup::new(options, sheet?)?;
    run(&setup, &mut capture, &options.with, &options.hints())
}

/// Another name for [`judge()`].
pub fn check(options: &Options, capture: impl Read) -> Result<Report, Error> {
    judge(options, capture)
}
