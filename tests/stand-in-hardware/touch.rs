// SPDX-License-Identifier: GPL-2.0

//! A HID-over-I2C touch controller that nobody touches.

pub(crate) const ADDRESS: u16 = 0x10;

const DESCRIPTOR_REGISTER: u16 = 1;
const REPORT_DESCRIPTOR_REGISTER: u16 = 2;

/// Raydium's 3118, from which `i2c-hid` expects no interrupt after a reset.
const VENDOR: u16 = 0x2386;
const PRODUCT: u16 = 0x3118;

const DESCRIPTOR: [u16; 15] = [
    30,     // Its own length
    0x0100, // Protocol version
    REPORT_DESCRIPTOR.len() as u16,
    REPORT_DESCRIPTOR_REGISTER,
    3, // Input register
    5, // Longest input
    4, // Output register
    0, // Longest output
    5, // Command register
    6, // Data register
    VENDOR,
    PRODUCT,
    1, // Product version
    0,
    0,
];

const REPORT_DESCRIPTOR: &[u8] = &[
    0x05, 0x0d, 0x09, 0x04, 0xa1, 0x01, // A touch screen
    0x15, 0x00, 0x25, 0x01, 0x75, 0x08, 0x95, 0x01, // One byte, 0 or 1:
    0x09, 0x42, 0x81, 0x02, // the tip switch
    0x26, 0xff, 0x00, 0x95, 0x02, // Two bytes, up to 255:
    0x05, 0x01, 0x09, 0x30, 0x09, 0x31, 0x81, 0x02, // X and Y
    0xc0,
];

#[derive(Default)]
pub(crate) struct Touch {
    register: Option<u16>,
}

impl Touch {
    /// Selects a register. Commands are accepted and ignored.
    pub(crate) fn write(&mut self, data: &[u8]) {
        self.register = data.first_chunk().copied().map(u16::from_le_bytes);
    }

    pub(crate) fn read(&mut self, data: &mut [u8]) {
        let descriptor = DESCRIPTOR.map(u16::to_le_bytes);
        let contents = match self.register.take() {
            Some(DESCRIPTOR_REGISTER) => descriptor.as_flattened(),
            Some(REPORT_DESCRIPTOR_REGISTER) => REPORT_DESCRIPTOR,
            _ => &[],
        };
        for (index, byte) in data.iter_mut().enumerate() {
            *byte = contents.get(index).copied().unwrap_or(0);
        }
    }
}
