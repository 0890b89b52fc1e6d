// SPDX-License-Identifier: GPL-2.0

//! Another driver's backlight device, which user space and other panels can switch too.

use crate::{
    kapi::backlight::Backlight,
    sequence::line::LineState, //
};
use kernel::{
    prelude::*,
    str::CString, //
};

pub(crate) struct ExternalBacklight {
    pub(crate) device: Backlight,
    /// The path of its device tree node.
    pub(crate) path: CString,
    /// Another panel names this backlight too.
    pub(crate) is_shared: bool,
}

impl ExternalBacklight {
    /// Returns the state in the backlight's properties, which the hardware may not have.
    pub(super) fn read(&self) -> LineState {
        if !self.device.is_on() {
            LineState::FoundOff
        } else if self.is_shared {
            LineState::OnByOthers
        } else {
            LineState::FoundOn
        }
    }

    pub(super) fn switch(&self, on: bool) -> Result {
        match self.device.set_enabled(on) {
            // Its driver switched it off when that driver was unbound.
            Err(_) if !on && self.device.is_unregistered() => Ok(()),
            result => result,
        }
    }
}
