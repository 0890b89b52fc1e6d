// SPDX-License-Identifier: GPL-2.0

//! Anything that the power sequence switches, and when it last did.

use crate::{
    kapi::{
        backlight::Backlight,
        gpio::Gpio,
        time::Moment, //
    },
    pins::{
        dimmer::Dimmer,
        supply::Supply, //
    }, //
};
use kernel::{
    device::Device,
    prelude::*,
    sync::aref::ARef, //
};

pub(crate) enum Control {
    Supply(Supply),
    Gpio(Gpio),
    Pwm(Dimmer),
    Backlight(Backlight),
}

pub(crate) struct Line {
    dev: ARef<Device>,
    /// The device tree property, which names the line in messages.
    pub(crate) property: &'static CStr,
    pub(crate) control: Control,
    on: bool,
    changed: Moment,
    /// A fault has been reported and is not over, so that retries stay quiet.
    failing: bool,
}

impl Line {
    /// Notes the state that the line was left in, without changing it.
    pub(crate) fn new(
        dev: &Device,
        property: &'static CStr,
        control: Control,
    ) -> Result<KBox<Self>> {
        let on = match &control {
            // Live or not, we have no hold on it yet.
            Control::Supply(_) => false,
            Control::Gpio(gpio) => gpio.value().unwrap_or(false),
            Control::Pwm(dimmer) => dimmer.running_level().is_some(),
            Control::Backlight(backlight) => backlight.is_lit(),
        };
        let line = Self {
            dev: dev.into(),
            property,
            control,
            on,
            changed: Moment::LONG_AGO,
            failing: false,
        };
        Ok(KBox::new(line, GFP_KERNEL)?)
    }

    /// Returns whether we hold the line on.
    pub(crate) fn is_on(&self) -> bool {
        self.on
    }

    /// Returns whether the line is on, which a shared or always-on supply can be without us.
    pub(crate) fn is_live(&self) -> bool {
        match &self.control {
            Control::Supply(supply) => supply.is_live(),
            _ => self.on,
        }
    }

    /// Returns the latest that the last edge can have been.
    pub(crate) fn changed(&self) -> Moment {
        self.changed
    }

    /// Switches the line unless it is already so.
    pub(crate) fn set(&mut self, on: bool) -> Result {
        if self.on == on {
            return Ok(());
        }
        self.drive(on)
    }

    /// Writes `on` to the hardware whatever its state, and reports a failure.
    pub(crate) fn drive(&mut self, on: bool) -> Result {
        let result = match &mut self.control {
            Control::Supply(supply) => supply.set(on),
            Control::Gpio(gpio) => gpio.set(on).map(|()| Moment::now()),
            Control::Pwm(dimmer) => dimmer.set(on),
            Control::Backlight(backlight) => backlight.set_enabled(on).map(|()| Moment::now()),
        };

        let was_failing = core::mem::replace(&mut self.failing, result.is_err());
        if let (Err(error), false) = (result, was_failing) {
            let state = if on { "on" } else { "off" };
            dev_err!(
                self.dev,
                "{}: cannot switch {}: {:?}\n",
                self.property,
                state,
                error
            );
        }

        let edge = result?;
        if self.on != on {
            self.on = on;
            self.changed = edge;
        }
        Ok(())
    }
}
