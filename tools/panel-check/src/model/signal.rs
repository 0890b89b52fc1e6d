// SPDX-License-Identifier: GPL-2.0

//! How the command line names a signal in a capture.

use std::fmt;
use std::str::FromStr;

/// `gpio:N`, `regulator:NAME`, `clk:NAME`, `pwm:CHIP.CHANNEL` or a channel's name, inverted by a
/// leading `!`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signal {
    pub(crate) source: Source,
    pub(crate) inverted: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Gpio(u32),
    Regulator(String),
    Clock(String),
    Pwm(u32, u32),
    /// Older kernels trace a PWM under its hashed pointer.
    OldPwm(String),
    Named(String),
}

impl Source {
    /// Reads `CHIP.CHANNEL`, or a pointer.
    pub(crate) fn pwm(text: &str) -> Option<Self> {
        let is_pointer = text.len() >= 8 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        if is_pointer || text.contains("ptrval") {
            return Some(Self::OldPwm(text.into()));
        }
        let (chip, channel) = text.split_once('.')?;
        Some(Self::Pwm(chip.parse().ok()?, channel.parse().ok()?))
    }

    /// Whether a kernel's events give its duty and period.
    pub(crate) fn is_pwm(&self) -> bool {
        matches!(self, Self::Pwm(..) | Self::OldPwm(_))
    }
}

impl FromStr for Signal {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let name = text.strip_prefix('!').unwrap_or(text);
        let source = match name.split_once(':') {
            Some(("gpio", number)) => Source::Gpio(
                number
                    .parse()
                    .map_err(|_| "a GPIO is named by its number, as in gpio:34")?,
            ),
            Some(("pwm", address)) => {
                Source::pwm(address).ok_or("a PWM is named by chip and channel, as in pwm:0.1")?
            }
            Some(("regulator", "")) => return Err("the regulator's name is missing"),
            Some(("regulator", name)) => Source::Regulator(name.into()),
            Some(("clk", "")) => return Err("the clock's name is missing"),
            Some(("clk", name)) => Source::Clock(name.into()),
            _ if name.is_empty() => return Err("the signal's name is missing"),
            _ => Source::Named(name.into()),
        };
        Ok(Self {
            source,
            inverted: text.starts_with('!'),
        })
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Gpio(number) => write!(f, "gpio:{number}"),
            Self::Regulator(name) => write!(f, "regulator:{name}"),
            Self::Pwm(chip, channel) => write!(f, "pwm:{chip}.{channel}"),
            Self::OldPwm(pointer) => write!(f, "pwm:{pointer}"),
            Self::Clock(name) => write!(f, "clk:{name}"),
            Self::Named(name) => f.write_str(name),
        }
    }
}

impl fmt::Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.inverted { "!" } else { "" }, self.source)
    }
}
