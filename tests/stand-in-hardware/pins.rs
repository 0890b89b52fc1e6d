// SPDX-License-Identifier: GPL-2.0

//! `test,rig-pins`: the GPIO lines, the PWM channels and HPD as one device.

use crate::{
    bindings,
    gpio,
    hpd,
    kapi::of,
    platform,
    pwm,
    support::{
        self,
        table, //
    }, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    prelude::*,
    sync::atomic::{
        Atomic,
        Full,
        Release, //
    }, //
};

/// The state is global, so that the other devices can see it without a reference.
static BOUND: Atomic<u32> = Atomic::new(0);

pub(crate) struct Driver;

of::device_table!(OF_TABLE, (), [(c"test,rig-pins", ())]);

impl platform::Driver for Driver {
    const OF_ID_TABLE: of::IdTable<()> = OF_TABLE;
    const PM_OPS: *const bindings::dev_pm_ops = &table!(dev_pm_ops {
        suspend: Some(pwm::suspend),
    });

    fn probe(dev: &Device<Bound>) -> Result<Self> {
        if BOUND.xchg(1, Full) != 0 {
            return Err(EBUSY);
        }
        support::on_unbind(dev, || {
            hpd::stop_timer();
            BOUND.store(0, Release);
        })?;

        gpio::reset(dev)?;
        hpd::reset(dev)?;
        let chip = gpio::register(dev)?;
        // SAFETY: `chip` is registered as a managed resource of `dev`.
        unsafe { hpd::claim_marker(dev, chip) }?;
        pwm::register(dev)?;

        support::add_controls(dev, (), |(), dir| {
            gpio::add_files(dir);
            hpd::add_files(dir);
            pwm::add_files(dir);
        })?;
        Ok(Self)
    }
}
