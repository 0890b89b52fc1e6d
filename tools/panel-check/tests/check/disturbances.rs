// SPDX-License-Identifier: GPL-2.0

//! A legal sequence with one disturbance that makes it illegal never passes, however an instrument
//! writes it down. Without the disturbance it never fails, and is seldom incomplete.

use std::fmt::Write;
use std::ops::Range;

use panel_check::{Report, Verdict};

use crate::cycle::*;
use crate::random_board::*;
use crate::shapes::*;

const CASES: u64 = 400;
/// These seeds are rare cases: a pulse that an offset almost hides, a pulse at the foot of a ramp,
/// pulses that look like noise, a converter's flicker, and gaps that start in an edge or hide one.
const RARE_DISTURBED: [u64; 7] = [543, 2321, 2738, 2971, 3111, 3686, 8077];
const RARE_LEGAL: [u64; 5] = [946, 1129, 1575, 1661, 2523];
/// Rows that share a time next to a gap, ticks near the sample period, and too few rows to show a
/// level, the noise or the period.
const RARE_CUT: [u64; 12] = [
    495, 1322, 1547, 1795, 2588, 2658, 2915, 3094, 3265, 8270, 14247, 22918,
];

/// How the samples become rows.
#[derive(Clone, Copy, Debug)]
enum Rows {
    Plain,
    /// The times are rounded to this many sample periods.
    Rounded(f64),
    /// Each pair of rows has one time, and the least and the greatest of so many samples.
    Peaks(usize),
    /// The samples are at uneven times.
    Uneven,
}

#[derive(Debug)]
struct Instrument {
    period: f64,
    /// A standard deviation, in volts. AVDD has three times as much.
    noise: f64,
    /// The converter's step, in volts.
    quantum: f64,
    offset: f64,
    rows: Rows,
    /// The times that have no rows.
    gap: Range<f64>,
}

/// Pulses of a wrong voltage on one channel.
#[derive(Debug)]
struct Disturbance {
    column: usize,
    volts: f64,
    times: Range<f64>,
    width: f64,
    spacing: f64,
}

impl Instrument {
    fn new(random: &mut Random, is_good: bool) -> Self {
        let period = match is_good {
            true => random.magnitude(0.02, 0.1),
            false if random.is_below(0.03) => 0.005,
            false => random.magnitude(0.02, 1.0),
        };
        let noise = random.between(0.0, 0.04) * f64::from(random.is_below(0.8));
        let gap = random.between(0.0, 150.0);
        let has_gap = !is_good && random.is_below(0.15);
        Self {
            period: (period * 1000.0).round() / 1000.0,
            noise,
            quantum: [0.001, 0.02, 0.04][random.between(0.0, 3.0) as usize],
            offset: random.between(-1.0, 1.0) * if is_good { 0.08 } else { 0.2 },
            rows: match random.between(0.0, 4.0) as u8 {
                0 => Rows::Plain,
                1 => Rows::Rounded(random.magnitude(0.5, 20.0)),
                2 => Rows::Peaks(random.between(2.0, 4.0) as usize),
                _ => Rows::Uneven,
            },
            gap: gap..gap + random.magnitude(0.5, 40.0) * f64::from(has_gap),
        }
    }

    fn times(&self, random: &mut Random, end: f64) -> Vec<f64> {
        let jitter = f64::from(matches!(self.rows, Rows::Uneven)) * 0.8;
        let time = |n| (f64::from(n) + random.between(0.0, jitter)) * self.period;
        (0..=(end / self.period) as u32).map(time).collect()
    }

