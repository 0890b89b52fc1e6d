// SPDX-License-Identifier: GPL-2.0

//! What the tests expect of each panel, typed from its datasheet and not taken from the driver.

/// One panel. Times are in milliseconds, between the edges that software makes.
#[derive(Debug)]
pub struct Panel {
    /// The compatible without its vendor.
    pub id: &'static str,
    /// AUO's name for it.
    pub name: &'static str,
    /// The connector type.
    pub connector: &'static str,
    /// Bits a colour.
    pub bpc: u32,
    /// The `MEDIA_BUS_FMT_*` code.
    pub bus_format: u32,
    /// Width and height.
    pub size_mm: (u32, u32),
    /// As the `drm` crate names it.
    pub subpixel: &'static str,
    /// Each mode's clock in kHz and refresh rate in Hz, the preferred one first.
    pub rates: &'static [(u32, u32)],
    /// Active pixels and lines.
    pub active: (u32, u32),
    /// Total pixels and lines.
    pub total: (u32, u32),
    /// Front porch and sync, across and down, where an EDID gives them.
    pub porches: Option<[u32; 4]>,
    /// Typical VDD.
    pub vdd_mv: u32,
    /// The least, with the slowest rise, and the most.
    pub vdd_to_video: (f64, f64),
    /// The least.
    pub video_to_light: f64,
    /// The least.
    pub light_off_to_video_off: f64,
    /// The most.
    pub video_off_to_vdd_off: f64,
    /// The least, with the slowest fall.
    pub off_time: f64,
    /// What its own backlight pins add to the time to light, if it has any.
    pub led_driver_delay: Option<f64>,
}

impl Panel {
    /// Returns whether the link is eDP.
    pub fn is_edp(&self) -> bool {
        self.connector == "eDP"
    }

    /// Returns the shortest legal time from the VDD edge to light, without HPD.
    pub fn floor(&self) -> f64 {
        self.vdd_to_video.0 + self.video_to_light
    }
}

const JEIDA_18: u32 = 0x1010;
const VESA_24: u32 = 0x1011;
const RGB_888: u32 = 0x100a;

/// Every panel.
pub const ALL: [&Panel; 5] = [&B140XW02, &B141EW05, &B101EW05, &M240HVN02, &B140HTT01];

/// Returns the panel with that [`Panel::id`].
pub fn find(id: &str) -> Option<&'static Panel> {
    ALL.into_iter().find(|panel| panel.id == id)
}

/// Datasheet revision 0.3.
pub const B140XW02: Panel = Panel {
    id: "b140xw02",
    name: "B140XW02 V3",
    connector: "LVDS",
    bpc: 6,
    bus_format: JEIDA_18,
    size_mm: (309, 174),
    subpixel: "Unknown",
    rates: &[(72_000, 60)],
    active: (1366, 768),
    total: (1494, 803),
    porches: Some([48, 32, 3, 6]),
    vdd_mv: 3300,
    vdd_to_video: (40.0, 90.0),
    video_to_light: 200.0,
    light_off_to_video_off: 200.0,
    video_off_to_vdd_off: 50.0,
    off_time: 1030.0,
    led_driver_delay: Some(30.0),
};

/// Datasheet revision 1.0, which has no sequence; that is B101EW05 V3's.
pub const B141EW05: Panel = Panel {
    id: "b141ew05",
    name: "B141EW05 V3",
    size_mm: (303, 190),
    subpixel: "HorizontalBgr",
    rates: &[(71_100, 60)],
    total: (1438, 823),
    porches: Some([48, 32, 3, 6]),
    led_driver_delay: None,
    ..B101EW05
};

/// Datasheet revision 0.8.
pub const B101EW05: Panel = Panel {
    id: "b101ew05",
    name: "B101EW05 V3",
    connector: "LVDS",
    bpc: 6,
    bus_format: JEIDA_18,
    size_mm: (217, 136),
    subpixel: "HorizontalRgb",
    rates: &[(71_200, 60)],
    active: (1280, 800),
    total: (1464, 808),
    porches: Some([8, 10, 3, 1]),
    vdd_mv: 3300,
    vdd_to_video: (10.0, 50.0),
    video_to_light: 200.0,
    light_off_to_video_off: 200.0,
    video_off_to_vdd_off: 50.0,
    off_time: 510.0,
    led_driver_delay: Some(0.0),
};

/// Datasheet revision 1.1.
pub const M240HVN02: Panel = Panel {
    id: "m240hvn02",
    name: "M240HVN02.1",
    connector: "LVDS",
    bpc: 8,
    bus_format: VESA_24,
    size_mm: (531, 299),
    subpixel: "HorizontalRgb",
    rates: &[(142_400, 60), (177_975, 75), (118_650, 50)],
    active: (1920, 1080),
    total: (2100, 1130),
    porches: None,
    vdd_mv: 5000,
    vdd_to_video: (10.0, 50.0),
    video_to_light: 500.0,
    light_off_to_video_off: 100.0,
    video_off_to_vdd_off: 50.0,
    off_time: 1150.0,
    led_driver_delay: None,
};

/// Datasheet revision 1.1.
pub const B140HTT01: Panel = Panel {
    id: "b140htt01",
    name: "B140HTT01.0",
    connector: "eDP",
    bpc: 8,
    bus_format: RGB_888,
    size_mm: (309, 174),
    subpixel: "Unknown",
    rates: &[(141_000, 60), (94_000, 40)],
    active: (1920, 1080),
    total: (2100, 1118),
    porches: Some([48, 100, 3, 1]),
    vdd_mv: 3300,
    vdd_to_video: (210.0, f64::INFINITY),
    video_to_light: 50.0,
    light_off_to_video_off: 0.0,
    video_off_to_vdd_off: 500.0,
    off_time: 510.0,
    led_driver_delay: Some(0.0),
};
