// SPDX-License-Identifier: GPL-2.0

//! The datasheets.
//!
//! Comments give each interval's T number. `Documentation/gpu/panel-auo/panels.rst` says which
//! values a datasheet states and which are inferred.

use crate::{
    datasheet::{
        model::{
            Anchor,
            LedDriver,
            Link,
            Model,
            Rail,
            Sequence,
            TWO_FRAMES, //
        },
        timing::Limits,
        units::{
            Millis,
            Range, //
        },
    },
    kapi::{
        drm::{
            connector::{
                Size,
                SubpixelOrder, //
            },
            video::{
                Axis,
                BusFormat,
                Signals,
                Timing, //
            }, //
        },
        of::device_table, //
    }, //
};

device_table!(
    BY_COMPATIBLE,
    &'static Model,
    [
        (c"auo,b101ew05", &B101EW05),
        (c"auo,b140htt01", &B140HTT01),
        (c"auo,b140xw02", &B140XW02),
        (c"auo,b141ew05", &B141EW05),
        (c"auo,m240hvn02", &M240HVN02),
    ]
);

/// Takes each axis as active, front porch, sync and back porch.
///
/// Not every datasheet states the polarities. Those that do all agree on these.
const fn mode(clock_khz: u32, horizontal: [u32; 4], vertical: [u32; 4]) -> Timing {
    const fn axis([active, front_porch, sync, back_porch]: [u32; 4]) -> Axis {
        Axis {
            active,
            front_porch,
            sync,
            back_porch,
        }
    }

    Timing {
        clock_khz,
        horizontal: axis(horizontal),
        vertical: axis(vertical),
        signals: Signals::SYNC_LOW_DE_HIGH,
    }
}

const VDD_3V3: Rail = Rail {
    operating_mv: Range::new(3000, 3600),
    typical_mv: 3300,
    advised_min_mv: 3000,
    absolute_max_mv: 4000,
    rise_time: Millis(10), // T1
};

/// No datasheet gives VLED an absolute maximum, so the top of its range is used.
const fn vled_from(min_mv: u32) -> Rail {
    Rail {
        operating_mv: Range::new(min_mv, 21_000),
        typical_mv: 12_000,
        advised_min_mv: min_mv,
        absolute_max_mv: 21_000,
        rise_time: Millis(10),
    }
}

pub(crate) const B101EW05: Model = Model {
    name: "B101EW05 V3",
    link: Link::Lvds,
    format: BusFormat::JEIDA_18,
    size: Size {
        width_mm: 217,
        height_mm: 136,
    },
    subpixel_order: SubpixelOrder::HorizontalRgb,
    preferred_mode: mode(71_200, [1280, 8, 10, 166], [800, 3, 1, 4]),
    further_clocks_khz: &[],
    limits: Limits {
        width: 1280,
        height: 800,
        // The table's least total is 1310, but its least blanking is 40.
        h_total: Range::new(1320, 2047),
        v_total: Range::new(808, 1023),
        clock_khz: Range::new(64_000, 85_000),
        edid_clock_khz: None,
        line_rate_hz: Range::ANY,
        refresh_millihz: Range::ANY,
    },
    pixels_per_clock: 1,
    vdd: VDD_3V3,
    sequence: Sequence {
        vdd_to_video: Millis(0),                 // T2
        vdd_to_video_max: Millis(50),            // T2
        video_to_backlight: Millis(200),         // T3
        backlight_off_to_video_off: Millis(200), // T4
        video_off_to_vdd_off_max: Millis(50),    // T5
        power_off_delay: TWO_FRAMES,
        vdd_fall_time: Millis(10), // T6
        vdd_off_time: Millis(500), // T7
    },
    // The diagram that assigns T8 to T11 is not known. 10 ms satisfies each of them.
    led_driver: Some(LedDriver {
        vled: vled_from(5500), // T12
        pwm_hz: Range::new(200, 20_000),
        anchor: Anchor::Backlight,
        vled_to_pwm: Millis(10),           // T8
        pwm_to_enable: Millis(10),         // T9
        enable_off_to_pwm_off: Millis(10), // T10
        pwm_off_to_vled_off: Millis(10),   // T11
    }),
    product_code: Some(0x53d4),
    has_dcr: true,
    has_self_test: false,
}
.checked();

pub(crate) const B140HTT01: Model = Model {
    name: "B140HTT01.0",
    link: Link::Edp {
        vdd_to_hpd: Millis(200), // T3
    },
    // The EDID says 6 bits a colour, but the datasheet requires 8.
    format: BusFormat::RGB_888,
    size: Size {
        width_mm: 309,
        height_mm: 174,
    },
    // An island arrangement, which DRM has no name for.
    subpixel_order: SubpixelOrder::Unknown,
    preferred_mode: mode(141_000, [1920, 48, 100, 32], [1080, 3, 1, 34]),
    further_clocks_khz: &[94_000],
    limits: Limits {
        width: 1920,
        height: 1080,
        h_total: Range::new(2080, 2168),
        v_total: Range::new(1112, 1152),
        clock_khz: Range::new(138_800, 150_000),
        edid_clock_khz: Some(94_000),
        line_rate_hz: Range::ANY,
        refresh_millihz: Range::ANY,
    },
    pixels_per_clock: 2,
    vdd: VDD_3V3,
    sequence: Sequence {
        vdd_to_video: Millis(0),
        vdd_to_video_max: Millis(710), // T1, T3 and T10, as for AUX alone
        video_to_backlight: Millis(50), // T8, to cover T7
        backlight_off_to_video_off: Millis(0), // T9 has no figure.
        video_off_to_vdd_off_max: Millis(500), // T10
        power_off_delay: Millis(180),
        vdd_fall_time: Millis(10), // T11
        vdd_off_time: Millis(500), // T12
    },
    led_driver: Some(LedDriver {
        vled: vled_from(7000), // T13
        pwm_hz: Range::new(200, 2000),
        anchor: Anchor::Backlight,
        vled_to_pwm: Millis(10),           // T14
        pwm_to_enable: Millis(10),         // T15
        enable_off_to_pwm_off: Millis(10), // T16
        pwm_off_to_vled_off: Millis(10),   // T17
    }),
    product_code: Some(0x103d),
    has_dcr: false,
    has_self_test: true,
}
.checked();

