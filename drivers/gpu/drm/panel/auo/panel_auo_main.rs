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
//! A datasheet from [`models`] and a device tree node become a [`config::Config`] and a
//! [`wiring::Wiring`]. [`power`] sequences the pins, and reaches C only through [`kapi`].
//!
//! See `Documentation/gpu/panel-auo/`.

#![deny(unsafe_code)]

mod backlight;
mod binding;
mod brightness;
mod config;
mod edid;
mod edp;
mod files;
mod identity;
mod intervals;
#[expect(unsafe_code)]
mod kapi;
mod line;
mod models;
mod node;
mod panel;
mod power;
mod spec;
mod straps;
mod supply;
mod timing;
mod units;
mod vdd;
mod wiring;

use binding::Binding;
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
use spec::Model;

impl platform::Driver for Binding {
    type IdInfo = &'static Model;
    type Data<'bound> = Self;
    const OF_ID_TABLE: Option<of::IdTable<Self::IdInfo>> = Some(models::BY_COMPATIBLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        model: Option<&'bound Self::IdInfo>,
    ) -> impl PinInit<Self, Error> + 'bound {
        Binding::new(pdev.as_ref(), model.copied(), None)
    }
}

#[cfg(CONFIG_DRM_DISPLAY_DP_AUX_BUS)]
impl kapi::dp_aux_bus::Driver for Binding {
    type IdInfo = &'static Model;
    const OF_ID_TABLE: of::IdTable<Self::IdInfo> = models::BY_COMPATIBLE;

    fn probe(
        dev: &kernel::device::Device<Core<'_>>,
        model: Option<&Self::IdInfo>,
        aux: kapi::dp_aux::Channel,
    ) -> Result<Self> {
        Binding::new(dev, model.copied(), Some(aux))
    }
}

#[pin_data]
struct PanelAuo {
    #[pin]
    _platform: Registration<PlatformAdapter<Binding>>,
    #[cfg(CONFIG_DRM_DISPLAY_DP_AUX_BUS)]
    #[pin]
    _aux_bus: Registration<kapi::dp_aux_bus::Adapter<Binding>>,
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
