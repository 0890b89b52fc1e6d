// SPDX-License-Identifier: GPL-2.0

//! Compares a stream of samples with the checks.
//!
//! One rule covers all uncertainty: a check passes only if it holds for every time that its edges
//! can have had, and fails only if it holds for none. See [`uncertainty`].

mod coverage;
pub(crate) mod cycle;
mod figures;
mod hpd;
mod levels;
pub(crate) mod report;
mod results;
mod rules;
mod stopwatch;
mod uncertainty;

use crate::limits::checks::Plan;
use crate::limits::ids::{PWM_DUTY, PWM_FREQUENCY, VDD_TO_HPD, VDD_TO_VIDEO};
use crate::limits::setup::{CaptureInfo, Setup};
use crate::model::check::{Check, Unit};
use crate::model::remark::Remark;
use crate::model::sample::{Measurement, Sample, Value, Waveform};
use crate::model::time::{Edge, Nanos};
use crate::model::wiring::Role;
use coverage::Coverage;
use cycle::Cycle;
use figures::Figures;
use hpd::Hpd;
use levels::{Change, Levels};
use report::Report;
use results::Results;
use rules::Rules;
use stopwatch::Stopwatch;
use uncertainty::Uncertainty;

pub(crate) struct Judge<'a> {
    setup: &'a Setup,
    info: &'a CaptureInfo,
    levels: Levels<'a>,
    coverage: Coverage<'a>,
    rules: Rules<'a>,
    stopwatches: Vec<Stopwatch>,
    hpd: Option<Hpd>,
    figures: Figures,
    results: Results,
    remarks: Vec<Remark>,
}

/// The ids of the measurements that depend on a doubtful signal, or on a doubtful unit of time.
fn doubtful_checks(plan: &Plan<'_>, info: &CaptureInfo) -> Vec<String> {
    let is_timed = |check: &&Check| matches!(check.unit, Some(Unit::Milliseconds | Unit::Hertz));
    let by_unit = plan
        .checks
        .iter()
        .filter(is_timed)
        .filter(|_| info.has_doubtful_unit);
    let by_signal = plan.intervals.iter().filter(|(_, it)| {
        info.doubtful.contains(&it.from.role) || info.doubtful.contains(&it.to.role)
    });
    let ids = by_unit
        .map(|check| &check.id)
        .chain(by_signal.map(|(id, _)| id));
    ids.cloned().collect()
}

impl<'a> Judge<'a> {
    pub(crate) fn new(setup: &'a Setup, info: &'a CaptureInfo) -> Self {
        let (sheet, wiring) = (&setup.sheet, &setup.wiring);
        let plan = Plan::new(setup, info);
        // HPD may be polled, and a supply in volts measures its own off time.
        let is_measured_elsewhere = |id: &str| {
            id == VDD_TO_HPD
                || info
                    .rails
                    .iter()
                    .any(|&role| sheet.supply_ids(role).off_time == id)
        };
        let stopwatches = (plan.intervals.iter())
            .filter(|(id, _)| !is_measured_elsewhere(id))
            .map(|(id, definition)| Stopwatch::new(id.clone(), *definition, wiring, info.is_log));
        let is_inside_video = sheet
            .led_driver
            .as_ref()
            .is_some_and(|leds| leds.inside_video);
        let doubtful = doubtful_checks(&plan, info);
        Self {
            setup,
            info,
            levels: Levels::new(wiring, is_inside_video),
            rules: Rules::new(setup, info),
            stopwatches: stopwatches.collect(),
            hpd: wiring.has(Role::Hpd).then(|| Hpd::new(info.is_sampled)),
            figures: Figures::default(),
            coverage: Coverage::new(setup, info, plan.intervals),
            results: Results::new(plan.checks, doubtful),
            remarks: plan.remarks,
        }
    }

