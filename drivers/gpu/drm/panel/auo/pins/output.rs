// SPDX-License-Identifier: GPL-2.0

//! Whatever is behind one of the sequence's lines, and the report of its failures.

use super::{
    backlight::ExternalLight,
    dimmer::Dimmer,
    supply::Supply, //
};
use crate::{
    kapi::{
        cstr,
        gpio::Gpio, //
    },
    sequence::{
        known::Reading,
        line::Level, //
    },
};
use core::ffi::CStr;
use kernel::{
    device::Device,
    prelude::*,
    sync::aref::ARef, //
};

pub(crate) enum Control {
    Supply(Supply),
    Gpio(Gpio),
    Pwm(Dimmer),
    Backlight(ExternalLight),
}

pub(crate) struct Output {
    dev: ARef<Device>,
    /// The device tree property, which names the output in messages.
    pub(crate) property: &'static CStr,
    pub(crate) control: Control,
    /// A fault has been reported and is not over, so that retries stay quiet.
    is_failing: bool,
}

impl Output {
    pub(crate) fn new(
        dev: &Device,
        property: &'static CStr,
        control: Control,
    ) -> Result<KBox<Self>> {
        let output = Self {
            dev: dev.into(),
            property,
            control,
            is_failing: false,
        };
        Ok(KBox::new(output, GFP_KERNEL)?)
    }

    /// Finds out what the output is doing. If it is off, it is driven so, in order to stay so.
    pub(crate) fn read(&mut self) -> Result<Reading> {
        let level = match &mut self.control {
            Control::Supply(supply) => return Ok(supply.read()),
            Control::Gpio(gpio) => gpio_level(gpio),
            Control::Pwm(dimmer) => Level::of(dimmer.running_level().is_some()),
            Control::Backlight(light) if light.may_be_in_use() => {
                return Ok(match light.is_lit() {
                    true => Level::Borrowed.into(),
                    false => Level::Off.into(),
                });
            }
            Control::Backlight(light) => Level::of(light.is_lit()),
        };
        if level == Level::Off {
            self.switch(false)?;
        }
        Ok(level.into())
    }

    /// Writes `on` to the hardware whatever its state, and reports a failure.
    pub(crate) fn switch(&mut self, on: bool) -> Result<Reading> {
        let result = match &mut self.control {
            Control::Supply(supply) => supply.switch(on),
            Control::Gpio(gpio) => gpio.set(on).map(|()| Level::of(on).into()),
            Control::Pwm(dimmer) => dimmer.switch(on),
            Control::Backlight(light) => light.switch(on).map(|()| Level::of(on).into()),
        };

        let was_failing = core::mem::replace(&mut self.is_failing, result.is_err());
        if let (Err(error), false) = (result, was_failing) {
            let state = if on { "on" } else { "off" };
            dev_err!(
                self.dev,
                "{}: cannot switch {}: {:?}\n",
                cstr::display(self.property),
                state,
                error
            );
        }
        result
    }
}

fn gpio_level(gpio: &mut Gpio) -> Level {
    gpio.forget_direction();
    match gpio.value() {
        Ok(false) => Level::Off,
        // An expander's weak pull-up reads as high, whether or not it can work what it is wired to.
        Ok(true) if !gpio.may_float() => Level::On,
        _ => Level::Unknown,
    }
}
