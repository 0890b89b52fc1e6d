// SPDX-License-Identifier: GPL-2.0

//! What a real PWM controller makes of a setting, on its pin.

use crate::{
    bindings::{
        self,
        pwm_state, //
    },
    support::table,
};
use kernel::{
    c_str,
    device::property::FwNode,
    fmt,
    prelude::*, //
};

pub(crate) const OFF: pwm_state = table!(pwm_state {});

pub(crate) struct Channel {
    /// The steps of duty, and the shortest period, which the others are powers of two times.
    rounding: Option<[u32; 2]>,
    rests_high: bool,
    latches: bool,
    state: pwm_state,
    /// What the pin shows until `latch_ns`.
    previous: pwm_state,
    latch_ns: i64,
    is_frozen_high: bool,
    /// Over every setting that has made light, in millionths of the period and in nanoseconds.
    dimmest: u32,
    shortest: u32,
}

fn now_ns() -> i64 {
    // SAFETY: It may be called anywhere outside of an NMI.
    unsafe { bindings::ktime_get() }
}

/// Arithmetic on a `u64` oopses on 32-bit Arm, where the kernel lacks the division that it needs.
pub(crate) fn narrow(nanos: u64) -> u32 {
    u32::try_from(nanos).unwrap_or(u32::MAX)
}

fn millionths(state: &pwm_state) -> u32 {
    let scaled = state.duty_cycle * 1_000_000;
    // SAFETY: The divisor is not zero.
    narrow(unsafe { bindings::div64_u64(scaled, state.period.max(1)) })
}

impl Channel {
    pub(crate) const IDEAL: Self = Self {
        rounding: None,
        rests_high: false,
        latches: false,
        state: OFF,
        previous: OFF,
        latch_ns: 0,
        is_frozen_high: false,
        dimmest: u32::MAX,
        shortest: u32::MAX,
    };

    pub(crate) fn new(node: &FwNode, state: pwm_state) -> Self {
        Self {
            rounding: node.property_read(c_str!("test,pwm-rounding")).optional(),
            rests_high: node.property_read_bool(c_str!("test,pwm-rests-high")),
            latches: node.property_read_bool(c_str!("test,pwm-latches")),
            state,
            ..Self::IDEAL
        }
    }

    /// Returns the setting that the pin shows.
    pub(crate) fn state(&self) -> pwm_state {
        match now_ns() < self.latch_ns {
            true => self.previous,
            false => self.state,
        }
    }

    pub(crate) fn apply(&mut self, mut state: pwm_state) -> Result {
        if let (Some([steps, shortest]), true) = (self.rounding, state.enabled) {
            let doublings = (narrow(state.period) / shortest).checked_ilog2();
            let period = shortest << doublings.ok_or(EINVAL)?;
            let count = narrow(state.duty_cycle).min(period) * steps / period;
            state.period = period.into();
            state.duty_cycle = (count * period).div_ceil(steps).into();
        }

        let shown = self.state();
        let is_running = self.latches && shown.enabled;
        if state.enabled || shown.enabled {
            self.is_frozen_high = is_running && !state.enabled && shown.duty_cycle != 0;
        }
        self.latch_ns = match is_running && state.enabled {
            true => now_ns() + i64::from(narrow(shown.period)),
            false => 0,
        };
        (self.previous, self.state) = (shown, state);

        if state.enabled && state.duty_cycle != 0 {
            self.dimmest = self.dimmest.min(millionths(&state));
            self.shortest = self.shortest.min(narrow(state.period));
        }
        Ok(())
    }

    pub(crate) fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let active = match self.state.enabled {
            true => millionths(&self.state),
            false => 1_000_000 * u32::from(self.rests_high || self.is_frozen_high),
        };
        writeln!(f, "active: {active}\nperiod: {}", narrow(self.state.period))?;
        writeln!(f, "dimmest: {}\nshortest: {}", self.dimmest, self.shortest)
    }
}
