// SPDX-License-Identifier: GPL-2.0

//! A panel's limits, from `panel-check`'s file for it and not from the driver.

use crate::TOP;
use std::fs;
use toml::{Table, Value};

/// Milliseconds between the edges that software makes, so with the slowest ramps.
#[derive(Clone)]
pub struct Limits {
    /// The middle of VDD's range.
    pub vdd_mv: u32,
    /// The most.
    pub vdd_rise: u16,
    /// The most, for eDP, which waits for HPD instead of `vdd_to_video`.
    pub vdd_to_hpd: Option<u16>,
    /// The least.
    pub vdd_to_video: u16,
    /// The most.
    pub vdd_to_video_max: u16,
    /// The least.
    pub video_to_light: u16,
    /// The least.
    pub light_off_to_video_off: u16,
    /// The most.
    pub video_off_to_vdd_off_max: u16,
    /// The least.
    pub off_time: u16,
    /// If it has an LED driver of its own.
    pub leds: Option<Leds>,
    /// Whether it has DCR_EN or DBC_EN.
    pub has_dcr: bool,
    /// Whether it has a pin for its self test.
    pub has_self_test: bool,
}

/// The least intervals of an LED driver.
#[derive(Clone)]
pub struct Leds {
    /// Every step, not only the light, keeps its distance from video's edges.
    pub inside_video: bool,
    /// From the edge of VLED.
    pub vled_to_pwm: u16,
    /// Going on.
    pub pwm_to_led_en: u16,
    /// The maximum of the same interval, if there is one.
    pub pwm_to_led_en_max: Option<u16>,
    /// Going off.
    pub led_en_off_to_pwm_off: u16,
    /// The maximum of the same interval, if there is one.
    pub led_en_off_to_pwm_off_max: Option<u16>,
    /// To the edge of VLED.
    pub pwm_off_to_vled_off: u16,
}

/// One of `tools/panel-check/panels/*.toml`.
pub(crate) struct File {
    path: String,
    table: Table,
}

impl File {
    pub(crate) fn of(panel: &str) -> Self {
        let path = format!("tools/panel-check/panels/{panel}.toml");
        let text = fs::read_to_string(format!("{TOP}/{path}"));
        let text = text.unwrap_or_else(|error| panic!("auo,{panel} needs {path}: {error}"));
        let table = text.parse().expect(&path);
        Self { path, table }
    }

    /// Returns a limit from whichever section has it.
    pub(crate) fn limit(&self, name: &str) -> Option<&Value> {
        self.table.values().find_map(|section| section.get(name))
    }

    /// Returns a limit's `min` or `max`.
    pub(crate) fn end(&self, name: &str, end: &str) -> Option<f64> {
        let value = self.limit(name)?.get(end)?;
        value.as_float().or(value.as_integer().map(|it| it as f64))
    }

    fn required(&self, name: &str, end: &str) -> f64 {
        let figure = self.end(name, end);
        figure.unwrap_or_else(|| panic!("{}: the tests need the {end} of {name}", self.path))
    }
}

impl Limits {
    /// Reads those of the panel whose compatible ends in `panel`.
    pub fn of(panel: &str) -> Self {
        let file = File::of(panel);
        let min = |name: &str| file.required(name, "min").ceil() as u16;
        let max = |name: &str| file.required(name, "max").ceil() as u16;
        let optional_max = |name: &str| file.end(name, "max").map(|max| max as u16);
        let has_input = |name: &str| {
            let inputs = file.table.get("inputs").and_then(Value::as_array);
            inputs.is_some_and(|inputs| inputs.contains(&name.into()))
        };
        let volts = file.required("vdd-voltage", "min") + file.required("vdd-voltage", "max");

        Self {
            vdd_mv: (volts * 500.0).round() as u32,
            vdd_rise: max("vdd-rise"),
            vdd_to_hpd: file.limit("vdd-to-hpd").map(|_| max("vdd-to-hpd")),
            vdd_to_video: max("vdd-rise") + min("vdd-to-video"),
            vdd_to_video_max: max("vdd-to-video"),
            video_to_light: min("video-to-light"),
            light_off_to_video_off: min("light-off-to-video-off"),
            video_off_to_vdd_off_max: max("video-off-to-vdd-off"),
            off_time: max("vdd-fall") + min("vdd-off-time"),
            leds: file.table.get("led-driver").map(|driver| Leds {
                inside_video: driver.get("inside-video") == Some(&true.into()),
                vled_to_pwm: max("vled-rise") + min("vled-to-pwm"),
                pwm_to_led_en: min("pwm-to-led-en"),
                pwm_to_led_en_max: optional_max("pwm-to-led-en"),
                led_en_off_to_pwm_off_max: optional_max("led-en-off-to-pwm-off"),
                led_en_off_to_pwm_off: min("led-en-off-to-pwm-off"),
                pwm_off_to_vled_off: min("pwm-off-to-vled-off"),
            }),
            has_dcr: has_input("dcr"),
            has_self_test: has_input("self-test"),
        }
    }
}
