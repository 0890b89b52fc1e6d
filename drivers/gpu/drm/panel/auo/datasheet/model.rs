// SPDX-License-Identifier: GPL-2.0

//! The types that describe a panel, and the checks that its description passes at compile time.
//!
//! Times are in milliseconds.

use crate::{
    datasheet::{
        timing::Limits,
        units::Range, //
    },
    kapi::{
        connector::{
            Size,
            SubpixelOrder, //
        },
        video::{
            BusFormat,
            Timing, //
        }, //
    }, //
};

/// One panel's datasheet.
pub(crate) struct Model {
    /// AUO's name, with the revision after a space or a full stop.
    pub(crate) name: &'static str,
    pub(crate) link: Link,
    pub(crate) format: BusFormat,
    pub(crate) size: Size,
    pub(crate) subpixel_order: SubpixelOrder,
    pub(crate) preferred_mode: Timing,
    /// Clocks at which the preferred mode's totals give further modes.
    pub(crate) further_clocks_khz: &'static [u32],
    pub(crate) limits: Limits,
    /// How many pixels the panel takes at each of its own clocks.
    pub(crate) pixels_per_clock: u32,
    pub(crate) vdd: Rail,
    pub(crate) sequence: Sequence,
    /// `None` if the connector has only bare LED strings.
    pub(crate) led_driver: Option<LedDriver>,
    /// AUO's product code in the EDID, or `None` if there is no EDID.
    pub(crate) product_code: Option<u16>,
    /// Whether there is a pin for dynamic contrast: DCR_EN or DBC_EN.
    pub(crate) has_dcr: bool,
    pub(crate) has_self_test: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Link {
    Lvds,
    DualLvds,
    /// HPD rises at most `vdd_to_hpd` after VDD is valid.
    Edp {
        vdd_to_hpd: u16,
    },
}

/// A supply pin.
pub(crate) struct Rail {
    pub(crate) operating_mv: Range,
    pub(crate) typical_mv: u32,
    /// The least to choose, where the datasheet disagrees with itself about the least allowed.
    pub(crate) advised_min_mv: u32,
    pub(crate) absolute_max_mv: u32,
    /// The slowest legal rise.
    pub(crate) rise: u16,
}

/// The intervals between VDD, video and light. Each is a minimum unless it says otherwise.
pub(crate) struct Sequence {
    /// From VDD being valid.
    pub(crate) vdd_to_video: u16,
    /// From the edge that switches VDD. It is the display's to keep.
    pub(crate) vdd_to_video_max: u16,
    pub(crate) video_to_light: u16,
    pub(crate) light_off_to_video_off: u16,
    pub(crate) video_off_to_vdd_off_max: u16,
    /// How long VDD waits for video to stop, or to come back. The driver's choice.
    pub(crate) linger: u16,
    /// The slowest legal fall.
    pub(crate) vdd_fall: u16,
    /// From VDD having fallen.
    pub(crate) vdd_off_time: u16,
}

/// An LED driver on the panel, with VLED, PWM and LED_EN pins. Each interval is a minimum.
pub(crate) struct LedDriver {
    pub(crate) vled: Rail,
    pub(crate) pwm_hz: Range,
    pub(crate) anchor: Anchor,
    /// From VLED being valid.
    pub(crate) vled_to_pwm: u16,
    pub(crate) pwm_to_enable: u16,
    pub(crate) enable_off_to_pwm_off: u16,
    pub(crate) pwm_off_to_vled_off: u16,
}

/// What the intervals between video and light are counted to and from.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    /// The light itself, so that the LED driver's steps fit inside those intervals.
    Light,
    /// The LED driver's first step on and its last step off.
    Supply,
}

/// What a model must have for a device tree property to mean anything.
#[derive(Clone, Copy)]
pub(crate) enum Needs {
    Nothing,
    Lvds,
    Edp,
    Edid,
    /// Pins of their own for the EDID.
    Ddc,
    LedDriver,
    Dcr,
    SelfTest,
    Reset,
}

impl Model {
    pub(crate) fn has(&self, needs: Needs) -> bool {
        let is_edp = self.vdd_to_hpd().is_some();
        match needs {
            Needs::Nothing => true,
            Needs::Lvds => !is_edp,
            Needs::Edp => is_edp,
            Needs::Edid => self.product_code.is_some(),
            Needs::Ddc => !is_edp && self.product_code.is_some(),
            Needs::LedDriver => self.led_driver.is_some(),
            Needs::Dcr => self.has_dcr,
            Needs::SelfTest => self.has_self_test,
            Needs::Reset => false,
        }
    }

    /// Returns the longest that HPD may take, if the panel has that pin.
    pub(crate) fn vdd_to_hpd(&self) -> Option<u16> {
        match self.link {
            Link::Edp { vdd_to_hpd } => Some(vdd_to_hpd),
            Link::Lvds | Link::DualLvds => None,
        }
    }

    pub(crate) fn anchor(&self) -> Anchor {
        let driver = self.led_driver.as_ref();
        driver.map_or(Anchor::Light, |driver| driver.anchor)
    }

    /// Returns the fixed mode at `index`. The first is the preferred one.
    pub(crate) fn mode(&self, index: usize) -> Option<Timing> {
        match index.checked_sub(1) {
            None => Some(self.preferred_mode),
            Some(further) => self
                .further_clocks_khz
                .get(further)
                .map(|&clock| self.mode_at(clock)),
        }
    }

    const fn mode_at(&self, clock_khz: u32) -> Timing {
        Timing {
            clock_khz,
            ..self.preferred_mode
        }
    }

    /// Stops the build unless the description agrees with itself. For use in constants only.
    pub(crate) const fn checked(self) -> Self {
        assert!(
            self.limits.check(&self.preferred_mode).is_ok(),
            "the preferred mode is outside the panel's limits"
        );
        let mut clocks = self.further_clocks_khz;
        while let [clock_khz, rest @ ..] = clocks {
            assert!(
                self.limits.check(&self.mode_at(*clock_khz)).is_ok(),
                "a further mode is outside the panel's limits"
            );
            clocks = rest;
        }

        // The last quarter is for the scheduler. After AUX alone, VDD lingers twice as long.
        let linger = match self.link {
            Link::Edp { .. } => self.sequence.linger * 2,
            Link::Lvds | Link::DualLvds => self.sequence.linger,
        };
        assert!(
            linger * 4 <= self.sequence.video_off_to_vdd_off_max * 3,
            "VDD may linger for at most three quarters of its maximum"
        );

        self.vdd.check();
        if let Some(led_driver) = &self.led_driver {
            led_driver.vled.check();
            assert!(
                0 < led_driver.pwm_hz.min && led_driver.pwm_hz.min <= led_driver.pwm_hz.max,
                "the range of PWM frequencies is empty"
            );
        }
        self
    }
}

impl Rail {
    const fn check(&self) {
        assert!(
            self.operating_mv.contains(self.typical_mv)
                && self.operating_mv.contains(self.advised_min_mv)
                && self.operating_mv.max <= self.absolute_max_mv,
            "a rail's voltages are out of order"
        );
    }
}
