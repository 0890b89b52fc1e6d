// SPDX-License-Identifier: GPL-2.0

//! The I2C adapter of every bus that the rig has.

use crate::{
    bindings,
    support::{
        self,
        table, //
    }, //
};
use core::ptr;
use kernel::{
    device::{
        Bound,
        Device, //
    },
    error::{
        from_result,
        to_result, //
    },
    prelude::*, //
};

const NAME: &[u8] = b"rig-i2c";

/// The chips on a bus. The I2C core makes one transfer at a time, and each method may sleep.
pub(crate) trait Bus: Sync {
    /// Eight bits and an acknowledgement. The default is for 400 kHz.
    const BYTE_US: usize = 23;

    /// Begins a transfer, or refuses all of it.
    fn start(&self) -> Result {
        Ok(())
    }

    /// Ends a message's first byte, and fails if no chip acknowledges it.
    fn select(&self, _address: u16) -> Result {
        Ok(())
    }

    /// Ends a message from the chip.
    fn read(&self, address: u16, data: &mut [u8]) -> Result;

    /// Ends a message to the chip.
    fn write(&self, address: u16, data: &[u8]) -> Result;

    /// Ends a transfer that has begun, even if it failed.
    fn stop(&self) {}
}

/// # Safety
///
/// The buffer of `message` must be valid for its length and direction.
unsafe fn exchange<B: Bus>(bus: &B, message: &bindings::i2c_msg) -> Result {
    let (address, length) = (message.addr, usize::from(message.len));
    support::sleep_us(B::BYTE_US);
    bus.select(address)?;
    support::sleep_us(length * B::BYTE_US);
    // SAFETY: The caller guarantees that the buffer is valid.
    unsafe {
        match u32::from(message.flags) & bindings::I2C_M_RD {
            0 => bus.write(address, support::payload(message.buf, length)),
            _ => bus.read(address, support::blank_payload(message.buf, length)),
        }
    }
}

/// # Safety
///
/// Only for the I2C core, on the adapter that [`register`] made for a `B`.
unsafe extern "C" fn xfer<B: Bus>(
    adapter: *mut bindings::i2c_adapter,
    messages: *mut bindings::i2c_msg,
    count: c_int,
) -> c_int {
    // SAFETY: `register` stored a bus that outlives the adapter.
    let bus = unsafe { &*(*adapter).algo_data.cast::<B>() };
    from_result(|| {
        bus.start()?;
        // SAFETY: The I2C core passes `count` messages with valid buffers.
        let send = |index| unsafe { exchange(bus, &*messages.add(index)) };
        let outcome = (0..count as usize).try_for_each(send);
        bus.stop();
        outcome.map(|()| count)
    })
}

extern "C" fn functionality(_: *mut bindings::i2c_adapter) -> u32 {
    bindings::I2C_FUNC_I2C | bindings::I2C_FUNC_SMBUS_EMUL
}

/// Makes `dev` an I2C adapter until it is unbound. Its child nodes become the clients.
///
/// # Safety
///
/// `bus` must be static, or be kept by a managed resource that `dev` already has.
pub(crate) unsafe fn register<B: Bus>(dev: &Device<Bound>, bus: &B) -> Result {
    let algorithm = table!(i2c_algorithm {
        __bindgen_anon_1: bindings::i2c_algorithm__bindgen_ty_1 {
            xfer: Some(xfer::<B>)
        },
        functionality: Some(functionality),
    });
    let mut adapter = table!(i2c_adapter {
        owner: support::THIS_MODULE,
        algo: support::allocate(dev, algorithm)?,
        algo_data: ptr::from_ref(bus).cast_mut().cast(),
    });
    adapter.name[..NAME.len()].copy_from_slice(NAME);
    adapter.dev.parent = support::raw(dev);
    adapter.dev.of_node = support::of_node(dev);
    let adapter = support::allocate(dev, adapter)?;
    // SAFETY: `dev` is bound, and the adapter and all that it points to outlive this resource.
    to_result(unsafe { bindings::devm_i2c_add_adapter(support::raw(dev), adapter) })
}
