// SPDX-License-Identifier: GPL-2.0

//! `test,rig-i2c`: an I2C adapter with an EEPROM and a touch controller on it.

use crate::{
    eeprom::Eeprom,
    gpio,
    i2c_adapter,
    support,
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

const TIMEOUT_US: usize = 1_000_000;

const FAIL_AT_ONCE: u32 = 1;
const FAIL_SLOWLY: u32 = 2;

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

impl i2c_adapter::Bus for Bus {
    /// 100 kHz.
    const BYTE_US: usize = 90;

    fn start(&self) -> Result {
        match self.fail.load(Relaxed) {
            FAIL_AT_ONCE => Err(EIO),
            FAIL_SLOWLY => {
                support::sleep_us(TIMEOUT_US);
                Err(ETIMEDOUT)
            }
            _ => Ok(()),
        }
    }

    fn select(&self, address: u16) -> Result {
        let is_there = match address {
            touch::ADDRESS => gpio::all_high(self.touch_supply),
            _ => gpio::all_high(self.eeprom_supply) && self.eeprom.lock().answers(address),
        };
        is_there.then_some(()).ok_or(ENXIO)
    }

    fn read(&self, address: u16, data: &mut [u8]) -> Result {
        // Power may have gone in the middle of the message.
        self.select(address)?;
        if address == touch::ADDRESS {
            self.touch.lock().read(data);
        } else {
            self.eeprom.lock().read(address, data)?;
            self.reads.add(1, Relaxed);
        }
        Ok(())
    }

    fn write(&self, address: u16, data: &[u8]) -> Result {
        self.select(address)?;
        match address {
            touch::ADDRESS => self.touch.lock().write(data),
            _ => self.eeprom.lock().write(address, data)?,
        }
        Ok(())
    }

    fn stop(&self) {
        self.eeprom.lock().stop();
    }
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
    support::add_controls(dev, bus.clone(), |bus, dir| {
        support::add_number(dir, c_str!("fail"), &bus.fail);
        support::add_number(dir, c_str!("reads"), &bus.reads);
    })?;

    // SAFETY: The directory is a managed resource that keeps the bus.
    unsafe { i2c_adapter::register(dev, &*bus) }
}

crate::platform_driver!(c"test,rig-i2c", probe);
