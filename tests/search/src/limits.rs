// SPDX-License-Identifier: GPL-2.0

//! A panel's limits, from `panel-check`'s file for it and not from the driver.

use std::fs;
use toml::Table;

/// Milliseconds between the edges that software makes, so with the slowest ramps.
#[derive(Clone)]
pub(crate) struct Limits {
    pub(crate) vdd_rise: u16,
    /// For eDP, which waits for HPD instead of `vdd_to_video`.
    pub(crate) vdd_to_hpd: Option<u16>,
    pub(crate) vdd_to_video: u16,
    pub(crate) video_to_light: u16,
    pub(crate) light_off_to_video_off: u16,
    pub(crate) video_off_to_vdd_off_max: u16,
    pub(crate) off_time: u16,
    pub(crate) leds: Option<Leds>,
    pub(crate) has_dcr: bool,
    pub(crate) has_self_test: bool,
}

#[derive(Clone)]
pub(crate) struct Leds {
    /// Every step, not only the light, keeps its distance from video's edges.
    pub(crate) inside_video: bool,
    pub(crate) vled_to_pwm: u16,
    pub(crate) pwm_to_led_en: u16,
    pub(crate) led_en_off_to_pwm_off: u16,
    pub(crate) pwm_off_to_vled_off: u16,
}

impl Limits {
    pub(crate) fn of(panel: &str) -> Self {
        let top = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
        let path = format!("{top}/tools/panel-check/panels/{panel}.toml");
        let file: Table = fs::read_to_string(&path).expect(&path).parse().unwrap();
        let figure = |section: &str, limit: &str, end: &str| -> u16 {
            let value = file[section][limit][end].as_integer();
            value.unwrap().try_into().unwrap()
        };
        let (power, led) = (
            |limit, end| figure("power", limit, end),
            |limit, end| figure("led-driver", limit, end),
        );
        let has_input = |name: &str| {
            let inputs = file.get("inputs").and_then(|it| it.as_array());
            inputs.is_some_and(|inputs| inputs.contains(&name.into()))
        };

        let vdd_rise = power("vdd-rise", "max");
        Self {
            vdd_rise,
            vdd_to_hpd: file["power"]
                .get("vdd-to-hpd")
                .map(|_| power("vdd-to-hpd", "max")),
            vdd_to_video: vdd_rise + power("vdd-to-video", "min"),
            video_to_light: power("video-to-light", "min"),
            light_off_to_video_off: power("light-off-to-video-off", "min"),
            video_off_to_vdd_off_max: power("video-off-to-vdd-off", "max"),
            off_time: power("vdd-fall", "max") + power("vdd-off-time", "min"),
            leds: file.get("led-driver").map(|driver| Leds {
                inside_video: driver.get("inside-video") == Some(&true.into()),
                vled_to_pwm: led("vled-rise", "max") + led("vled-to-pwm", "min"),
                pwm_to_led_en: led("pwm-to-led-en", "min"),
                led_en_off_to_pwm_off: led("led-en-off-to-pwm-off", "min"),
                pwm_off_to_vled_off: led("pwm-off-to-vled-off", "min"),
            }),
            has_dcr: has_input("dcr"),
            has_self_test: has_input("self-test"),
        }
    }
}
