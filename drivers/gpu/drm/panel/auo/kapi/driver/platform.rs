// SPDX-License-Identifier: GPL-2.0

//! Registering a [`Driver`] on the platform bus.
//!
//! C header: [`include/linux/platform_device.h`](srctree/include/linux/platform_device.h)

use super::{
    bindings,
    pm,
    Driver, //
};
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

/// # Invariants
///
/// The driver is registered.
pub(super) struct Registration(Pin<KBox<Opaque<bindings::platform_driver>>>);

// SAFETY: A driver may be unregistered from any thread.
unsafe impl Send for Registration {}

// SAFETY: No method takes `&self`, so a shared reference allows no access.
unsafe impl Sync for Registration {}

impl Registration {
    pub(super) fn new<T: Driver>() -> Result<Self> {
        let mut driver = bindings::platform_driver {
            probe: Some(probe::<T>),
            remove: Some(remove::<T>),
            shutdown: Some(shutdown::<T>),
            ..Default::default()
        };
        super::describe::<T>(&mut driver.driver);
        let driver = KBox::pin(Opaque::new(driver), GFP_KERNEL)?;

        // SAFETY: The driver is pinned, points only to static data, and is unregistered by
        // `drop()` before it is freed.
        to_result(unsafe { bindings::kapi_platform_driver_register(driver.get()) })?;

        // INVARIANT: The driver was just registered.
        Ok(Self(driver))
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, the driver is registered.
        unsafe { bindings::platform_driver_unregister(self.0.get()) };
    }
}

/// # Safety
///
/// Only the bus may call this, to probe `pdev` with this driver.
unsafe extern "C" fn probe<T: Driver>(pdev: *mut bindings::platform_device) -> c_int {
    // SAFETY: `pdev` is valid, and counts as bound during its probe.
    let dev = unsafe { Device::<Bound>::from_raw(&raw mut (*pdev).dev) };
    // SAFETY: This is the probe callback for `dev`.
    from_result(|| unsafe { super::bind::<T>(dev, None) })
}

/// # Safety
///
/// Only the bus may call this, once after each successful [`probe`] of `pdev`.
unsafe extern "C" fn remove<T: Driver>(pdev: *mut bindings::platform_device) {
    // SAFETY: This is the remove callback, and `probe()` bound `pdev` with a `T`.
    unsafe { super::unbind::<T>(&raw mut (*pdev).dev) };
}

/// # Safety
///
/// Only the bus may call this, to shut down a `pdev` that is bound to this driver.
unsafe extern "C" fn shutdown<T: Driver>(pdev: *mut bindings::platform_device) {
    // SAFETY: `pdev` is bound with a `T`, and the driver core holds the device lock.
    unsafe { pm::Callbacks::<T>::data(&raw mut (*pdev).dev) }.shutdown();
}
