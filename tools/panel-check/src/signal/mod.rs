// SPDX-License-Identifier: GPL-2.0

//! Finds the edges in an instrument's channels, and then checks them against every sample.
//!
//! A channel's levels, and whether it is a clock, show only once all of it has been seen. So the
//! channels are stored first, and then replayed side by side, in three steps:
//!
//! 1. `reading` decides what kind of signal a channel is, and finds its thresholds.
//! 2. `switch`, `logic` and `pulses` find its edges, each with an earliest and a latest time.
//! 3. `audit` and `rest` compare the samples with those edges, and note what is not explained.

mod audit;
mod burst;
mod cadence;
mod logic;
mod noise;
mod probe;
mod pulses;
pub(crate) mod pwm;
mod rail;
mod reading;
mod rest;
mod switch;
mod thresholds;
mod trace;

use crate::input::recording::Recording;
use crate::limits::setup::{CaptureInfo, Setup};
use crate::model::error::Error;
use crate::model::remark::{Remark, Topic};
use crate::model::sample::{Event, Sample, Sink, Value};
use crate::model::time::{Nanos, SECOND};
use crate::model::wiring::{Role, Wire};
use probe::{Kind, Probe};
use switch::Stream;
use trace::Trace;

/// Every wired channel.
pub(crate) struct Waves<'a> {
    probes: Vec<Probe<'a>>,
    pub(crate) info: CaptureInfo,
    /// What to say about the capture as a whole.
    pub(crate) remarks: Vec<Remark>,
    pub(crate) start: Nanos,
    pub(crate) end: Nanos,
}

/// The instrument cannot order the changes that share a timestamp, so they take the legal order.
fn rank(wire: usize, (time, value): &Event) -> (Nanos, bool, isize) {
    match value.level(*time) {
        Some((Some(true), _)) => (*time, true, wire as isize),
        _ => (*time, false, -(wire as isize)),
    }
}

fn switches<'a>(probe: &'a Probe<'_>) -> Stream<'a> {
    match probe.kind {
        Kind::Rail => Box::new(probe.edges(probe.thresholds)),
        Kind::Level => logic::level(probe),
        Kind::Pwm => logic::pwm(probe),
        Kind::Backlight { pause } => pulses::backlight(probe, pause),
        Kind::Clock(clock) => pulses::clock(probe, clock),
        Kind::WrongScale => Box::new(std::iter::empty()),
    }
}

fn events<'a>(probe: &'a Probe<'_>) -> Box<dyn Iterator<Item = Event> + 'a> {
    let switches = switches(probe);
    match probe.kind {
        Kind::Rail => Box::new(rail::events(probe, switches)),
        Kind::Clock(_) | Kind::WrongScale => Box::new(switches.map(|it| match it.level {
            // The samples end too early to show whether the clock has stopped.
            None if it.is_edge() => probe.leaving(it.end.nominal),
            level => logic::event(level, it.end),
        })),
        _ => Box::new(logic::events(probe, switches)),
    }
}

/// Whether each edge is at its timestamp.
fn is_exact(probe: &Probe<'_>) -> bool {
    let is_sync = matches!(probe.kind, Kind::Clock(clock) if clock.pause >= pulses::LEAST_BLUR);
    probe.trace.is_exact() && !probe.trace.channel.is_in_volts() && !is_sync
}

/// Finds how finely a PWM is sampled, and whether a faster one could have the same samples.
fn examine_pwm(probe: &mut Probe<'_>, info: &mut CaptureInfo) {
    let time_base = probe.trace.time_base;
    let (finest, shortest_pulse) = logic::pwm_steps(probe);
    let declared = time_base.step() + time_base.slack;
    info.pwm_step = declared.max(finest);
    let leds = probe.setup.sheet.led_driver.as_ref();
    let needed = 2.0 * leds.and_then(|leds| leds.greatest_hertz()).unwrap_or(0.0);
    let rate = SECOND as f64 / declared as f64;
    if rate < needed && shortest_pulse <= pwm::LONGEST_PERIOD {
        info.doubtful.push(Role::Pwm);
        let text = format!(
            "may be aliased, as {rate:.0} samples a second are under twice the panel's highest \
             frequency; sample at {needed} Hz or faster"
        );
        probe.remark(Topic::CoarseSampling, &text);
    }
}