    pub(crate) fn push(&mut self, Sample { time, wire, value }: Sample) {
        let role = self.setup.wiring.wires[wire].role;
        let is_polled = matches!(value, Value::Polled(_));
        let (level, edge, mut changes) = match (value, value.level(time)) {
            (_, Some((level, edge))) => (level, edge, self.levels.drive(wire, level, edge)),
            // Many controllers read an output back as low, whatever the output drives.
            (Value::Polled(level), _) if !self.levels.is_driven(wire) => (
                Some(level),
                Edge::at(time),
                self.levels.poll(wire, level, time),
            ),
            (Value::Waveform(waveform), _)
                if role == Role::Pwm && !self.info.doubtful.contains(&role) =>
            {
                return self.waveform(time, waveform)
            }
            (Value::Supply(measurement), _) => return self.supply(role, measurement),
            (Value::Sleep, _) => {
                self.results.last_sleep = Some(time);
                return;
            }
            _ => return,
        };
        if let (Value::Ramped(_, _, at_10_percent), Some(change)) = (value, changes.first_mut()) {
            change.at_10_percent = Some(at_10_percent);
        }
        if !matches!(value, Value::Leaving(_)) {
            self.coverage.sample(time, wire, level, is_polled);
        }
        self.results.has_loss |= level.is_none() && !changes.is_empty();
        if let (Role::Hpd, Some(hpd)) = (role, &mut self.hpd) {
            hpd.sample(edge, level, is_polled, &mut self.results);
        }
        // The last poll of HPD must not outlast the panel's power.
        let is_unpowered = role == Role::Vdd && self.levels.of(role) == Some(false);
        if let Some(hpd) = self.setup.wiring.find(Role::Hpd).filter(|_| is_unpowered) {
            changes.extend(self.levels.forget_poll(hpd, time));
        }
        for change in changes {
            self.change(change);
            self.results
                .recorder
                .change(time, change.role, change.level);
        }
    }

    fn change(&mut self, change: Change) {
        let (levels, results) = (&self.levels, &mut self.results);
        self.rules.change(change, levels, results);
        for stopwatch in &mut self.stopwatches {
            match (stopwatch.change(change, levels, results), &mut self.hpd) {
                (Some((vdd, video)), Some(hpd)) if stopwatch.id == VDD_TO_VIDEO => {
                    hpd.first_video(vdd, video, results)
                }
                (Some((start, end)), _) => results.interval(&stopwatch.id, start, end),
                (None, _) => {}
            }
        }
        if let (Role::Vdd, Some(hpd)) = (change.role, &mut self.hpd) {
            match change.level {
                Some(true) => hpd.vdd_on(change.edge),
                _ => hpd.stop(change.edge.start(), results),
            }
        }
        self.figures.change(change, levels, results);
    }

    fn waveform(&mut self, time: Nanos, waveform: Waveform) {
        let reason = Uncertainty::PwmSampling;
        self.results
            .reading(PWM_DUTY, time, waveform.duty_percent, reason);
        if let Some(hertz) = waveform.hertz {
            self.results.reading(PWM_FREQUENCY, time, hertz, reason);
        }
    }

    fn supply(&mut self, role: Role, measurement: Measurement) {
        let ids = self.setup.sheet.supply_ids(role);
        let results = &mut self.results;
        match measurement {
            Measurement::Ramp {
                is_rise,
                start,
                end,
            } => {
                let id = if is_rise { &ids.rise } else { &ids.fall };
                match start.until(end).1 == 0.0 && results.limits(id).0 > 0.0 {
                    true => results.undecided(id, Uncertainty::Step, end.nominal),
                    false => results.span(id, start, end, ""),
                }
            }
            Measurement::UnfinishedFall { start, until } => {
                results.overdue(&ids.fall, start, Edge::at(until), "the ramp has not ended");
            }
            Measurement::OffTime {
                start,
                end,
                residual,
            } => {
                let name = self.setup.wiring.name(role);
                let cause = residual
                    .map(|volts| format!("; {name} is not off while it is at {volts:.3} V"));
                results.span(&ids.off_time, start, end, &cause.unwrap_or_default());
            }
            Measurement::Volts(reading, time) => {
                results.reading(&ids.voltage, time, reading, Uncertainty::Noise)
            }
            Measurement::Plateau(plateau) => results.recorder.plateau(role, plateau),
        }
    }

    /// Returns the report, and the cycle that is most worth drawing.
    pub(crate) fn finish(mut self, end: Nanos, mut remarks: Vec<Remark>) -> (Report, Cycle) {
        let results = &mut self.results;
        self.rules.finish(Edge::at(end), results);
        for stopwatch in &mut self.stopwatches {
            stopwatch.finish(end, &self.levels, results);
        }
        if let Some(hpd) = &mut self.hpd {
            hpd.stop(end, results);
        }
        results.withhold_undecided_passes(self.info.is_sampled);
        remarks.append(&mut self.remarks);
        remarks.extend(self.coverage.remarks(results, &remarks));
        let report = Report::new(
            self.setup,
            self.results.checks,
            self.results.figures,
            remarks,
        );
        (report, self.results.recorder.finish())
    }
}
