// SPDX-License-Identifier: GPL-2.0

//! Compares every sample with the switches that were found.
//!
//! The switches are a claim about the waveform: between two of them, the channel stays in the band
//! of one level. A sample outside that band is explained in only two ways:
//!
//! * It is next to an edge. The edge's bounds then grow to include it.
//! * It is no farther from its neighbours' mean than the noise that the channel shows at rest, and
//!   that mean is inside the band.
//!
//! Any other sample is a [`Stray`], which fails a check or makes the verdict incomplete. So the
//! code that finds edges may skip whatever it does not understand.

use std::iter;
use std::ops::Range;

use super::burst::RINGING;
use super::noise::MOST_NOISE;
use super::probe::{Fault, Kind, Probe, Stray};
use super::switch::{Shape, Switch};
use super::trace::{with_next, Held};
use crate::limits::limit::Limit;
use crate::model::time::{Nanos, MILLISECOND};

/// Stands for a supply's slowest ramp if the datasheet has none.
const USUAL_RAMP: Nanos = 10 * MILLISECOND;
/// How long an edge may overshoot, where the limits give no voltage for that.
const OVERSHOOT: Nanos = MILLISECOND;
/// A supply that has stayed in its band for so long has ended its ramp, whatever its ripple.
const STAY: Nanos = MILLISECOND;
/// A mean is over so many samples, and at least 1 ms. It has a quarter of their noise.
const SAMPLES_PER_MEAN: Nanos = 16;

/// What the samples from one switch to the next show.
pub(super) struct Account {
    pub(super) switch: Switch,
    pub(super) next: Option<Switch>,
    /// How much earlier the switch may start, and later it may end, for the samples next to it.
    pub(super) earlier: Nanos,
    pub(super) later: Nanos,
    /// The worst case of each fault.
    pub(super) strays: Vec<Stray>,
    /// When the channel was last certainly, and last possibly, on its way to the other level.
    pub(super) last_away: (Option<Nanos>, Option<Nanos>),
    /// From when the level is unknown, if the samples end before they show the next level.
    pub(super) unknown_from: Option<Nanos>,
    /// The least and the greatest mean, each with its time.
    pub(super) means: Option<[(f32, Nanos); 2]>,
}

impl Account {
    pub(super) fn stray(&self, fault: Fault) -> Option<&Stray> {
        self.strays.iter().find(|stray| stray.fault == fault)
    }
}

/// The longest time that a supply may take to rise, or to fall.
pub(super) fn slowest_ramp(probe: &Probe<'_>, is_rise: bool) -> Nanos {
    let supply = probe.setup.sheet.supply(probe.wire.role);
    let ramp = supply.and_then(|it| if is_rise { &it.rise } else { &it.fall }.as_ref());
    ramp.map_or(USUAL_RAMP, |ramp: &Limit| match ramp.max {
        Some(_) => ramp.longest(),
        None => ramp.longest().max(USUAL_RAMP),
    })
}

/// Accounts for every sample of the channel. The caller notes the strays.
pub(super) fn accounts<'a>(
    probe: &'a Probe<'_>,
    switches: impl Iterator<Item = Switch> + 'a,
) -> impl Iterator<Item = Account> + 'a {
    // A supply's ripple also shows in its ramps, where it must not look like a reversal.
    let Probe {
        trace, thresholds, ..
    } = probe;
    let [least, greatest] = [0.1, 0.9].map(|share| trace.quantile(thresholds.high.., share));
    let ripple = 1.5 * (greatest - least - thresholds.noise.volts).max(0.0);
    let flicker = match probe.is_rail() {
        true => thresholds.noise.greatest_turn(trace, thresholds.top),
        false => f32::INFINITY,
    };

    let mut samples = trace.held().peekable();
    let mut earlier = 0;
    let unknown = Switch::found(None, trace.time_base.start);
    with_next(iter::once(unknown).chain(switches)).map(move |(switch, next)| {
        let mut span = Span::new(probe, switch, next, flicker, ripple);
        let (end, has_edge) = (
            span.end,
            next.is_some_and(|it| it.is_edge() && it.start.is_seen()),
        );
        // An edge starts at the last sample of the old level.
        let is_inside = |it: &Held| end > if has_edge { it.since } else { it.times.start };
        while let Some(sample) = samples.next_if(is_inside) {
            span.add(&sample);
        }
        let (mut account, leaving) = span.finish();
        account.earlier = std::mem::replace(&mut earlier, leaving.map_or(0, |time| end - time));
        account
    })
}

