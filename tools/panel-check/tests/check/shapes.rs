// SPDX-License-Identifier: GPL-2.0

//! Draws analogue waveforms, and samples them as an oscilloscope does.

use std::fmt::Write;

/// SplitMix64, so that a seed gives the same numbers everywhere.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn between(&mut self, least: f64, greatest: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        least + (greatest - least) * ((bits ^ (bits >> 31)) as f64 / u64::MAX as f64)
    }

    /// Each power of ten is as likely as the next.
    pub(crate) fn magnitude(&mut self, least: f64, greatest: f64) -> f64 {
        self.between(least.ln(), greatest.ln()).exp()
    }

    pub(crate) fn is_below(&mut self, chance: f64) -> bool {
        self.between(0.0, 1.0) < chance
    }
}

/// The corners of a line, in ms and volts.
#[derive(Clone)]
pub(crate) struct Shape(Vec<(f64, f64)>);

impl Shape {
    pub(crate) fn flat(volts: f64) -> Self {
        Self(vec![(-1.0, volts)])
    }

    pub(crate) fn at(&self, time: f64) -> f64 {
        let next = self.0.partition_point(|&(corner, _)| corner <= time);
        let (t0, v0) = self.0[next - 1];
        self.0
            .get(next)
            .map_or(v0, |&(t1, v1)| v0 + (v1 - v0) * (time - t0) / (t1 - t0))
    }

    /// The times at which a ramp starts or ends.
    pub(crate) fn corners(&self) -> impl Iterator<Item = f64> + '_ {
        self.0[1..].iter().map(|corner| corner.0)
    }

    /// Goes to `volts` in a straight line, which starts at `time` and takes `length` ms.
    pub(crate) fn ramp(mut self, time: f64, length: f64, volts: f64) -> Self {
        let &(last, level) = self.0.last().unwrap();
        assert!(time >= last, "{time} is before {last}");
        self.0.extend([(time, level), (time + length, volts)]);
        self
    }

    /// Has `volts` from `from` until `until`, whatever it had there before.
    pub(crate) fn with(&self, from: f64, until: f64, volts: f64) -> Self {
        const STEP: f64 = 1e-4;
        let before = self.0.iter().filter(|corner| corner.0 < from - STEP);
        let after = self.0.iter().filter(|corner| corner.0 > until);
        let pulse = [
            (from - STEP, self.at(from)),
            (from - STEP / 2.0, volts),
            (until - STEP, volts),
            (until - STEP / 2.0, self.at(until)),
        ];
        Self(before.chain(&pulse).chain(after).copied().collect())
    }
}

/// A table with a row every `period` ms. `volts` gives a column's value at a time.
pub(crate) fn table(
    names: &str,
    end: f64,
    period: f64,
    mut volts: impl FnMut(usize, f64) -> f64,
) -> String {
    let mut text = format!("Time (ms),{names}");
    for sample in 0..=(end / period) as u32 {
        let time = f64::from(sample) * period;
        write!(text, "\n{time:.4}").unwrap();
        for column in 0..names.split(',').count() {
            write!(text, ",{:.3}", volts(column, time)).unwrap();
        }
    }
    text + "\n"
}