pub(crate) const B140XW02: Model = Model {
    name: "B140XW02 V3",
    link: Link::Lvds,
    format: BusFormat::JEIDA_18,
    size: Size {
        width_mm: 309,
        height_mm: 174,
    },
    // The datasheet's table says BGR and its figure RGB.
    subpixel_order: SubpixelOrder::Unknown,
    preferred_mode: mode(72_000, [1366, 48, 32, 48], [768, 3, 6, 26]),
    further_clocks_khz: &[],
    limits: Limits {
        width: 1366,
        height: 768,
        h_total: Range::new(1406, 2047),
        v_total: Range::new(780, 1023),
        // Only 72 MHz is given; this is 5 % either side.
        clock_khz: Range::new(68_400, 75_600),
        edid_clock_khz: None,
        line_rate_hz: Range::ANY,
        refresh_millihz: Range::ANY,
    },
    pixels_per_clock: 1,
    vdd: VDD_3V3,
    sequence: Sequence {
        vdd_to_video: Millis(30),                // T2
        vdd_to_video_max: Millis(90),            // T2
        video_to_backlight: Millis(200),         // T3
        backlight_off_to_video_off: Millis(200), // T10
        video_off_to_vdd_off_max: Millis(50),    // T11
        power_off_delay: TWO_FRAMES,
        vdd_fall_time: Millis(30),  // T12
        vdd_off_time: Millis(1000), // Not given; that of AUO's G156HAN04 and G185HAN01.
    },
    led_driver: Some(LedDriver {
        // The electrical table says 6 V, and the pin table 7.
        vled: Rail {
            advised_min_mv: 7000,
            ..vled_from(6000) // T4
        },
        pwm_hz: Range::new(100, 20_000),
        anchor: Anchor::Vled {
            fall_time: Millis(30), // T9
        },
        vled_to_pwm: Millis(10),          // T5
        pwm_to_enable: Millis(10),        // T6
        enable_off_to_pwm_off: Millis(0), // T7
        pwm_off_to_vled_off: Millis(10),  // T8
    }),
    product_code: Some(0x233c),
    has_dcr: true,
    has_self_test: false,
}
.checked();

pub(crate) const B141EW05: Model = Model {
    name: "B141EW05 V3",
    link: Link::Lvds,
    format: BusFormat::JEIDA_18,
    size: Size {
        width_mm: 303,
        height_mm: 190,
    },
    subpixel_order: SubpixelOrder::HorizontalBgr,
    preferred_mode: mode(71_100, [1280, 48, 32, 78], [800, 3, 6, 14]),
    further_clocks_khz: &[],
    limits: Limits {
        width: 1280,
        height: 800,
        h_total: Range::new(1310, 2047),
        v_total: Range::new(808, 1023),
        // Only 71.3 MHz is given; this is 5 % either side.
        clock_khz: Range::new(67_735, 74_865),
        edid_clock_khz: None,
        line_rate_hz: Range::ANY,
        refresh_millihz: Range::ANY,
    },
    pixels_per_clock: 1,
    vdd: VDD_3V3,
    // The datasheet has no sequence.
    sequence: B101EW05.sequence,
    led_driver: None,
    product_code: Some(0x5344),
    has_dcr: false,
    has_self_test: false,
}
.checked();

pub(crate) const M240HVN02: Model = Model {
    name: "M240HVN02.1",
    link: Link::DualLvds,
    format: BusFormat::VESA_24,
    size: Size {
        width_mm: 531,
        height_mm: 299,
    },
    subpixel_order: SubpixelOrder::HorizontalRgb,
    // The panel goes by data enable alone, so any split of the blanking does.
    preferred_mode: mode(142_400, [1920, 60, 40, 80], [1080, 10, 5, 35]),
    // 75 Hz and 50 Hz.
    further_clocks_khz: &[177_975, 118_650],
    limits: Limits {
        width: 1920,
        height: 1080,
        h_total: Range::new(2008, 2200),
        v_total: Range::new(1092, 1793),
        clock_khz: Range::new(109_600, 180_000),
        edid_clock_khz: None,
        line_rate_hz: Range::new(55_000, 90_000),
        refresh_millihz: Range::new(50_000, 76_000),
    },
    pixels_per_clock: 2,
    vdd: Rail {
        operating_mv: Range::new(4500, 5500),
        typical_mv: 5000,
        advised_min_mv: 4500,
        absolute_max_mv: 6000,
        rise_time: Millis(10), // T1
    },
    sequence: Sequence {
        vdd_to_video: Millis(0),                 // T2
        vdd_to_video_max: Millis(50),            // T2
        video_to_backlight: Millis(500),         // T3
        backlight_off_to_video_off: Millis(100), // T4
        video_off_to_vdd_off_max: Millis(50),    // T5
        power_off_delay: Millis(0),              // The datasheet advises a T5 of 0.
        vdd_fall_time: Millis(150),              // T6
        vdd_off_time: Millis(1000),              // T7
    },
    led_driver: None,
    product_code: None,
    has_dcr: false,
    has_self_test: false,
}
.checked();
