// SPDX-License-Identifier: GPL-2.0

//! Which signal of the capture plays which part on the panel.

use crate::{Error, Options, Signal};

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
    Light,
    /// Derived: what must keep its distance from the edges of video. It is the light, or on
    /// some panels any light signal.
    Lamp,
}

impl Role {
    pub(crate) const COUNT: usize = Self::Lamp as usize + 1;
    pub(crate) const LIGHT_SIGNALS: [Self; 4] =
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
            Self::Light | Self::Lamp => "light",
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

/// Every wired signal, in the order of their roles.
#[derive(Debug)]
pub(crate) struct Wiring {
    pub(crate) wires: Vec<Wire>,
}

impl Wiring {
    pub(crate) fn new(options: &Options) -> Result<Self, Error> {
        let sheet = options.panel.datasheet();
        let has_leds = sheet.led_driver.is_some();
        let roles = [
            (Role::Vdd, options.vdd.as_slice(), true),
            (Role::Hpd, options.hpd.as_slice(), sheet.hpd.is_some()),
            (Role::Video, options.video.as_slice(), true),
            (Role::Dcr, options.dcr.as_slice(), sheet.has_dcr),
            (
                Role::SelfTest,
                options.self_test.as_slice(),
                sheet.has_self_test,
            ),
            (Role::Vled, options.vled.as_slice(), has_leds),
            (Role::Pwm, options.pwm.as_slice(), has_leds),
            (Role::LedEn, options.led_en.as_slice(), has_leds),
            (Role::Backlight, options.backlight.as_slice(), true),
        ];

        let mut wires = Vec::new();
        for (role, signals, on_connector) in roles {
            if !on_connector && !signals.is_empty() {
                let hint = match Role::LIGHT_SIGNALS.contains(&role) {
                    true => "; name an external LED driver's signals with --backlight",
                    false => "",
                };
                return Err(Error::Usage(format!(
                    "{}: {} has no {} pin{hint}",
                    role.option(),
                    sheet.model,
                    role.name()
                )));
            }
            wires.extend(signals.iter().cloned().map(|signal| Wire { role, signal }));
        }
        if wires.is_empty() {
            return Err(Error::Usage(
                "no signal is named; give at least --vdd and --video".into(),
            ));
        }
        Ok(Self { wires })
    }

    /// The first wire that plays `role`.
    pub(crate) fn find(&self, role: Role) -> Option<usize> {
        self.wires.iter().position(|wire| wire.role == role)
    }

    pub(crate) fn has(&self, role: Role) -> bool {
        match role {
            Role::Light | Role::Lamp => Role::LIGHT_SIGNALS.iter().any(|&role| self.has(role)),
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
