// SPDX-License-Identifier: GPL-2.0

//! PWM consumers.
//!
//! C header: [`include/linux/pwm.h`](srctree/include/linux/pwm.h)

use super::{
    bindings,
    device, //
};
use core::ptr::{
    self,
    NonNull, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    error::{
        from_err_ptr,
        to_result, //
    },
    prelude::*, //
};

/// What a PWM puts out.
#[derive(Clone, Copy)]
pub(crate) struct State {
    pub(crate) period_ns: u64,
    pub(crate) duty_ns: u64,
    /// The output is low, not high, for `duty_ns`.
    pub(crate) inverted: bool,
    pub(crate) enabled: bool,
}

impl From<bindings::pwm_state> for State {
    fn from(state: bindings::pwm_state) -> Self {
        Self {
            period_ns: state.period,
            duty_ns: state.duty_cycle,
            inverted: state.polarity == bindings::pwm_polarity_PWM_POLARITY_INVERSED,
            enabled: state.enabled,
        }
    }
}

/// A requested PWM channel.
///
/// # Invariants
///
/// The pointer came from `pwm_get()` and has not been put. It stays valid if its chip is removed;
/// [`Pwm::apply`] then fails.
pub(crate) struct Pwm(NonNull<bindings::pwm_device>);

// SAFETY: A channel may be used and put from any thread.
unsafe impl Send for Pwm {}

impl Pwm {
    /// Requests the first of the `pwms` of `dev`, without changing its output.
    pub(crate) fn get(dev: &Device<Bound>) -> Result<Self> {
        // SAFETY: `dev` is valid, and the name may be null.
        let pwm = from_err_ptr(unsafe { bindings::pwm_get(device::as_raw(dev), ptr::null()) })?;

        // INVARIANT: `pwm` was just requested.
        NonNull::new(pwm).map(Self).ok_or(ENODEV)
    }

    /// Returns the state that the hardware has, or if it cannot tell, the one last applied.
    pub(crate) fn hardware_state(&self) -> State {
        let mut state = bindings::pwm_state::default();

        // SAFETY: By the type invariants the channel is valid, and only `apply()`, which needs
        // `&mut self`, writes its state.
        unsafe {
            if bindings::pwm_get_state_hw(self.0.as_ptr(), &mut state) != 0 {
                bindings::pwm_get_state(self.0.as_ptr(), &mut state);
            }
        }
        state.into()
    }

    /// Returns a state with the period and polarity that the firmware gives.
    pub(crate) fn reference_state(&self) -> State {
        let mut state = bindings::pwm_state::default();

        // SAFETY: As in `hardware_state()`.
        unsafe { bindings::pwm_init_state(self.0.as_ptr(), &mut state) };
        state.into()
    }

    pub(crate) fn apply(&mut self, state: State) -> Result {
        let state = bindings::pwm_state {
            period: state.period_ns,
            duty_cycle: state.duty_ns,
            polarity: if state.inverted {
                bindings::pwm_polarity_PWM_POLARITY_INVERSED
            } else {
                bindings::pwm_polarity_PWM_POLARITY_NORMAL
            },
            enabled: state.enabled,
            ..Default::default()
        };

        // SAFETY: By the type invariants the channel is valid. The PWM core checks `state`.
        to_result(unsafe { bindings::pwm_apply_might_sleep(self.0.as_ptr(), &state) })
    }
}

impl Drop for Pwm {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, the channel is ours to put.
        unsafe { bindings::pwm_put(self.0.as_ptr()) };
    }
}
