// SPDX-License-Identifier: GPL-2.0

//! What the tests expect of one panel.

use crate::{
    datasheet::model::{Link, Model, Needs},
    limits::File,
    Limits,
};

/// One panel. Times are in milliseconds, between the edges that software makes.
#[derive(Debug)]
pub struct Panel {
    /// The compatible without its vendor.
    pub id: &'static str,
    /// AUO's name for it.
    pub name: &'static str,
    /// The connector type.
    pub connector: &'static str,
    /// Whether it has two LVDS links.
    pub is_dual_link: bool,
    /// Bits a colour.
    pub bpc: u32,
    /// The `MEDIA_BUS_FMT_*` code.
    pub bus_format: u32,
    /// Width and height.
    pub size_mm: (u32, u32),
    /// As the `drm` crate names it.
    pub subpixel: &'static str,
    /// Each mode's clock, the preferred one first.
    pub clocks_khz: &'static [u32],
    /// Active pixels and lines.
    pub active: (u32, u32),
    /// Total pixels and lines.
    pub total: (u32, u32),
    /// Front porch and sync, across and down.
    pub porches: [u32; 4],
    /// The code in its EDID, if it has one.
    pub product_code: Option<u16>,
    /// Whether it has DCR_EN or DBC_EN.
    pub has_dcr: bool,
    /// Whether it has a pin for its self test.
    pub has_self_test: bool,
    /// Whether the driver keeps VDD on for a moment after video stops.
    pub has_power_off_delay: bool,
    /// Typical VDD.
    pub vdd_mv: u32,
    /// The maximum, for eDP.
    pub vdd_to_hpd: Option<f64>,
    /// The minimum, with the slowest rise, and the maximum.
    pub vdd_to_video: (f64, f64),
    /// The minimum.
    pub video_to_backlight: f64,
    /// The minimum.
    pub backlight_off_to_video_off: f64,
    /// The maximum.
    pub video_off_to_vdd_off: f64,
    /// The minimum, with the slowest fall.
    pub off_time: f64,
    /// What its built-in LED driver adds to the time to backlight-on, if it has one.
    pub led_driver_delay: Option<f64>,
    /// What a switched VLED adds to the time from backlight-off to video-off.
    pub vled_fall_delay: f64,
}

impl Panel {
    pub(crate) fn new(id: &'static str, model: &Model) -> Self {
        let limits = Limits::of(id);
        let (h, v) = (
            model.preferred_mode.horizontal,
            model.preferred_mode.vertical,
        );
        let modes = (0..).map_while(|index| model.mode(index));
        Self {
            id,
            name: model.name,
            connector: if model.has(Needs::Edp) { "eDP" } else { "LVDS" },
            is_dual_link: matches!(model.link, Link::DualLvds),
            bpc: model.format.bpc,
            bus_format: model.format.code,
            size_mm: (model.size.width_mm.into(), model.size.height_mm.into()),
            subpixel: format!("{:?}", model.subpixel_order).leak(),
            clocks_khz: Vec::from_iter(modes.map(|mode| mode.clock_khz)).leak(),
            active: (h.active, v.active),
            total: (h.total(), v.total()),
            porches: [h.front_porch, h.sync, v.front_porch, v.sync],
            product_code: model.product_code,
            has_dcr: limits.has_dcr,
            has_self_test: limits.has_self_test,
            has_power_off_delay: model.sequence.power_off_delay.0 != 0,
            vdd_mv: limits.vdd_mv,
            vdd_to_hpd: limits.vdd_to_hpd.map(f64::from),
            vdd_to_video: (limits.vdd_to_video.into(), limits.vdd_to_video_max.into()),
            video_to_backlight: limits.video_to_light.into(),
            backlight_off_to_video_off: limits.light_off_to_video_off.into(),
            video_off_to_vdd_off: limits.video_off_to_vdd_off_max.into(),
            off_time: limits.off_time.into(),
            vled_fall_delay: match limits.leds.as_ref().is_some_and(|leds| leds.inside_video) {
                true => File::of(id).end("vled-fall", "max").unwrap_or(0.0),
                false => 0.0,
            },
            led_driver_delay: limits.leds.map(|leds| match leds.inside_video {
                true => (leds.vled_to_pwm + leds.pwm_to_led_en).into(),
                false => 0.0,
            }),
        }
    }

    /// Returns whether the link is eDP.
    pub fn is_edp(&self) -> bool {
        self.connector == "eDP"
    }

    /// Returns the datasheet's minimum time from the VDD edge to backlight-on, without HPD.
    pub fn min_vdd_to_backlight(&self) -> f64 {
        self.vdd_to_video.0 + self.video_to_backlight
    }
}
