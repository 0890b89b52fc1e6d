// SPDX-License-Identifier: GPL-2.0

//! Judges a capture of a panel's pins against the panel's power sequence.
//!
//! `input` reads a kernel's log as samples, and an instrument's file as channels, which `wave`
//! turns into samples. `pwm` turns a PWM's edges into on and off, and `judge` measures. None of
//! them keeps the capture in memory.

#[cfg(target_os = "linux")]
mod board;
mod datasheet;
mod diagram;
mod error;
mod input;
mod judge;
mod limits;
mod options;
mod panels;
mod pipeline;
mod pwm;
mod remark;
mod report;
mod request;
mod sample;
mod setup;
mod signal;
mod table;
mod time;
mod wave;
mod wiring;

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

#[cfg(target_os = "linux")]
pub use board::judge_board;
pub use datasheet::Basis;
pub use error::Error;
pub use options::{Arguments, Options};
pub use panels::Panel;
pub use remark::{Remark, Topic};
pub use report::{Check, Failure, Figure, Report, Unit, Verdict};
pub use request::{Choice, Request};
pub use signal::Signal;

use input::Capture;
use pipeline::Pipeline;
use setup::{Setup, View};

/// Judges `capture` for a built-in panel, and writes the diagram if the options name a file for it.
///
/// A broken limit is a [`Report`] that has not passed, not an [`Error`].
pub fn check(options: &Options, mut capture: impl Read) -> Result<Report, Error> {
    let setup = Setup::new(options, options.panel.datasheet()?)?;
    Ok(run(&setup, &mut capture, &[])?.for_panel(options.panel))
}

/// The same for any panel, and with every option of the command.
pub fn judge(request: &Request, mut capture: impl Read) -> Result<Report<String>, Error> {
    let sheet = request.arguments.panel.datasheet().ok_or_else(|| {
        Error::Usage("no panel is named; give --panel NAME or --limits FILE".into())
    })?;
    run(
        &Setup::requested(request, sheet?)?,
        &mut capture,
        &request.with,
    )
}

fn run(setup: &Setup, capture: &mut dyn Read, others: &[PathBuf]) -> Result<Report<String>, Error> {
    let capture = Capture::open(capture)?;
    if capture.is_log() && others.is_empty() {
        let view = View::of_log();
        let mut pipeline = Pipeline::new(setup, &view);
        let (end, remarks) = capture.read_log(setup, &mut |sample| pipeline.push(sample))?;
        return pipeline.finish(end, remarks);
    }

    let mut recording = wave::Recording::new(&setup.wiring);
    capture.read_channels(&mut recording)?;
    for path in others {
        let mut read = || {
            let mut file = File::open(path).map_err(Error::Read)?;
            let capture = Capture::open(&mut file)?;
            capture.read_channels(&mut recording)
        };
        read().map_err(|error| Error::Usage(format!("--with {}: {error}", path.display())))?;
    }
    let waves = recording.finish(setup)?;
    let mut pipeline = Pipeline::new(setup, &waves.view);
    let remarks = waves.replay(&mut |sample| pipeline.push(sample))?;
    pipeline.finish(waves.end, remarks)
}
