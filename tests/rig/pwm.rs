// SPDX-License-Identifier: GPL-2.0

//! The PWM controller, which only remembers what it was told.

use crate::{
    bindings::{
        self,
        pwm_chip,
        pwm_device,
        pwm_polarity_PWM_POLARITY_INVERSED as INVERTED,
        pwm_polarity_PWM_POLARITY_NORMAL as NORMAL,
        pwm_state, //
    },
    support::{
        self,
        table, //
    }, //
};
use kernel::{
    debugfs::ScopedDir,
    device::{
        Bound,
        Device, //
    },
    error::{
        from_err_ptr,
        to_result, //
    },
    prelude::*,
    sync::atomic::{
        Atomic,
        Relaxed, //
    }, //
};

const CHANNELS: usize = 2;
const FAIL_LIT: u32 = 1;
const FAIL_DARK: u32 = 2;
const OFF: pwm_state = table!(pwm_state {});

const OPS: &bindings::pwm_ops = &table!(pwm_ops {
    apply: Some(apply),
    get_state: Some(get_state),
});

static FAIL: Atomic<u32> = Atomic::new(0);

kernel::sync::global_lock! {
    // SAFETY: `init` runs before the first use.
    unsafe(uninit) static STATES: Mutex<[pwm_state; CHANNELS]> = [OFF; CHANNELS];
}

/// # Safety
///
/// Call once, before anything else in this module.
pub(crate) unsafe fn init() {
    // SAFETY: The caller calls this once.
    unsafe { STATES.init() };
}

/// # Safety
///
/// Only for the PWM core.
unsafe extern "C" fn apply(
    _: *mut pwm_chip,
    pwm: *mut pwm_device,
    state: *const pwm_state,
) -> c_int {
    // SAFETY: The PWM core passes a valid channel and state.
    let (channel, state) = unsafe { ((*pwm).hwpwm as usize, *state) };
    let lit = state.enabled && state.duty_cycle != 0;
    if FAIL.load(Relaxed) & if lit { FAIL_LIT } else { FAIL_DARK } != 0 {
        return EIO.to_errno();
    }
    STATES.lock()[channel] = state;
    0
}

/// # Safety
///
/// Only for the PWM core.
unsafe extern "C" fn get_state(
    _: *mut pwm_chip,
    pwm: *mut pwm_device,
    state: *mut pwm_state,
) -> c_int {
    // SAFETY: The PWM core passes a valid channel and room for the state.
    unsafe { *state = STATES.lock()[(*pwm).hwpwm as usize] };
    0
}

pub(crate) fn register(dev: &Device<Bound>) -> Result {
    let initial = support::properties(dev)?.property_read::<[u32; 3]>(c"test,initial-pwm");
    let first = initial.optional().map_or(OFF, |[period, duty, inverted]| {
        table!(pwm_state {
            enabled: true,
            period: period.into(),
            duty_cycle: duty.into(),
            polarity: if inverted != 0 { INVERTED } else { NORMAL },
        })
    });
    *STATES.lock() = [first, OFF];
    FAIL.store(0, Relaxed);

    let dev = support::raw(dev);
    // SAFETY: `dev` is bound, the chip is ours alone until it is added, and `OPS` is static.
    unsafe {
        let chip = from_err_ptr(bindings::devm_pwmchip_alloc(dev, CHANNELS as c_uint, 0))?;
        (*chip).ops = OPS;
        to_result(bindings::__devm_pwmchip_add(dev, chip, crate::OWNER))
    }
}

pub(crate) fn add_files(dir: &ScopedDir<'_, '_>) {
    dir.read_write_file(c"fail_pwm", &FAIL);
    dir.read_callback_file(c"pwm", &(), &|(), f| {
        let state = STATES.lock()[0];
        let enabled = u8::from(state.enabled);
        let inverted = u8::from(state.polarity == INVERTED);
        // Formatting a `u64` oopses on 32-bit Arm, where the kernel lacks the division it needs.
        let [period, duty] =
            [state.period, state.duty_cycle].map(|time| u32::try_from(time).unwrap_or(u32::MAX));
        writeln!(f, "{enabled} {period} {duty} {inverted}")
    });
}
