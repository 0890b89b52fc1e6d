// SPDX-License-Identifier: GPL-2.0

//! The types that describe a panel, and the checks that its description passes at compile time.

use crate::{
    datasheet::{
        timing::Limits,
        units::{
            Millis,
            Range, //
        },
    },
    kapi::drm::{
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

/// Two frames at 60 Hz, and a margin. Some display drivers stop video that long after `unprepare`.
pub(crate) const TWO_FRAMES: Millis = Millis(35);

/// One panel's datasheet.
pub(crate) struct Model {
    /// AUO's name, with the revision after a space or a full stop.
    pub(crate) name: &'static str,
    pub(crate) link: Link,
    /// The colour depth, and for LVDS the order of the bits on the lanes.
    pub(crate) format: BusFormat,
    /// The size of the active area.
    pub(crate) size: Size,
    /// `Unknown` if the datasheet does not show the order of the colours in a pixel.
    pub(crate) subpixel_order: SubpixelOrder,
    /// The mode that the connector lists first.
    pub(crate) preferred_mode: Timing,
    /// Clocks at which the preferred mode's totals give further modes.
    pub(crate) further_clocks_khz: &'static [u32],
    /// The ranges that every mode must keep, including a mode from the device tree.
    pub(crate) limits: Limits,
    /// How many pixels the panel takes at each of its own clocks.
    pub(crate) pixels_per_clock: u32,
    /// The supply of the panel's logic.
    pub(crate) vdd: Rail,
    pub(crate) sequence: Sequence,
    /// `None` if the connector has only bare LED strings.
    pub(crate) led_driver: Option<LedDriver>,
    /// AUO's product code in the EDID, or `None` if there is no EDID.
    pub(crate) product_code: Option<u16>,
    /// Whether there is a pin for dynamic contrast: DCR_EN or DBC_EN.
    pub(crate) has_dcr: bool,
    /// Whether there is a pin that makes the panel show its own test patterns.
    pub(crate) has_self_test: bool,
}

/// The interface that carries the video.
#[derive(Clone, Copy)]
pub(crate) enum Link {
    Lvds,
    DualLvds,
    /// HPD rises at most `vdd_to_hpd` after VDD is valid.
    Edp {
        vdd_to_hpd: Millis,
    },
}

/// A supply pin.
pub(crate) struct Rail {
    pub(crate) operating_mv: Range,
    pub(crate) typical_mv: u32,
    /// The lowest voltage to request, where the datasheet gives two different minima.
    pub(crate) advised_min_mv: u32,
    pub(crate) absolute_max_mv: u32,
    /// The longest that the rail may take to rise from 10 % to 90 %.
    pub(crate) rise_time: Millis,
}

/// The intervals between VDD, video and the backlight. Each is a minimum unless it says otherwise.
pub(crate) struct Sequence {
    /// From VDD being valid to the start of video.
    pub(crate) vdd_to_video: Millis,
    /// The maximum from switching VDD on to the start of video. Only the display driver can keep
    /// this limit.
    pub(crate) vdd_to_video_max: Millis,
    /// From the start of video to switching the backlight on.
    pub(crate) video_to_backlight: Millis,
    /// From switching the backlight off to the end of video.
    pub(crate) backlight_off_to_video_off: Millis,
    /// The maximum from the end of video to switching VDD off.
    pub(crate) video_off_to_vdd_off_max: Millis,
    /// How long VDD stays on after `disable`, in case video stops late or starts again. The driver
    /// chooses this figure, below `video_off_to_vdd_off_max`.
    pub(crate) power_off_delay: Millis,
    /// The longest that VDD may take to fall from 90 % to 10 %.
    pub(crate) vdd_fall_time: Millis,
    /// From VDD having fallen to switching it on again.
    pub(crate) vdd_off_time: Millis,
}

/// A built-in LED driver, with VLED, PWM and LED_EN pins. Each interval is a minimum.
pub(crate) struct LedDriver {
    pub(crate) vled: Rail,
    pub(crate) pwm_hz: Range,
    pub(crate) anchor: Anchor,
    /// From VLED being valid to the start of the PWM.
    pub(crate) vled_to_pwm: Millis,
    /// From the start of the PWM to raising LED_EN.
    pub(crate) pwm_to_enable: Millis,
    /// From lowering LED_EN to the end of the PWM.
    pub(crate) enable_off_to_pwm_off: Millis,
    /// From the end of the PWM to switching VLED off.
    pub(crate) pwm_off_to_vled_off: Millis,
}

/// The edges at which the datasheet measures the intervals between video and the backlight.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    /// Where the LEDs go on and off. The LED driver's other steps fit inside those intervals.
    Backlight,
    /// Where VLED goes on and off. The LED driver's other steps add to those intervals.
    /// VLED counts as off once it has fallen, which may take `fall_time`.
    Vled { fall_time: Millis },
}

/// What a model must have for a device tree property to mean anything.
#[derive(Clone, Copy)]
pub(crate) enum Needs {
    Nothing,
    Lvds,
    Edp,
    Edid,
    /// Separate DDC pins for the EDID.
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
    pub(crate) fn vdd_to_hpd(&self) -> Option<Millis> {
        match self.link {
            Link::Edp { vdd_to_hpd } => Some(vdd_to_hpd),
            Link::Lvds | Link::DualLvds => None,
        }
    }

    pub(crate) fn anchor(&self) -> Anchor {
        let driver = self.led_driver.as_ref();
        driver.map_or(Anchor::Backlight, |driver| driver.anchor)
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

        // The last quarter is left for scheduling latency. After an AUX transfer without video,
        // the delay is twice as long.
        let delay = match self.link {
            Link::Edp { .. } => self.sequence.power_off_delay.0 * 2,
            Link::Lvds | Link::DualLvds => self.sequence.power_off_delay.0,
        };
        assert!(
            delay * 4 <= self.sequence.video_off_to_vdd_off_max.0 * 3,
            "the power-off delay may be at most three quarters of its maximum"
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
