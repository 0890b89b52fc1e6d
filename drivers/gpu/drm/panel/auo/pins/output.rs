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
    property: &'static CStr,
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

    /// Returns the state that the hardware reports.
    pub(crate) fn read(&self) -> Reading {
        let state = match &self.control {
            Control::Supply(supply) => return supply.read(),
            Control::Gpio(gpio) => gpio.value().map_or(LineState::Unknown, found),
            Control::Pwm(dimmer) => found(dimmer.is_lit()),
            Control::Backlight(backlight) => backlight.read(),
        };
        state.into()
    }

    /// Writes `on` to the hardware whatever its state, and reports a failure.
    pub(crate) fn switch(&mut self, on: bool) -> Result<Reading> {
        let result = match &mut self.control {
            Control::Supply(supply) => supply.switch(on),
            Control::Gpio(gpio) => gpio.set(on).map(|()| LineState::of(on).into()),
            Control::Pwm(dimmer) => dimmer.switch(on),
            Control::Backlight(backlight) => backlight.switch(on),
        };

        let was_failing = core::mem::replace(&mut self.is_failing, result.is_err());
        if let Some(error) = result.err().filter(|_| !was_failing) {
            let state = if on { "on" } else { "off" };
            dev_warn!(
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

fn found(is_on: bool) -> LineState {
    if is_on {
        LineState::FoundOn
    } else {
        LineState::FoundOff
    }
}