/// The samples from one switch to the next.
struct Span<'a> {
    probe: &'a Probe<'a>,
    account: Account,
    /// The side of the band that faces the other level, and 1 or -1 for the way to that level.
    limit: f32,
    direction: f32,
    /// By how much noise, and a supply's ripple, may make a ramp turn back.
    flicker: f32,
    ripple: f32,
    /// The end of the switch's own edge or pulses.
    edge_end: Nanos,
    /// Before this, the channel may still be settling, and after it already leaving.
    steady: Range<Nanos>,
    end: Nanos,

    /// Since when the samples are inside the band.
    inside_since: Option<Nanos>,
    /// Whether they have stayed there: ever while it settles, and of late while it leaves.
    has_stayed: bool,
    /// How near the channel has come to its level while it settles.
    nearest: f32,
    /// The last sample in the band, and those since, while the channel leaves.
    leaving: Option<(Nanos, Stray)>,
    /// The sum and the number of the distances since the nearest, or since the channel left.
    run: (f32, f32),
    /// The last sample that certainly has the level, the last of all, and whether that is a stray.
    last_inside: Nanos,
    last: (Nanos, bool),
    open: Option<Stray>,
    /// The latest mean, and the samples for the next.
    mean: f32,
    block: Block,
    block_length: Nanos,
}

#[derive(Default)]
struct Block {
    start: Nanos,
    length: Nanos,
    sum: f64,
    /// A single sample has already shown what the mean could.
    has_stray: bool,
}

impl<'a> Span<'a> {
    fn new(
        probe: &'a Probe<'a>,
        switch: Switch,
        next: Option<Switch>,
        flicker: f32,
        ripple: f32,
    ) -> Self {
        let time_base = probe.trace.time_base;
        let is_high = switch.level == Some(true);
        let margin = |edge: Option<Switch>, is_rise| match edge.filter(Switch::is_edge) {
            _ if probe.is_rail() => slowest_ramp(probe, is_rise),
            Some(edge) => RINGING + edge.end.latest - edge.start.start() - edge.end.step(),
            // Any PWM may be cut in one of its many edges.
            None if matches!(probe.kind, Kind::Pwm) => RINGING,
            None => 0,
        };
        // Doubt about the times does not change which samples belong to an edge.
        let slack = |switch: Switch| {
            time_base.slack * Nanos::from(switch.is_edge() && switch.start.is_seen())
        };
        let edge_end = match switch.shape {
            Shape::Pulses(until) => until,
            _ => switch.end.latest - slack(switch),
        };
        let end = next.map_or(probe.end + 1, |next| next.start.start() + slack(next));
        let (length, to_leave) = ((end - edge_end).max(0), margin(next, !is_high).max(0));
        // Between two edges, the middle is always steady. Where the samples start or end, it may be
        // a part of the one edge that they show.
        let (most_to_settle, most_to_leave) = match next.is_some_and(|next| next.is_edge()) {
            true if switch.is_edge() => (length / 3, length / 3),
            true => ((length - to_leave).clamp(0, length / 3), length),
            false => (Nanos::MAX, length),
        };
        let settled = match (switch.level, next.and_then(|next| next.level)) {
            // The samples may start in a rise.
            (None, Some(true)) if end - edge_end <= margin(None, true) => end,
            (None, _) => edge_end,
            _ => edge_end + margin(Some(switch), is_high).clamp(0, most_to_settle),
        };
        let leaving = end - to_leave.min(most_to_leave);
        Self {
            probe,
            account: Account {
                switch,
                next,
                earlier: 0,
                later: 0,
                strays: Vec::new(),
                last_away: (None, None),
                unknown_from: None,
                means: None,
            },
            limit: if is_high {
                probe.bands.high
            } else {
                probe.bands.low
            },
            direction: if is_high { -1.0 } else { 1.0 },
            flicker,
            ripple,
            edge_end,
            steady: settled..leaving.max(settled),
            end,
            inside_since: None,
            has_stayed: false,
            nearest: f32::INFINITY,
            leaving: None,
            run: (0.0, 0.0),
            last_inside: edge_end,
            last: (edge_end, false),
            open: None,
            mean: if is_high { probe.thresholds.top } else { 0.0 },
            block: Block::default(),
            block_length: time_base
                .step()
                .saturating_mul(SAMPLES_PER_MEAN)
                .max(MILLISECOND),
        }
    }

    fn inner_fault(&self) -> Fault {
        match self.account.switch.level {
            Some(true) => Fault::NotHigh,
            Some(false) => Fault::NotLow,
            None => Fault::NoLevel,
        }
    }

    /// How far `volts` is from the band towards the other level. It is negative inside the band.
    fn inward(&self, volts: f32) -> f32 {
        let distance = (volts - self.limit) * self.direction;
        match self.account.switch.level {
            Some(_) => distance,
            None => distance.min(self.probe.thresholds.high - volts),
        }
    }