impl<'a> Waves<'a> {
    pub(crate) fn new(recording: Recording<'_>, setup: &'a Setup) -> Result<Self, Error> {
        let channels = recording.into_channels()?;
        let time_bases = channels.iter().map(|(_, time_base)| time_base);
        let start = time_bases.clone().map(|base| base.start).min().unwrap_or(0);
        let end = time_bases.clone().map(|base| base.end).max().unwrap_or(0);
        let longest_period = time_bases.filter_map(|base| base.sample_period).max();

        let mut info = CaptureInfo::default();
        let mut probes = Vec::new();
        for ((mut channel, time_base), wire) in channels.into_iter().zip(&setup.wiring.wires) {
            // A file that is shorter than another does not show what came after it.
            if end - time_base.end > longest_period.unwrap_or(0).saturating_mul(2) {
                channel.push(time_base.end + 1, f32::NAN);
            } else {
                channel.hold(end);
            }
            channel.close_run(end + 1);
            channel.spool.result().map_err(Error::Spool)?;

            let mut probe = reading::probe(setup, wire, Trace::new(channel, time_base), end);
            info.is_sampled |= !is_exact(&probe);
            match probe.kind {
                Kind::Rail => info.rails.push(wire.role),
                Kind::Pwm => examine_pwm(&mut probe, &mut info),
                _ => {}
            }
            probes.push(probe);
        }
        Ok(Self {
            probes,
            info,
            remarks: Vec::new(),
            start,
            end,
        })
    }

    /// From now on, takes the voltage at which each supply rests for its probe's offset. Returns
    /// the offsets that are large enough to measure.
    pub(crate) fn remove_offsets(&mut self) -> Vec<(&'a Wire, f32)> {
        let offset = |probe: &mut Probe<'a>| Some((probe.wire, reading::remove_offset(probe)?));
        self.probes.iter_mut().filter_map(offset).collect()
    }

    /// Sends the samples to `sink` in order. Returns how they were read, and what is not explained.
    pub(crate) fn replay(&self, sink: &mut Sink<'_>) -> Result<Vec<Remark>, Error> {
        let mut streams = Vec::new();
        for (wire, probe) in self.probes.iter().enumerate() {
            // The audit's first claim is that the level is not known yet.
            let is_unknown =
                |event: &Event| matches!(event.1, Value::Driven(None) | Value::Leaving(_));
            streams.push(events(probe).skip_while(is_unknown).peekable());
            if probe.setup.starts_off && !matches!(probe.kind, Kind::WrongScale) {
                let (time, value) = (self.start, Value::Driven(Some(false)));
                sink(Sample { time, wire, value });
            }
        }
        loop {
            let heads = streams.iter_mut().enumerate();
            let ranks = heads.filter_map(|(wire, events)| Some((rank(wire, events.peek()?), wire)));
            let next = ranks
                .min()
                .and_then(|(_, wire)| Some((wire, streams[wire].next()?)));
            let Some((wire, (time, value))) = next else {
                break;
            };
            sink(Sample { time, wire, value });
        }

        let mut remarks = self.remarks.clone();
        for probe in &self.probes {
            if let Kind::Clock(clock) = probe.kind {
                rest::find_pulses(probe, clock, switches(probe));
                for vdd in self.probes.iter().filter(|it| it.wire.role == Role::Vdd) {
                    rest::find_parking(probe, vdd, switches(vdd));
                }
            }
            remarks.extend(probe.take_remarks());
        }
        for probe in &self.probes {
            probe.trace.channel.spool.result().map_err(Error::Spool)?;
        }
        Ok(remarks)
    }
}
