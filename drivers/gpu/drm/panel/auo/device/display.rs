// SPDX-License-Identifier: GPL-2.0

//! The panel's answers to the display.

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
    pins::clock,
    sequence::wanted::{
        Event,
        System, //
    },
};
use kernel::prelude::*;

impl Panel {
    /// Wakes an eDP panel whose AUX channel we can reach, and reads its EDID if that is to be had.
    ///
    /// VDD then lingers, for the modeset that usually follows and for sources that read the DPCD
    /// before they prepare the panel.
    pub(super) fn wake_aux(&self, is_probing: bool) {
        self.with_runner(|runner| {
            let edp = runner.pins.edp.as_ref();
            if !edp.is_some_and(|edp| edp.aux.is_some() || self.edid.has_bus()) {
                return;
            }
            let _ = runner.request(Event::Aux(true));
            if runner.machine.wanted.aux && runner.is_ready() {
                let aux = runner.pins.edp.as_ref().and_then(|edp| edp.aux.as_ref());
                self.edid.read_now(aux, is_probing);
            }
            let _ = runner.request(Event::Aux(false));
        });
    }

    fn describe(&self, connector: &Connector) -> Result {
        // The EDID goes first, because it resets the rest.
        let edid = self
            .edid
            .get()
            .map_or(Ok(()), |edid| connector.set_edid(edid));
        // For displays that make their own connector, and never ask for the orientation.
        let orientation = connector.set_orientation(self.config.orientation);
        let info = connector.set_display_info(&self.config.info);
        info.and(edid).and(orientation)
    }
}

fn prepare(runner: &mut Runner) -> Result {
    let result = runner.request(Event::Prepare);
    if runner.is_ready() || runner.machine.wanted.system == System::Gone {
        let _ = runner.request(Event::Prepared);
        return Ok(());
    }
    // The DRM core will not call `unprepare`.
    let _ = runner.request(Event::Unprepare);
    result.and(Err(EIO))
}

impl panel::Operations for Panel {
    fn prepare(&self) -> Result {
        self.with_runner(prepare)
    }

    fn enable(&self) {
        self.with_runner(|runner| {
            runner.tell(Event::Enable);
            let _ = runner.run_at_once();
            // The EEPROM has its power now, and can be read during the wait for light.
            if runner.machine.wanted.picture() {
                Reader::read_powered(&self.edid);
            }
            let _ = runner.run();
        });
    }

    fn disable(&self) {
        self.with_runner(|runner| {
            let _ = runner.request(Event::Disable);
            runner
                .account
                .note_video_end(&runner.machine.known, clock::now());
        });
    }

    fn unprepare(&self) {
        self.inform(Event::Unprepare);
    }

    fn get_modes(&self, connector: &Connector) -> usize {
        self.controller
            .lock()
            .follow(connector.controller(), &self.dev);
        self.wake_aux(false);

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
