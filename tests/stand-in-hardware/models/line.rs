// SPDX-License-Identifier: GPL-2.0

//! A model's wire to one of the rig's pins, which never sleep.

use crate::{
    bindings,
    support::{
        self,
        Shared, //
    }, //
};
use kernel::{
    c_str,
    device::Device,
    error::from_err_ptr,
    prelude::*,
    sync::atomic::{
        Atomic,
        Relaxed, //
    }, //
};

/// A GPIO that is never released.
pub(crate) struct Line(Shared<bindings::gpio_desc>);

impl Line {
    /// Takes `hpd-gpios` as an input.
    pub(crate) fn hpd(dev: &Device) -> Result<Self> {
        Self::get(dev, c_str!("hpd"), bindings::gpiod_flags_GPIOD_IN)
    }

    /// Takes `output-gpios`, which stays as the firmware left it until the model first sets it.
    pub(crate) fn output(dev: &Device) -> Result<Self> {
        Self::get(dev, c_str!("output"), bindings::gpiod_flags_GPIOD_ASIS)
    }

    fn get(dev: &Device, name: &CStr, flags: bindings::gpiod_flags) -> Result<Self> {
        // SAFETY: `dev` and `name` are valid for the call.
        let line = unsafe { bindings::gpiod_get(support::raw(dev), name.as_char_ptr(), flags) };
        Ok(Self(Shared(from_err_ptr(line)?)))
    }

    pub(crate) fn is_high(&self) -> bool {
        // SAFETY: The line is requested.
        unsafe { bindings::gpiod_get_value_cansleep(self.0.get()) == 1 }
    }

    pub(crate) fn set(&self, high: bool) {
        // SAFETY: The line is requested.
        unsafe { bindings::gpiod_direction_output(self.0.get(), high.into()) };
    }
}

/// A model's `video-gpios`, which puts only its edges in the trace.
pub(crate) struct Video {
    line: Line,
    level: Atomic<u32>,
}

impl Video {
    pub(crate) fn new(dev: &Device) -> Result<Self> {
        Ok(Self {
            line: Line::get(dev, c_str!("video"), bindings::gpiod_flags_GPIOD_OUT_LOW)?,
            level: Atomic::new(0),
        })
    }

    pub(crate) fn set(&self, on: bool) {
        if self.level.xchg(on.into(), Relaxed) != u32::from(on) {
            // SAFETY: The line is requested.
            unsafe { bindings::gpiod_set_value(self.line.0.get(), on.into()) };
        }
    }
}
