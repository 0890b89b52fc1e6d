// SPDX-License-Identifier: GPL-2.0

//! `test,cros-ec-bus`: a ChromeOS embedded controller on I2C, with one PWM.
//!
//! It speaks version 3 of the host protocol. Its duty, out of 65535, is register 0 in the trace and
//! in `test,registers`.

use super::{
    i2c_bus::{
        self,
        Chip, //
    },
    output::{
        self,
        Registers, //
    }, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    prelude::*, //
};

const PROTOCOL_3: u8 = 0xda;
const STRUCT_VERSION: u8 = 3;
const HEADER_SIZE: usize = 8;

const GET_PROTOCOL_INFO: u16 = 0x0b;
const PWM_SET_DUTY: u16 = 0x25;
const PWM_GET_DUTY: u16 = 0x26;

const SUCCESS: u8 = 0;
const INVALID_COMMAND: u8 = 1;

/// Only version 3, packets of up to 128 bytes each way, and no flags.
const PROTOCOL_INFO: [u8; 12] = [1 << 3, 0, 0, 0, 128, 0, 128, 0, 0, 0, 0, 0];

const DUTY: usize = 0;

struct CrosEc {
    registers: Registers,
    /// The result and the packet's length, and then the packet.
    response: [u8; 2 + HEADER_SIZE + PROTOCOL_INFO.len()],
}

impl CrosEc {
    fn respond(&mut self, result: u8, data: &[u8]) {
        let length = data.len() as u8;
        let mut header = [STRUCT_VERSION, 0, result, 0, length, 0, 0, 0];
        let bytes = [&header, data].into_iter().flatten();
        header[1] = bytes.fold(0, |checksum: u8, byte| checksum.wrapping_sub(*byte));

        let prefix = [result, HEADER_SIZE as u8 + length];
        let bytes = [&prefix, &header[..], data].into_iter().flatten();
        for (place, byte) in self.response.iter_mut().zip(bytes) {
            *place = *byte;
        }
    }
}

impl Chip for CrosEc {
    fn write(&mut self, message: &[u8]) {
        let [PROTOCOL_3, STRUCT_VERSION, _, low, high, _, _, _, _, parameters @ ..] = message
        else {
            return self.respond(INVALID_COMMAND, &[]);
        };
        match (u16::from_le_bytes([*low, *high]), parameters) {
            (GET_PROTOCOL_INFO, _) => self.respond(SUCCESS, &PROTOCOL_INFO),
            (PWM_GET_DUTY, _) => self.respond(SUCCESS, &self.registers[DUTY].to_le_bytes()[..2]),
            (PWM_SET_DUTY, [low, high, ..]) => {
                self.registers[DUTY] = u16::from_le_bytes([*low, *high]).into();
                output::trace(true, &self.registers);
                self.respond(SUCCESS, &[]);
            }
            _ => self.respond(INVALID_COMMAND, &[]),
        }
    }

    fn read(&mut self, message: &mut [u8]) {
        for (place, byte) in message.iter_mut().zip(self.response) {
            *place = byte;
        }
    }
}

fn probe(dev: &Device<Bound>) -> Result {
    let chip = CrosEc {
        registers: output::initial_registers(dev)?,
        response: Default::default(),
    };
    output::trace(true, &chip.registers);
    i2c_bus::register(dev, chip)
}

crate::platform_driver!(c"test,cros-ec-bus", probe);
