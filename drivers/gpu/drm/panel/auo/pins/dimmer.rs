// SPDX-License-Identifier: GPL-2.0

//! The PWM input of the panel's LED driver.
//!
//! A controller rounds the period and the duty down to what it can make, and the panel's limits are
//! for what reaches the pin. So both are read back, once, and later settings allow for them.

use super::{
    brightness::{
        brightness_of,
        duty_ns,
        DEFAULT_BRIGHTNESS,
        MAX_BRIGHTNESS, //
    },
    clock,
};
use crate::{
    datasheet::units::Range,
    kapi::pwm::{
        Pwm,
        State, //
    },
    sequence::{
        line::{
            LineState,
            Reading, //
        },
        moment::Moment, //
    },
};
use kernel::prelude::*;

/// How many periods are tried in search of one that the controller makes as asked, and in range.
const PERIOD_TRIES: usize = 12;

/// The lowest level to measure the steps of duty at. At 25.2 % it is no round fraction, which a
/// coarse controller could make exactly, and the step below it is legal too.
const TRIAL_BRIGHTNESS: u8 = 107;

/// The longest that a period is waited out, whatever the bootloader has set.
const LONGEST_LATCH_NS: u32 = 50_000_000;

pub(crate) struct Dimmer {
    pwm: Pwm,
    inverted: bool,
    period_ns: u32,
    /// The panel's range of periods, until `period_ns` is known to be within it on the pin.
    unchecked: Option<Range>,
    /// How much the controller may take off a duty, once that has been measured.
    step_ns: Option<u32>,
    /// Whether LED_EN keeps the light out while this is off.
    is_gated: bool,
    /// When the last start or stop has reached the pin.
    edge: Moment,
    /// What it shows when it is next switched on.
    pub(crate) brightness: u8,
}

/// What is on the pin, as the panel sees it.
#[derive(Clone, Copy)]
struct Signal {
    period_ns: u32,
    active_ns: u32,
}

impl Dimmer {
    /// Takes over `pwm`, and its level if it is running. Its output is not changed.
    pub(crate) fn new(pwm: Pwm) -> Self {
        let reference = pwm.reference_state();
        let mut dimmer = Self {
            pwm,
            inverted: reference.inverted,
            period_ns: clamp_to_u32(reference.period_ns),
            unchecked: None,
            step_ns: None,
            is_gated: false,
            edge: Moment::LONG_AGO,
            brightness: DEFAULT_BRIGHTNESS,
        };
        dimmer.brightness = dimmer.running_brightness().unwrap_or(DEFAULT_BRIGHTNESS);
        dimmer
    }

    /// Brings the period within `periods_ns`, and returns what it was.
    pub(crate) fn fit_to(&mut self, periods_ns: Range, is_gated: bool) -> u32 {
        let asked = self.period_ns;
        self.period_ns = periods_ns.nearest(asked);
        self.unchecked = Some(periods_ns);
        self.is_gated = is_gated;
        asked
    }

    /// Returns the level that the output has now, unless it is dark.
    pub(super) fn running_brightness(&self) -> Option<u8> {
        let signal = self.signal().filter(|signal| signal.active_ns > 0)?;
        Some(brightness_of(signal.active_ns, signal.period_ns))
    }

    pub(super) fn switch(&mut self, on: bool) -> Result<Reading> {
        let before = self.signal();
        let was_lit = before.is_some_and(|signal| signal.active_ns > 0);

        self.check_period(if on { self.brightness } else { 0 })?;
        let duty_ns = if on { self.lit_duty_ns()? } else { 0 };
        self.apply(duty_ns, true)?;

        // A running PWM may finish its period before it takes a new setting.
        let latency = before.map_or(0, |signal| signal.period_ns.min(LONGEST_LATCH_NS));
        if on != was_lit {
            self.edge = clock::now().plus_nanos(latency.into());
        }

        // A disabled PWM may rest at either level, so it is disabled only behind LED_EN.
        if !on && self.is_gated && !self.inverted {
            self.disable()?;
        }
        Ok(Reading {
            state: LineState::of(on),
            changed_at: Some(self.edge),
        })
    }

