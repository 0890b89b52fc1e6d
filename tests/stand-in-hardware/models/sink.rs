// SPDX-License-Identifier: GPL-2.0

//! The eDP panel, as a bridge chip finds it: two lanes at 2.7 Gbit/s, and dead while HPD is low.

use super::line::Line;
use crate::{
    aux_channel::{
        self,
        LANES, //
    },
    eeprom::Eeprom, //
};
use kernel::{
    device::Device,
    prelude::*, //
};

/// The rate in its DPCD.
const TOP_RATE_MBPS: u32 = 2700;

/// Why an AUX request came to nothing.
pub(crate) enum Failure {
    NoReply,
    Refused,
}

pub(crate) struct Sink {
    hpd: Line,
    eeprom: Eeprom,
    pub(crate) unanswered: u32,
}

impl Sink {
    pub(crate) fn new(dev: &Device) -> Result<Self> {
        Ok(Self {
            hpd: Line::hpd(dev)?,
            eeprom: Eeprom::new(dev)?,
            unanswered: 0,
        })
    }

    pub(crate) fn hpd(&self) -> bool {
        self.hpd.is_high()
    }

    /// Returns whether link training succeeds.
    pub(crate) fn trains(&self, lanes: u8, rate_mbps: u32) -> bool {
        self.hpd() && (1..=LANES).contains(&lanes) && (1..=TOP_RATE_MBPS).contains(&rate_mbps)
    }

    /// Carries out an AUX request, which reads into `data` or writes from it.
    pub(crate) fn request(
        &mut self,
        command: u8,
        address: u32,
        data: &mut [u8],
    ) -> Result<(), Failure> {
        if !self.hpd() {
            self.unanswered += 1;
            return Err(Failure::NoReply);
        }
        aux_channel::answer(&mut self.eeprom, command, address, data).map_err(|_| Failure::Refused)
    }
}
