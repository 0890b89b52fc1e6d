// SPDX-License-Identifier: GPL-2.0

//! Driver for AU Optronics LVDS and eDP panels.
//!
//! These panels have no registers. What they need is a fixed mode and a power sequence, whose
//! intervals have maxima as well as minima:
//!
//! ```text
//! VDD        __/---------------------------------\_________/--
//! video      ______/-------------------------\________________
//! backlight  _____________/-----------\_______________________
//!              |max|  min |           |  min |max|   min   |
//! ```
//!
//! The modules are layers, each of which uses only those after it: [`device`], [`devicetree`],
//! [`edid`], [`pins`], [`sequence`], [`datasheet`], and [`kapi`], which alone reaches C.
//!
//! See `Documentation/gpu/panel-auo/`.

#![deny(unsafe_code)]

mod datasheet;
mod device;
mod devicetree;
mod edid;
#[expect(unsafe_code)]
mod kapi;
mod pins;
mod sequence;

use core::ffi::CStr;
use datasheet::{
    model::Model,
    models, //
};
use device::bound::BoundPanel;
use kapi::{
    driver_core::driver,
    drm::dp_aux::Channel,
    of::IdTable, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    prelude::*, //
};

impl driver::Driver for BoundPanel {
    const NAME: &'static CStr = c"panel_auo";

    type IdInfo = &'static Model;
    const OF_ID_TABLE: IdTable<Self::IdInfo> = models::BY_COMPATIBLE;

    fn probe(
        dev: &Device<Bound>,
        model: Option<&Self::IdInfo>,
        aux: Option<Channel>,
    ) -> Result<Option<Self>> {
        match BoundPanel::new(dev, model.copied(), aux) {
            Ok(panel) => Ok(Some(panel)),
            Err(EPROBE_DEFER) => Err(EPROBE_DEFER),
            // The cause has been logged. A failed probe would hand the node to the driver of its
            // fallback compatible, which powers the panel without any check.
            Err(_) => Ok(None),
        }
    }
}

struct PanelAuo {
    _driver: driver::Registration,
}

impl kernel::Module for PanelAuo {
    fn init(_module: &'static ThisModule) -> Result<Self> {
        Ok(Self {
            _driver: driver::Registration::new::<BoundPanel>()?,
        })
    }
}

module! {
    type: PanelAuo,
    name: "panel_auo",
    description: "AU Optronics LVDS and eDP panels",
    license: "GPL v2",
}
