// SPDX-License-Identifier: GPL-2.0

//! Which signal of the capture plays which part on the panel.

use crate::model::signal::Signal;

/// A part that a signal can play, in the order of a power-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Vdd,
    Hpd,
    Video,
    Dcr,
    SelfTest,
    Vled,
    Pwm,
    LedEn,
    Backlight,
    /// Derived: every light signal is on.
    BacklightLit,
    /// Derived: what must keep its distance from the edges of video. It is the light, or on
    /// some panels any light signal.
    BacklightActive,
}

impl Role {
    pub(crate) const COUNT: usize = Self::BacklightActive as usize + 1;
    /// Those that have an option.
    pub(crate) const WIRED: [Self; 9] = [
        Self::Vdd,
        Self::Hpd,
        Self::Video,
        Self::Dcr,
        Self::SelfTest,
        Self::Vled,
        Self::Pwm,
        Self::LedEn,
        Self::Backlight,
    ];
    pub(crate) const BACKLIGHT_SIGNALS: [Self; 4] =
        [Self::Vled, Self::Pwm, Self::LedEn, Self::Backlight];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Vdd => "VDD",
            Self::Hpd => "HPD",
            Self::Video => "video",
            Self::Dcr => "DCR",
            Self::SelfTest => "self test",
            Self::Vled => "VLED",
            Self::Pwm => "PWM",
            Self::LedEn => "LED_EN",
            Self::Backlight => "backlight",
            Self::BacklightLit | Self::BacklightActive => "light",
        }
    }

    pub(crate) fn option(self) -> String {
        format!("--{}", self.name().to_lowercase().replace([' ', '_'], "-"))
    }
}

#[derive(Debug)]
pub(crate) struct Wire {
    pub(crate) role: Role,
    pub(crate) signal: Signal,
}

impl Wire {
    /// A message on what is wrong with it.
    pub(crate) fn fault(&self, cause: &str) -> String {
        format!("{} {}: {cause}", self.role.option(), self.signal)
    }
}

/// Every wired signal, in the order of their roles.
#[derive(Debug)]
pub(crate) struct Wiring {
    pub(crate) wires: Vec<Wire>,
}

impl Wiring {
    /// The first wire that plays `role`.
    pub(crate) fn find(&self, role: Role) -> Option<usize> {
        self.wires.iter().position(|wire| wire.role == role)
    }

    pub(crate) fn has(&self, role: Role) -> bool {
        match role {
            Role::BacklightLit | Role::BacklightActive => {
                Role::BACKLIGHT_SIGNALS.iter().any(|&role| self.has(role))
            }
            _ => self.find(role).is_some(),
        }
    }

    /// The pins of the panel's LED driver that are wired, in the order they come on.
    pub(crate) fn led_pins(&self) -> Vec<Role> {
        let mut pins = vec![Role::Vled, Role::Pwm, Role::LedEn];
        pins.retain(|&role| self.has(role));
        pins
    }
}
