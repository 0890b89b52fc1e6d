// SPDX-License-Identifier: GPL-2.0

//! Finds the edges in an instrument's channels.
//!
//! A channel's levels, and whether it is a clock, show only once all of it has been seen. So the
//! channels are spooled first, and then replayed side by side.

mod burst;
mod logic;
pub(crate) mod pwm;
mod rail;
mod thresholds;
mod transition;

use std::cell::Cell;

use crate::input::recording::{Channel, Recording};
use crate::limits::setup::{CaptureInfo, Setup};
use crate::model::error::Error;
use crate::model::remark::{Remark, Topic};
use crate::model::sample::{Sample, Sink, Value};
use crate::model::time::{seconds, Nanos, MICROSECOND};
use crate::model::wiring::{Role, Wire};
use thresholds::Thresholds;
use transition::Transitions;

type Event = (Nanos, Value);
type Events<'a> = Box<dyn Iterator<Item = Event> + 'a>;

impl<'a> Waves<'a> {
    pub(crate) fn new(mut recording: Recording<'_>, setup: &'a Setup) -> Result<Self, Error> {
        let remarks = std::mem::take(&mut recording.remarks);
        let channels = recording.into_channels()?;
        let time_bases = channels.iter().map(|(_, time_base)| time_base);
        let start = time_bases
            .clone()
            .map(|time_base| time_base.start)
            .min()
            .unwrap_or(0);
        let end = time_bases
            .clone()
            .map(|time_base| time_base.end)
            .max()
            .unwrap_or(0);
        let mut info = CaptureInfo {
            sample_period: time_bases
                .filter_map(|time_base| time_base.sample_period)
                .max(),
            ..CaptureInfo::default()
        };

        let mut probes = Vec::new();
        for (index, (mut channel, time_base)) in channels.into_iter().enumerate() {
            // A file that is shorter than another does not show what came after it.
            if end - time_base.end > 2 * info.sample_period.unwrap_or(0) {
                channel.push(time_base.end + 1, f32::NAN);
            }
            channel.close_run(end + 1);
            channel.spool.result().map_err(Error::Spool)?;
            let role = setup.wiring.wires[index].role;
            let is_rail = channel.is_in_volts() && setup.may_be_rail(index);
            let probe = Probe {
                setup,
                index,
                thresholds: Thresholds::of(&channel, role, is_rail),
                channel,
                is_rail,
                end,
                spikes: Cell::default(),
            };
            info.rails.extend(is_rail.then_some(role));
            if role == Role::Pwm {
                let declared = time_base.sample_period.unwrap_or(time_base.tick);
                info.pwm_step = declared.max(logic::finest_step(&probe));
            }
            probes.push(probe);
        }
        Ok(Waves {
            probes,
            remarks,
            info,
            start,
            end,
        })
    }
}

/// A channel on its wire.
struct Probe<'a> {
    setup: &'a Setup,
    index: usize,
    channel: Channel,
    thresholds: Thresholds,
    is_rail: bool,
    end: Nanos,
    /// The first spike's time, and their number.
    spikes: Cell<Option<(Nanos, u64)>>,
}

impl Probe<'_> {
    fn wire(&self) -> &Wire {
        &self.setup.wiring.wires[self.index]
    }

    fn transitions(&self) -> Transitions<'_> {
        Transitions::new(self.channel.spool.points(), self.thresholds)
    }

    /// Returns true, to end a condition.
    fn note_spike(&self, time: Nanos) -> bool {
        let (first, count) = self.spikes.get().unwrap_or((time, 0));
        self.spikes.set(Some((first, count + 1)));
        true
    }

    fn events(&self, remarks: &mut Vec<Remark>) -> Events<'_> {
        if !self.is_rail {
            return logic::events(self, remarks);
        }
        let predicate = format!(
            "is read as the rail itself; if it is the control of a switch, give {}-rise",
            self.wire().role.option()
        );
        remarks.push(Remark::on(self.wire(), Topic::Reading, &predicate));
        rail::events(self)
    }

    fn spike_remark(&self) -> Option<Remark> {
        let (first, count) = self.spikes.get()?;
        let (spikes, which) = match count {
            1 => ("a spike".into(), ""),
            _ => (format!("{count} spikes"), "first "),
        };
        let predicate = format!(
            "has {spikes} of up to {} us, {which}at {:.6} s; a spike is no edge",
            self.setup.spike as f64 / MICROSECOND as f64,
            seconds(first)
        );
        Some(Remark::on(self.wire(), Topic::Spike, &predicate).at(first))
    }
}

/// Every wired channel.
pub(crate) struct Waves<'a> {
    probes: Vec<Probe<'a>>,
    /// The readers' own remarks.
    remarks: Vec<Remark>,
    pub(crate) info: CaptureInfo,
    start: Nanos,
    pub(crate) end: Nanos,
}

/// The instrument cannot tell changes at one time apart, so they go out in the legal order.
fn rank(wire: usize, (time, value): &Event) -> (Nanos, bool, isize) {
    match value {
        Value::Driven(Some(true)) | Value::Blurred(true, ..) => (*time, true, wire as isize),
        _ => (*time, false, -(wire as isize)),
    }
}

impl Waves<'_> {
    /// Sends the samples to `sink` in order.
    pub(crate) fn replay(&self, sink: &mut Sink<'_>) -> Result<Vec<Remark>, Error> {
        let mut remarks = self.remarks.clone();
        let mut streams = Vec::new();
        for probe in &self.probes {
            streams.push(probe.events(&mut remarks).peekable());
            if probe.setup.starts_off {
                let (time, wire, value) = (self.start, probe.index, Value::Driven(Some(false)));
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
        for probe in &self.probes {
            probe.channel.spool.result().map_err(Error::Spool)?;
            remarks.extend(probe.spike_remark());
        }
        Ok(remarks)
    }
}
