// SPDX-License-Identifier: GPL-2.0

//! The sink's end of a DisplayPort AUX channel.

use crate::{
    bindings::{
        self,
        drm_dp_aux_msg, //
    },
    eeprom::Eeprom,
    hpd,
    support, //
};
use kernel::{
    c_str,
    debugfs::ScopedDir,
    device::Device,
    new_mutex,
    prelude::*,
    sync::{
        atomic::{
            Atomic,
            Relaxed, //
        },
        Mutex, //
    }, //
};

pub(crate) const LANES: u8 = 2;

fn dpcd(address: u32) -> u8 {
    match address {
        bindings::DP_DPCD_REV => bindings::DP_DPCD_REV_11 as u8,
        bindings::DP_MAX_LINK_RATE => bindings::DP_LINK_BW_2_7 as u8,
        bindings::DP_MAX_LANE_COUNT => LANES | bindings::DP_ENHANCED_FRAME_CAP as u8,
        bindings::DP_SINK_COUNT => 1,
        _ => 0,
    }
}

/// What a powered panel does for a request, which reads into `data` or writes from it.
pub(crate) fn answer(eeprom: &mut Eeprom, command: u8, address: u32, data: &mut [u8]) -> Result {
    let command = u32::from(command);
    let outcome = match command & !bindings::DP_AUX_I2C_MOT {
        bindings::DP_AUX_NATIVE_READ => {
            for (byte, at) in data.iter_mut().zip(address..) {
                *byte = dpcd(at);
            }
            Ok(())
        }
        bindings::DP_AUX_NATIVE_WRITE => Ok(()),
        bindings::DP_AUX_I2C_READ => eeprom.read(address as u16, data),
        bindings::DP_AUX_I2C_WRITE => eeprom.write(address as u16, data),
        _ => Err(EINVAL),
    };
    if command & bindings::DP_AUX_I2C_MOT == 0 {
        eeprom.stop();
    }
    outcome
}

/// The panel of `test,rig-edp-source`.
#[pin_data]
pub(crate) struct Sink {
    #[pin]
    eeprom: Mutex<Eeprom>,
    fail: Atomic<u32>,
    reads: Atomic<u32>,
    unpowered_transfers: Atomic<u32>,
}

impl Sink {
    pub(crate) fn new(dev: &Device) -> impl PinInit<Self, Error> + '_ {
        try_pin_init!(Self {
            eeprom <- new_mutex!(Eeprom::new(dev)?),
            fail: Atomic::new(support::properties(dev)?.property_read(c_str!("test,fail")).or(0)),
            reads: Atomic::new(0),
            unpowered_transfers: Atomic::new(0),
        })
    }

    /// Returns the number of bytes transferred.
    ///
    /// # Safety
    ///
    /// The buffer of `message` must be valid for its size and direction.
    pub(crate) unsafe fn transfer(&self, message: &mut drm_dp_aux_msg) -> Result<usize> {
        if !hpd::is_high() {
            self.unpowered_transfers.add(1, Relaxed);
            return Err(ETIMEDOUT);
        }
        if self.fail.load(Relaxed) != 0 {
            return Err(EIO);
        }

        let (buffer, size) = (message.buffer.cast::<u8>(), message.size);
        let command = u32::from(message.request) & !bindings::DP_AUX_I2C_MOT;
        let is_read = command & bindings::DP_AUX_I2C_READ != 0;
        let mut fifo = [0; bindings::DP_AUX_MAX_PAYLOAD_BYTES as usize];
        let data = fifo.get_mut(..size).ok_or(E2BIG)?;
        if !is_read {
            // SAFETY: The caller guarantees that the buffer is valid.
            data.copy_from_slice(unsafe { support::payload(buffer, size) });
        }
        let eeprom = &mut self.eeprom.lock();
        if answer(eeprom, message.request, message.address, data).is_err() {
            message.reply = bindings::DP_AUX_I2C_REPLY_NACK as u8;
            return Ok(0);
        }
        if is_read {
            // SAFETY: As above.
            unsafe { support::blank_payload(buffer, size) }.copy_from_slice(data);
        }
        if command == bindings::DP_AUX_I2C_READ && size != 0 {
            self.reads.add(1, Relaxed);
        }
        message.reply = bindings::DP_AUX_NATIVE_REPLY_ACK as u8;
        Ok(size)
    }

    pub(crate) fn add_files<'data>(&'data self, dir: &ScopedDir<'data, '_>) {
        support::add_number(dir, c_str!("fail"), &self.fail);
        support::add_number(dir, c_str!("reads"), &self.reads);
        support::add_number(
            dir,
            c_str!("unpowered_transfers"),
            &self.unpowered_transfers,
        );
    }
}
