// SPDX-License-Identifier: GPL-2.0

//! The panel's files in sysfs and debugfs. `Documentation/ABI/` describes them.

use crate::{
    device::panel::Panel,
    kapi::attribute::Attribute,
    pins::features::Feature, //
};
use kernel::{
    fmt,
    prelude::*, //
};

pub(crate) static DCR: Attribute<Panel> = Attribute {
    name: c"dcr",
    show: |panel, f| show_feature(panel, Feature::Dcr, f),
    store: Some(|panel, value| panel.power.lock().set_feature(Feature::Dcr, value)),
};

pub(crate) static SELF_TEST: Attribute<Panel> = Attribute {
    name: c"self_test",
    show: |panel, f| show_feature(panel, Feature::SelfTest, f),
    store: Some(|panel, value| panel.power.lock().set_feature(Feature::SelfTest, value)),
};

pub(crate) static STATUS: Attribute<Panel> = Attribute {
    name: c"status",
    show: show_status,
    store: None,
};

fn show_feature(panel: &Panel, feature: Feature, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let is_on = panel.power.lock().feature(feature) == Some(true);
    f.write_str(if is_on { "1\n" } else { "0\n" })
}

fn show_status(panel: &Panel, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let config = &panel.config;
    let identity = panel.edid.identity();
    let edid: &dyn fmt::Display = match &identity {
        Some(identity) => identity,
        None => &"none",
    };
    let mode = config.board_mode.map_or("built-in", |_| "panel-timing");
    let power = panel.power.lock();

    f.write_fmt(fmt!(
        "model: {}\nlabel: {}\nedid: {}\nmode: {}\nstate: {}\n",
        config.model.name,
        config.label.as_deref().unwrap_or(c"none"),
        edid,
        mode,
        power.state_name()
    ))?;
    fmt::Display::fmt(power.intervals(), f)
}
