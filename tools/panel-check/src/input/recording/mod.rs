// SPDX-License-Identifier: GPL-2.0

//! The wired channels of an instrument's files: what a reader hands to the `signal` layer.

pub(crate) mod channel;
pub(crate) mod spool;

use super::Inventory;
use crate::model::error::Error;
use crate::model::time::Nanos;
use crate::model::wiring::Wiring;
pub(crate) use channel::Channel;

/// The time base of one file.
#[derive(Clone, Copy)]
pub(crate) struct TimeBase {
    pub(crate) start: Nanos,
    pub(crate) end: Nanos,
    /// The smallest step that the timestamps can show, or the usual one if they are uneven, or 0.
    pub(crate) tick: Nanos,
    /// How far a sample may be from its time, because the times are rounded or repeated.
    pub(crate) slack: Nanos,
    /// The time between the instrument's samples, even if the file lists only the changes.
    pub(crate) sample_period: Option<Nanos>,
    /// Each row is a sample, at regular times or not, so an edge lies between two rows. Otherwise
    /// the file lists changes, and its times are exact unless it has a `sample_period`.
    pub(crate) has_every_sample: bool,
}

impl TimeBase {
    /// The usual time from one sample to the next, or 0 if the times are exact.
    pub(crate) fn step(&self) -> Nanos {
        self.sample_period.unwrap_or(self.tick)
    }
}

/// The wired channels, as the files are read.
pub(crate) struct Recording<'a> {
    pub(crate) wiring: &'a Wiring,
    pub(crate) inventory: Inventory,
    /// A file gives no unit for its times, and they are read as seconds.
    pub(crate) assumes_seconds: bool,
    channels: Vec<Option<(Channel, TimeBase)>>,
}

impl<'a> Recording<'a> {
    pub(crate) fn new(wiring: &'a Wiring) -> Self {
        Self {
            wiring,
            inventory: Inventory::default(),
            assumes_seconds: false,
            channels: wiring.wires.iter().map(|_| None).collect(),
        }
    }

    pub(crate) fn add(
        &mut self,
        wire: usize,
        channel: Channel,
        time_base: TimeBase,
    ) -> Result<(), Error> {
        match self.channels[wire].replace((channel, time_base)) {
            Some(_) => Err(Error::capture(self.wiring.wires[wire].fault(
                "two of the files have a channel of this name; name its file too, as FILE:NAME",
            ))),
            None => Ok(()),
        }
    }

    /// Returns the channel of each wire, or an error that names a wire which no file has.
    pub(crate) fn into_channels(self) -> Result<Vec<(Channel, TimeBase)>, Error> {
        (self.channels.into_iter().zip(&self.wiring.wires))
            .map(|(found, wire)| found.ok_or_else(|| Error::capture(self.inventory.lacks(wire))))
            .collect()
    }
}
