// SPDX-License-Identifier: GPL-2.0

//! Turns the options and a panel's limits into a [`Setup`].

use std::time::Duration;

use super::options::Arguments;
use super::request::{Request, USUAL_SPIKE};
use crate::limits::datasheet::Datasheet;
use crate::limits::setup::Setup;
use crate::model::error::Error;
use crate::model::signal::Signal;
use crate::model::time::{nanos, Nanos, LATEST};
use crate::model::wiring::{Role, Wire, Wiring};

impl Setup {
    pub(crate) fn new(
        arguments: &Arguments<impl clap::Args>,
        further: &[(String, Signal)],
        sheet: Datasheet,
    ) -> Result<Self, Error> {
        let ramp = |given: Option<Duration>| {
            given.map(|ramp| ramp.as_nanos().min(LATEST as u128) as Nanos)
        };
        Ok(Self {
            wiring: wiring(arguments, further, &sheet)?,
            sheet,
            vdd_rise: ramp(arguments.vdd_rise),
            vdd_fall: ramp(arguments.vdd_fall),
            vled_rise: ramp(arguments.vled_rise),
            given_levels: Vec::new(),
            starts_off: arguments.starts_off,
            spike: nanos(USUAL_SPIKE / 1000.0),
            is_strict: false,
            svg: arguments.svg.clone(),
        })
    }

    pub(crate) fn requested(request: &Request, sheet: Datasheet) -> Result<Self, Error> {
        let given_levels = request.logic_levels.iter().map(|(name, levels)| {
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
            spike: nanos(request.spike.clamp(0.0, 1000.0) / 1000.0),
            is_strict: request.strict,
            ..Self::new(&request.arguments, &request.signals, sheet)?
        })
    }
}

fn wiring(
    options: &Arguments<impl clap::Args>,
    further: &[(String, Signal)],
    sheet: &Datasheet,
) -> Result<Wiring, Error> {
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
    for (name, signal) in further {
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
