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

/// DPCD 1.1, 2.7 Gbit/s, two lanes with enhanced framing. All else reads as zero.
const DPCD: [u8; 3] = [0x11, 0x0a, 0x82];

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
        // SAFETY: The caller guarantees that the buffer is valid. Only a read calls this.
        let incoming = || unsafe { support::blank_payload(buffer, size) };
        // SAFETY: The caller guarantees that the buffer is valid. Only a write calls this.
        let outgoing = || unsafe { support::payload(buffer, size) };
        let request = u32::from(message.request);
        let i2c_address = message.address as u16;
        let mut eeprom = self.eeprom.lock();

        let outcome = match request & !bindings::DP_AUX_I2C_MOT {
            bindings::DP_AUX_NATIVE_READ => {
                let registers = DPCD.iter().skip(message.address as usize);
                for (byte, register) in incoming().iter_mut().zip(registers) {
                    *byte = *register;
                }
                Ok(())
            }
            bindings::DP_AUX_NATIVE_WRITE => Ok(()),
            bindings::DP_AUX_I2C_READ => eeprom
                .read(i2c_address, incoming())
                .inspect(|()| self.reads.add(u32::from(size != 0), Relaxed)),
            bindings::DP_AUX_I2C_WRITE => eeprom.write(i2c_address, outgoing()),
            _ => return Err(EINVAL),
        };
        if request & bindings::DP_AUX_I2C_MOT == 0 {
            eeprom.stop();
        }

        let (reply, transferred) = match outcome {
            Ok(()) => (bindings::DP_AUX_NATIVE_REPLY_ACK, size),
            Err(_) => (bindings::DP_AUX_I2C_REPLY_NACK, 0),
        };
        message.reply = reply as u8;
        Ok(transferred)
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
