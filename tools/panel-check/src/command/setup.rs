// SPDX-License-Identifier: GPL-2.0

//! Turns the options and a panel's limits into a [`Setup`].

use std::time::Duration;

use super::options::Options;
use crate::limits::datasheet::Datasheet;
use crate::limits::setup::Setup;
use crate::model::error::Error;
use crate::model::time::{nanos, Nanos, LATEST};
use crate::model::wiring::{Role, Wire, Wiring};

/// The width in µs up to which a lone pulse is a spike, unless `--spike` gives another.
const USUAL_SPIKE: f64 = 10.0;

impl Setup {
    pub(crate) fn new(options: &Options, sheet: Datasheet) -> Result<Self, Error> {
        let ramp = |given: Option<Duration>| {
            given.map(|ramp| ramp.as_nanos().min(LATEST as u128) as Nanos)
        };
        let given_levels = options.logic_levels.iter().map(|(name, levels)| {
            let role = name.as_ref().map(|name| {
                sheet.role(name).ok_or_else(|| {
                    Error::Usage(format!(
                        "--logic-levels {name}: {} has no signal of this name",
                        sheet.model
                    ))
                })
            });
            Ok((role.transpose()?, *levels))
        });
        Ok(Self {
            given_levels: given_levels.collect::<Result<_, Error>>()?,
            wiring: wiring(options, &sheet)?,
            sheet,
            vdd_rise: ramp(options.vdd_rise),
            vdd_fall: ramp(options.vdd_fall),
            vled_rise: ramp(options.vled_rise),
            starts_off: options.starts_off,
            spike: nanos(options.spike.unwrap_or(USUAL_SPIKE).clamp(0.0, 1000.0) / 1000.0),
            excuses_spikes: options.spike.is_some(),
            is_strict: options.strict,
            svg: options.svg.clone(),
        })
    }
}

fn wiring(options: &Options, sheet: &Datasheet) -> Result<Wiring, Error> {
    let mut wires = Vec::new();
    for role in Role::WIRED {
        let signals = options.signals(role);
        if !sheet.has_pin(role) && !signals.is_empty() {
            let hint = match Role::BACKLIGHT_SIGNALS.contains(&role) {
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
        wires.extend(
            signals
                .iter()
                .cloned()
                .map(|signal| Wire::new(role, signal)),
        );
    }
    // Whatever driver runs it, a backlight's PWM can only go to the panel's own LED driver.
    if sheet.has_pin(Role::Pwm) && options.pwm.is_none() {
        let is_pwm = |wire: &&mut Wire| wire.role == Role::Backlight && wire.signal.source.is_pwm();
        if let Some(wire) = wires.iter_mut().find(is_pwm) {
            *wire = Wire::new(Role::Pwm, wire.signal.clone());
        }
    }
    for (name, signal) in &options.signals {
        let Some(role @ Role::Further(_)) = sheet.role(name) else {
            let names = Vec::from_iter(sheet.further_roles().map(|role| sheet.key(role)));
            let known = if names.is_empty() {
                "none".into()
            } else {
                names.join(", ")
            };
            return Err(Error::Usage(format!(
                "--signal {name}: the limits of {} add no such signal; they add {known}",
                sheet.model
            )));
        };
        wires.push(Wire {
            role,
            signal: signal.clone(),
            key: sheet.key(role),
        });
    }
    wires.sort_by_key(|wire| wire.role.index());
    if wires.is_empty() {
        return Err(Error::Usage(
            "no signal is named; give at least --vdd and --video".into(),
        ));
    }
    Ok(Wiring { wires })
}
