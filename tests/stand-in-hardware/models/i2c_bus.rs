// SPDX-License-Identifier: GPL-2.0

//! A 400 kHz I2C bus with one chip, which answers at every address.
//!
//! The file `/sys/kernel/debug/rig-<device name>/refuse` holds how many of the next transfers the
//! chip does not acknowledge. It counts down.

use crate::{
    i2c_adapter,
    support, //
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
        Mutex, //
    }, //
};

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

impl<C: Chip> i2c_adapter::Bus for Bus<C> {
    fn start(&self) -> Result {
        let refusals = self.refusals.load(Relaxed);
        self.refusals.store(refusals.saturating_sub(1), Relaxed);
        (refusals == 0).then_some(()).ok_or(ENXIO)
    }

    fn read(&self, _: u16, data: &mut [u8]) -> Result {
        self.chip.lock().read(data);
        Ok(())
    }

    fn write(&self, _: u16, data: &[u8]) -> Result {
        self.chip.lock().write(data);
        Ok(())
    }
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
    // SAFETY: The bus is static.
    unsafe { i2c_adapter::register(dev, bus) }
}
