// SPDX-License-Identifier: GPL-2.0

//! The driver's own account of the last power cycle, for diagnosis.

use crate::{
    datasheet::units::Decimal,
    kapi::time::Moment, //
};
use kernel::{
    fmt,
    prelude::*, //
};

#[derive(Clone, Copy)]
pub(crate) enum Interval {
    VddOffTime,
    VddToVideo,
    VideoToLight,
    LightOffToVideoOff,
    VideoOffToVddOff,
}

/// As `panel-check` names them, in the order of [`Interval`].
const NAMES: &[&str; 5] = &[
    "vdd-off-time",
    "vdd-to-video",
    "video-to-light",
    "light-off-to-video-off",
    "video-off-to-vdd-off",
];

/// Each interval when it last occurred, in microseconds.
#[derive(Default)]
pub(crate) struct Intervals([Option<u32>; NAMES.len()]);

impl Intervals {
    pub(crate) fn record(&mut self, interval: Interval, start: Moment, end: Moment) {
        self.0[interval as usize] = Some(end.micros_since(start));
    }
}

impl fmt::Display for Intervals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, micros) in NAMES.iter().zip(&self.0) {
            f.write_str(name)?;
            match *micros {
                None => f.write_str(": none\n"),
                Some(Moment::LONGEST_MICROS) => f.write_str(": over 4 s\n"),
                Some(micros) => f.write_fmt(fmt!(": {} ms\n", Decimal::thousandths(micros))),
            }?;
        }
        Ok(())
    }
}
