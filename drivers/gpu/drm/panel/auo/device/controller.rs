// SPDX-License-Identifier: GPL-2.0

//! The device link that makes the display controller suspend and shut down before the panel.

use crate::{
    kapi::device::DeviceLink,
    sequence::event::Display, //
};
use kernel::{
    device::Device,
    sync::aref::ARef, //
};

#[derive(Default)]
pub(super) struct Controller {
    link: Option<DeviceLink>,
    /// The controller that last asked for modes, until it can be linked.
    waiting: Option<ARef<Device>>,
    /// No link may be added or removed during a suspend or resume.
    is_in_transition: bool,
}

impl Controller {
    /// Links `panel` to `controller`, now or when the sleep transition is over.
    pub(super) fn follow(&mut self, controller: &Device, panel: &Device) {
        let link = self.link.as_ref();
        let is_linked = link.is_some_and(|link| link.has_consumer(controller));
        self.waiting = (!is_linked).then(|| controller.into());
        self.set_transition(self.is_in_transition, panel);
    }

    pub(super) fn set_transition(&mut self, is_under_way: bool, panel: &Device) {
        self.is_in_transition = is_under_way;
        if let Some(controller) = self.waiting.take_if(|_| !is_under_way) {
            self.link = DeviceLink::new(&controller, panel);
        }
    }

    /// Returns the controller's state at the time when the panel is suspended or shut down.
    ///
    /// There is no link to a controller that has never asked for modes, or that is the panel's ancestor.
    pub(super) fn display(&self) -> Display {
        match self.link {
            Some(_) => Display::Stopped,
            None => Display::MayRun,
        }
    }
}
