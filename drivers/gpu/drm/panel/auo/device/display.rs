// SPDX-License-Identifier: GPL-2.0

//! The `drm_panel` operations, which the display driver calls.

use super::{
    panel::Panel,
    runner::Runner, //
};
use crate::{
    datasheet::model::Needs,
    edid::reader::Reader,
    kapi::{
        backlight::{
            Backlight,
            Blanking, //
        },
        drm::{
            connector::Connector,
            dp_aux::Channel,
            panel,
            video::{
                Orientation,
                TimingRange, //
            }, //
        }, //
    },
    pins::clock,
    sequence::event::Event,
};
use kernel::prelude::*;

impl Panel {
    /// Powers an eDP panel, and calls `read` if the panel becomes ready.
    ///
    /// VDD then stays on briefly, for the modeset that usually follows and for eDP controllers that
    /// read the DPCD before they prepare the panel.
    pub(super) fn wake_aux(&self, read: fn(&mut Reader, Option<&Channel>)) {
        self.with_runner(|runner| {
            let _ = runner.handle(Event::AuxBegin);
            if runner.is_ready_for_aux() {
                let aux = runner.pins.edp.as_ref().and_then(|edp| edp.aux.as_ref());
                read(&mut self.edid.lock(), aux);
            }
            let _ = runner.handle(Event::AuxEnd);
        });
    }

    /// A suspended I2C bus must not be used.
    fn may_use_ddc(&self) -> bool {
        !self.controller.lock().is_in_transition
    }

    fn read_edid_for_probe(&self) {
        let has_bus = self.edid.lock().has_bus();
        if has_bus && !self.may_use_ddc() {
            return;
        }
        if self.config.model.has(Needs::Edp) {
            // A controller that can wait for HPD uses AUX only after `prepare`. Tegra's cannot, and
            // relies on the power that a connector probe leaves on.
            let needs_power = self.aux_waits_for_hpd == Some(false);
            let can_read = self.aux_waits_for_hpd.is_some() || has_bus;
            if needs_power || (can_read && self.edid.lock().is_due()) {
                self.wake_aux(Reader::read_powered);
            }
        } else {
            self.edid.lock().read_unpowered();
        }
    }

    /// An LVDS panel's EEPROM may need VDD. It is read during the delay before the backlight.
    fn read_edid_under_video(&self) {
        let model = self.config.model;
        if model.has(Needs::Ddc) && self.may_use_ddc() {
            let mut edid = self.edid.lock();
            if edid.has_bus() && edid.is_due() {
                // A supply that is fed from VDD has only just been switched on.
                clock::sleep_until(clock::now() + model.vdd.rise_time);
                edid.read_powered(None);
            }
        }
    }

    /// Undoes `bl_power` on the built-in backlight, as the DRM core does for a panel's backlight.
    fn unblank_built_in_backlight(&self) {
        let backlight = self.dev.fwnode().and_then(Backlight::find);
        if let Some(backlight) = backlight.filter(Backlight::is_blank) {
            let _ = backlight.set_blanking(Blanking::NONE);
        }
    }

    fn describe(&self, connector: &Connector) -> Result {
        // The EDID goes first, because it resets the rest.
        let edid = self.edid.lock().publish(connector);
        // Some display drivers make their own connector, and never ask for the orientation.
        let orientation = connector.set_orientation(self.config.orientation);
        let info = connector.set_display_info(&self.config.info);
        info.and(edid).and(orientation)
    }
}

fn prepare(runner: &mut Runner) -> Result {
    let result = runner.handle(Event::Prepare);
    if runner.is_ready() || runner.machine().is_closed() {
        let _ = runner.handle(Event::PrepareDone);
        return Ok(());
    }
    // The DRM core will not call `unprepare`.
    let _ = runner.handle(Event::Unprepare);
    result.and(Err(EIO))
}

impl panel::Operations for Panel {
    fn prepare(&self) -> Result {
        self.with_runner(prepare)
    }

    fn enable(&self) {
        self.unblank_built_in_backlight();
        self.with_runner(|runner| {
            runner.pins.forget_blanking();
            runner.record(Event::Enable);
            let _ = runner.run_until_sleep();
            if runner.machine().wants_picture() {
                self.read_edid_under_video();
            }
            let _ = runner.run();
        });
    }

    fn disable(&self) {
        let _ = self.handle(Event::Disable);
    }

    fn unprepare(&self) {
        let _ = self.handle(Event::Unprepare);
    }

    fn get_modes(&self, connector: &Connector) -> usize {
        self.controller
            .lock()
            .link(connector.controller(), &self.dev);
        self.read_edid_for_probe();
        // Some display drivers start video before `prepare`, but none does so without a mode.
        clock::sleep_until(self.first_power_on);

        let mut result = self.describe(connector);
        let mut count: usize = 0;
        while let Some(mode) = self.config.mode(count) {
            if let Err(error) = connector.add_mode(&mode, self.config.info.size, count == 0) {
                result = Err(error);
                break;
            }
            count = count.saturating_add(1);
        }
        if let Err(error) = result {
            dev_err!(self.dev, "cannot describe the panel in full: {:?}\n", error);
        }
        count
    }

    fn orientation(&self) -> Orientation {
        self.config.orientation
    }

    fn timing(&self, index: usize) -> Option<TimingRange> {
        let mode = self.config.mode(index)?;
        Some(self.config.model.limits.widen(mode))
    }
}
