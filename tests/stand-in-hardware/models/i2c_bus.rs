// SPDX-License-Identifier: GPL-2.0

//! A 400 kHz I2C bus with one chip, which answers at every address.
//!
//! The file `/sys/kernel/debug/rig-<device name>/refuse` holds how many of the next transfers the
//! chip does not acknowledge. It counts down.

use crate::{
    bindings::{
        self,
        i2c_adapter,
        i2c_msg, //
    },
    support::{
        self,
        table, //
    }, //
};
use core::ptr;
use kernel::{
    c_str,
    device::{
        Bound,
        Device, //
    },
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

/// Eight bits and an acknowledgement.
const BYTE_US: usize = 23;

pub(crate) trait Chip: Send + Unpin + 'static {
    fn write(&mut self, message: &[u8]);
    fn read(&mut self, message: &mut [u8]);
}

#[pin_data]
struct Bus<C> {
    #[pin]
    chip: Mutex<C>,
    refusals: Atomic<u32>,
}

/// # Safety
///
/// Only for the I2C core, on the adapter that `register` made for a `C`.
unsafe extern "C" fn xfer<C: Chip>(
    adapter: *mut i2c_adapter,
    messages: *mut i2c_msg,
    count: c_int,
) -> c_int {
    // SAFETY: `register` stored a static bus.
    let bus = unsafe { &*(*adapter).algo_data.cast::<Bus<C>>() };
    let mut chip = bus.chip.lock();
    if let Some(left) = bus.refusals.load(Relaxed).checked_sub(1) {
        bus.refusals.store(left, Relaxed);
        return ENXIO.to_errno();
    }
    for index in 0..count as usize {
        // SAFETY: The I2C core passes `count` messages with valid buffers, and allows sleep.
        unsafe {
            let message = &*messages.add(index);
            let length = usize::from(message.len);
            let time = (1 + length) * BYTE_US;
            bindings::usleep_range(time, time);
            match u32::from(message.flags) & bindings::I2C_M_RD {
                0 => chip.write(support::payload(message.buf, length)),
                _ => chip.read(support::blank_payload(message.buf, length)),
            }
        }
    }
    count
}

extern "C" fn functionality(_: *mut i2c_adapter) -> u32 {
    bindings::I2C_FUNC_I2C | bindings::I2C_FUNC_SMBUS_EMUL
}

/// Makes `dev` a bus with `chip` on it. The child nodes of `dev` become its clients.
pub(crate) fn register<C: Chip>(dev: &Device<Bound>, chip: C) -> Result {
    let bus = super::make_permanent(pin_init!(Bus {
        chip <- new_mutex!(chip),
        refusals: Atomic::new(0),
    }))?;
    support::add_controls(dev, &bus.refusals, |refusals, dir| {
        support::add_number(dir, c_str!("refuse"), refusals);
    })?;

    let algorithm = table!(i2c_algorithm {
        __bindgen_anon_1: bindings::i2c_algorithm__bindgen_ty_1 {
            xfer: Some(xfer::<C>)
        },
        functionality: Some(functionality),
    });
    let algorithm = support::allocate(dev, algorithm)?;
    // SAFETY: The algorithm is an earlier managed resource, and the bus is static.
    unsafe { support::add_i2c_adapter(dev, b"part-bus", algorithm, ptr::from_ref(bus).cast()) }
}
