// SPDX-License-Identifier: GPL-2.0

//! Finds the edges in an instrument's channels.
//!
//! A channel's levels, and whether it is a clock, show only once all of it has been seen. So the
//! channels are stored first, and then replayed side by side. Every edge gets an earliest and a
//! latest time, from the sample interval, the thresholds and the noise.

mod burst;
mod logic;
mod noise;
mod probe;
mod pulses;
pub(crate) mod pwm;
mod supply;
mod thresholds;
mod trace;
mod transition;
mod voltmeter;

use crate::input::recording::Recording;
use crate::limits::setup::{CaptureInfo, Setup};
use crate::model::error::Error;
use crate::model::remark::Remark;
use crate::model::sample::{Sample, Sink, Value};
use crate::model::time::Nanos;
use probe::{Kind, Probe};
use trace::Trace;

type Event = (Nanos, Value);
type Events<'a> = Box<dyn Iterator<Item = Event> + 'a>;

/// Every wired channel.
pub(crate) struct Waves<'a> {
    probes: Vec<Probe<'a>>,
    /// The readers' own remarks.
    remarks: Vec<Remark>,
    pub(crate) info: CaptureInfo,
    start: Nanos,
    pub(crate) end: Nanos,
}

/// The instrument cannot order the changes that share a timestamp, so they take the legal order.
fn rank(wire: usize, (time, value): &Event) -> (Nanos, bool, isize) {
    match value.level(*time) {
        Some((Some(true), _)) => (*time, true, wire as isize),
        _ => (*time, false, -(wire as isize)),
    }
}

impl<'a> Waves<'a> {
    pub(crate) fn new(mut recording: Recording<'_>, setup: &'a Setup) -> Result<Self, Error> {
        let remarks = std::mem::take(&mut recording.remarks);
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

            let probe = Probe::new(setup, wire, Trace::new(channel, time_base), end);
            info.is_sampled |= !probe.is_exact();
            match probe.kind {
                Kind::Rail => info.rails.push(wire.role),
                Kind::Pwm => {
                    let declared = time_base.sample_period.unwrap_or(time_base.tick);
                    info.pwm_step = declared.max(logic::finest_step(&probe));
                }
                _ => {}
            }
            probes.push(probe);
        }
        Ok(Self {
            probes,
            remarks,
            info,
            start,
            end,
        })
    }

    /// Sends the samples to `sink` in order.
    pub(crate) fn replay(&self, sink: &mut Sink<'_>) -> Result<Vec<Remark>, Error> {
        let mut streams = Vec::new();
        for (wire, probe) in self.probes.iter().enumerate() {
            streams.push(probe.events().peekable());
            if probe.setup.starts_off {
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
            probe.trace.channel.spool.result().map_err(Error::Spool)?;
            remarks.extend(probe.remarks());
        }
        Ok(remarks)
    }
}
