// SPDX-License-Identifier: GPL-2.0

//! GPIO consumers.
//!
//! C header: [`include/linux/gpio/consumer.h`](srctree/include/linux/gpio/consumer.h)

use super::{
    bindings,
    cstr,
    driver_core::device, //
};
use core::{
    ffi::CStr,
    ptr::NonNull, //
};
use kernel::{
    device::Device,
    error::{
        from_err_ptr,
        to_result, //
    },
    prelude::*, //
};

/// A requested GPIO line. Its values are logical: `true` is asserted.
///
/// # Invariants
///
/// `desc` came from `gpiod_get_optional()` and has not been put. It stays valid if its chip is
/// removed; operations then fail.
pub(crate) struct Gpio {
    desc: NonNull<bindings::gpio_desc>,
    driven: bool,
}

// SAFETY: A descriptor may be used and put from any thread.
unsafe impl Send for Gpio {}

impl Gpio {
    /// Requests `<name>-gpios`, if `dev` has it, leaving its direction and level as they are.
    pub(crate) fn get(dev: &Device, name: &CStr) -> Result<Option<Self>> {
        Self::request(dev, name, bindings::gpiod_flags_GPIOD_ASIS)
    }

    /// Requests `<name>-gpios`, if `dev` has it, as an input.
    pub(crate) fn get_input(dev: &Device, name: &CStr) -> Result<Option<Self>> {
        Self::request(dev, name, bindings::gpiod_flags_GPIOD_IN)
    }

    fn request(dev: &Device, name: &CStr, flags: bindings::gpiod_flags) -> Result<Option<Self>> {
        // SAFETY: `dev` is valid and `name` is a C string, which gpiolib copies.
        let desc = from_err_ptr(unsafe {
            bindings::gpiod_get_optional(device::as_raw(dev), cstr::as_ptr(name), flags)
        })?;

        // INVARIANT: `desc` was just requested.
        Ok(NonNull::new(desc).map(|desc| Self {
            desc,
            driven: false,
        }))
    }

    /// Makes the next [`Self::set`] configure the line as an output again. Use this when firmware
    /// may have changed the direction.
    pub(crate) fn forget_direction(&mut self) {
        self.driven = false;
    }

    /// Returns whether the line is behind a bus such as I2C, so that accessing it may sleep.
    pub(crate) fn can_sleep(&self) -> bool {
        // SAFETY: By the type invariants, `desc` is valid.
        unsafe { bindings::gpiod_cansleep(self.desc.as_ptr()) > 0 }
    }

    pub(crate) fn value(&self) -> Result<bool> {
        // SAFETY: By the type invariants, `desc` is valid.
        let value = unsafe { bindings::gpiod_get_value_cansleep(self.desc.as_ptr()) };
        to_result(value).map(|()| value != 0)
    }

    /// Drives the line, making it an output the first time.
    pub(crate) fn set(&mut self, value: bool) -> Result {
        let desc = self.desc.as_ptr();
        let value = c_int::from(value);

        to_result(if self.driven {
            // SAFETY: By the type invariants, `desc` is valid.
            unsafe { bindings::gpiod_set_value_cansleep(desc, value) }
        } else {
            // SAFETY: By the type invariants, `desc` is valid.
            unsafe { bindings::gpiod_direction_output(desc, value) }
        })?;
        self.driven = true;
        Ok(())
    }
}

impl Drop for Gpio {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, the descriptor is owned by this, so it may be put.
        unsafe { bindings::gpiod_put(self.desc.as_ptr()) };
    }
}
