// SPDX-License-Identifier: GPL-2.0

//! Power sequences whose true verdict is known, drawn with random slopes, noise, offsets, sags and
//! sample rates. No illegal sequence may pass, no legal one may fail, and a sequence that is sampled
//! well must be decided.

use panel_check::Report;

use crate::cycle::*;
use crate::random_board::*;
use crate::script::failed;
use crate::shapes::*;

const CASES: u64 = 600;

const FAULTS: [&str; 12] = [
    "vdd-rise",
    "vdd-to-video",
    "video-to-light",
    "light-off-to-video-off",
    "video-off-to-vdd-off",
    "vdd-fall",
    "vdd-off-time",
    "vdd-to-avdd",
    "sag",
    "overshoot",
    "back-powering",
    "unpowered-input",
];

impl Case {
    fn capture(&mut self) -> String {
        let period = match self.is_well_sampled {
            true => self.random.magnitude(0.02, 0.1),
            false => self.random.magnitude(0.05, 4.0),
        };
        let period = (period * 1000.0).round() / 1000.0;
        let Drawing {
            shapes: [mut vdd, avdd, video, mut enable],
            vdd_on,
            lit,
            vdd_off,
            end,
            ..
        } = self.draw();

        // No rule can find a pulse that falls between two samples.
        let random = &mut self.random;
        let length = random.between(1.1 * period + 0.1, 1.1 * period + 5.0);
        let (on, off) = (
            random.between(vdd_on.start + 1.0, lit.end),
            vdd_off.start + random.between(10.0, 30.0),
        );
        vdd = match self.fault {
            Some("sag") => vdd.with(on, on + length, random.between(0.8, 2.7)),
            Some("overshoot") => vdd.with(on, on + length, random.between(3.9, 4.5)),
            Some("back-powering") => vdd.with(off, off + length, random.between(0.65, 1.5)),
            _ => vdd.with(on, on + length, random.between(3.2, 3.3)),
        };
        if self.fault == Some("unpowered-input") {
            let volts = random.between(if self.is_well_sampled { 2.8 } else { 1.2 }, 3.3);
            enable = enable.with(off, off + length + 2.0 * period, volts);
        }

        let noise = if random.is_below(0.3) {
            0.0
        } else {
            random.between(0.0, 0.08)
        };
        let shapes = [vdd, avdd, video, enable];
        table(COLUMNS, end, period, |column, time| {
            shapes[column].at(time)
                + (random.between(-noise, noise) + random.between(-noise, noise)) / 2.0
        })
    }

    fn check(&self, report: &Report) -> Result<(), &'static str> {
        let failures = failed(report);
        let expected = self.fault.map(|fault| match fault {
            "sag" | "overshoot" => "vdd-voltage",
            "back-powering" => "vdd-off-time",
            "unpowered-input" => "input-while-unpowered",
            id => id,
        });
        match expected {
            None if !failures.is_empty() => Err("a legal sequence failed"),
            None if self.is_well_sampled && !report.passed() => {
                Err("a legal sequence is incomplete")
            }
            Some(_) if report.passed() => Err("an illegal sequence passed"),
            Some(id) if self.is_well_sampled && !failures.contains(&id) => {
                Err("the fault was not found")
            }
            _ => Ok(()),
        }
    }
}

#[test]
fn no_illegal_sequence_passes_and_no_legal_one_fails() {
    let (options, cases) = (options("random.toml"), cases(CASES));
    let (mut undecided, mut mistakes) = (0, Vec::new());
    for seed in 0..cases {
        let mut case = Case {
            random: Random(seed),
            fault: (seed % 2 == 1).then(|| FAULTS[(seed / 2) as usize % FAULTS.len()]),
            is_well_sampled: seed % 5 == 0,
        };
        let report = ask(&options, case.capture()).unwrap();
        undecided += u64::from(!report.passed() && report.failures().is_empty());
        if let Err(mistake) = case.check(&report) {
            mistakes.push(format!(
                "seed {seed}, fault {:?}: {mistake}\n{report}",
                case.fault
            ));
        }
    }
    assert!(
        mistakes.is_empty(),
        "{} of {cases}:\n{}",
        mistakes.len(),
        mistakes[..mistakes.len().min(5)].join("\n")
    );
    // The cases must reach all three outcomes.
    assert!(
        (cases / 10..cases * 7 / 10).contains(&undecided),
        "{undecided} of {cases} are incomplete"
    );
}
