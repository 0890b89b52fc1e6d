// SPDX-License-Identifier: GPL-2.0

//! Judges a capture of a panel's pins against the panel's power sequence.
//!
//! A capture streams through three stages: `input` turns text into samples, `pwm` turns a
//! PWM's edges into on and off, and `judge` measures. None of them keeps the capture.

mod diagram;
mod error;
mod input;
mod judge;
mod limits;
mod options;
mod panels;
mod pwm;
mod report;
mod sample;
mod signal;
mod table;
mod time;
mod wiring;

use std::io::Read;

pub use error::Error;
pub use options::Options;
pub use panels::{Basis, Panel};
pub use report::{Check, Failure, Figure, Report, Unit, Verdict};
pub use signal::Signal;

/// Judges `capture`, and writes the diagram if the options name a file for it.
///
/// A broken limit is a [`Report`] that has not passed, not an [`Error`].
pub fn check(options: &Options, capture: impl Read) -> Result<Report, Error> {
    let wiring = wiring::Wiring::new(options)?;
    let checks = limits::checks(options, &wiring);
    let mut demodulator = pwm::Demodulator::new(options.panel.datasheet(), &wiring);
    let mut judge = judge::Judge::new(options.panel, &wiring, checks);

    let end = input::read(capture, &wiring, options.starts_off, &mut |sample| {
        demodulator.push(sample, &mut |sample| judge.push(sample));
    })?;
    demodulator.finish(end, &mut |sample| judge.push(sample));
    let (report, cycle) = judge.finish(end);

    if let Some(path) = &options.svg {
        let drawing = diagram::draw(&report, &cycle, &wiring);
        std::fs::write(path, drawing).map_err(|source| Error::Diagram {
            path: path.clone(),
            source,
        })?;
    }
    Ok(report)
}
