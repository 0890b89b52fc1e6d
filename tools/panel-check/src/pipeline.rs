// SPDX-License-Identifier: GPL-2.0

//! From samples to a report.

use crate::judge::Judge;
use crate::pwm::Demodulator;
use crate::sample::Sample;
use crate::setup::{Setup, View};
use crate::time::Nanos;
use crate::{diagram, Error, Remark, Report};

pub(crate) struct Pipeline<'a> {
    setup: &'a Setup,
    demodulator: Demodulator,
    judge: Judge<'a>,
}

impl<'a> Pipeline<'a> {
    pub(crate) fn new(setup: &'a Setup, view: &'a View) -> Self {
        Self {
            setup,
            demodulator: Demodulator::new(setup, view.pwm_step),
            judge: Judge::new(setup, view),
        }
    }

    pub(crate) fn push(&mut self, sample: Sample) {
        self.demodulator
            .push(sample, &mut |sample| self.judge.push(sample));
    }

    /// Also writes the diagram. `remarks` are those of the stages before.
    pub(crate) fn finish(
        mut self,
        end: Nanos,
        remarks: Vec<Remark>,
    ) -> Result<Report<String>, Error> {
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
