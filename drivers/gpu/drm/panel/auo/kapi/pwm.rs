// SPDX-License-Identifier: GPL-2.0

//! PWM consumers.
//!
//! C header: [`include/linux/pwm.h`](srctree/include/linux/pwm.h)

use super::{
    bindings,
    driver_core::device, //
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
    prelude::*,
    sync::aref::ARef, //
};

/// The output of a PWM.
#[derive(Clone, Copy, PartialEq)]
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
/// `raw` came from `pwm_get()` and has not been put. It stays valid if its chip is removed;
/// [`Pwm::apply`] then fails.
pub(crate) struct Pwm {
    raw: NonNull<bindings::pwm_device>,
    /// The core keeps a pointer to a name in the consumer's node, but holds no reference.
    _consumer: ARef<Device>,
}

// SAFETY: A channel may be used and put from any thread.
unsafe impl Send for Pwm {}

impl Pwm {
    /// Requests the first of the `pwms` of `dev`, without changing its output.
    pub(crate) fn get(dev: &Device<Bound>) -> Result<Self> {
        // SAFETY: `dev` is valid, and the name may be null.
        let pwm = from_err_ptr(unsafe { bindings::pwm_get(device::as_raw(dev), ptr::null()) })?;
        let consumer: &Device = dev;

        // INVARIANT: `pwm` was just requested.
        Ok(Self {
            raw: NonNull::new(pwm).ok_or(ENODEV)?,
            _consumer: consumer.into(),
        })
    }

    /// Reads the hardware. Returns `None` if the PWM's driver cannot do that, or fails.
    pub(crate) fn hardware_state(&self) -> Option<State> {
        let mut state = bindings::pwm_state::default();

        // SAFETY: By the type invariants, the channel is valid.
        let result = unsafe { bindings::pwm_get_state_hw(self.raw.as_ptr(), &mut state) };
        (result >= 0).then(|| state.into())
    }

    /// Returns the state that was last applied, or else the one that was read at the request.
    pub(crate) fn last_state(&self) -> State {
        self.raw_last_state().into()
    }

    fn raw_last_state(&self) -> bindings::pwm_state {
        let mut state = bindings::pwm_state::default();

        // SAFETY: By the type invariants the channel is valid, and only `apply()`, which needs
        // `&mut self`, writes its state.
        unsafe { bindings::pwm_get_state(self.raw.as_ptr(), &mut state) };
        state
    }

    /// Returns a state with the period and polarity that the firmware gives.
    pub(crate) fn reference_state(&self) -> State {
        let mut state = bindings::pwm_state::default();

        // SAFETY: As in `raw_last_state()`.
        unsafe { bindings::pwm_init_state(self.raw.as_ptr(), &mut state) };
        state.into()
    }

    /// Passes `state` to the PWM's driver, even if the PWM core believes that the PWM has it.
    pub(crate) fn apply(&mut self, state: State) -> Result {
        // The core drops a state that equals the last one. `usage_power` makes the two differ, and
        // by its definition it does not change the power output, which is all that a lamp shows.
        let last = self.raw_last_state();
        let usage_power = state == last.into() && !last.usage_power;

        let state = bindings::pwm_state {
            period: state.period_ns,
            duty_cycle: state.duty_ns,
            polarity: if state.inverted {
                bindings::pwm_polarity_PWM_POLARITY_INVERSED
            } else {
                bindings::pwm_polarity_PWM_POLARITY_NORMAL
            },
            enabled: state.enabled,
            usage_power,
        };

        // SAFETY: By the type invariants the channel is valid. The PWM core checks `state`.
        to_result(unsafe { bindings::pwm_apply_might_sleep(self.raw.as_ptr(), &state) })
    }
}

impl Drop for Pwm {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, the channel is owned by this, so it may be put.
        unsafe { bindings::pwm_put(self.raw.as_ptr()) };
    }
}
