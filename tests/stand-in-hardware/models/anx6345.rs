// SPDX-License-Identifier: GPL-2.0

//! `test,anx6345-bus`: Analogix's ANX6345, from parallel RGB to eDP.

use super::{
    chip_bus::{
        self,
        Chip,
        Stream, //
    },
    sink::Sink, //
};
use kernel::prelude::*;

/// The page of the DisplayPort transmitter.
const LINK: u16 = 0x38;
const LINK_RATE: usize = 0xa0;
const LANE_COUNT: usize = 0xa1;
const TRAINING: usize = 0xa8;
const AUX_STATUS: usize = 0xe0;
const AUX_COMMAND: usize = 0xe5;
const AUX_ADDRESS: usize = 0xe6;
const AUX_CONTROL: usize = 0xe9;
const AUX_DATA: usize = 0xf0;

const START: u8 = 1 << 0;
const ADDRESS_ONLY: u8 = 1 << 1;
/// The driver takes any code but zero for a failure.
const AUX_FAILED: u8 = 1;
const RATE_UNIT_MBPS: u32 = 270;

/// The page of the rest of the chip.
const SYSTEM: u16 = 0x39;
const ID_LOW: usize = 0x02;
const ID_HIGH: usize = 0x03;
const POWER_DOWN: usize = 0x05;
const VIDEO_CONTROL: usize = 0x08;
const VIDEO_FORMAT: usize = 0x09;

/// The video path, the link, or the whole chip.
const OUTPUT_DOWN: u8 = 1 << 3 | 1 << 2 | 1 << 1;
const VIDEO_ENABLE: u8 = 1 << 7;
const VIDEO_MUTE: u8 = 1 << 2;

struct Anx6345 {
    link: [u8; 256],
    system: [u8; 256],
    is_trained: bool,
}

impl Anx6345 {
    fn rate_mbps(&self) -> u32 {
        u32::from(self.link[LINK_RATE]) * RATE_UNIT_MBPS
    }

    fn send_aux(&mut self, sink: &mut Sink) {
        let page = &mut self.link;
        let command = page[AUX_COMMAND];
        let length = match page[AUX_CONTROL] & ADDRESS_ONLY {
            0 => usize::from(command >> 4) + 1,
            _ => 0,
        };
        let [low, middle, high] = [0, 1, 2].map(|byte| page[AUX_ADDRESS + byte]);
        let address = u32::from_le_bytes([low, middle, high & 0xf, 0]);

        let outcome = sink.request(command & 0xf, address, &mut page[AUX_DATA..][..length]);
        page[AUX_STATUS] = outcome.map_or(AUX_FAILED, |()| 0);
        page[AUX_CONTROL] &= !START;
    }
}

impl Chip for Anx6345 {
    const ADDRESSES: &'static [u16] = &[LINK, SYSTEM];
    const AFTER_RESET: Self = Self {
        link: [0; 256],
        system: [0; 256],
        is_trained: false,
    };

    fn read(&self, address: u16, register: u8, _: &Sink) -> u8 {
        match (address, usize::from(register)) {
            (LINK, register) => self.link[register],
            (_, ID_LOW) => 0x45,
            (_, ID_HIGH) => 0x63,
            (_, register) => self.system[register],
        }
    }

    fn write(&mut self, address: u16, register: u8, value: u8, sink: &mut Sink) {
        let register = usize::from(register);
        match address {
            LINK => self.link[register] = value,
            _ => self.system[register] = value,
        }
        match (address, register) {
            (LINK, AUX_CONTROL) if value & START != 0 => self.send_aux(sink),
            (LINK, TRAINING) if value & START != 0 => {
                self.is_trained = sink.trains(self.link[LANE_COUNT], self.rate_mbps());
                self.link[TRAINING] = 0;
            }
            _ => {}
        }
        self.is_trained &= self.system[POWER_DOWN] & OUTPUT_DOWN == 0;
    }

    fn stream(&self) -> Option<Stream> {
        let is_enabled = self.system[VIDEO_CONTROL] & (VIDEO_ENABLE | VIDEO_MUTE) == VIDEO_ENABLE;
        (self.is_trained && is_enabled).then(|| Stream {
            lanes: self.link[LANE_COUNT],
            rate_mbps: self.rate_mbps(),
            bits_per_pixel: 18 + 6 * (self.system[VIDEO_FORMAT] >> 4 & 0x7),
        })
    }
}

crate::platform_driver!(c"test,anx6345-bus", chip_bus::probe::<Anx6345>);
