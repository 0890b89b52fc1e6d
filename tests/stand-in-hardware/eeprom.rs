// SPDX-License-Identifier: GPL-2.0

//! A write-protected EDID EEPROM, as seen from its I2C bus.

use crate::support;
use kernel::{
    c_str,
    device::Device,
    prelude::*, //
};

pub(crate) const ADDRESS: u16 = 0x50;
const SEGMENT_ADDRESS: u16 = 0x30;
const CAPACITY: usize = 512;
const ERASED: u8 = 0xff;

pub(crate) struct Eeprom {
    /// Empty when there is no EEPROM.
    bytes: KVec<u8>,
    segment: u8,
    offset: u8,
}

impl Eeprom {
    pub(crate) fn new(dev: &Device) -> Result<Self> {
        let properties = support::properties(dev)?;
        let bytes = match properties.property_count_elem::<u8>(c_str!("test,edid")) {
            Err(_) | Ok(0) => KVec::new(),
            Ok(length @ ..=CAPACITY) => properties
                .property_read_array_vec(c_str!("test,edid"), length)?
                .required_by(dev)?,
            Ok(_) => return Err(EINVAL),
        };
        Ok(Self {
            bytes,
            segment: 0,
            offset: 0,
        })
    }

    pub(crate) fn answers(&self, address: u16) -> bool {
        !self.bytes.is_empty() && [ADDRESS, SEGMENT_ADDRESS].contains(&address)
    }

    /// Fails if nothing acknowledges `address`.
    pub(crate) fn write(&mut self, address: u16, data: &[u8]) -> Result {
        let pointer = match address {
            _ if !self.answers(address) => return Err(ENXIO),
            ADDRESS => &mut self.offset,
            _ => &mut self.segment,
        };
        if let Some(&value) = data.first() {
            *pointer = value;
        }
        Ok(())
    }

    /// Fails if nothing acknowledges `address`.
    pub(crate) fn read(&mut self, address: u16, data: &mut [u8]) -> Result {
        if self.bytes.is_empty() || address != ADDRESS {
            return Err(ENXIO);
        }
        for byte in data {
            let index = usize::from(u16::from_be_bytes([self.segment, self.offset]));
            *byte = self.bytes.get(index).copied().unwrap_or(ERASED);
            self.offset = self.offset.wrapping_add(1);
        }
        Ok(())
    }

    /// A stop condition, which resets the E-DDC segment pointer.
    pub(crate) fn stop(&mut self) {
        self.segment = 0;
    }
}
