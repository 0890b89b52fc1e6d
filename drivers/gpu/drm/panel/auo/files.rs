// SPDX-License-Identifier: GPL-2.0

//! The panel's files in sysfs and debugfs. `Documentation/ABI/` describes them.

use crate::{
    kapi::attribute::Attribute,
    line::Feature,
    panel::Panel,
    units::Milli, //
};
use kernel::{
    fmt,
    prelude::*,
    sync::Arc,
    time::Delta, //
};

/// Switches one of the panel's feature pins.
pub(crate) struct Switch(pub(crate) Arc<Panel>, pub(crate) Feature);

impl fmt::Display for Switch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let wanted = self.0.power.lock().feature(self.1);
        f.write_str(if wanted == Some(true) { "1\n" } else { "0\n" })
    }
}

impl Attribute for Switch {
    const WRITABLE: bool = true;

    fn store(&self, value: bool) -> Result {
        self.0.power.lock().set_feature(self.1, value)
    }
}

/// Shows what the driver knows of the panel.
pub(crate) struct Status(pub(crate) Arc<Panel>);

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let config = &self.0.config;
        let mut line =
            |key: &str, value: &dyn fmt::Display| f.write_fmt(fmt!("{}: {}\n", key, value));

        line("model", &config.model.name)?;
        if let Some(label) = &config.label {
            line("label", &&**label)?;
        }
        match self.0.edid.identity() {
            Some(identity) => line("edid", &identity),
            None => line("edid", &"none"),
        }?;
        match config.board_mode {
            Some(_) => line("mode", &"panel-timing"),
            None => line("mode", &"built-in"),
        }?;

        let power = self.0.power.lock();
        let intervals = power.intervals();
        line("state", &power.state_name())?;
        for (key, interval) in [
            ("vdd-off-time", intervals.vdd_off_time),
            ("vdd-to-video", intervals.vdd_to_video),
            ("video-to-light", intervals.video_to_light),
            ("light-off-to-video-off", intervals.light_off_to_video_off),
            ("video-off-to-vdd-off", intervals.video_off_to_vdd_off),
        ] {
            line(key, &Interval(interval))?;
        }
        Ok(())
    }
}

impl Attribute for Status {}

struct Interval(Option<Delta>);

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self
            .0
            .map(|interval| u32::try_from(interval.as_nanos().max(0)))
        {
            Some(Ok(nanos)) => f.write_fmt(fmt!("{} ms", Milli(nanos / 1000))),
            Some(Err(_)) => f.write_str("over 4 s"),
            None => f.write_str("none"),
        }
    }
}
