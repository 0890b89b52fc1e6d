// SPDX-License-Identifier: GPL-2.0

//! The PWM input of the panel's built-in LED driver.
//!
//! A controller rounds the period and the duty down to what it can make, but the panel's limits
//! apply to the signal on the pin. So the driver applies the setting that was asked for, reads it
//! back, and corrects it only if it is outside those limits. It reads as rarely as possible,
//! because some PWM drivers take a clock reference each time that a running PWM is read.

use super::{
    brightness::{
        brightness_of,
        duty_ns,
        DEFAULT_BRIGHTNESS, //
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
use kernel::{
    device::Device,
    prelude::*,
    sync::aref::ARef, //
};

/// How many times the period, or the duty, is corrected at most.
const CORRECTIONS: u32 = 12;

/// The longest wait for a period to end, whatever period the bootloader has set.
pub(crate) const LONGEST_PERIOD_NS: u32 = 50_000_000;

pub(crate) struct Dimmer {
    dev: ARef<Device>,
    pwm: Pwm,
    inverted: bool,
    pub(crate) has_led_enable: bool,
    device_tree_period_ns: u32,
    period_ns: u32,
    /// The panel's range of periods, until the period on the pin is known to be within it.
    unchecked_periods: Option<Range>,
    /// The lowest duty to ask for, if the controller has rounded a lower one to less than 5 %.
    min_duty_ns: u32,
    /// The lowest duty that is known to give 5 % or more on the pin.
    checked_duty_ns: u32,
    /// The last setting, or `None` while the PWM is disabled.
    running: Option<Signal>,
    /// Firmware may have started the PWM since the last setting.
    pub(super) needs_reading: bool,
    /// When the last setting has certainly reached the pin.
    settled_at: Moment,
    /// The brightness for the next time that the PWM is switched on.
    pub(crate) brightness: u8,
}

/// A running PWM, as the panel sees it.
#[derive(Clone, Copy)]
struct Signal {
    period_ns: u32,
    active_ns: u32,
}

impl Signal {
    fn of(state: State, inverted: bool) -> Option<Self> {
        let active_ns = if state.inverted == inverted {
            state.duty_ns
        } else {
            state.period_ns.saturating_sub(state.duty_ns)
        };
        (state.enabled && state.period_ns > 0).then(|| Self {
            period_ns: clamp_to_u32(state.period_ns),
            active_ns: clamp_to_u32(active_ns),
        })
    }
}

impl Dimmer {
    /// Takes over `pwm`, and its brightness if it is running. Its output is not changed.
    pub(crate) fn new(dev: &Device, pwm: Pwm) -> Self {
        let reference = pwm.reference_state();
        let period_ns = clamp_to_u32(reference.period_ns);
        let mut found = pwm.last_state();
        if found.period_ns == 0 {
            // `pwm-imx-tpm` reports no period until its first write, even while it is running.
            found.period_ns = reference.period_ns;
        }
        let running = Signal::of(found, reference.inverted);
        let lit = running.filter(|signal| signal.active_ns > 0);

        Self {
            dev: dev.into(),
            pwm,
            inverted: reference.inverted,
            has_led_enable: false,
            device_tree_period_ns: period_ns,
            period_ns,
            unchecked_periods: None,
            min_duty_ns: 0,
            checked_duty_ns: u32::MAX,
            running,
            needs_reading: false,
            settled_at: Moment::LONG_AGO,
            brightness: lit.map_or(DEFAULT_BRIGHTNESS, |it| {
                brightness_of(it.active_ns, it.period_ns)
            }),
        }
    }

    /// Brings the period within `periods_ns`.
    pub(crate) fn fit_to(&mut self, periods_ns: Range) {
        self.period_ns = periods_ns.nearest(self.period_ns);
        self.unchecked_periods = Some(periods_ns);

        // A running PWM shows how the controller rounds this period, so no search can be seen.
        let rounded = Range::new(
            periods_ns.min.max((self.period_ns / 2).saturating_add(1)),
            self.period_ns,
        );
        if let Some(found) = self.running.filter(|it| rounded.contains(it.period_ns)) {
            self.period_ns = found.period_ns;
            self.unchecked_periods = None;
        }
    }

    pub(crate) fn period_ns(&self) -> u32 {
        self.period_ns
    }

    pub(super) fn is_lit(&self) -> bool {
        self.running.is_some_and(|signal| signal.active_ns > 0)
    }

    pub(super) fn switch(&mut self, on: bool) -> Result<Reading> {
        let changed_at = if on {
            self.switch_on()?
        } else {
            self.switch_off()?
        };
        Ok(Reading {
            state: LineState::of(on),
            changed_at,
        })
    }

    /// Returns when the signal starts, unless it was already running.
    fn switch_on(&mut self) -> Result<Option<Moment>> {
        let was_lit = self.is_lit();
        self.apply(Some(self.brightness))?;
        let mut started_at = self.settled_at;

        self.correct_period(self.brightness)?;
        if self.correct_duty()? {
            // The first duty may have been rounded down to nothing.
            started_at = self.settled_at;
        }
        Ok((!was_lit).then_some(started_at))
    }

    /// Returns when the signal ends, unless it had already ended.
    fn switch_off(&mut self) -> Result<Option<Moment>> {
        // A disabled PWM may rest at either level, so it is disabled only if LED_EN is there too.
        let keeps_running = self.inverted || !self.has_led_enable;

        // A PWM that is disabled and may stay so is neither read nor enabled, because some
        // controllers cannot do either before video has started.
        let mut is_unknown = core::mem::take(&mut self.needs_reading);
        if let Some(state) = is_unknown.then(|| self.pwm.hardware_state()).flatten() {
            self.running = Signal::of(state, self.inverted);
            is_unknown = false;
        }
        let needs_zero_duty = keeps_running || is_unknown || self.running.is_some();

        let was_lit = self.is_lit();
        if needs_zero_duty {
            self.apply(Some(0))?;
        }
        let ended_at = was_lit.then_some(self.settled_at);

        if needs_zero_duty && keeps_running {
            self.correct_period(0)?;
        } else {
            self.disable()?;
        }
        Ok(ended_at)
    }

    /// Disables a dark PWM, because some controllers refuse to suspend while they are enabled.
    pub(crate) fn suspend(&mut self) -> Result {
        if self.running.is_some() && !self.is_lit() {
            self.disable()?;
        }
        Ok(())
    }

    /// Disables a dark PWM at unbind, unless it is inverted and may rest at full brightness.
    pub(crate) fn release(&mut self) {
        if !self.inverted {
            let _ = self.suspend();
        }
    }

    fn disable(&mut self) -> Result {
        // The pin may freeze as it is, so the zero duty has to reach it first.
        clock::sleep_until(self.settled_at);
        self.apply(None)
    }

    /// Runs the PWM at `brightness`, or disables it.
    fn apply(&mut self, brightness: Option<u8>) -> Result {
        let result = self.apply_at(self.period_ns, brightness);
        if !matches!(result, Err(EINVAL | EBUSY)) || self.period_ns == self.device_tree_period_ns {
            return result;
        }

        // Some controllers have a fixed or a shared period. A wrong frequency is better than a
        // black screen.
        self.apply_at(self.device_tree_period_ns, brightness)?;
        dev_warn!(
            self.dev,
            "pwms: the controller refuses a period of {} ns; using {} ns\n",
            self.period_ns,
            self.device_tree_period_ns
        );
        self.period_ns = self.device_tree_period_ns;
        self.unchecked_periods = None;
        Ok(())
    }

    fn apply_at(&mut self, period_ns: u32, brightness: Option<u8>) -> Result {
        let active_ns = match brightness {
            None | Some(0) => 0,
            Some(brightness) => duty_ns(brightness, period_ns).max(self.min_duty_ns),
        };
        self.pwm.apply(State {
            period_ns: period_ns.into(),
            duty_ns: active_ns.into(),
            inverted: self.inverted,
            enabled: brightness.is_some(),
        })?;

        // A running PWM may finish its period before it takes a new setting.
        let latency_ns = self
            .running
            .map_or(0, |it| it.period_ns.min(LONGEST_PERIOD_NS));
        self.settled_at = clock::now().plus_nanos(latency_ns.into());
        self.running = brightness.map(|_| Signal {
            period_ns,
            active_ns,
        });
        Ok(())
    }

    /// Returns the signal that the controller makes of the last setting, if it can report that.
    fn read_back(&self) -> Option<Signal> {
        // Some controllers report the previous setting until a period has ended.
        let period_end = clock::now().plus_nanos(self.period_ns.into());
        clock::sleep_until(period_end.max(self.settled_at));
        Signal::of(self.pwm.hardware_state()?, self.inverted)
    }

    /// Finds a period that the controller makes as asked, and that is within the panel's range.
    fn correct_period(&mut self, brightness: u8) -> Result {
        for _ in 0..CORRECTIONS {
            let Some(allowed) = self.unchecked_periods else {
                break;
            };
            let Some(signal) = self.read_back() else {
                // Some controllers stop at zero duty, and so have nothing to report yet.
                if brightness == 0 {
                    return Ok(());
                }
                break;
            };
            let asked = self.period_ns;
            self.period_ns = match signal.period_ns {
                made if made < allowed.min => allowed.nearest(asked.saturating_add(asked / 8)),
                made if made > allowed.max => allowed.nearest(asked.saturating_sub(asked / 8)),
                // Some controllers report one clock tick less than they make.
                made if made.abs_diff(asked) <= asked / 512 => asked,
                made => made,
            };
            if self.period_ns == asked {
                break;
            }
            self.apply(Some(brightness))?;
        }
        self.unchecked_periods = None;
        Ok(())
    }

    /// Raises the duty until the pin has 5 % or more. Returns whether the duty was raised.
    fn correct_duty(&mut self) -> Result<bool> {
        let mut was_raised = false;

        for correction in 0..CORRECTIONS {
            let asked = self.running.map_or(0, |signal| signal.active_ns);
            // No controller with eight steps or more rounds an eighth down to less than 5 %.
            if asked >= self.checked_duty_ns.min(self.period_ns / 8) {
                break;
            }
            let shortfall = self.read_back().map_or(0, |signal| {
                (signal.period_ns / 20).saturating_sub(signal.active_ns)
            });
            if shortfall == 0 {
                self.checked_duty_ns = asked;
                break;
            }
            // Neither of these can pass over the controller's next step.
            let doubling = (self.period_ns / 4096).wrapping_shl(correction);
            self.min_duty_ns = asked.saturating_add(shortfall.max(doubling));
            self.apply(Some(self.brightness))?;
            was_raised = true;
        }
        Ok(was_raised)
    }
}

fn clamp_to_u32(value: u64) -> u32 {
    value.try_into().unwrap_or(u32::MAX)
}