    fn capture(
        &self,
        random: &mut Random,
        times: &[f64],
        truth: impl Fn(usize, f64) -> f64,
    ) -> String {
        let sample = |&time: &f64| {
            let volts = [1.0, 3.0, 1.0, 1.0]
                .into_iter()
                .enumerate()
                .map(|(column, scale)| {
                    let noise: f64 = (0..3)
                        .map(|_| random.between(-self.noise, self.noise))
                        .sum();
                    let offset = if column < 2 { self.offset } else { 0.0 };
                    let volts = truth(column, time) + scale * (noise + offset);
                    (volts / self.quantum).round() * self.quantum
                });
            (time, Vec::from_iter(volts))
        };
        let mut rows = Vec::from_iter(times.iter().map(sample));
        match self.rows {
            Rows::Rounded(periods) => {
                let tick = periods * self.period;
                rows.iter_mut()
                    .for_each(|row| row.0 = (row.0 / tick).round() * tick);
            }
            Rows::Peaks(count) => {
                let peaks = |bucket: &[(f64, Vec<f64>)]| {
                    [f64::min, f64::max].map(|pick| {
                        let peak = |column| bucket.iter().map(|row| row.1[column]).reduce(pick);
                        (bucket[0].0, (0..4).filter_map(peak).collect())
                    })
                };
                rows = rows.chunks(count).flat_map(peaks).collect();
            }
            Rows::Plain | Rows::Uneven => {}
        }

        let mut text = format!("Time (ms),{COLUMNS}\n");
        for (time, volts) in rows.iter().filter(|row| !self.gap.contains(&row.0)) {
            let [a, b, c, d] = volts[..] else {
                unreachable!()
            };
            writeln!(text, "{time:.4},{a:.3},{b:.3},{c:.3},{d:.3}").unwrap();
        }
        text
    }
}

impl Disturbance {
    /// No rule can find what no sample shows. So the first pulse includes a sample, and the voltage
    /// is past its limit by more than the instrument's noise.
    fn new(random: &mut Random, drawing: &Drawing, instrument: &Instrument, times: &[f64]) -> Self {
        // A voltage above 10 % in the first 3 ms of the off time may leave enough of that time.
        let unpowered = drawing.vdd_off.start + 3.0..drawing.vdd_off.end;
        // The column, when its limit holds, that limit, and the farthest voltage beyond it.
        let places = [
            (0, &drawing.vdd_on, 3.0, -1.0),
            (0, &drawing.vdd_on, 3.6, 9.0),
            (0, &unpowered, 0.34, 5.0),
            // AVDD has no off time, so it may be switched off altogether.
            (1, &drawing.avdd_on, 10.0, 3.0),
            (1, &drawing.avdd_on, 14.0, 30.0),
            (1, &unpowered, 1.21, 12.0),
            (2, &drawing.lit, 1.23, -1.0),
            (2, &unpowered, 0.56, 5.0),
            (3, &unpowered, 0.8, 5.0),
            (3, &(0.0..drawing.vdd_on.start), 0.8, 5.0),
        ];
        let (column, window, limit, farthest) = places[random.between(0.0, 10.0) as usize];
        // A supply's samples show only the sum of the offset and its own voltage at rest. As far as
        // those two cancel, they are also the samples of a board that is higher or lower throughout.
        let scale = if column == 1 { 3.0 } else { 1.0 };
        let (offset, rest) = (scale * instrument.offset, drawing.shapes[column].at(0.0));
        let cancels = column < 2 && offset * rest < 0.0 && offset * (farthest - limit) < 0.0;
        let hidden = 5.0 * scale * instrument.noise
            + instrument.quantum
            + f64::from(cancels) * offset.abs().min(rest.abs());
        let beyond = hidden + random.magnitude(0.005, f64::abs(farthest - limit));

        // A pulse that touches an edge would only move that edge.
        let clearance = 4.0 * instrument.period;
        let window = window.start + clearance..window.end - clearance;
        let place = random.between(window.start, window.end - 2.0 * instrument.period);
        let start = times[times.partition_point(|&time| time < place)];
        let width = random.magnitude(0.001, 100.0);
        let is_repeated = random.is_below(0.4);
        Self {
            column,
            volts: limit + beyond.copysign(farthest - limit),
            times: start..window.end.max(start + 0.001),
            width,
            spacing: width
                * if is_repeated {
                    random.magnitude(1.2, 200.0)
                } else {
                    1e9
                },
        }
    }

    fn at(&self, column: usize, time: f64) -> Option<f64> {
        let is_pulse =
            self.times.contains(&time) && (time - self.times.start) % self.spacing < self.width;
        (is_pulse && column == self.column).then_some(self.volts)
    }
}

