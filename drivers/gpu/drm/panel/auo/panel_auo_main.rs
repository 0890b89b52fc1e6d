// SPDX-License-Identifier: GPL-2.0

//! Driver for AU Optronics LVDS and eDP panels.
//!
//! These panels have no registers. What they need is a fixed mode and a power sequence, whose
//! intervals have maxima as well as minima:
//!
//! ```text
//! VDD    __/---------------------------------\_________/--
//! video  ______/-------------------------\________________
//! light  _____________/-----------\_______________________
//!          |max|  min |           |  min |max|   min   |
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

use datasheet::{
    model::Model,
    models, //
};
use device::bound::BoundPanel;
use kapi::pm::PlatformAdapter;
use kernel::{
    device::Core,
    driver::Registration,
    of,
    platform,
    prelude::*,
    InPlaceModule,
    ModuleMetadata, //
};

impl platform::Driver for BoundPanel {
    type IdInfo = &'static Model;
    type Data<'bound> = Self;
    const OF_ID_TABLE: Option<of::IdTable<Self::IdInfo>> = Some(models::BY_COMPATIBLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        model: Option<&'bound Self::IdInfo>,
    ) -> impl PinInit<Self, Error> + 'bound {
        BoundPanel::new(pdev.as_ref(), model.copied(), None)
    }
}

#[cfg(CONFIG_DRM_DISPLAY_DP_AUX_BUS)]
impl kapi::dp_aux_bus::Driver for BoundPanel {
    type IdInfo = &'static Model;
    const OF_ID_TABLE: of::IdTable<Self::IdInfo> = models::BY_COMPATIBLE;

    fn probe(
        dev: &kernel::device::Device<Core<'_>>,
        model: Option<&Self::IdInfo>,
        aux: kapi::dp_aux::Channel,
    ) -> Result<Self> {
        BoundPanel::new(dev, model.copied(), Some(aux))
    }
}

#[pin_data]
struct PanelAuo {
    #[pin]
    _platform: Registration<PlatformAdapter<BoundPanel>>,
    #[cfg(CONFIG_DRM_DISPLAY_DP_AUX_BUS)]
    #[pin]
    _aux_bus: Registration<kapi::dp_aux_bus::Adapter<BoundPanel>>,
}

impl InPlaceModule for PanelAuo {
    fn init(module: &'static ThisModule) -> impl PinInit<Self, Error> {
        try_pin_init!(Self {
            _platform <- Registration::new(Self::NAME, module),
            #[cfg(CONFIG_DRM_DISPLAY_DP_AUX_BUS)]
            _aux_bus <- Registration::new(Self::NAME, module),
        })
    }
}

module! {
    type: PanelAuo,
    name: "panel_auo",
    description: "AU Optronics LVDS and eDP panels",
    license: "GPL v2",
}
