// SPDX-License-Identifier: GPL-2.0

//! The user-space interface: the backlight class device, and the files in `Documentation/ABI/`.

use super::panel::Panel;
use crate::{
    datasheet::units::Decimal,
    kapi::{
        backlight,
        driver_core::attribute::Attribute,
        regulator::Regulator,
        version::VERSION, //
    },
    pins::{
        brightness::MAX_BRIGHTNESS,
        Pins, //
    },
    sequence::{
        line::Line,
        wanted::Settings, //
    },
};
use kernel::{
    fmt,
    prelude::*, //
};

impl backlight::class::Operations for Panel {
    const MAX_BRIGHTNESS: u8 = MAX_BRIGHTNESS;

    fn set_brightness(&self, brightness: u8) -> Result {
        self.change(|settings| settings.brightness = brightness)
    }
}

pub(super) static DCR: Attribute<Panel> = Attribute {
    name: c"dcr",
    show: |panel, f| show_setting(panel, |it| &mut it.dcr, f),
    store: Some(|panel, on| store_setting(panel, |it| &mut it.dcr, on)),
};

pub(super) static SELF_TEST: Attribute<Panel> = Attribute {
    name: c"self_test",
    show: |panel, f| show_setting(panel, |it| &mut it.self_test, f),
    store: Some(|panel, on| store_setting(panel, |it| &mut it.self_test, on)),
};

pub(super) static STATUS: Attribute<Panel> = Attribute {
    name: c"status",
    show: show_status,
    store: None,
};

/// Selects one of the boolean settings.
type Setting = fn(&mut Settings) -> &mut bool;

fn show_setting(panel: &Panel, setting: Setting, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let is_on = *setting(&mut panel.inbox.lock().settings());
    f.write_str(if is_on { "1\n" } else { "0\n" })
}

/// A write that fails leaves the setting as it was.
fn store_setting(panel: &Panel, setting: Setting, on: bool) -> Result {
    let mut was_on = on;
    let result = panel.change(|it| was_on = core::mem::replace(setting(it), on));
    if result.is_err() {
        let _ = panel.change(|it| *setting(it) = was_on);
    }
    result
}

fn show_status(panel: &Panel, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let config = &panel.config;
    let mut runner = panel.runner.lock();
    let reader = panel.edid.lock();
    let identity = reader.identity();
    let edid: &dyn fmt::Display = match &identity {
        Some(identity) => identity,
        None => &"none",
    };
    let label: &dyn fmt::Display = match &config.label {
        Some(label) => &&**label,
        None => &"none",
    };
    let mode = config.board_mode.map_or("built-in", |_| "panel-timing");

    f.write_fmt(fmt!(
        "model: {}\nlabel: {}\nedid: {}\nmode: {}\nstate: {}\n",
        config.model.name,
        label,
        edid,
        mode,
        runner.status().name()
    ))?;
    fmt::Display::fmt(runner.intervals(), f)?;
    f.write_fmt(fmt!(
        "format: {}\nlinks: {}\n",
        config.info.format.name(),
        config.links
    ))?;
    show_pins(&mut runner.pins, f)?;
    f.write_fmt(fmt!("version: {}\n", VERSION))
}

fn show_pins(pins: &mut Pins, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match pins.regulator(Line::VddSupply).map(Regulator::microvolts) {
        Some(Ok(uv @ 1..)) => f.write_fmt(fmt!("vdd: {} V\n", Decimal::thousandths(uv / 1000)))?,
        _ => f.write_str("vdd: unknown\n")?,
    }
    if let Some(dimmer) = pins.dimmer() {
        let period = dimmer.period_ns();
        return f.write_fmt(fmt!("pwm-period: {period} ns\nbacklight: pwms\n"));
    }
    f.write_str("pwm-period: none\n")?;
    match pins.backlight() {
        Some(backlight) => f.write_fmt(fmt!("backlight: {}\n", &*backlight.path)),
        None => f.write_str("backlight: none\n"),
    }
}