/// Returns the report, and what was judged.
fn judged(options: &str, seed: u64, is_good: bool, is_disturbed: bool) -> (Report, String) {
    let mut case = Case {
        random: Random(seed),
        fault: None,
        is_well_sampled: true,
    };
    let (drawing, random) = (case.draw(), &mut case.random);
    let instrument = Instrument::new(random, is_good);
    let times = instrument.times(random, drawing.end);
    let disturbance = is_disturbed.then(|| Disturbance::new(random, &drawing, &instrument, &times));
    let capture = instrument.capture(random, &times, |column, time| {
        let disturbed = disturbance.as_ref().and_then(|it| it.at(column, time));
        disturbed.unwrap_or(drawing.shapes[column].at(time))
    });
    let report = ask(options, capture).unwrap();
    let story = format!("seed {seed}: {instrument:?} {disturbance:?}\n{report}");
    (report, story)
}

fn seeds(rare: &[u64]) -> impl Iterator<Item = u64> + '_ {
    let count = cases(CASES);
    (0..count).chain(rare.iter().copied().filter(move |&seed| seed >= count))
}

#[track_caller]
fn assert_at_most(most: u64, stories: &[String]) {
    let shown = stories[..stories.len().min(8)].join("\n");
    assert!(
        stories.len() as u64 <= most,
        "{} cases:\n{shown}",
        stories.len()
    );
}

#[test]
fn a_disturbed_capture_never_passes() {
    let options = options("disturbed.toml");
    let reports = seeds(&RARE_DISTURBED).map(|seed| judged(&options, seed, seed % 2 == 0, true));
    let (failed, rest): (Vec<_>, Vec<_>) = reports.partition(|it| it.0.verdict == Verdict::Fail);
    println!(
        "{} disturbed captures fail, and {} do not",
        failed.len(),
        rest.len()
    );
    assert!(2 * failed.len() > rest.len());
    let passed = rest.into_iter().filter(|it| it.0.passed());
    assert_at_most(0, &Vec::from_iter(passed.map(|it| it.1)));
}

#[test]
fn a_legal_capture_never_fails_and_is_seldom_incomplete_if_it_is_sampled_well() {
    let (options, cases) = (options("undisturbed.toml"), cases(CASES));
    let (mut failed, mut incomplete) = (Vec::new(), Vec::new());
    for seed in seeds(&RARE_LEGAL) {
        let is_good = seed % 2 == 0;
        match judged(&options, seed, is_good, false) {
            (report, story) if report.verdict == Verdict::Fail => failed.push(story),
            (report, story) if is_good && !report.passed() => incomplete.push(story),
            _ => {}
        }
    }
    println!(
        "{} of {} well-sampled legal captures are incomplete",
        incomplete.len(),
        cases / 2
    );
    assert_at_most(0, &failed);
    assert_at_most(cases / 2 / 50, &incomplete);
}

/// These margins may be less than the instrument's errors.
#[test]
fn a_gap_or_a_cut_next_to_an_edge_fails_no_check() {
    let options = options("cut.toml");
    let mut failed = Vec::new();
    for seed in seeds(&RARE_CUT) {
        let mut case = Case {
            random: Random(seed),
            fault: None,
            is_well_sampled: false,
        };
        let (drawing, random) = (case.draw(), &mut case.random);
        let mut instrument = Instrument::new(random, false);
        instrument.period = instrument.period.max(0.1);
        let times = instrument.times(random, drawing.end);
        let mut near_an_edge = || {
            let corners = drawing.shapes.iter().flat_map(|shape| shape.corners());
            let corners = Vec::from_iter(corners);
            corners[random.between(0.0, corners.len() as f64) as usize] + random.between(-1.0, 1.0)
        };
        let [one, other] = [near_an_edge(), near_an_edge()];
        instrument.gap = match seed % 4 {
            0 => -1.0..one.min(150.0),
            1 => one.max(30.0)..f64::MAX,
            _ => one.min(other)..one.max(other),
        };
        // With an offset, a supply that rests below 0 V gives the samples of an illegal board.
        let lowest = [0.0, 0.0, f64::MIN, f64::MIN];
        let truth = |column: usize, time| drawing.shapes[column].at(time).max(lowest[column]);
        let capture = instrument.capture(random, &times, truth);
        let report = ask(&options, capture).unwrap();
        if report.verdict == Verdict::Fail {
            failed.push(format!("seed {seed}: {instrument:?}\n{report}"));
        }
    }
    assert_at_most(0, &failed);
}
