// SPDX-License-Identifier: GPL-2.0

//! A legal board as an oscilloscope shows it, for tests to spoil.

use panel_check::{Report, Topic};

use crate::cycle::*;
use crate::script::*;
use crate::shapes::*;

pub(crate) const OPTIONS: &str =
    "--strict --panel b101ew05 --vdd vdd --video video --backlight enable";

/// A legal cycle of B101EW05 V3, and the start of the next.
pub(crate) struct Board {
    pub(crate) vdd: Shape,
    pub(crate) video: Shape,
    pub(crate) enable: Shape,
    pub(crate) period: f64,
    pub(crate) noise: f64,
}

pub(crate) fn supply(rise: f64) -> Shape {
    Shape::flat(0.0)
        .ramp(50.0, rise, 3.3)
        .ramp(775.0, 5.0, 0.0)
        .ramp(1450.0, rise, 3.3)
}

impl Default for Board {
    fn default() -> Self {
        Self {
            vdd: supply(5.0),
            video: Shape::flat(0.0).with(80.0, 750.0, 3.3),
            enable: Shape::flat(0.0).with(330.0, 500.0, 3.3),
            period: 0.5,
            noise: 0.0,
        }
    }
}

impl Board {
    /// `video` turns the video channel's shape and the time into the channel's voltage.
    pub(crate) fn capture_with(&self, mut video: impl FnMut(f64, f64) -> f64) -> String {
        let mut random = Random(1);
        table("vdd,video,enable", 1470.0, self.period, |column, time| {
            let volts = [&self.vdd, &self.video, &self.enable][column].at(time);
            let volts = if column == 1 {
                video(volts, time)
            } else {
                volts
            };
            volts + random.between(-self.noise, self.noise)
        })
    }

    pub(crate) fn judge_as(&self, options: &str) -> Report {
        ask(options, self.capture_with(|volts, _| volts)).unwrap()
    }

    pub(crate) fn judge(&self) -> Report {
        self.judge_as(OPTIONS)
    }
}

pub(crate) fn with_vdd(vdd: Shape) -> Board {
    Board {
        vdd,
        ..Board::default()
    }
}

pub(crate) fn with_enable(enable: Shape) -> Board {
    Board {
        enable,
        ..Board::default()
    }
}

#[track_caller]
pub(crate) fn assert_incomplete(report: &Report, topic: Topic, words: &str) {
    assert_fails(report, &[]);
    assert!(
        !report.passed() && gaps(report).contains(&topic),
        "{report}"
    );
    assert_says(verdict_line(report), words);
}
