// SPDX-License-Identifier: GPL-2.0

//! Parses the kernel's GPIO, regulator, clock and PWM trace events.

use crate::model::signal::Source;

/// A PWM as the pin shows it, in ns. A disabled PWM has no period.
#[derive(Clone, Copy, Debug)]
pub(super) struct PwmState {
    pub(super) period: u64,
    pub(super) high: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    Set(bool),
    /// A regulator or a clock went off, which the kernel does only to one that is on.
    Stop,
    Get(bool),
    Direction {
        is_input: bool,
    },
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
    /// The machine went to sleep, or woke.
    Sleep {
        has_begun: bool,
    },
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
        "gpio_direction" => direction(fields),
        "clk_enable" | "clk_enable_complete" => clock(fields, Action::Set(true)),
        "clk_disable" => clock(fields, Action::Nothing),
        "clk_disable_complete" => clock(fields, Action::Stop),
        "suspend_resume" if fields.starts_with("machine_suspend") => {
            let has_begun = fields.ends_with("begin");
            return Parsed::Sleep { has_begun };
        }
        // The core may still sleep off an off-on delay after these, or fail.
        "regulator_enable" | "regulator_disable" => regulator(fields, Action::Nothing),
        "regulator_enable_delay" | "regulator_enable_complete" => {
            regulator(fields, Action::Set(true))
        }
        "regulator_disable_complete" => regulator(fields, Action::Stop),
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

/// The rest of a line from each place where an event's name stands.
pub(super) fn mentions(line: &str) -> impl Iterator<Item = &str> {
    let names = [
        "gpio_value:",
        "gpio_direction:",
        "regulator_enable",
        "regulator_disable",
        "clk_enable",
        "clk_disable",
        "pwm_apply:",
    ];
    names
        .into_iter()
        .filter_map(|name| Some(&line[line.find(name)?..]))
}

/// Whether an event stands anywhere in a line.
pub(super) fn is_within(line: &str) -> bool {
    // The function tracer puts it in a comment, and `dmesg --json` in a string.
    mentions(line).any(|text| {
        matches!(
            parse(text.trim_end_matches(['*', '/', '"', ','])),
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

fn direction(fields: &str) -> Option<(Source, Action)> {
    let mut words = fields.split_ascii_whitespace();
    let number = words.next()?.parse().ok()?;
    let is_input = match words.next()? {
        "in" => true,
        "out" => false,
        _ => return None,
    };
    let action = match words
        .next()?
        .strip_prefix('(')?
        .strip_suffix(')')?
        .parse::<i32>()
        .ok()?
    {
        0 => Action::Direction { is_input },
        _ => Action::Nothing,
    };
    Some((Source::Gpio(number), action))
}

fn clock(name: &str, action: Action) -> Option<(Source, Action)> {
    (!name.is_empty() && !name.contains(' ')).then(|| (Source::Clock(name.into()), action))
}

fn regulator(fields: &str, action: Action) -> Option<(Source, Action)> {
    let name = fields.strip_prefix("name=")?;
    Some((Source::Regulator(name.into()), action))
}

fn pwm(fields: &str, action: impl Fn(&str) -> Option<Action>) -> Option<(Source, Action)> {
    let (address, rest) = fields.split_once(':')?;
    let source = Source::pwm(address.trim_start_matches("pwmchip"))?;
    // The oldest kernels trace only a call that succeeded.
    let assumed = matches!(source, Source::OldPwm(_)).then_some(0);
    let action = match field::<i32>(rest, "err").or(assumed)? {
        0 => action(rest)?,
        _ => Action::Nothing,
    };
    Some((source, action))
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
