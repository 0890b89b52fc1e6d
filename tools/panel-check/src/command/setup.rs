// SPDX-License-Identifier: GPL-2.0

//! Turns the options and a panel's limits into a [`Setup`].

use std::time::Duration;

use super::options::Arguments;
use super::request::{Request, USUAL_SPIKE};
use crate::limits::datasheet::{Datasheet, Input};
use crate::limits::setup::Setup;
use crate::model::error::Error;
use crate::model::time::{nanos, Nanos, LATEST};
use crate::model::wiring::{Role, Wire, Wiring};

impl Setup {
    pub(crate) fn new(
        arguments: &Arguments<impl clap::Args>,
        sheet: Datasheet,
    ) -> Result<Self, Error> {
        let ramp = |given: Option<Duration>| {
            given.map(|ramp| ramp.as_nanos().min(LATEST as u128) as Nanos)
        };
        Ok(Self {
            wiring: wiring(arguments, &sheet)?,
            sheet,
            vdd_rise: ramp(arguments.vdd_rise),
            vdd_fall: ramp(arguments.vdd_fall),
            vled_rise: ramp(arguments.vled_rise),
            starts_off: arguments.starts_off,
            spike: nanos(USUAL_SPIKE / 1000.0),
            is_strict: false,
            svg: arguments.svg.clone(),
        })
    }

    pub(crate) fn requested(request: &Request, sheet: Datasheet) -> Result<Self, Error> {
        Ok(Self {
            spike: nanos(request.spike.clamp(0.0, 1000.0) / 1000.0),
            is_strict: request.strict,
            ..Self::new(&request.arguments, sheet)?
        })
    }
}

fn wiring(options: &Arguments<impl clap::Args>, sheet: &Datasheet) -> Result<Wiring, Error> {
    let mut wires = Vec::new();
    for role in Role::WIRED {
        let signals = options.signals(role);
        let on_connector = match role {
            Role::Hpd => sheet.power.vdd_to_hpd.is_some(),
            Role::Dcr => sheet.inputs.contains(&Input::Dcr),
            Role::SelfTest => sheet.inputs.contains(&Input::SelfTest),
            Role::Vled | Role::Pwm | Role::LedEn => sheet.led_driver.is_some(),
            _ => true,
        };
        if !on_connector && !signals.is_empty() {
            let hint = match Role::BACKLIGHT_SIGNALS.contains(&role) {
                true => "; name an external LED driver's signals with --backlight",
                false => "",
            };
            return Err(Error::Usage(format!(
                "{}: {} has no {} pin{hint}",
                role.option(),
                sheet.model(),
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
    Ok(Wiring { wires })
}
