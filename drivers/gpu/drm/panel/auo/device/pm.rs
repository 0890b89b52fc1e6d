// SPDX-License-Identifier: GPL-2.0

//! System sleep and shutdown.
//!
//! Most display drivers turn the panel off themselves. These callbacks keep the datasheet's limits
//! for a display driver that only stops its video, and for the bootloader's picture.

use super::{
    bound::BoundPanel,
    panel::Panel, //
};
use crate::{
    kapi::pm::{
        self,
        notifier, //
    },
    sequence::event::Event,
};
use kernel::prelude::*;

impl notifier::Listener for Panel {
    fn prepare_shutdown(&self) {
        self.sleep_transition(true);
        let _ = self.handle(Event::PmPrepare);
    }

    fn sleep_transition(&self, is_under_way: bool) {
        let mut controller = self.controller.lock();
        controller.set_transition(is_under_way, &self.dev);
    }
}

impl pm::Operations for BoundPanel {
    fn prepare(&self) {
        // A panel that was bound after the transition began has had no notice of it.
        notifier::Listener::sleep_transition(self.panel(), true);

        // A follower that is powered with the backlight must be told before the backlight goes off.
        // Only the display driver's `disable` tells it, so the backlight is left to that call.
        if !self.drm_panel.has_follower_to_disable() {
            let _ = self.panel().handle(Event::PmPrepare);
        }
    }

    fn suspend(&self) {
        let panel = self.panel();
        let display = panel.controller.lock().display_at_suspend();
        panel.with_runner(|runner| {
            let _ = runner.handle(Event::PmSuspend(display));
            if let Some(Err(error)) = runner.pins.dimmer().map(|dimmer| dimmer.suspend()) {
                dev_err!(panel.dev, "pwms: cannot disable for sleep: {:?}\n", error);
            }
        });
    }

    fn restore_early(&self) {
        // No pin can be reached yet. All of them are written at the next event.
        let mut runner = self.panel().runner.lock();
        runner.pins.forget_settings();
        runner.record(Event::PmRestoreEarly);
    }

    fn resume(&self) {
        let _ = self.panel().handle(Event::PmResume);
    }

    fn complete(&self) {
        let _ = self.panel().handle(Event::PmComplete);
    }

    fn shutdown(&self) {
        let display = self.panel().controller.lock().display_at_shutdown();
        let _ = self.panel().handle(Event::Shutdown(display));
    }
}
