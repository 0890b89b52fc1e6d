// SPDX-License-Identifier: GPL-2.0

//! The panel's answers to user space: its backlight, and the files in `Documentation/ABI/`.

use super::panel::Panel;
use crate::{
    kapi::{
        attribute::Attribute,
        backlight_class, //
    },
    pins::brightness::MAX_LEVEL,
    sequence::{
        line::Line,
        wanted::Event, //
    },
};
use kernel::{
    fmt,
    prelude::*, //
};

impl backlight_class::Operations for Panel {
    const MAX_BRIGHTNESS: u8 = MAX_LEVEL;

    fn set_brightness(&self, level: u8) -> Result {
        self.request(Event::Brightness(level))
    }
}

pub(super) static DCR: Attribute<Panel> = Attribute {
    name: c"dcr",
    show: |panel, f| show_extra(panel, Line::Dcr, f),
    store: Some(|panel, on| store_extra(panel, Line::Dcr, Event::Dcr, on)),
};

pub(super) static SELF_TEST: Attribute<Panel> = Attribute {
    name: c"self_test",
    show: |panel, f| show_extra(panel, Line::SelfTest, f),
    store: Some(|panel, on| store_extra(panel, Line::SelfTest, Event::SelfTest, on)),
};

pub(super) static STATUS: Attribute<Panel> = Attribute {
    name: c"status",
    show: show_status,
    store: None,
};

fn show_extra(panel: &Panel, line: Line, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let is_on = panel.runner.lock().machine.wanted.extra(line);
    f.write_str(if is_on { "1\n" } else { "0\n" })
}

/// A write that fails leaves the setting as it was.
fn store_extra(panel: &Panel, line: Line, event: fn(bool) -> Event, on: bool) -> Result {
    panel.with_runner(|runner| {
        let was_on = runner.machine.wanted.extra(line);
        runner.request(event(on)).inspect_err(|_| {
            let _ = runner.request(event(was_on));
        })
    })
}

fn show_status(panel: &Panel, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let config = &panel.config;
    let identity = panel.edid.identity();
    let edid: &dyn fmt::Display = match &identity {
        Some(identity) => identity,
        None => &"none",
    };
    let label: &dyn fmt::Display = match &config.label {
        Some(label) => &&**label,
        None => &"none",
    };
    let mode = config.board_mode.map_or("built-in", |_| "panel-timing");
    let runner = panel.runner.lock();

    f.write_fmt(fmt!(
        "model: {}\nlabel: {}\nedid: {}\nmode: {}\nstate: {}\n",
        config.model.name,
        label,
        edid,
        mode,
        runner.state().name()
    ))?;
    fmt::Display::fmt(&runner.account, f)
}
