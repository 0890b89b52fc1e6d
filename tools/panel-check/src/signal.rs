// SPDX-License-Identifier: GPL-2.0

//! How the command line names a signal in a capture.

use std::fmt;
use std::str::FromStr;

/// `gpio:N`, `regulator:NAME`, `pwm:CHIP.CHANNEL` or a VCD name, inverted by a leading `!`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signal {
    pub(crate) source: Source,
    pub(crate) inverted: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Gpio(u32),
    Regulator(String),
    Pwm(u32, u32),
    Named(String),
}

/// Reads `CHIP.CHANNEL`.
pub(crate) fn pwm_address(text: &str) -> Option<(u32, u32)> {
    let (chip, channel) = text.split_once('.')?;
    Some((chip.parse().ok()?, channel.parse().ok()?))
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
                let (chip, channel) = pwm_address(address)
                    .ok_or("a PWM is named by chip and channel, as in pwm:0.1")?;
                Source::Pwm(chip, channel)
            }
            Some(("regulator", "")) => return Err("the regulator's name is missing"),
            Some(("regulator", name)) => Source::Regulator(name.into()),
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
            Self::Named(name) => f.write_str(name),
        }
    }
}

impl fmt::Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.inverted { "!" } else { "" }, self.source)
    }
}
