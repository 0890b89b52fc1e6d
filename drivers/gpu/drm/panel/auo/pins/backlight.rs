// SPDX-License-Identifier: GPL-2.0

//! Another driver's backlight device, which user space and other panels can switch too.

use crate::kapi::backlight::Backlight;
use kernel::prelude::*;

pub(crate) struct ExternalBacklight {
    device: Backlight,
    /// Another panel names it too.
    is_shared: bool,
    is_held: bool,
}

impl ExternalBacklight {
    pub(crate) fn new(device: Backlight, is_shared: bool) -> Self {
        Self {
            device,
            is_shared,
            is_held: false,
        }
    }

    pub(crate) fn is_lit(&self) -> bool {
        self.device.is_lit()
    }

    /// Returns whether another panel may be using it.
    pub(super) fn may_be_in_use(&self) -> bool {
        self.is_shared && !self.is_held
    }

    pub(super) fn switch(&mut self, on: bool) -> Result {
        self.is_held = on;
        match self.device.set_enabled(on) {
            // Its driver switched it off when that driver was unbound.
            Err(_) if !on && self.device.is_gone() => Ok(()),
            result => result,
        }
    }
}
