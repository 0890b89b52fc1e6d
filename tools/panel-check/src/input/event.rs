// SPDX-License-Identifier: GPL-2.0

//! Parses the kernel's GPIO, regulator and PWM trace events.

use crate::signal::{pwm_address, Source};

/// A PWM as the pin shows it, in ns. A disabled PWM has no period.
#[derive(Clone, Copy, Debug)]
pub(super) struct PwmState {
    pub(super) period: u64,
    pub(super) high: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    Set(bool),
    Get(bool),
    Apply(PwmState),
    ReadBack(PwmState),
    /// Drivers with the waveform interface convert a state first and write it afterwards.
    Convert(PwmState),
    Write,
    /// The call failed, or has not reached the pin yet.
    Nothing,
}

pub(super) enum Parsed {
    Event(Source, Action),
    /// It has the name of an event that matters, and not its fields.
    Damaged,
    Unrelated,
}

/// Parses `name: fields`.
pub(super) fn parse(text: &str) -> Parsed {
    let Some((name, fields)) = text.split_once(':') else {
        return Parsed::Unrelated;
    };
    let fields = fields.trim();
    let event = match name {
        "gpio_value" => gpio(fields),
        // The core may still sleep off an off-on delay after these, or fail.
        "regulator_enable" | "regulator_disable" => regulator(fields, Action::Nothing),
        "regulator_enable_delay" | "regulator_enable_complete" => {
            regulator(fields, Action::Set(true))
        }
        "regulator_disable_complete" => regulator(fields, Action::Set(false)),
        // Older kernels give a pointer for the PWM, which no signal can name.
        "pwm_apply" | "pwm_get" if !fields.starts_with("pwmchip") && fields.contains("period=") => {
            return Parsed::Unrelated;
        }
        "pwm_apply" => pwm(fields, |rest| state(rest).map(Action::Apply)),
        "pwm_get" => pwm(fields, |rest| state(rest).map(Action::ReadBack)),
        "pwm_round_waveform_tohw" => pwm(fields, |rest| waveform(rest).map(Action::Convert)),
        "pwm_write_waveform" => pwm(fields, |_| Some(Action::Write)),
        _ => return Parsed::Unrelated,
    };
    event.map_or(Parsed::Damaged, |(source, action)| {
        Parsed::Event(source, action)
    })
}

/// Tells a damaged event from a kernel message that starts with a function of the same name.
pub(super) fn opens_like_event(text: &str) -> bool {
    let fields = text.split_once(':').map_or("", |(_, fields)| fields.trim());
    fields.starts_with("pwmchip") || fields.starts_with(|c: char| c.is_ascii_digit())
}

/// Whether an event stands anywhere in a line.
pub(super) fn is_within(line: &str) -> bool {
    [
        "gpio_value:",
        "regulator_enable",
        "regulator_disable",
        "pwm_apply:",
    ]
    .iter()
    .filter_map(|name| line.find(name))
    .any(|start| {
        matches!(
            parse(line[start..].trim_end_matches("*/")),
            Parsed::Event(..)
        )
    })
}

fn gpio(fields: &str) -> Option<(Source, Action)> {
    let mut words = fields.split_ascii_whitespace();
    let number = words.next()?.parse().ok()?;
    let action = match (words.next()?, words.next()?.parse::<i32>().ok()?) {
        ("set", value) => Action::Set(value != 0),
        ("get", ..0) => Action::Nothing,
        ("get", value) => Action::Get(value != 0),
        _ => return None,
    };
    Some((Source::Gpio(number), action))
}

fn regulator(fields: &str, action: Action) -> Option<(Source, Action)> {
    let name = fields.strip_prefix("name=")?;
    Some((Source::Regulator(name.into()), action))
}

fn pwm(fields: &str, action: impl Fn(&str) -> Option<Action>) -> Option<(Source, Action)> {
    let (address, rest) = fields.strip_prefix("pwmchip")?.split_once(':')?;
    let (chip, channel) = pwm_address(address)?;
    let action = match field::<i32>(rest, "err")? {
        0 => action(rest)?,
        _ => Action::Nothing,
    };
    Some((Source::Pwm(chip, channel), action))
}

fn field<T: std::str::FromStr>(fields: &str, name: &str) -> Option<T> {
    let mut words = fields.split_ascii_whitespace();
    let value = words.find_map(|word| word.strip_prefix(name)?.strip_prefix('='))?;
    value.parse().ok()
}

fn state(fields: &str) -> Option<PwmState> {
    let enabled = field::<u8>(fields, "enabled")? != 0;
    let inversed = field::<u8>(fields, "polarity")? != 0;
    let period = field::<u64>(fields, "period")? * u64::from(enabled);
    let duty = field::<u64>(fields, "duty_cycle")?.min(period);
    let high = if inversed { period - duty } else { duty };
    Some(PwmState { period, high })
}

fn waveform(fields: &str) -> Option<PwmState> {
    let (high, period) = fields.split_ascii_whitespace().next()?.split_once('/')?;
    let period = period.parse().ok()?;
    let high = high.parse::<u64>().ok()?.min(period);
    Some(PwmState { period, high })
}
