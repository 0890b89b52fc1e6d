// SPDX-License-Identifier: GPL-2.0

//! The datasheets' limits, in ms, before any allowance for ramps.
//!
//! These are kept apart from the driver's own figures on purpose: a slip in one shows up as
//! a disagreement with the other.

use serde::Serialize;

/// A supported panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Panel {
    /// B140XW02 V3
    B140xw02,
    /// B141EW05 V3
    B141ew05,
    /// B101EW05 V3
    B101ew05,
    /// M240HVN02.1
    M240hvn02,
    /// B140HTT01.0
    B140htt01,
}

/// How firmly a limit rests on the panel's datasheet, firmest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Basis {
    /// The datasheet gives the figure and says what it measures.
    Stated,
    /// The datasheet gives the figure; which edges it lies between is inferred.
    Assigned,
    /// The figure itself is derived, or taken from a related panel.
    Inferred,
}

use Basis::{Assigned, Inferred, Stated};

#[derive(Clone, Copy)]
pub(crate) struct Interval {
    pub(crate) symbol: &'static str,
    pub(crate) min: u32,
    pub(crate) max: Option<u32>,
    pub(crate) basis: Basis,
}

const fn at_least(symbol: &'static str, min: u32, basis: Basis) -> Interval {
    Interval {
        symbol,
        min,
        max: None,
        basis,
    }
}

const fn between(symbol: &'static str, min: u32, max: u32, basis: Basis) -> Interval {
    Interval {
        symbol,
        min,
        max: Some(max),
        basis,
    }
}

pub(crate) struct LedDriver {
    pub(crate) slowest_rise: u32,
    pub(crate) vled_to_pwm: Interval,
    pub(crate) pwm_to_led_en: Interval,
    pub(crate) led_en_off_to_pwm_off: Interval,
    pub(crate) pwm_off_to_vled_off: Interval,
    pub(crate) hertz: (u32, u32),
    pub(crate) duty_percent: (u32, u32),
    /// The whole LED sequence, not only the light, keeps its distance from video's edges.
    pub(crate) inside_video: bool,
}

pub(crate) struct Datasheet {
    pub(crate) model: &'static str,
    pub(crate) slowest_rise: u32,
    pub(crate) slowest_fall: u32,
    pub(crate) vdd_to_video: Interval,
    pub(crate) hpd: Option<Interval>,
    pub(crate) video_to_light: Interval,
    pub(crate) light_off_to_video_off: Interval,
    pub(crate) video_off_to_vdd_off: Interval,
    pub(crate) off_time: Interval,
    pub(crate) led_driver: Option<LedDriver>,
    pub(crate) has_dcr: bool,
    pub(crate) has_self_test: bool,
}

const B140XW02: Datasheet = Datasheet {
    model: "B140XW02 V3",
    slowest_rise: 10,
    slowest_fall: 30,
    vdd_to_video: between("T2", 30, 90, Assigned),
    hpd: None,
    video_to_light: at_least("T3", 200, Assigned),
    light_off_to_video_off: at_least("T10", 200, Assigned),
    video_off_to_vdd_off: between("T11", 0, 50, Assigned),
    // The table has no off time; AUO's G156HAN04 and G185HAN01 ask for this one.
    off_time: at_least("", 1000, Inferred),
    led_driver: Some(LedDriver {
        slowest_rise: 10,
        vled_to_pwm: at_least("T5", 10, Assigned),
        pwm_to_led_en: at_least("T6", 10, Assigned),
        led_en_off_to_pwm_off: at_least("T7", 0, Assigned),
        pwm_off_to_vled_off: at_least("T8", 10, Assigned),
        hertz: (100, 20_000),
        duty_percent: (5, 100),
        inside_video: true,
    }),
    has_dcr: true,
    has_self_test: false,
};

/// Its datasheet has no sequence table, so the figures and symbols are B101EW05 V3's.
const B141EW05: Datasheet = Datasheet {
    model: "B141EW05 V3",
    slowest_rise: 10,
    slowest_fall: 10,
    vdd_to_video: between("T2", 0, 50, Inferred),
    hpd: None,
    video_to_light: at_least("T3", 200, Inferred),
    light_off_to_video_off: at_least("T4", 200, Inferred),
    video_off_to_vdd_off: between("T5", 0, 50, Inferred),
    off_time: at_least("T7", 500, Inferred),
    led_driver: None,
    has_dcr: false,
    has_self_test: false,
};

const B101EW05: Datasheet = Datasheet {
    model: "B101EW05 V3",
    slowest_rise: 10,
    slowest_fall: 10,
    vdd_to_video: between("T2", 0, 50, Assigned),
    hpd: None,
    video_to_light: at_least("T3", 200, Assigned),
    light_off_to_video_off: at_least("T4", 200, Assigned),
    video_off_to_vdd_off: between("T5", 0, 50, Assigned),
    off_time: at_least("T7", 500, Assigned),
    led_driver: Some(LedDriver {
        slowest_rise: 10,
        vled_to_pwm: at_least("T8", 10, Assigned),
        pwm_to_led_en: between("T9", 0, 180, Assigned),
        led_en_off_to_pwm_off: between("T10", 0, 180, Assigned),
        pwm_off_to_vled_off: at_least("T11", 10, Assigned),
        hertz: (200, 20_000),
        duty_percent: (5, 100),
        inside_video: false,
    }),
    has_dcr: true,
    has_self_test: false,
};

const M240HVN02: Datasheet = Datasheet {
    model: "M240HVN02.1",
    slowest_rise: 10,
    slowest_fall: 150,
    vdd_to_video: between("T2", 0, 50, Assigned),
    hpd: None,
    video_to_light: at_least("T3", 500, Assigned),
    light_off_to_video_off: at_least("T4", 100, Assigned),
    video_off_to_vdd_off: between("T5", 0, 50, Assigned),
    off_time: at_least("T7", 1000, Assigned),
    led_driver: None,
    has_dcr: false,
    has_self_test: false,
};

const B140HTT01: Datasheet = Datasheet {
    model: "B140HTT01.0",
    slowest_rise: 10,
    slowest_fall: 10,
    // No figures of its own: from the latest HPD, for as long as VDD may outlast video.
    vdd_to_video: between("T3+T4", 200, 200 + 500, Inferred),
    hpd: Some(between("T3", 0, 200, Stated)),
    // T8 has no figure, but the picture may take T7's maximum to appear.
    video_to_light: at_least("T8", 50, Inferred),
    light_off_to_video_off: at_least("T9", 0, Stated),
    video_off_to_vdd_off: between("T10", 0, 500, Stated),
    off_time: at_least("T12", 500, Stated),
    led_driver: Some(LedDriver {
        slowest_rise: 10,
        vled_to_pwm: at_least("T14", 10, Assigned),
        pwm_to_led_en: at_least("T15", 10, Assigned),
        led_en_off_to_pwm_off: at_least("T16", 10, Assigned),
        pwm_off_to_vled_off: at_least("T17", 10, Assigned),
        hertz: (200, 2000),
        duty_percent: (5, 100),
        inside_video: false,
    }),
    has_dcr: false,
    has_self_test: true,
};

impl Panel {
    pub(crate) fn datasheet(self) -> &'static Datasheet {
        match self {
            Self::B140xw02 => &B140XW02,
            Self::B141ew05 => &B141EW05,
            Self::B101ew05 => &B101EW05,
            Self::M240hvn02 => &M240HVN02,
            Self::B140htt01 => &B140HTT01,
        }
    }
}
