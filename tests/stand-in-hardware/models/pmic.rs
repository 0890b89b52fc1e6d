// SPDX-License-Identifier: GPL-2.0

//! `test,pmic`: one regulator of a PMIC, with its rail on `output-gpios`. There can be only one.
//!
//! | Property | Meaning |
//! |---|---|
//! | `test,write-only` | `is_enabled` fails until the first write, as on `qcom-rpmh-regulator`. |
//! | `test,off-in-sleep-ms` | The rail is off for this long in each system sleep. |
//!
//! The second is what a PMIC such as the RK808 does for `regulator-off-in-suspend`. The chip
//! switches the rail by itself, so the regulator core notifies nobody.

use super::line::Line;
use crate::{
    bindings::{
        self,
        regulator_dev, //
    },
    support::{
        self,
        table, //
    }, //
};
use core::{
    ptr,
    sync::atomic::{
        AtomicPtr,
        Ordering, //
    }, //
};
use kernel::{
    c_str,
    device::{
        Bound,
        Device, //
    },
    error::from_err_ptr,
    prelude::*,
    sync::atomic::{
        Atomic,
        Relaxed, //
    }, //
};

struct Pmic {
    rail: Line,
    /// What `is_enabled` returns.
    state: Atomic<i32>,
    off_in_sleep_ms: Option<u32>,
}

static PMIC: AtomicPtr<Pmic> = AtomicPtr::new(ptr::null_mut());

fn pmic() -> Option<&'static Pmic> {
    // SAFETY: The pointer is null, or `register` made it from a static reference.
    unsafe { PMIC.load(Ordering::Acquire).as_ref() }
}

extern "C" fn switch<const ON: bool>(_: *mut regulator_dev) -> c_int {
    if let Some(pmic) = pmic() {
        pmic.rail.set(ON);
        pmic.state.store(ON.into(), Relaxed);
    }
    0
}

extern "C" fn is_enabled(_: *mut regulator_dev) -> c_int {
    pmic().map_or(0, |pmic| pmic.state.load(Relaxed))
}

/// Returns the rail and its time off, if the rail is on and drops in sleep.
fn rail_that_drops() -> Option<(&'static Line, u32)> {
    let pmic = pmic().filter(|pmic| pmic.state.load(Relaxed) == 1)?;
    Some((&pmic.rail, pmic.off_in_sleep_ms?))
}

extern "C" fn suspend(_: *mut bindings::device) -> c_int {
    if let Some((rail, _)) = rail_that_drops() {
        rail.set(false);
    }
    0
}

/// The time asleep passes here, since the kernel's own test delay is a busy loop.
extern "C" fn resume(_: *mut bindings::device) -> c_int {
    if let Some((rail, millis)) = rail_that_drops() {
        // SAFETY: A resume callback may sleep.
        unsafe { bindings::msleep(millis) };
        rail.set(true);
    }
    0
}

const DESCRIPTION: &bindings::regulator_desc = &table!(regulator_desc {
    name: support::c_name(c"pmic"),
    owner: support::THIS_MODULE,
    n_voltages: 1,
    fixed_uV: 3_300_000,
    ops: &table!(regulator_ops {
        enable: Some(switch::<true>),
        disable: Some(switch::<false>),
        is_enabled: Some(is_enabled),
    }),
});

fn register(dev: &Device<Bound>) -> Result {
    let node = support::properties(dev)?;
    let rail = Line::output(dev)?;
    let state = match node.property_read_bool(c_str!("test,write-only")) {
        true => EINVAL.to_errno(),
        false => rail.is_high().into(),
    };
    let pmic = super::make_permanent(Pmic {
        rail,
        state: Atomic::new(state),
        off_in_sleep_ms: node
            .property_read(c_str!("test,off-in-sleep-ms"))
            .optional(),
    })?;
    PMIC.store(ptr::from_ref(pmic).cast_mut(), Ordering::Release);

    let of_node = support::of_node(dev);
    let dev = support::raw(dev);
    // SAFETY: `dev` is bound, and the description is static.
    let init_data = unsafe { bindings::of_get_regulator_init_data(dev, of_node, DESCRIPTION) };
    let config = table!(regulator_config {
        dev: dev,
        of_node: of_node,
        init_data: init_data,
    });
    // SAFETY: As above, and the regulator core copies the configuration.
    from_err_ptr(unsafe { bindings::devm_regulator_register(dev, DESCRIPTION, &config) })?;
    Ok(())
}

pub(crate) struct Driver;

crate::kapi::of::device_table!(OF_TABLE, (), [(c"test,pmic", ())]);

impl crate::platform::Driver for Driver {
    const OF_ID_TABLE: crate::kapi::of::IdTable<()> = OF_TABLE;
    const PM_OPS: *const bindings::dev_pm_ops = &table!(dev_pm_ops {
        suspend: Some(suspend),
        resume: Some(resume),
    });

    fn probe(dev: &Device<Bound>) -> Result<Self> {
        register(dev).map(|()| Self)
    }
}
