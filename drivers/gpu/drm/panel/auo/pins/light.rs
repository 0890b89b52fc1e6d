// SPDX-License-Identifier: GPL-2.0

//! The steps that make light: one external backlight, or VLED, PWM and LED_EN.

use crate::{
    datasheet::model::{
        Anchor,
        LedDriver, //
    },
    kapi::time::{
        sleep_until,
        Moment, //
    },
    pins::{
        dimmer::Dimmer,
        line::{
            Control,
            Line, //
        }, //
    }, //
};
use kernel::{
    prelude::*,
    time::Delta, //
};

struct Step {
    line: KBox<Line>,
    /// Milliseconds from the step before going on to this one going on.
    after_previous: u16,
    /// Milliseconds from this step going off to the one before going off.
    before_previous: u16,
}

impl Step {
    fn new(line: Option<KBox<Line>>, after_previous: u16, before_previous: u16) -> Option<Self> {
        line.map(|line| Self {
            line,
            after_previous,
            before_previous,
        })
    }
}

/// Steps that go on in order and off in reverse. There is light while all are on.
pub(crate) struct Light {
    steps: [Option<Step>; 3],
    anchor: Anchor,
}

impl Light {
    /// A backlight device, or with `None`, a light that the driver does not control.
    pub(crate) fn external(backlight: Option<KBox<Line>>) -> Self {
        Self {
            steps: [Step::new(backlight, 0, 0), None, None],
            anchor: Anchor::Light,
        }
    }

    /// The panel's own LED driver.
    pub(crate) fn own(
        driver: &LedDriver,
        vled: Option<KBox<Line>>,
        pwm: Option<KBox<Line>>,
        enable: Option<KBox<Line>>,
    ) -> Self {
        let vled_to_pwm = match vled {
            Some(_) => driver.vled.rise.saturating_add(driver.vled_to_pwm),
            None => 0,
        };
        Self {
            steps: [
                Step::new(vled, 0, 0),
                Step::new(pwm, vled_to_pwm, driver.pwm_off_to_vled_off),
                Step::new(enable, driver.pwm_to_enable, driver.enable_off_to_pwm_off),
            ],
            anchor: driver.anchor,
        }
    }

    fn steps(&self) -> impl DoubleEndedIterator<Item = &Step> {
        self.steps.iter().filter_map(Option::as_ref)
    }

    fn steps_mut(&mut self) -> impl DoubleEndedIterator<Item = &mut Step> {
        self.steps.iter_mut().filter_map(Option::as_mut)
    }

    fn lines(&self) -> impl DoubleEndedIterator<Item = &Line> {
        self.steps().map(|step| &*step.line)
    }

    /// Takes control, leaving the light on if it is on and `may_stay`. Returns whether it does.
    ///
    /// A light that the driver does not control is taken to be on.
    pub(crate) fn adopt(&mut self, may_stay: bool) -> Result<bool> {
        let lit = may_stay && self.lines().all(Line::is_live);
        for step in self.steps_mut().rev() {
            step.line.drive(lit)?;
        }
        Ok(lit)
    }

    pub(crate) fn is_lit(&self) -> bool {
        self.lines().next().is_some() && self.lines().all(Line::is_live)
    }

    /// Returns whether we hold any step on.
    pub(crate) fn is_held(&self) -> bool {
        self.lines().any(Line::is_on)
    }

    /// Returns the PWM, if this is the panel's own LED driver.
    pub(crate) fn dimmer(&mut self) -> Option<&mut Dimmer> {
        let mut steps = self.steps_mut();
        steps.find_map(|step| match &mut step.line.control {
            Control::Pwm(dimmer) => Some(dimmer),
            _ => None,
        })
    }

    /// Shows the current level, reaching the anchor no sooner than `earliest`.
    ///
    /// After a failure the light is off.
    pub(crate) fn show(&mut self, earliest: Moment) -> Result {
        if self.dimmer().is_some_and(|dimmer| dimmer.level == 0) {
            self.turn_off();
            return Ok(());
        }
        self.turn_on(earliest).inspect_err(|_| self.turn_off())
    }

    fn turn_on(&mut self, earliest: Moment) -> Result {
        // The steps come as late as they can, since some of their spacings have maxima.
        let mut due = earliest;
        if let Anchor::Light = self.anchor {
            for step in self.steps() {
                due = due.minus(Delta::from_millis(step.after_previous.into()));
            }
        }

        for step in self.steps_mut() {
            due = due.plus_ms(step.after_previous);
            if !step.line.is_on() {
                sleep_until(due);
                step.line.set(true)?;
            } else if let Control::Pwm(_) = step.line.control {
                // The level may have changed.
                step.line.drive(true)?;
            }
            due = due.max(step.line.changed());
        }
        Ok(())
    }

    /// Puts the light out with its last step alone, if that will do it.
    pub(crate) fn cut(&mut self) {
        let last = self.steps_mut().next_back();
        if last.is_some_and(|last| last.line.set(false).is_err()) {
            self.turn_off();
        }
    }

    /// Switches off every step that will. One that does not is reported, and stays held.
    pub(crate) fn turn_off(&mut self) {
        let mut due = Moment::LONG_AGO;
        for step in self.steps_mut().rev() {
            if step.line.is_on() {
                sleep_until(due);
                let _ = step.line.set(false);
            }
            due = step.line.changed().plus_ms(step.before_previous);
        }
    }

    /// Returns the moment of the last edge on any step.
    pub(crate) fn last_edge(&self) -> Moment {
        self.lines()
            .map(Line::changed)
            .fold(Moment::LONG_AGO, Moment::max)
    }

    /// Returns when the anchor went off.
    pub(crate) fn off_since(&self) -> Moment {
        let mut off = self.lines().filter(|line| !line.is_on());
        let anchor = match self.anchor {
            Anchor::Light => off.next_back(),
            Anchor::Supply => off.next(),
        };
        anchor.map_or(Moment::LONG_AGO, Line::changed)
    }
}
