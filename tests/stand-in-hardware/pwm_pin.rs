// SPDX-License-Identifier: GPL-2.0

//! What one PWM channel shows on its pin.

use crate::{
    bindings::{
        self,
        pwm_state, //
    },
    support::table,
};
use kernel::{
    c_str,
    device::property::FwNode, //
};

pub(crate) const OFF: pwm_state = table!(pwm_state {});

pub(crate) struct Channel {
    latches: bool,
    state: pwm_state,
    /// What the pin shows until `latch_ns`.
    previous: pwm_state,
    latch_ns: i64,
    is_frozen_high: bool,
}

fn now_ns() -> i64 {
    // SAFETY: It may be called anywhere outside of an NMI.
    unsafe { bindings::ktime_get() }
}

/// Arithmetic on a `u64` oopses on 32-bit Arm, where the kernel lacks the division that it needs.
pub(crate) fn narrow(nanos: u64) -> u32 {
    u32::try_from(nanos).unwrap_or(u32::MAX)
}

impl Channel {
    pub(crate) const IDEAL: Self = Self {
        latches: false,
        state: OFF,
        previous: OFF,
        latch_ns: 0,
        is_frozen_high: false,
    };

    pub(crate) fn new(node: &FwNode, state: pwm_state) -> Self {
        Self {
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

    pub(crate) fn apply(&mut self, state: pwm_state) {
        let shown = self.state();
        let is_running = self.latches && shown.enabled;
        if state.enabled || shown.enabled {
            self.is_frozen_high = is_running && !state.enabled && shown.duty_cycle != 0;
        }
        self.latch_ns = match is_running && state.enabled {
            true => now_ns() + i64::from(narrow(shown.period)),
            false => 0,
        };
        self.previous = shown;
        self.state = state;
    }

    /// Returns whether the pin is ever high, once the last setting has taken effect.
    pub(crate) fn is_active(&self) -> bool {
        match self.state.enabled {
            true => self.state.duty_cycle != 0,
            false => self.is_frozen_high,
        }
    }
}
