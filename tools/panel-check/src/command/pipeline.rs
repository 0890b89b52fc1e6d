// SPDX-License-Identifier: GPL-2.0

//! Connects the layers: from a file to samples, edges, checks and a report.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use crate::input::hints::Hints;
use crate::input::recording::Recording;
use crate::input::Capture;
use crate::judge::cycle::Cycle;
use crate::judge::report::Report;
use crate::judge::Judge;
use crate::limits::setup::{CaptureInfo, Setup};
use crate::model::check::{Check, Unit, Verdict};
use crate::model::error::Error;
use crate::model::remark::{Remark, Topic};
use crate::model::sample::Sample;
use crate::model::time::{seconds, Nanos, SECOND};
use crate::output::diagram;
use crate::signal::pwm::Demodulator;
use crate::signal::Waves;

/// A capture that lasts longer may well have its times in ms.
const LONGEST_USUAL_CAPTURE: Nanos = 30 * SECOND;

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
        return pipeline.finish(end, remarks).deliver(setup);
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
    let assumes_seconds = recording.assumes_seconds;
    let mut waves = Waves::new(recording, setup)?;
    let mut outcome = Outcome::of(&waves, setup)?;
    if assumes_seconds {
        outcome = question_seconds(outcome, &mut waves, setup)?;
    }
    question_offsets(outcome, &mut waves, setup)?.deliver(setup)
}

/// Times in a smaller unit that are read as seconds give a very long capture that meets no maximum.
fn question_seconds(
    mut outcome: Outcome,
    waves: &mut Waves<'_>,
    setup: &Setup,
) -> Result<Outcome, Error> {
    let meets_maximum = |check: &Check| {
        let is_within = |(least, max)| least > 0.0 && least <= max && check.bounded == 0;
        check.unit == Some(Unit::Milliseconds) && check.least.zip(check.max).is_some_and(is_within)
    };
    let (length, assumption) = (
        waves.end - waves.start,
        "the times have no unit, and are read as seconds",
    );
    if length <= LONGEST_USUAL_CAPTURE || outcome.report.checks.iter().any(meets_maximum) {
        let remark = Remark::new(Topic::Reading, assumption);
        waves.remarks.push(remark.clone());
        outcome.report.add(remark);
        return Ok(outcome);
    }
    waves.info.has_doubtful_unit = true;
    let message = format!(
        "{assumption}, but the capture then lasts {:.0} s; give --time-unit",
        seconds(length)
    );
    waves.remarks.push(Remark::new(Topic::Assumption, message));
    Outcome::of(waves, setup)
}

/// The voltage at which a supply rests may be real, or the probe's offset. A verdict stands only
/// if it is the same in both cases.
fn question_offsets(
    as_read: Outcome,
    waves: &mut Waves<'_>,
    setup: &Setup,
) -> Result<Outcome, Error> {
    let offsets = waves.remove_offsets();
    if offsets.is_empty() {
        return Ok(as_read);
    }
    let shifted = Outcome::of(waves, setup)?;
    let (mut outcome, other) = match (as_read.report.verdict, shifted.report.verdict) {
        (Verdict::Fail, Verdict::Pass | Verdict::Incomplete)
        | (Verdict::Pass, Verdict::Incomplete) => (shifted, as_read.report),
        _ => (as_read, shifted.report),
    };
    let failures = Vec::from_iter(other.failures().into_iter().map(|check| check.id.as_str()));
    let (topic, consequence) = match (outcome.report.verdict == other.verdict, &failures[..]) {
        (true, _) => (Topic::Reading, "the verdict is the same either way".into()),
        (false, []) => (
            Topic::Assumption,
            "the verdict depends on that; zero the probe".into(),
        ),
        (false, ids) => (
            Topic::Assumption,
            format!(
                "whether {} fails depends on that; zero the probe",
                ids.join(" or ")
            ),
        ),
    };
    for (wire, volts) in offsets {
        let text =
            format!("rests at {volts:.2} V, which may be the probe's offset, and {consequence}");
        outcome.report.add(Remark::on(wire, topic, &text));
    }
    Ok(outcome)
}

/// A report, and the cycle that is most worth drawing.
pub(crate) struct Outcome {
    pub(crate) report: Report,
    cycle: Cycle,
}

impl Outcome {
    fn of(waves: &Waves<'_>, setup: &Setup) -> Result<Self, Error> {
        let mut pipeline = Pipeline::new(setup, &waves.info);
        let remarks = waves.replay(&mut |sample| pipeline.push(sample))?;
        Ok(pipeline.finish(waves.end, remarks))
    }

    /// Writes the diagram, if the options ask for one.
    pub(crate) fn deliver(self, setup: &Setup) -> Result<Report, Error> {
        if let Some(path) = &setup.svg {
            let drawing = diagram::draw(&self.report, &self.cycle, &setup.wiring);
            std::fs::write(path, drawing).map_err(|source| Error::Diagram {
                path: path.clone(),
                source,
            })?;
        }
        Ok(self.report)
    }
}

pub(crate) struct Pipeline<'a> {
    demodulator: Demodulator,
    judge: Judge<'a>,
}

impl<'a> Pipeline<'a> {
    pub(crate) fn new(setup: &'a Setup, info: &'a CaptureInfo) -> Self {
        Self {
            demodulator: Demodulator::new(setup, info.pwm_step),
            judge: Judge::new(setup, info),
        }
    }

    pub(crate) fn push(&mut self, sample: Sample) {
        self.demodulator
            .push(sample, &mut |sample| self.judge.push(sample));
    }

    /// `remarks` are those of the stages before.
    pub(crate) fn finish(mut self, end: Nanos, remarks: Vec<Remark>) -> Outcome {
        self.demodulator
            .finish(end, &mut |sample| self.judge.push(sample));
        let (report, cycle) = self.judge.finish(end, remarks);
        Outcome { report, cycle }
    }
}
