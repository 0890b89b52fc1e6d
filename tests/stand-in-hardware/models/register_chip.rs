// SPDX-License-Identifier: GPL-2.0

//! `test,register-chip-bus`: an I2C chip with sixteen 8-bit registers. It ignores all others.
//!
//! | Property | Meaning |
//! |---|---|
//! | `test,registers` | The registers at boot. |
//! | `output-gpios` | Optional. High while register 0 is not zero, like an LP8556's LEDs. |
//!
//! Without `output-gpios`, the registers go to the trace after each write.

use super::{
    i2c_bus::{
        self,
        Chip, //
    },
    line::Line,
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

const BRIGHTNESS: usize = 0;

struct RegisterChip {
    registers: Registers,
    selected: usize,
    leds: Option<Line>,
}

impl Chip for RegisterChip {
    fn write(&mut self, message: &[u8]) {
        let Some((&first, values)) = message.split_first() else {
            return;
        };
        self.selected = first.into();
        for (register, &value) in self.registers.iter_mut().skip(self.selected).zip(values) {
            *register = value.into();
        }
        match &self.leds {
            Some(leds) => leds.set(self.registers[BRIGHTNESS] != 0),
            None => output::trace(true, &self.registers),
        }
    }

    fn read(&mut self, message: &mut [u8]) {
        for (&register, byte) in self.registers.iter().skip(self.selected).zip(message) {
            *byte = register as u8;
        }
    }
}

fn probe(dev: &Device<Bound>) -> Result {
    let leds = match Line::output(dev) {
        Err(error) if error == ENOENT => None,
        pin => Some(pin?),
    };
    let chip = RegisterChip {
        registers: output::initial_registers(dev)?,
        selected: 0,
        leds,
    };
    i2c_bus::register(dev, chip)
}

crate::platform_driver!(c"test,register-chip-bus", probe);
