// SPDX-License-Identifier: GPL-2.0

//! Registering a [`Driver`] for the sink under a DisplayPort controller's `aux-bus` node.
//!
//! C header:
//! [`include/drm/display/drm_dp_aux_bus.h`](srctree/include/drm/display/drm_dp_aux_bus.h)

use super::{
    bindings,
    pm,
    probe_error,
    Channel,
    Driver, //
};
use crate::kapi::module::THIS_MODULE;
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
pub(super) struct Registration(Pin<KBox<Opaque<bindings::dp_aux_ep_driver>>>);

// SAFETY: A driver may be unregistered from any thread.
unsafe impl Send for Registration {}

// SAFETY: No method takes `&self`, so a shared reference allows no access.
unsafe impl Sync for Registration {}

impl Registration {
    pub(super) fn new<T: Driver>() -> Result<Self> {
        let mut driver = bindings::dp_aux_ep_driver {
            probe: Some(probe::<T>),
            remove: Some(remove::<T>),
            shutdown: Some(shutdown::<T>),
            driver: Default::default(),
        };
        super::describe::<T>(&mut driver.driver);
        let driver = KBox::pin(Opaque::new(driver), GFP_KERNEL)?;

        // SAFETY: The driver is pinned, points only to static data, and is unregistered by
        // `drop()` before it is freed.
        to_result(unsafe { bindings::__dp_aux_dp_driver_register(driver.get(), THIS_MODULE) })?;

        // INVARIANT: The driver was just registered.
        Ok(Self(driver))
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, the driver is registered.
        unsafe { bindings::dp_aux_dp_driver_unregister(self.0.get()) };
    }
}

/// # Safety
///
/// Only the bus may call this, to probe `sink` with this driver.
unsafe extern "C" fn probe<T: Driver>(sink: *mut bindings::dp_aux_ep_device) -> c_int {
    // SAFETY: `sink` is valid, and counts as bound during its probe.
    let dev = unsafe { Device::<Bound>::from_raw(&raw mut (*sink).dev) };

    from_result(|| {
        // SAFETY: A controller initialises its channel before it populates the bus. It removes the
        // sink, which unbinds it, before it frees the channel.
        let aux = unsafe { Channel::new(dev, (*sink).aux) }.map_err(|error| {
            probe_error(dev, error, fmt!("cannot take the AUX channel: {:?}", error))
        })?;
        // SAFETY: This is the probe callback for `dev`.
        unsafe { super::bind::<T>(dev, Some(aux)) }
    })
}

/// # Safety
///
/// Only the bus may call this, once after each successful [`probe`] of `sink`.
unsafe extern "C" fn remove<T: Driver>(sink: *mut bindings::dp_aux_ep_device) {
    // SAFETY: This is the remove callback, and `probe()` bound `sink` with a `T`.
    unsafe { super::unbind::<T>(&raw mut (*sink).dev) };
}

/// # Safety
///
/// Only the bus may call this, to shut down a `sink` that is bound to this driver.
unsafe extern "C" fn shutdown<T: Driver>(sink: *mut bindings::dp_aux_ep_device) {
    // SAFETY: `sink` is bound with a `T`, and the driver core holds the device lock.
    unsafe { pm::Callbacks::<T>::data(&raw mut (*sink).dev) }.shutdown();
}
