// SPDX-License-Identifier: GPL-2.0

//! Another driver's backlight device, which user space and other panels can switch too.

use super::clock;
use crate::{
    kapi::backlight::{
        Backlight,
        Blanking, //
    },
    sequence::line::{
        LineState,
        Reading, //
    }, //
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
    /// How long it may stay lit after it has been switched off.
    pub(crate) off_delay_ns: u32,
    /// The blanking that the next switch-on restores. A backlight that the user has blanked
    /// therefore stays dark after a sleep.
    pub(crate) blanking_when_on: Option<Blanking>,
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

    pub(super) fn switch(&mut self, on: bool) -> Result<Reading> {
        if on {
            let blanking = self.blanking_when_on.unwrap_or(Blanking::NONE);
            self.device.set_blanking(blanking)?;
            self.blanking_when_on = None;
            return Ok(LineState::On.into());
        }

        let was_on = self.device.is_on();
        self.blanking_when_on.get_or_insert(self.device.blanking());
        match self.device.set_blanking(Blanking::FULL) {
            // If its driver has been unbound, that has switched it off.
            Err(error) if !self.device.is_unregistered() => Err(error),
            _ => Ok(Reading {
                state: LineState::Off,
                changed_at: was_on.then(|| clock::now().plus_nanos(self.off_delay_ns.into())),
            }),
        }
    }
}
