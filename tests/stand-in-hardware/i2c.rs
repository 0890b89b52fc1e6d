// SPDX-License-Identifier: GPL-2.0

//! `test,rig-i2c`: an I2C adapter with an EEPROM and a touch controller on it.

use crate::{
    bindings::{
        self,
        i2c_adapter,
        i2c_msg, //
    },
    eeprom::Eeprom,
    gpio,
    support::{
        self,
        table, //
    },
    touch::{
        self,
        Touch, //
    }, //
};
use kernel::{
    c_str,
    device::{
        Bound,
        Device, //
    },
    error::from_result,
    new_mutex,
    prelude::*,
    sync::{
        atomic::{
            Atomic,
            Relaxed, //
        },
        Arc,
        Mutex, //
    }, //
};

/// Eight bits and an acknowledgement at 100 kHz.
const BYTE_US: usize = 90;
const TIMEOUT_US: usize = 1_000_000;

const FAIL_AT_ONCE: u32 = 1;
const FAIL_SLOWLY: u32 = 2;

const ALGORITHM: &bindings::i2c_algorithm = &table!(i2c_algorithm {
    __bindgen_anon_1: bindings::i2c_algorithm__bindgen_ty_1 { xfer: Some(xfer) },
    functionality: Some(functionality),
});

#[pin_data]
struct Bus {
    #[pin]
    eeprom: Mutex<Eeprom>,
    #[pin]
    touch: Mutex<Touch>,
    eeprom_supply: u32,
    touch_supply: u32,
    fail: Atomic<u32>,
    reads: Atomic<u32>,
}

fn sleep_us(time: usize) {
    // SAFETY: Transfers run in a context that can sleep. Unlike `fsleep`, this adds no slack.
    unsafe { bindings::usleep_range(time, time) };
}

impl Bus {
    /// # Safety
    ///
    /// The buffer of `message` must be valid for its length and direction.
    unsafe fn exchange(&self, message: &i2c_msg) -> Result {
        let (address, length) = (message.addr, usize::from(message.len));
        let is_touch = address == touch::ADDRESS;
        let supply = if is_touch {
            self.touch_supply
        } else {
            self.eeprom_supply
        };
        let powered = || gpio::all_high(supply).then_some(()).ok_or(ENXIO);
        let is_read = u32::from(message.flags) & bindings::I2C_M_RD != 0;

        sleep_us(BYTE_US);
        powered()?;
        if is_read {
            // SAFETY: The caller guarantees that the buffer is valid.
            let data = unsafe { support::blank_payload(message.buf, length) };
            if is_touch {
                self.touch.lock().read(data);
            } else {
                self.eeprom.lock().read(address, data)?;
            }
        } else {
            // SAFETY: The caller guarantees that the buffer is valid.
            let data = unsafe { support::payload(message.buf, length) };
            if is_touch {
                self.touch.lock().write(data);
            } else {
                self.eeprom.lock().write(address, data)?;
            }
        }
        sleep_us(length * BYTE_US);
        // Power may have gone in the middle of the message.
        powered()?;
        if is_read && !is_touch {
            self.reads.add(1, Relaxed);
        }
        Ok(())
    }
}

/// # Safety
///
/// Only for the I2C core, on an adapter of the rig.
unsafe extern "C" fn xfer(
    adapter: *mut i2c_adapter,
    messages: *mut i2c_msg,
    count: c_int,
) -> c_int {
    // SAFETY: `probe` stored a bus that outlives the adapter.
    let bus = unsafe { &*(*adapter).algo_data.cast::<Bus>() };
    from_result(|| match bus.fail.load(Relaxed) {
        FAIL_AT_ONCE => Err(EIO),
        FAIL_SLOWLY => {
            sleep_us(TIMEOUT_US);
            Err(ETIMEDOUT)
        }
        _ => {
            // SAFETY: The I2C core passes `count` messages with valid buffers.
            let exchange = |index| unsafe { bus.exchange(&*messages.add(index)) };
            let outcome = (0..count as usize).try_for_each(exchange);
            bus.eeprom.lock().stop();
            outcome.map(|()| count)
        }
    })
}

extern "C" fn functionality(_: *mut i2c_adapter) -> u32 {
    bindings::I2C_FUNC_I2C | bindings::I2C_FUNC_SMBUS_EMUL
}

fn probe(dev: &Device<Bound>) -> Result {
    let bus = try_pin_init!(Bus {
        eeprom <- new_mutex!(Eeprom::new(dev)?),
        touch <- new_mutex!(Touch::default()),
        eeprom_supply: gpio::line_mask(dev, c_str!("test,powered-by"))?,
        touch_supply: gpio::line_mask(dev, c_str!("test,touch-powered-by"))?,
        fail: Atomic::new(0),
        reads: Atomic::new(0),
    });
    let bus = Arc::pin_init(bus, GFP_KERNEL)?;
    // The directory keeps the bus alive until after the adapter has gone.
    support::add_controls(dev, bus.clone(), |bus, dir| {
        support::add_number(dir, c_str!("fail"), &bus.fail);
        support::add_number(dir, c_str!("reads"), &bus.reads);
    })?;

    // SAFETY: The algorithm is static, and the bus is an earlier managed resource.
    unsafe { support::add_i2c_adapter(dev, b"rig-i2c", ALGORITHM, Arc::as_ptr(&bus).cast()) }
}

crate::platform_driver!(c"test,rig-i2c", probe);
