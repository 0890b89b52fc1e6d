// SPDX-License-Identifier: GPL-2.0

//! Power sequences whose true verdict is known, drawn with random slopes, noise, offsets, sags and
//! sample rates. No illegal sequence may pass, no legal one may fail, and a sequence that is sampled
//! well must be decided.

use panel_check::Report;

use crate::cycle::*;
use crate::script::failed;
use crate::shapes::*;

const CASES: u64 = 600;

/// The times are a tenth of a real panel's, so that the captures are short.
const LIMITS: &str = r#"format-version = 1
model = "Random"
[power]
vdd-voltage = { min = 3.0, max = 3.6 }
vdd-rise = { min = 1, max = 8 }
vdd-to-video = { min = 5, max = 25 }
video-to-light = { min = 20 }
light-off-to-video-off = { min = 20 }
video-off-to-vdd-off = { min = 5, max = 25 }
vdd-fall = { max = 8 }
vdd-off-time = { min = 50 }
[led-driver]
[pins]
led-en = { low = 0.8, high = 2.5 }
[supplies]
avdd = { voltage = { min = 10, max = 14 } }
[intervals]
vdd-to-avdd = { from = "vdd on", to = "avdd on at 10%", min = 5, max = 20 }
"#;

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

/// A signal that switches between two voltages, in straight lines.
struct Line {
    shape: Shape,
    levels: [f64; 2],
    thresholds: [f64; 2],
    /// The time between the thresholds.
    slope: f64,
}

impl Line {
    fn new(levels: [f64; 2], thresholds: [f64; 2], slope: f64) -> Self {
        Self {
            shape: Shape::flat(levels[0]),
            levels,
            thresholds,
            slope,
        }
    }

    /// Passes the first threshold at `time`, and returns when it passes the second.
    fn switch(&mut self, is_on: bool, time: f64) -> f64 {
        let per_volt = self.slope / (self.thresholds[1] - self.thresholds[0]);
        let from = usize::from(!is_on);
        let lead = (self.thresholds[from] - self.levels[from]).abs() * per_volt;
        let length = (self.levels[1] - self.levels[0]) * per_volt;
        self.shape = self
            .shape
            .clone()
            .ramp(time - lead, length, self.levels[1 - from]);
        time + self.slope
    }
}

struct Case {
    random: Random,
    fault: Option<&'static str>,
    /// The sampling is fast, and every margin is wider than the noise on a slope.
    is_well_sampled: bool,
}

impl Case {
    /// A time that is wholly inside its limits, or wholly outside if `id` is the fault. `spread`
    /// is the time that the signals at both ends spend between their logic levels.
    fn wait(&mut self, id: &str, min: f64, max: f64, spread: f64) -> f64 {
        let margin = match self.is_well_sampled {
            true => self.random.between(2.0, 2.5),
            false => self.random.magnitude(0.05, 2.5),
        };
        let is_at_min = max.is_infinite() || (min > 0.0 && self.random.is_below(0.5));
        match (self.fault == Some(id), is_at_min) {
            (false, true) => min + margin,
            (false, false) => max - margin - spread,
            (true, true) if min > margin + spread => min - margin - spread,
            (true, true) => 0.3 * min,
            (true, false) => max + margin,
        }
    }

    fn capture(&mut self) -> String {
        let period = match self.is_well_sampled {
            true => self.random.magnitude(0.02, 0.1),
            false => self.random.magnitude(0.05, 4.0),
        };
        let period = (period * 1000.0).round() / 1000.0;
        let random = &mut self.random;
        let mut levels = |top: f64| [0.0, top].map(|volts| volts + random.between(-0.04, 0.04));
        let (vdd, avdd, video, enable) = (levels(3.3), levels(12.0), levels(1.8), levels(3.3));
        let supply = |levels: [f64; 2], slope| {
            Line::new(levels, [0.1, 0.9].map(|share| share * levels[1]), slope)
        };
        let logic = [0.3, 0.7].map(|share| video[0] + share * (video[1] - video[0]));
        let mut video = Line::new(video, logic, random.magnitude(0.001, 1.0));
        let mut enable = Line::new(enable, [0.8, 2.5], random.magnitude(0.001, 1.0));
        let mut avdd = supply(avdd, random.magnitude(0.01, 3.0));
        let start = random.between(20.0, 24.0);
        let (rise, fall) = (
            self.wait("vdd-rise", 1.0, 8.0, 0.0),
            self.wait("vdd-fall", 0.0, 8.0, 0.0),
        );
        let mut vdd = supply(vdd, rise);

        let valid = vdd.switch(true, start);
        avdd.switch(true, valid + self.wait("vdd-to-avdd", 5.0, 20.0, 0.0));
        let shown = video.switch(
            true,
            valid + self.wait("vdd-to-video", 5.0, 25.0, video.slope),
        );
        let spread = video.slope + enable.slope;
        let lit = enable.switch(
            true,
            shown + self.wait("video-to-light", 20.0, f64::INFINITY, spread),
        );
        let dark = enable.switch(false, lit + 20.0);
        let blank = video.switch(
            false,
            dark + self.wait("light-off-to-video-off", 20.0, f64::INFINITY, spread),
        );
        avdd.switch(false, blank);
        vdd.slope = fall;
        let dead = vdd.switch(
            false,
            blank + self.wait("video-off-to-vdd-off", 5.0, 25.0, video.slope),
        );
        vdd.slope = 4.0;
        let end = vdd.switch(
            true,
            dead + self.wait("vdd-off-time", 50.0, f64::INFINITY, 0.0),
        ) + 4.0;

        // No rule can find a pulse that falls between two samples.
        let random = &mut self.random;
        let length = random.between(1.1 * period + 0.1, 1.1 * period + 5.0);
        let (on, off) = (
            random.between(valid + 2.0, dark),
            dead + random.between(10.0, 30.0),
        );
        vdd.shape = match self.fault {
            Some("sag") => vdd.shape.with(on, on + length, random.between(0.8, 2.7)),
            Some("overshoot") => vdd.shape.with(on, on + length, random.between(3.9, 4.5)),
            Some("back-powering") => vdd.shape.with(off, off + length, random.between(0.65, 1.5)),
            _ => vdd.shape.with(on, on + length, random.between(3.2, 3.3)),
        };
        if self.fault == Some("unpowered-input") {
            let volts = random.between(if self.is_well_sampled { 2.8 } else { 1.2 }, 3.3);
            enable.shape = enable.shape.with(off, off + length + 2.0 * period, volts);
        }

        let noise = if random.is_below(0.3) {
            0.0
        } else {
            random.between(0.0, 0.08)
        };
        let shapes = [vdd.shape, avdd.shape, video.shape, enable.shape];
        table("vdd,avdd,video,enable", end, period, |column, time| {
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
    let limits = scratch("random.toml", LIMITS);
    let options = format!(
        "--strict --limits {limits} --vdd vdd --signal avdd=avdd --video video --led-en enable"
    );
    let cases = std::env::var("CASES").map_or(CASES, |count| count.parse().unwrap());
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
