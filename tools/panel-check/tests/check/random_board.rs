// SPDX-License-Identifier: GPL-2.0

//! Draws power sequences whose true verdict is known, with random margins, slopes and levels.

use std::ops::Range;

use crate::cycle::scratch;
use crate::shapes::*;

pub(crate) const COLUMNS: &str = "vdd,avdd,video,enable";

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

/// `name` is that of the limit file, which each test needs for itself.
pub(crate) fn options(name: &str) -> String {
    let limits = scratch(name, LIMITS);
    format!("--strict --limits {limits} --vdd vdd --signal avdd=avdd --video video --led-en enable")
}

/// The variable `CASES` asks for more cases.
pub(crate) fn cases(usual: u64) -> u64 {
    std::env::var("CASES").map_or(usual, |count| count.parse().unwrap())
}

/// The shape of each column, and the times in ms for which a signal is steady.
pub(crate) struct Drawing {
    pub(crate) shapes: [Shape; 4],
    pub(crate) vdd_on: Range<f64>,
    pub(crate) avdd_on: Range<f64>,
    pub(crate) lit: Range<f64>,
    pub(crate) vdd_off: Range<f64>,
    pub(crate) end: f64,
}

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

pub(crate) struct Case {
    pub(crate) random: Random,
    pub(crate) fault: Option<&'static str>,
    /// The sampling is fast, and every margin is wider than the noise on a slope.
    pub(crate) is_well_sampled: bool,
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

    pub(crate) fn draw(&mut self) -> Drawing {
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
        let analogue = avdd.switch(true, valid + self.wait("vdd-to-avdd", 5.0, 20.0, 0.0));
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
        let failing = blank + self.wait("video-off-to-vdd-off", 5.0, 25.0, video.slope);
        let dead = vdd.switch(false, failing);
        vdd.slope = 4.0;
        let rising = dead + self.wait("vdd-off-time", 50.0, f64::INFINITY, 0.0);
        let end = vdd.switch(true, rising) + 4.0;

        Drawing {
            vdd_on: valid + rise / 8.0..failing - fall / 8.0,
            avdd_on: analogue + avdd.slope / 8.0..blank - avdd.slope / 8.0,
            lit: lit..dark - enable.slope,
            vdd_off: dead..rising,
            end,
            shapes: [vdd.shape, avdd.shape, video.shape, enable.shape],
        }
    }
}
