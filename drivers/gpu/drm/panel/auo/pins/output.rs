// SPDX-License-Identifier: GPL-2.0

//! The regulator, GPIO, PWM or backlight behind one line of the power sequence.

use super::{
    backlight::ExternalBacklight,
    dimmer::Dimmer,
    supply::Supply, //
};
use crate::{
    kapi::{
        cstr,
        gpio::Gpio, //
    },
    sequence::line::{
        LineState,
        Reading, //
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
    Backlight(ExternalBacklight),
}

pub(crate) struct Output {
    dev: ARef<Device>,
    /// The device tree property, which names the output in messages.
    pub(crate) property: &'static CStr,
    pub(crate) control: Control,
    /// The last write failed and was logged. Further failures are not logged.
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

    /// Reads the output's state. If the output is off, it is also driven off, so that it stays off.
    pub(crate) fn read_and_keep_off(&mut self) -> Result<Reading> {
        let state = match &mut self.control {
            Control::Supply(supply) => return Ok(supply.read()),
            Control::Gpio(gpio) => gpio_state(gpio),
            Control::Pwm(dimmer) => LineState::of(dimmer.running_brightness().is_some()),
            Control::Backlight(backlight) if backlight.may_be_in_use() => {
                return Ok(match backlight.is_lit() {
                    true => LineState::OnByOthers.into(),
                    false => LineState::Off.into(),
                });
            }
            Control::Backlight(backlight) => LineState::of(backlight.is_lit()),
        };
        if state == LineState::Off {
            self.switch(false)?;
        }
        Ok(state.into())
    }

    /// Writes `on` to the hardware whatever its state, and reports a failure.
    pub(crate) fn switch(&mut self, on: bool) -> Result<Reading> {
        let result = match &mut self.control {
            Control::Supply(supply) => supply.switch(on),
            Control::Gpio(gpio) => gpio.set(on).map(|()| LineState::of(on).into()),
            Control::Pwm(dimmer) => dimmer.switch(on),
            Control::Backlight(backlight) => {
                backlight.switch(on).map(|()| LineState::of(on).into())
            }
        };

        let was_failing = core::mem::replace(&mut self.is_failing, result.is_err());
        if let Some(error) = result.err().filter(|_| !was_failing) {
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

fn gpio_state(gpio: &mut Gpio) -> LineState {
    gpio.forget_direction();
    match gpio.value() {
        Ok(false) => LineState::Off,
        // An expander's weak pull-up reads as high, whether or not it can work what it is wired to.
        Ok(true) if !gpio.may_float() => LineState::On,
        _ => LineState::Unknown,
    }
}
