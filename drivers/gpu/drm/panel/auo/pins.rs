// SPDX-License-Identifier: GPL-2.0

//! The hardware that the power sequence switches and watches.

pub(crate) mod backlight;
pub(crate) mod brightness;
pub(crate) mod clock;
pub(crate) mod dimmer;
pub(crate) mod edp;
pub(crate) mod output;
pub(crate) mod supply;

use crate::{
    kapi::{
        backlight::Blanking,
        regulator::Regulator, //
    },
    sequence::line::{
        Line,
        PerLine, //
    },
};
use backlight::ExternalBacklight;
use dimmer::Dimmer;
use edp::Edp;
use kernel::prelude::*;
use output::{
    Control,
    Output, //
};

/// The pins, as the board has wired them.
pub(crate) struct Pins {
    pub(crate) outputs: PerLine<Option<KBox<Output>>>,
    pub(crate) edp: Option<Edp>,
    /// VDD's regulator guarantees the panel's off time by itself, even from before the probe.
    pub(crate) regulator_keeps_off_time: bool,
}

impl Pins {
    pub(crate) fn output(&mut self, line: Line) -> Result<&mut Output> {
        self.outputs[line].as_deref_mut().ok_or(ENODEV)
    }

    /// Returns the PWM of the built-in LED driver, if that is wired.
    pub(crate) fn dimmer(&mut self) -> Option<&mut Dimmer> {
        match &mut self.outputs[Line::Pwm].as_deref_mut()?.control {
            Control::Pwm(dimmer) => Some(dimmer),
            _ => None,
        }
    }

    pub(crate) fn backlight(&self) -> Option<&ExternalBacklight> {
        match &self.outputs[Line::Backlight].as_ref()?.control {
            Control::Backlight(backlight) => Some(backlight),
            _ => None,
        }
    }

    /// Makes the next switch-on unblank an external backlight, even if the user has blanked it.
    pub(crate) fn forget_blanking(&mut self) {
        let output = self.outputs[Line::Backlight].as_mut();
        if let Some(Control::Backlight(backlight)) = output.map(|it| &mut it.control) {
            backlight.blanking_when_on = Some(Blanking::NONE);
        }
    }

    /// Returns the regulator of `line`, if that is a supply and is wired.
    pub(crate) fn regulator(&self, line: Line) -> Option<&Regulator> {
        match &self.outputs[line].as_ref()?.control {
            Control::Supply(supply) => Some(&supply.regulator),
            _ => None,
        }
    }

    /// Leaves VDD's regulator enabled after the driver has gone. Returns whether it was enabled.
    pub(crate) fn keep_vdd_for_ever(&mut self) -> bool {
        let control = self.outputs[Line::VddSupply]
            .as_mut()
            .map(|it| &mut it.control);
        match control {
            Some(Control::Supply(supply)) => supply.regulator.make_permanent(),
            _ => false,
        }
    }

    /// Firmware may have changed a GPIO's direction, or started the PWM.
    pub(crate) fn forget_settings(&mut self) {
        for output in self.outputs.values_mut().flatten() {
            match &mut output.control {
                Control::Gpio(gpio) => gpio.forget_direction(),
                Control::Pwm(dimmer) => dimmer.needs_reading = true,
                Control::Supply(_) | Control::Backlight(_) => {}
            }
        }
    }

    /// Returns whether an external backlight is off now, whoever has switched it off.
    pub(crate) fn is_backlight_dark(&self) -> bool {
        self.backlight().is_some_and(|it| !it.device.is_on())
    }
}
