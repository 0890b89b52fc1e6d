// SPDX-License-Identifier: GPL-2.0

//! The eDP panel, as a bridge chip finds it: two lanes at 2.7 Gbit/s, and dead while HPD is low.

use super::line::Line;
use crate::{
    bindings,
    eeprom::Eeprom, //
};
use kernel::{
    device::Device,
    prelude::*, //
};

const LANES: u8 = 2;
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
        let command = u32::from(command);
        let outcome = match command & !bindings::DP_AUX_I2C_MOT {
            bindings::DP_AUX_NATIVE_READ => {
                (address..)
                    .zip(data)
                    .for_each(|(at, byte)| *byte = dpcd(at));
                Ok(())
            }
            bindings::DP_AUX_NATIVE_WRITE => Ok(()),
            bindings::DP_AUX_I2C_READ => self.eeprom.read(address as u16, data),
            bindings::DP_AUX_I2C_WRITE => self.eeprom.write(address as u16, data),
            _ => Err(EINVAL),
        };
        if command & bindings::DP_AUX_I2C_MOT == 0 {
            self.eeprom.stop();
        }
        outcome.map_err(|_| Failure::Refused)
    }
}

fn dpcd(address: u32) -> u8 {
    match address {
        bindings::DP_DPCD_REV => bindings::DP_DPCD_REV_11 as u8,
        bindings::DP_MAX_LINK_RATE => bindings::DP_LINK_BW_2_7 as u8,
        bindings::DP_MAX_LANE_COUNT => LANES | bindings::DP_ENHANCED_FRAME_CAP as u8,
        bindings::DP_SINK_COUNT => 1,
        _ => 0,
    }
}
