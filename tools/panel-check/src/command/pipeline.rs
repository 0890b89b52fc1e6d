// SPDX-License-Identifier: GPL-2.0

//! Connects the layers: from a file to samples, edges, checks and a report.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use crate::input::hints::Hints;
use crate::input::recording::Recording;
use crate::input::Capture;
use crate::judge::report::Report;
use crate::judge::Judge;
use crate::limits::setup::{CaptureInfo, Setup};
use crate::model::error::Error;
use crate::model::remark::Remark;
use crate::model::sample::Sample;
use crate::model::time::Nanos;
use crate::output::diagram;
use crate::signal::pwm::Demodulator;
use crate::signal::Waves;

/// Reads a capture, and any further files of the same acquisition, and judges them.
pub(crate) fn run(
    setup: &Setup,
    capture: &mut dyn Read,
    others: &[PathBuf],
    hints: &Hints,
) -> Result<Report, Error> {
    let capture = Capture::open(capture, hints)?;
    if capture.is_log() && others.is_empty() {
        let info = CaptureInfo::of_log();
        let mut pipeline = Pipeline::new(setup, &info);
        let (end, remarks) = capture.read_log(&setup.wiring, setup.starts_off, &mut |sample| {
            pipeline.push(sample)
        })?;
        return pipeline.finish(end, remarks);
    }

    let mut recording = Recording::new(&setup.wiring);
    capture.read_channels(&mut recording)?;
    for path in others {
        let mut read = || {
            let mut file = File::open(path).map_err(Error::Read)?;
            let hints = Hints {
                path: Some(path.clone()),
                ..hints.clone()
            };
            let capture = Capture::open(&mut file, &hints)?;
            capture.read_channels(&mut recording)
        };
        read().map_err(|error| Error::Usage(format!("--with {}: {error}", path.display())))?;
    }
    let waves = Waves::new(recording, setup)?;
    let mut pipeline = Pipeline::new(setup, &waves.info);
    let remarks = waves.replay(&mut |sample| pipeline.push(sample))?;
    pipeline.finish(waves.end, remarks)
}

pub(crate) struct Pipeline<'a> {
    setup: &'a Setup,
    demodulator: Demodulator,
    judge: Judge<'a>,
}

impl<'a> Pipeline<'a> {
    pub(crate) fn new(setup: &'a Setup, info: &'a CaptureInfo) -> Self {
        Self {
            setup,
            demodulator: Demodulator::new(setup, info.pwm_step),
            judge: Judge::new(setup, info),
        }
    }

    pub(crate) fn push(&mut self, sample: Sample) {
        self.demodulator
            .push(sample, &mut |sample| self.judge.push(sample));
    }

    /// Also writes the diagram. `remarks` are those of the stages before.
    pub(crate) fn finish(mut self, end: Nanos, remarks: Vec<Remark>) -> Result<Report, Error> {
        self.demodulator
            .finish(end, &mut |sample| self.judge.push(sample));
        let (report, cycle) = self.judge.finish(end, remarks);

        if let Some(path) = &self.setup.svg {
            let drawing = diagram::draw(&report, &cycle, &self.setup.wiring);
            std::fs::write(path, drawing).map_err(|source| Error::Diagram {
                path: path.clone(),
                source,
            })?;
        }
        Ok(report)
    }
}
