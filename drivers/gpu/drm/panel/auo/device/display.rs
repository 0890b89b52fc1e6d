// SPDX-License-Identifier: GPL-2.0

//! The `drm_panel` operations, which the display driver calls.

use super::{
    panel::Panel,
    runner::Runner, //
};
use crate::{
    edid::reader::Reader,
    kapi::{
        connector::Connector,
        panel,
        video::{
            Orientation,
            TimingRange, //
        },
    },
    sequence::event::Event,
};
use kernel::prelude::*;

impl Panel {
    /// Powers an eDP panel that has an AUX channel or a DDC bus, and reads its EDID.
    ///
    /// VDD then stays on briefly, for the modeset that usually follows and for eDP controllers that
    /// read the DPCD before they prepare the panel.
    pub(super) fn wake_aux(&self, is_probing: bool) {
        self.with_runner(|runner| {
            let edp = runner.pins.edp.as_ref();
            if !edp.is_some_and(|edp| edp.aux.is_some() || self.edid.has_bus()) {
                return;
            }
            let _ = runner.handle(Event::AuxBegin);
            if runner.is_ready_for_aux() {
                let aux = runner.pins.edp.as_ref().and_then(|edp| edp.aux.as_ref());
                self.edid.read_now(aux, is_probing);
            }
            let _ = runner.handle(Event::AuxEnd);
        });
    }

    pub(super) fn start_early_edid_read(&self) {
        let runner = self.runner.lock();
        if !runner.machine().is_closed() {
            Reader::read_early(&self.edid, runner.edid_deadline());
        }
    }

    fn describe(&self, connector: &Connector) -> Result {
        // The EDID goes first, because it resets the rest.
        let edid = self
            .edid
            .get()
            .map_or(Ok(()), |edid| connector.set_edid(edid));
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
        self.with_runner(|runner| {
            runner.record(Event::Enable);
            let _ = runner.run_until_sleep();
            // The EEPROM has its power now, and can be read during the delay before the backlight.
            if runner.machine().wants_picture() {
                Reader::read_powered(&self.edid);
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
        self.wake_aux(false);
        // The DDC bus may have appeared since the probe.
        self.start_early_edid_read();

        let mut result = self.describe(connector);
        let mut count: usize = 0;
        while let Some(mode) = self.config.mode(count) {
            // The DRM core merges a board's mode with a built-in one that is the same.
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
