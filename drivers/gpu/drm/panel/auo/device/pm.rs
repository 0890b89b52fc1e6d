// SPDX-License-Identifier: GPL-2.0

//! The panel's answers to system sleep and shutdown.
//!
//! A display that turns the panel off itself leaves these little to do. They keep the sequence
//! legal for one that only stops its video, and for the bootloader's picture.

use super::{
    bound::BoundPanel,
    panel::Panel, //
};
use crate::{
    kapi::{
        notifier,
        pm, //
    },
    sequence::{
        line::{
            Level,
            Line, //
        },
        wanted::Event,
    },
};
use kernel::prelude::*;

impl notifier::Listener for Panel {
    fn going_down(&self) {
        self.inform(Event::Quiesce);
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
        self.panel().inform(Event::Quiesce);
    }

    fn suspend(&self) {
        let panel = self.panel();
        let display = panel.controller.lock().display();
        panel.with_runner(|runner| {
            let _ = runner.request(Event::Suspend(display));
            if let Some(Err(error)) = runner.pins.dimmer().map(|dimmer| dimmer.park()) {
                dev_err!(panel.dev, "pwms: cannot disable for sleep: {:?}\n", error);
            }
        });
    }

    fn restore_early(&self) {
        // No pin can be reached yet. They are read before anything is next done.
        self.panel().runner.lock().tell(Event::Restore);
    }

    fn resume(&self) {
        self.panel().with_runner(|runner| {
            // Undoes the parking.
            if runner
                .machine
                .known
                .any(&[Line::Pwm], |pwm| pwm.level == Level::Off)
            {
                let _ = runner
                    .pins
                    .output(Line::Pwm)
                    .and_then(|pwm| pwm.switch(false));
            }
            let _ = runner.request(Event::Resume);
        });
    }

    fn complete(&self) {
        self.panel().inform(Event::Wake);
    }

    fn shutdown(&self) {
        let display = self.panel().controller.lock().display();
        self.panel().inform(Event::Shutdown(display));
    }
}
