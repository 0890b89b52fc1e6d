// SPDX-License-Identifier: GPL-2.0

//! `test,sn65dsi86-bus`: Texas Instruments' SN65DSI86, from DSI to eDP, with HPD also on GPIO2.

use super::{
    chip_bus::{
        self,
        Chip,
        Stream, //
    },
    sink::{
        Failure,
        Sink, //
    }, //
};
use kernel::prelude::*;

const PLL_STATUS: usize = 0x0a;
const PLL_LOCKED: u8 = 1 << 7;
const PLL_ENABLE: usize = 0x0d;
const FRAMING: usize = 0x5a;
const STREAM_ENABLE: u8 = 1 << 3;
const DATA_FORMAT: usize = 0x5b;
const IS_18_BIT: u8 = 1 << 0;
const GPIO_LEVELS: usize = 0x5e;
const GPIO2_HIGH: u8 = 1 << 5;

const AUX_WRITE_DATA: usize = 0x64;
const AUX_ADDRESS: usize = 0x74;
const AUX_LENGTH: usize = 0x77;
const AUX_COMMAND: usize = 0x78;
const SEND: u8 = 1 << 0;
const AUX_READ_DATA: usize = 0x79;
const AUX_STATUS: usize = 0xf4;
const NO_REPLY: u8 = 1 << 3;
const REFUSED: u8 = 1 << 6;
const AUX_BUFFER_SIZE: usize = 16;

const LANE_CONFIG: usize = 0x93;
const RATE_CONFIG: usize = 0x94;
const LINK_MODE: usize = 0x96;
const LINK_OFF: u8 = 0x0;
const LINK_NORMAL: u8 = 0x1;
const LINK_TRAIN: u8 = 0xa;

const NAME: &[u8; 8] = b"   DSI86";
const LANES: [u8; 4] = [0, 1, 2, 4];
const RATES_MBPS: [u32; 8] = [0, 1620, 2160, 2430, 2700, 3240, 4320, 5400];

struct Sn65dsi86([u8; 256]);

impl Sn65dsi86 {
    fn has_clock(&self) -> bool {
        self.0[PLL_ENABLE] != 0
    }

    fn lanes(&self) -> u8 {
        LANES[usize::from(self.0[LANE_CONFIG] >> 4 & 0x3)]
    }

    fn rate_mbps(&self) -> u32 {
        RATES_MBPS[usize::from(self.0[RATE_CONFIG] >> 5)]
    }

    fn send_aux(&mut self, sink: &mut Sink) {
        let page = &mut self.0;
        let command = page[AUX_COMMAND] >> 4;
        let [high, middle, low] = [0, 1, 2].map(|byte| page[AUX_ADDRESS + byte]);
        let address = u32::from_be_bytes([0, high & 0xf, middle, low]);
        let length = usize::from(page[AUX_LENGTH]).min(AUX_BUFFER_SIZE);
        let is_read = command & 1 != 0;
        let buffer = if is_read {
            AUX_READ_DATA
        } else {
            AUX_WRITE_DATA
        };

        let outcome = sink.request(command, address, &mut page[buffer..][..length]);
        page[AUX_STATUS] |= match outcome {
            Ok(()) => 0,
            Err(Failure::NoReply) => NO_REPLY,
            Err(Failure::Refused) => REFUSED,
        };
        page[AUX_COMMAND] &= !SEND;
    }
}

impl Chip for Sn65dsi86 {
    const ADDRESSES: &'static [u16] = &[0x2d];
    const AFTER_RESET: Self = Self([0; 256]);

    fn read(&self, _: u16, register: u8, sink: &Sink) -> u8 {
        match usize::from(register) {
            index @ 0..8 => NAME[NAME.len() - 1 - index],
            PLL_STATUS if self.has_clock() => self.0[PLL_STATUS] | PLL_LOCKED,
            GPIO_LEVELS if sink.hpd() => GPIO2_HIGH,
            register => self.0[register],
        }
    }

    fn write(&mut self, _: u16, register: u8, value: u8, sink: &mut Sink) {
        let register = usize::from(register);
        self.0[register] = match (register, value) {
            (PLL_STATUS, _) => value & !PLL_LOCKED,
            (AUX_STATUS, _) => self.0[AUX_STATUS] & !value,
            (LINK_MODE, LINK_TRAIN) => {
                let is_trained = self.has_clock() && sink.trains(self.lanes(), self.rate_mbps());
                if is_trained {
                    LINK_NORMAL
                } else {
                    LINK_OFF
                }
            }
            _ => value,
        };
        if register == AUX_COMMAND && value & SEND != 0 {
            self.send_aux(sink);
        }
    }

    fn stream(&self) -> Option<Stream> {
        let is_linked = self.has_clock() && self.0[LINK_MODE] == LINK_NORMAL;
        (is_linked && self.0[FRAMING] & STREAM_ENABLE != 0).then(|| Stream {
            lanes: self.lanes(),
            rate_mbps: self.rate_mbps(),
            bits_per_pixel: match self.0[DATA_FORMAT] & IS_18_BIT {
                0 => 24,
                _ => 18,
            },
        })
    }
}

crate::platform_driver!(c"test,sn65dsi86-bus", chip_bus::probe::<Sn65dsi86>);
