// SPDX-License-Identifier: GPL-2.0

//! The PWM controller, whose first channel can fail or latch its settings.

use crate::{
    bindings::{
        self,
        pwm_chip,
        pwm_device,
        pwm_polarity_PWM_POLARITY_INVERSED as INVERTED,
        pwm_polarity_PWM_POLARITY_NORMAL as NORMAL,
        pwm_state, //
    },
    pwm_pin::{
        narrow,
        Channel,
        OFF, //
    },
    support::{
        self,
        table, //
    }, //
};
use kernel::{
    c_str,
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

const OPS: &bindings::pwm_ops = &table!(pwm_ops {
    apply: Some(apply),
    get_state: Some(get_state),
});

static FAIL: Atomic<u32> = Atomic::new(0);
static ABORTS_SUSPEND: Atomic<u32> = Atomic::new(0);

kernel::sync::global_lock! {
    // SAFETY: `init` runs before the first use.
    unsafe(uninit) static STATES: Mutex<[Channel; CHANNELS]> = [Channel::IDEAL; CHANNELS];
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
    STATES.lock()[channel].apply(state);
    0
}

pub(crate) extern "C" fn suspend(_: *mut bindings::device) -> c_int {
    match ABORTS_SUSPEND.load(Relaxed) != 0 {
        true => EBUSY.to_errno(),
        false => 0,
    }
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
    unsafe { *state = STATES.lock()[(*pwm).hwpwm as usize].state() };
    0
}

pub(crate) fn register(dev: &Device<Bound>) -> Result {
    let node = support::properties(dev)?;
    let initial = node.property_read::<[u32; 3]>(c_str!("test,initial-pwm"));
    let first = initial.optional().map_or(OFF, |[period, duty, inverted]| {
        table!(pwm_state {
            enabled: true,
            period: period.into(),
            duty_cycle: duty.into(),
            polarity: if inverted != 0 { INVERTED } else { NORMAL },
        })
    });
    *STATES.lock() = [Channel::new(node, first), Channel::IDEAL];
    ABORTS_SUSPEND.store(
        node.property_read_bool(c_str!("test,aborts-suspend"))
            .into(),
        Relaxed,
    );
    FAIL.store(0, Relaxed);

    let dev = support::raw(dev);
    // SAFETY: `dev` is bound, the chip is ours alone until it is added, and `OPS` is static.
    unsafe {
        let chip = from_err_ptr(bindings::devm_pwmchip_alloc(dev, CHANNELS as c_uint, 0))?;
        (*chip).ops = OPS;
        to_result(bindings::__devm_pwmchip_add(
            dev,
            chip,
            support::THIS_MODULE,
        ))
    }
}

pub(crate) fn add_files(dir: &ScopedDir<'_, '_>) {
    support::add_number(dir, c_str!("fail_pwm"), &FAIL);
    dir.read_callback_file(c_str!("pwm_is_active"), &(), &|(), f| {
        writeln!(f, "{}", u8::from(STATES.lock()[0].is_active()))
    });
    dir.read_callback_file(c_str!("pwm"), &(), &|(), f| {
        let state = STATES.lock()[0].state();
        let enabled = u8::from(state.enabled);
        let inverted = u8::from(state.polarity == INVERTED);
        let [period, duty] = [state.period, state.duty_cycle].map(narrow);
        writeln!(f, "{enabled} {period} {duty} {inverted}")
    });
}