    /// Disables a dark PWM for a system sleep, which some controllers refuse to enter otherwise.
    pub(crate) fn park(&mut self) -> Result {
        // Until then, the hardware may tell of the setting before.
        clock::sleep_until(self.edge);
        match self.running_brightness() {
            Some(_) => Ok(()),
            None => self.disable(),
        }
    }

    /// Parks it for good, unless it is inverted and so likely to rest at full brightness.
    pub(crate) fn release(&mut self) {
        if !self.inverted {
            let _ = self.park();
        }
    }

    fn disable(&mut self) -> Result {
        // It may freeze as it is, so its zero duty has to have reached the pin.
        clock::sleep_until(self.edge);
        self.apply(0, false)
    }

    fn apply(&mut self, duty_ns: u32, enabled: bool) -> Result {
        self.pwm.apply(State {
            period_ns: self.period_ns.into(),
            duty_ns: duty_ns.into(),
            inverted: self.inverted,
            enabled,
        })
    }

    /// Returns the signal, if the PWM is running.
    fn signal(&self) -> Option<Signal> {
        let state = self.pwm.hardware_state();
        let active_ns = if state.inverted == self.inverted {
            state.duty_ns
        } else {
            state.period_ns.saturating_sub(state.duty_ns)
        };
        (state.enabled && state.period_ns > 0).then(|| Signal {
            period_ns: clamp_to_u32(state.period_ns),
            active_ns: clamp_to_u32(active_ns),
        })
    }

    /// Applies `duty_ns`, and returns the signal that the controller makes of it.
    fn try_duty(&mut self, duty_ns: u32) -> Result<Option<Signal>> {
        self.apply(duty_ns, true)?;
        let is_exact = |it: &Signal| (it.period_ns, it.active_ns) == (self.period_ns, duty_ns);
        if self.signal().is_some_and(|signal| !is_exact(&signal)) {
            // Some controllers tell of the last setting until its period has ended.
            clock::sleep_until(clock::now().plus_nanos(self.period_ns.into()));
        }
        Ok(self.signal())
    }

    /// Settles on a period that the controller makes as asked, showing `brightness` meanwhile.
    fn check_period(&mut self, brightness: u8) -> Result {
        let Some(allowed) = self.unchecked else {
            return Ok(());
        };
        for _ in 0..PERIOD_TRIES {
            let asked = self.period_ns;
            // Some controllers stop at zero duty, and so have nothing to tell yet.
            let Some(signal) = self.try_duty(duty_ns(brightness, asked))? else {
                return Ok(());
            };
            self.period_ns = match signal.period_ns {
                made if made < allowed.min => asked.saturating_add(asked / 8),
                made if made > allowed.max => asked.saturating_sub(asked / 8),
                // Some report a clock tick less than they make, and would never settle.
                made if made.abs_diff(asked) <= asked / 512 => asked,
                made => made,
            };
            if self.period_ns == asked {
                break;
            }
        }
        self.period_ns = allowed.nearest(self.period_ns);
        self.unchecked = None;
        Ok(())
    }

    /// Returns the duty for the level, raised so that no rounding takes it below the dimmest.
    fn lit_duty_ns(&mut self) -> Result<u32> {
        let duty = duty_ns(self.brightness, self.period_ns);
        if self.step_ns.is_none() && self.brightness != MAX_BRIGHTNESS {
            self.step_ns = Some(self.measure_step(duty_ns(
                self.brightness.max(TRIAL_BRIGHTNESS),
                self.period_ns,
            ))?);
        }
        let dimmest = duty_ns(1, self.period_ns).saturating_add(self.step_ns.unwrap_or(0));
        Ok(duty.max(dimmest))
    }

    /// Returns the distance from what the controller makes of `duty_ns` to its next lower duty.
    fn measure_step(&mut self, duty_ns: u32) -> Result<u32> {
        let made = |signal: Option<Signal>| signal.map_or(duty_ns, |signal| signal.active_ns);

        let upper = made(self.try_duty(duty_ns)?);
        if upper >= duty_ns || upper < duty_ns / 2 {
            return Ok(0);
        }
        let lower = made(self.try_duty(upper.saturating_sub(1))?);
        Ok(upper.saturating_sub(lower).min(self.period_ns / 8))
    }
}

fn clamp_to_u32(value: u64) -> u32 {
    value.try_into().unwrap_or(u32::MAX)
}
