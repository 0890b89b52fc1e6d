// SPDX-License-Identifier: GPL-2.0

//! Platform drivers, with sleep and shutdown callbacks, in one form for every supported kernel.

use crate::{
    bindings,
    kapi::of::IdTable,
    support::{
        self,
        table, //
    }, //
};
use core::ptr;
use kernel::{
    device::{
        Bound,
        Device, //
    },
    error::{
        from_result,
        to_result, //
    },
    prelude::*,
    types::Opaque, //
};

/// A value of this type is the data of one bound device.
pub(crate) trait Driver: Send + Sized + 'static {
    const OF_ID_TABLE: IdTable<()>;
    const PM_OPS: *const bindings::dev_pm_ops = ptr::null();
    const SHUTDOWN: Option<unsafe extern "C" fn(*mut bindings::platform_device)> = None;

    fn probe(dev: &Device<Bound>) -> Result<Self>;
}

/// Declares `Driver`, which hands each device that is `$compatible` to `$probe`.
macro_rules! platform_driver {
    ($compatible:literal, $probe:expr) => {
        pub(crate) struct Driver;

        crate::kapi::of::device_table!(OF_TABLE, (), [($compatible, ())]);

        impl crate::platform::Driver for Driver {
            const OF_ID_TABLE: crate::kapi::of::IdTable<()> = OF_TABLE;

            fn probe(dev: &kernel::device::Device<kernel::device::Bound>) -> Result<Self> {
                $probe(dev).map(|()| Self)
            }
        }
    };
}
pub(crate) use platform_driver;

/// Keeps a driver registered.
pub(crate) struct Registration(Pin<KBox<Opaque<bindings::platform_driver>>>);

// SAFETY: A driver may be unregistered from any thread.
unsafe impl Send for Registration {}
// SAFETY: A shared reference gives access to nothing.
unsafe impl Sync for Registration {}

impl Registration {
    pub(crate) fn new<T: Driver>(name: &'static core::ffi::CStr) -> Result<Self> {
        let mut driver = table!(platform_driver {
            probe: Some(probe::<T>),
            remove: Some(remove::<T>),
            shutdown: T::SHUTDOWN,
        });
        driver.driver.name = support::c_name(name);
        driver.driver.of_match_table = T::OF_ID_TABLE.as_ptr();
        driver.driver.pm = T::PM_OPS;
        let driver = KBox::pin(Opaque::new(driver), GFP_KERNEL)?;

        // SAFETY: The driver is pinned, and `drop()` unregisters it before it is freed.
        to_result(unsafe { bindings::rig_platform_driver_register(driver.get()) })?;
        Ok(Self(driver))
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        // SAFETY: `new()` registered the driver.
        unsafe { bindings::platform_driver_unregister(self.0.get()) };
    }
}

/// Stores a `KBox<T>` as the driver data.
///
/// # Safety
///
/// Only for the bus, to probe `pdev`.
unsafe extern "C" fn probe<T: Driver>(pdev: *mut bindings::platform_device) -> c_int {
    // SAFETY: `pdev` is valid, counts as bound during its probe, and its driver data is ours.
    from_result(|| unsafe {
        let dev = &raw mut (*pdev).dev;
        let data = KBox::new(T::probe(Device::from_raw(dev))?, GFP_KERNEL)?;
        bindings::dev_set_drvdata(dev, KBox::into_raw(data).cast());
        Ok(0)
    })
}

/// # Safety
///
/// Only for the bus, once after each successful [`probe`] of `pdev`.
unsafe extern "C" fn remove<T: Driver>(pdev: *mut bindings::platform_device) {
    // SAFETY: `probe()` stored a `KBox<T>`, which nothing uses after this.
    drop(unsafe { KBox::from_raw(bindings::dev_get_drvdata(&raw mut (*pdev).dev).cast::<T>()) });
}
