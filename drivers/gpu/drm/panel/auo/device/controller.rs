// SPDX-License-Identifier: GPL-2.0

//! The display controller: whether it has arrived, and the device link that makes it stop first.

use crate::{
    kapi::{
        driver_core::device::{
            self,
            Callbacks, //
        },
        drm::panel::is_attached, //
    },
    pins::clock,
    sequence::{
        event::Display,
        known::BOOT_POWER_OFF_DELAY,
        moment::Moment, //
    },
};
use kernel::{
    device::Device,
    sync::aref::ARef, //
};

#[derive(Default)]
pub(super) struct Controller {
    is_linked: bool,
    callbacks: Callbacks,
    has_asked_for_modes: bool,
    /// When [`Self::has_had_its_chance`] first saw the controller.
    arrived_at: Option<Moment>,
    /// A controller that first asked for modes during a transition, until that transition ends.
    ///
    /// No reference is held for longer, since it would keep the device's memory after the module
    /// that releases the device has been unloaded.
    waiting: Option<ARef<Device>>,
    /// No link may be added or removed during a suspend, a resume or a shutdown.
    pub(super) is_in_transition: bool,
}

// As for the runner.
impl Unpin for Controller {}

impl Controller {
    /// Links `panel` to `controller`, now or when the transition is over.
    pub(super) fn link(&mut self, controller: ARef<Device>, panel: &Device) {
        self.has_asked_for_modes = true;
        if !self.is_in_transition {
            // This may be a new device, whose link went with the old one. A link that exists stays.
            self.is_linked = device::link(&controller, panel);
            self.callbacks = Callbacks::of(&controller);
        } else if !self.is_linked {
            self.waiting = Some(controller);
        }
    }

    pub(super) fn set_transition(&mut self, is_under_way: bool, panel: &Device) {
        self.is_in_transition = is_under_way;
        if let Some(controller) = self.waiting.take() {
            self.link(controller, panel);
        }
    }

    /// Returns whether a display driver has been there for long enough to have used the panel.
    ///
    /// The kernel gives no notice of its arrival, so this has to be called from time to time.
    pub(super) fn has_had_its_chance(&mut self, panel: &Device) -> bool {
        let now = clock::now();
        let is_present = self.has_asked_for_modes || is_attached(panel);
        self.arrived_at = self.arrived_at.or(Some(now)).filter(|_| is_present);
        !self.is_in_transition
            && self
                .arrived_at
                .is_some_and(|at| at + BOOT_POWER_OFF_DELAY <= now)
    }

    pub(super) fn display_at_suspend(&self) -> Display {
        self.display(self.callbacks.suspend)
    }

    pub(super) fn display_at_shutdown(&self) -> Display {
        self.display(self.callbacks.shutdown)
    }

    /// There is no link to a controller that has never asked for modes, or is the panel's ancestor.
    fn display(&self, has_callback: bool) -> Display {
        if self.is_linked && has_callback {
            Display::Stopped
        } else {
            Display::MayRun
        }
    }
}