    /// The same for a voltage beyond both levels.
    fn outward(&self, volts: f32) -> (Fault, f32) {
        let bands = self.probe.bands;
        match volts > bands.low {
            true => (Fault::TooHigh, volts - bands.ceiling),
            false => (Fault::TooLow, bands.floor - volts),
        }
    }

    fn is_noise(&self, volts: f32) -> bool {
        let thresholds = self.probe.thresholds;
        let noise = thresholds.noise.peak().min(MOST_NOISE * thresholds.top);
        (volts - self.mean).abs() <= noise
            && self.inward(self.mean).max(self.outward(self.mean).1) <= 0.0
    }

    /// By how much the channel may turn back next to an edge.
    fn tolerance(&self) -> f32 {
        match self.has_stayed {
            true => self.flicker,
            false => self.flicker + self.ripple,
        }
    }

    /// Whether the run is farther from the level than the sample at `nearer`, by more than
    /// `allowed` at its `farthest`. Its mean has less noise, and so shows a smaller turn.
    fn turns_back(&self, farthest: f32, nearer: f32, allowed: f32) -> bool {
        let (sum, count) = self.run;
        let averaged_out = self.probe.thresholds.noise.peak() * (1.0 - count.sqrt().recip());
        farthest > nearer + allowed || sum / count > (nearer + allowed - averaged_out).max(0.0)
    }

    fn stray(&self, fault: Fault, distance: f32, sample: &Held) -> Stray {
        Stray {
            is_certain: distance > self.probe.thresholds.noise.peak(),
            ..Stray::new(fault, sample.times.clone(), sample.value, distance)
        }
    }

    fn add(&mut self, sample: &Held) {
        if sample.value.is_nan() {
            return;
        }
        let (fault, beyond) = self.outward(sample.value);
        if beyond > 0.0 && !self.is_noise(sample.value) {
            let has_limit = self.probe.is_rail() && fault == Fault::TooHigh;
            if has_limit || sample.last > self.edge_end + OVERSHOOT {
                self.push(self.stray(fault, beyond, sample));
            }
        }
        if matches!(self.account.switch.shape, Shape::Pulses(until) if sample.times.start <= until)
        {
            (self.last_inside, self.last) = (sample.last, (sample.last, false));
            return;
        }
        let distance = self.inward(sample.value);
        let noise = self.probe.thresholds.noise.volts;
        let is_stray = distance > 0.0 && !self.is_noise(sample.value);
        let is_away = is_stray || distance > noise;
        self.last = (sample.last, is_stray);
        if distance <= -noise {
            self.last_inside = sample.last;
        }
        if sample.times.start < self.steady.start && self.account.switch.level.is_some() {
            self.settle(sample, distance, is_away);
        }
        self.inside_since =
            (distance <= 0.0).then(|| self.inside_since.unwrap_or(sample.times.start));
        if self.probe.is_rail()
            && self
                .inside_since
                .is_some_and(|since| sample.last - since >= STAY)
        {
            self.has_stayed = true;
        }
        if sample.last >= self.steady.start && sample.times.start < self.steady.end {
            if is_stray {
                self.push(self.stray(self.inner_fault(), distance, sample));
            }
            self.average(sample);
        } else if sample.times.start >= self.steady.end {
            self.leave(sample, distance, is_away);
        }
    }

    /// A sample in or after an edge belongs to that edge, unless a supply has been nearer before.
    fn settle(&mut self, sample: &Held, distance: f32, is_away: bool) {
        if distance <= self.nearest {
            (self.nearest, self.run) = (distance, (0.0, 0.0));
        }
        self.run = (self.run.0 + distance, self.run.1 + 1.0);
        let in_edge = self.flicker + self.ripple + 0.2 * self.probe.thresholds.top;
        let (fault, allowed) = match sample.times.start <= self.edge_end {
            true => (Fault::Reversal, in_edge),
            false => (self.inner_fault(), self.tolerance()),
        };
        if distance > 0.0 && self.turns_back(distance, self.nearest, allowed) {
            self.push(self.stray(fault, distance, sample));
        } else if is_away && sample.last >= self.edge_end {
            self.account.later = sample.times.end - self.edge_end;
        }
    }

