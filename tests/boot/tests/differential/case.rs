// SPDX-License-Identifier: GPL-2.0

//! What a seed stands for: a board that mainline's drivers accept, and what is done with it.

use crate::history::{self, Action};
use boot_tests::{
    datasheet::*,
    parts::{BacklightChip, PwmChip},
    Backlight, DisplayDriver, Hpd,
};
use fastrand::Rng;
use std::fmt;

/// The panel's driver.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Driver {
    Auo,
    Lvds,
    Simple,
    Edp,
}

impl Driver {
    pub(crate) fn module(self) -> &'static str {
        match self {
            Self::Auo => "panel_auo",
            Self::Lvds => "panel-lvds",
            Self::Simple => "panel-simple",
            Self::Edp => "panel-edp",
        }
    }
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Display {
    Lcdif,
    Rig,
    /// It has no sleep callbacks, as `pl111` has none.
    Sleepless,
    Real(DisplayDriver),
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Supply {
    Switched,
    AlwaysOn,
    /// An always-on regulator draws from it.
    HeldByAnother,
    /// It is also the `power-supply` of `pwm-backlight`.
    SharedWithBacklight,
    /// It takes 25 ms to rise.
    Slow,
    /// It has the `off-on-delay-us` that the manual advises.
    KeepsOffTime,
    /// It has no GPIO, but its parent has.
    SwitchedByParent,
    /// The panel has `enable-gpios` on an always-on rail.
    LoadSwitch,
    /// It is a fifth too low.
    TooLow,
    /// It is above the panel's absolute maximum.
    Damaging,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Light {
    /// `pwm-backlight`, on the rig's PWM or else on this one.
    PwmBacklight(Option<PwmChip>),
    /// The panel's LED driver, which mainline's drivers reach through `pwm-backlight`.
    BuiltIn(Option<PwmChip>, Backlight),
    GpioBacklight,
    Chip(BacklightChip),
    Uncontrolled,
}

impl Light {
    pub(crate) fn pwm_chip(self) -> Option<PwmChip> {
        match self {
            Self::PwmBacklight(chip) | Self::BuiltIn(chip, _) => chip,
            _ => None,
        }
    }
}

/// What the bootloader has left on.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Boot {
    Cold,
    Powered,
    Splash,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Timing {
    Typical,
    /// The clock is 4 % faster, to suit a PLL.
    OtherClock,
    /// The width is rounded down to a multiple of 16.
    RoundedWidth,
}

/// Something unusual that mainline's drivers accept or ignore.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Oddity {
    /// `pwms` has three cells for a controller with two.
    SpareCell,
    /// The PWM runs at 25 kHz.
    FastPwm,
    /// Another backlight uses the controller's second channel, at the same period.
    PwmNeighbour,
    /// `enable-gpio`, without its `s`.
    OldSpelling,
    Rotated,
    Mirrored,
    Labelled,
    VendorDelays,
    /// The EDID's EEPROM is on an I2C bus, and is fed from VDD.
    Ddc,
}

pub(crate) struct Case {
    pub(crate) panel: &'static Panel,
    pub(crate) control: Driver,
    pub(crate) display: Display,
    /// An eDP panel's HPD, unless it is on an AUX bus.
    pub(crate) platform_hpd: Option<Hpd>,
    pub(crate) supply: Supply,
    pub(crate) light: Light,
    pub(crate) boot: Boot,
    pub(crate) timing: Option<Timing>,
    /// The compatible ends with `panel-lvds`.
    pub(crate) has_fallback: bool,
    pub(crate) oddities: Vec<Oddity>,
    /// These load first and in this order, and then udev loads the rest. "panel" is the panel's.
    pub(crate) first_modules: Vec<&'static str>,
    pub(crate) history: Vec<Action>,
}

pub(crate) fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

impl Case {
    /// Returns the simplest board, which is lit and blanked.
    pub(crate) fn plain() -> Self {
        Self {
            panel: &B101EW05,
            control: Driver::Lvds,
            display: Display::Lcdif,
            platform_hpd: None,
            supply: Supply::Switched,
            light: Light::PwmBacklight(None),
            boot: Boot::Cold,
            timing: None,
            has_fallback: false,
            oddities: Vec::new(),
            first_modules: Vec::new(),
            history: vec![Action::Load, Action::Open, Action::Modeset, Action::Blank],
        }
    }

    pub(crate) fn new(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        let mut case = Self::plain();
        // There is only one eDP panel, so it counts twice.
        case.panel = pick(random, &[&ALL[..], &[&B140HTT01]].concat());
        case.control = match case.panel.is_edp() {
            true => Driver::Edp,
            false => pick(random, &[Driver::Lvds, Driver::Simple]),
        };
        case.choose_display(random);
        case.choose_light(random);
        case.choose_power(random);
        case.choose_properties(random);

        case.first_modules = vec![
            "panel",
            "panel_rig",
            "fixed",
            "pwm_bl",
            "lvds-codec",
            "mxsfb",
        ];
        random.shuffle(&mut case.first_modules);
        case.history = history::generate(random, &case);
        case
    }

    fn choose_display(&mut self, random: &mut Rng) {
        let mut real = DisplayDriver::ALL.to_vec();
        real.retain(|driver| driver.panels().iter().any(|it| it.id == self.panel.id));
        let real = Display::Real(pick(random, &real));
        let (lcdif, rig) = (Display::Lcdif, Display::Rig);
        self.display = pick(random, &[lcdif, lcdif, rig, Display::Sleepless, real]);

        if self.panel.is_edp() && self.display != real {
            self.platform_hpd = pick(random, &[None, Some(Hpd::Gpio), Some(Hpd::Unwired)]);
        }
    }

    fn choose_light(&mut self, random: &mut Rng) {
        use {BacklightChip::*, PwmChip::*};

        let pwm_chip = pick(
            random,
            &[Imx27, MtkDisp, CrosEc, Sprd, Sl28cpld, ImxTpm, Sg2042],
        );
        // The chips' models sit in the i.MX6UL's memory.
        let has_chips = !matches!(self.display, Display::Real(_));
        let pwm = pick(random, &[None, Some(pwm_chip), Some(ImxTpm)]).filter(|_| has_chips);
        let pins = Backlight::BuiltIn {
            vled: random.bool(),
            enable: random.bool(),
        };
        self.light = match random.u8(..12) {
            0..5 if self.panel.led_driver_delay.is_some() => Light::BuiltIn(pwm, pins),
            5..8 if has_chips => Light::Chip(pick(random, &[RaveSp, Lp8556, Led])),
            8 => Light::GpioBacklight,
            9 => Light::Uncontrolled,
            _ => Light::PwmBacklight(pwm),
        };
    }

    fn choose_power(&mut self, random: &mut Rng) {
        use Supply::*;

        let mut odd = vec![
            AlwaysOn,
            HeldByAnother,
            Slow,
            KeepsOffTime,
            SwitchedByParent,
            LoadSwitch,
            TooLow,
            Damaging,
        ];
        if matches!(self.light, Light::PwmBacklight(_)) {
            odd.push(SharedWithBacklight);
        }
        self.supply = match random.u8(..3) {
            0 => Switched,
            _ => pick(random, &odd),
        };

        let can_run_from_firmware = self
            .light
            .pwm_chip()
            .is_none_or(PwmChip::has_firmware_setting);
        if self.supply != Damaging && can_run_from_firmware {
            let (cold, splash) = (Boot::Cold, Boot::Splash);
            self.boot = pick(random, &[cold, cold, splash, splash, Boot::Powered]);
        }
    }

    fn choose_properties(&mut self, random: &mut Rng) {
        use Oddity::*;

        // The other two drivers take no timing for the entries that stand in for these panels.
        if self.control == Driver::Lvds && random.u8(..3) != 0 {
            let timings = [Timing::Typical, Timing::OtherClock, Timing::RoundedWidth];
            self.timing = Some(pick(random, &timings));
            self.has_fallback = random.bool();
        }

        let has_pwm = matches!(self.light, Light::PwmBacklight(_) | Light::BuiltIn(..));
        let chip = self.light.pwm_chip();
        let has_ddc = self.panel.product_code.is_some()
            && !matches!(self.display, Display::Real(_))
            && (!self.panel.is_edp() || self.platform_hpd.is_some());
        let candidates = [
            (SpareCell, has_pwm && chip.is_none(), 3),
            (
                FastPwm,
                has_pwm && matches!(chip, None | Some(PwmChip::ImxTpm)),
                2,
            ),
            (PwmNeighbour, chip == Some(PwmChip::ImxTpm), 2),
            (OldSpelling, self.supply == Supply::LoadSwitch, 3),
            (Ddc, has_ddc, 2),
            // Exynos logs backtraces for a rotation, whatever drives the panel.
            (Rotated, !matches!(self.display, Display::Real(_)), 5),
            (Mirrored, true, 5),
            (Labelled, true, 5),
            (VendorDelays, true, 5),
        ];
        for (oddity, fits, one_in) in candidates {
            if random.u8(..one_in) == 0 && fits {
                self.oddities.push(oddity);
            }
        }
    }

    pub(crate) fn is_on_aux_bus(&self) -> bool {
        let is_anx6345 = self.display == Display::Real(DisplayDriver::Anx6345);
        self.panel.is_edp() && self.platform_hpd.is_none() && !is_anx6345
    }

    pub(crate) fn has(&self, oddity: Oddity) -> bool {
        self.oddities.contains(&oddity)
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(self.panel.id)
            .field("display", &self.display)
            .field("platform_hpd", &self.platform_hpd)
            .field("supply", &self.supply)
            .field("light", &self.light)
            .field("boot", &self.boot)
            .field("timing", &self.timing)
            .field("has_fallback", &self.has_fallback)
            .field("oddities", &self.oddities)
            .field("first_modules", &self.first_modules)
            .finish()
    }
}
