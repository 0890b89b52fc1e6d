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
    /// Derived: every backlight signal is on.
    BacklightLit,
    /// Derived: the state that must keep its distance from the edges of video. On most panels it
    /// equals `BacklightLit`. On a panel with `inside-video`, any one backlight signal is enough.
    BacklightActive,
    /// A further supply or pin, by its place in the limit file.
    Further(u8),
}

impl Role {
    /// The most signals that a limit file may add.
    pub(crate) const MOST_FURTHER: usize = 16;
    const FIXED: usize = Self::WIRED.len() + 2;
    pub(crate) const COUNT: usize = Self::FIXED + Self::MOST_FURTHER;
    /// The roles that have an option of their own.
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

    /// A number below [`Self::COUNT`].
    pub(crate) fn index(self) -> usize {
        match self {
            Self::Vdd => 0,
            Self::Hpd => 1,
            Self::Video => 2,
            Self::Dcr => 3,
            Self::SelfTest => 4,
            Self::Vled => 5,
            Self::Pwm => 6,
            Self::LedEn => 7,
            Self::Backlight => 8,
            Self::BacklightLit => 9,
            Self::BacklightActive => 10,
            Self::Further(place) => Self::FIXED + usize::from(place),
        }
    }

    /// Only the limit file knows the name of a further signal; see [`Wiring::name`].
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
            Self::Further(_) => "signal",
        }
    }

    /// The role's name in a limit file and in an option, such as `led-en`.
    pub(crate) fn key(self) -> String {
        self.name().to_lowercase().replace([' ', '_'], "-")
    }

    pub(crate) fn option(self) -> String {
        format!("--{}", self.key())
    }
}

#[derive(Debug)]
pub(crate) struct Wire {
    pub(crate) role: Role,
    pub(crate) signal: Signal,
    /// The role's name in a limit file.
    pub(crate) key: String,
}

impl Wire {
    pub(crate) fn new(role: Role, signal: Signal) -> Self {
        let key = role.key();
        Self { role, signal, key }
    }

    /// The option that names this wire.
    pub(crate) fn option(&self) -> String {
        match self.role {
            Role::Further(_) => format!("--signal {}", self.key),
            role => role.option(),
        }
    }

    /// The option with its value, as a user types it.
    pub(crate) fn argument(&self) -> String {
        let separator = if matches!(self.role, Role::Further(_)) {
            '='
        } else {
            ' '
        };
        format!("{}{separator}{}", self.option(), self.signal)
    }

    /// A message that says what is wrong with this wire.
    pub(crate) fn fault(&self, cause: &str) -> String {
        format!("{}: {cause}", self.argument())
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

    /// The name of a role in a message.
    pub(crate) fn name(&self, role: Role) -> &str {
        match (role, self.find(role)) {
            (Role::Further(_), Some(wire)) => &self.wires[wire].key,
            _ => role.name(),
        }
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