    /// A sample before an edge belongs to that edge, unless a supply recovers after it.
    fn leave(&mut self, sample: &Held, distance: f32, is_away: bool) {
        self.has_stayed &= distance <= 0.0;
        let farthest = self.leaving.as_ref().map(|(_, stray)| stray.distance);
        let has_recovered =
            farthest.is_some_and(|it| self.turns_back(it, distance, self.tolerance()));
        if let Some((_, stray)) = self.leaving.take_if(|_| has_recovered) {
            self.push(stray);
        }
        let (sum, count) = self.leaving.as_ref().map_or((0.0, 0.0), |_| self.run);
        self.run = (sum + distance, count + 1.0);
        if is_away {
            let stray = self.stray(self.inner_fault(), distance, sample);
            match &mut self.leaving {
                Some((_, old)) => extend(old, stray),
                None => self.leaving = Some((sample.since, stray)),
            }
        }
    }

    /// A mean shows a small error that the noise hides in single samples.
    fn average(&mut self, sample: &Held) {
        let start = sample.times.start.max(self.steady.start);
        let length = sample.times.end.min(self.steady.end) - start;
        if self.block.length == 0 {
            self.block.start = start;
        }
        self.block.length += length;
        self.block.sum += f64::from(sample.value) * length as f64;
        if self.block.length >= self.block_length {
            self.close_block(0.25);
        }
    }

    /// `noise` is the share of a sample's noise that is left in the mean.
    fn close_block(&mut self, noise: f32) {
        let block = std::mem::take(&mut self.block);
        self.mean = (block.sum / block.length as f64) as f32;
        let mean = (self.mean, block.start);
        let [least, greatest] = self.account.means.get_or_insert([mean; 2]);
        *least = if mean.0 < least.0 { mean } else { *least };
        *greatest = if mean.0 > greatest.0 { mean } else { *greatest };

        let has_overshoot = block.start <= self.edge_end + OVERSHOOT;
        let outer =
            Some(self.outward(self.mean)).filter(|_| self.probe.is_rail() || !has_overshoot);
        let sides = iter::once((self.inner_fault(), self.inward(self.mean))).chain(outer);
        for (fault, distance) in sides.filter(|&(_, distance)| distance > 0.0 && !block.has_stray) {
            self.record(Stray {
                is_certain: distance > noise * self.probe.thresholds.noise.peak(),
                ..Stray::new(
                    fault,
                    block.start..block.start + block.length,
                    self.mean,
                    distance,
                )
            });
        }
    }

    fn push(&mut self, stray: Stray) {
        self.block.has_stray |= stray.is_certain && self.steady.contains(&stray.times.start);
        match &mut self.open {
            Some(open) if open.fault == stray.fault && open.times.end >= stray.times.start => {
                extend(open, stray);
            }
            open => {
                if let Some(closed) = open.replace(stray) {
                    self.record(closed);
                }
            }
        }
    }

    fn record(&mut self, mut stray: Stray) {
        stray.is_spike = stray.length() <= self.probe.setup.spike;
        stray.is_certain &= !stray.is_spike;
        if stray.fault == self.inner_fault() {
            // The end of a mean, or of a noisy stray, may be past the end of the fault itself.
            let (certainly, possibly) = &mut self.account.last_away;
            let surely_until = (stray.times.end - self.block_length).max(stray.times.start);
            *certainly = (*certainly).max(stray.is_certain.then_some(surely_until));
            *possibly = (*possibly).max(Some(stray.times.end));
        }
        match self
            .account
            .strays
            .iter_mut()
            .find(|old| old.fault == stray.fault)
        {
            Some(old) if stray.is_worse_than(old) => *old = stray,
            Some(_) => {}
            None => self.account.strays.push(stray),
        }
    }

    /// Also returns when the channel began to leave for the next switch.
    fn finish(mut self) -> (Account, Option<Nanos>) {
        if self.account.means.is_none() && self.block.length > 0 {
            self.close_block(1.0);
        }
        let has_edge = self.account.next.is_some_and(|next| next.is_edge());
        let (last, is_stray) = self.last;
        if !has_edge && (is_stray || self.account.next.is_some()) {
            // An edge that the samples do not finish has begun no earlier than the slowest ramp.
            let ramp = slowest_ramp(self.probe, self.account.switch.level != Some(true));
            self.account.unknown_from = Some(self.last_inside.max(last - ramp) + 1);
        }
        // The capture does not show whether this is the start of an edge.
        if let Some((_, stray)) = self.leaving.take_if(|_| !has_edge && self.probe.is_rail()) {
            self.record(Stray {
                is_certain: false,
                ..stray
            });
        }
        if let Some(open) = self.open.take() {
            self.record(open);
        }
        let leaving = self.leaving.map(|(since, _)| since.min(self.end));
        (self.account, leaving)
    }
}

fn extend(stray: &mut Stray, next: Stray) {
    let times = stray.times.start..next.times.end;
    if next.is_worse_than(stray) {
        *stray = next;
    }
    stray.times = times;
}
