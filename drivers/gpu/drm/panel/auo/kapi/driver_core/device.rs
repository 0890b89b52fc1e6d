// SPDX-License-Identifier: GPL-2.0

//! Probe errors, device links, and what another device's driver does.
//!
//! C header: [`include/linux/device.h`](srctree/include/linux/device.h)

use crate::kapi::{
    bindings,
    cstr, //
};
use core::ptr;
use kernel::{
    device::Device,
    fmt,
    prelude::*,
    sync::aref::ARef, //
};

/// Returns the `struct device` behind `dev`, valid for as long as `dev` is.
pub(in crate::kapi) fn as_raw(dev: &Device) -> *mut bindings::device {
    // CAST: `Device` is a transparent wrapper of `Opaque<bindings::device>`.
    ptr::from_ref(dev).cast_mut().cast()
}

/// Reports why a probe ends with `error`, and returns `error`.
///
/// A deferral is recorded for `devices_deferred` instead of being logged.
pub(crate) fn probe_error(dev: &Device, error: Error, reason: fmt::Arguments<'_>) -> Error {
    if error == EPROBE_DEFER {
        // SAFETY: `dev` is valid, and `%pA` takes a pointer to `fmt::Arguments`.
        unsafe {
            bindings::dev_err_probe(
                as_raw(dev),
                error.to_errno(),
                cstr::as_ptr(c"%pA\n"),
                ptr::from_ref(&reason).cast::<c_void>(),
            )
        };
    } else {
        // `dev_err_probe()` would log nothing for `ENOMEM`.
        dev_err!(dev, "{}\n", reason);
    }
    error
}

/// Returns whether the driver core still expects missing drivers. If not, it logs that.
pub(crate) fn may_defer(dev: &Device) -> bool {
    // SAFETY: `dev` is valid.
    let state = unsafe { bindings::driver_deferred_probe_check_state(as_raw(dev)) };
    state == EPROBE_DEFER.to_errno()
}

/// The occasions at which a device's driver gets a call to stop the device.
#[derive(Clone, Copy, Default)]
pub(crate) struct Callbacks {
    pub(crate) suspend: bool,
    /// This is known only for a platform device, and is otherwise `false`.
    pub(crate) shutdown: bool,
}

impl Callbacks {
    pub(crate) fn of(dev: &Device) -> Self {
        // SAFETY: `dev` is valid. The helpers cannot fault, even if the driver is being removed.
        unsafe {
            Self {
                suspend: bindings::kapi_has_suspend_callback(as_raw(dev)),
                shutdown: bindings::kapi_has_shutdown_callback(as_raw(dev)),
            }
        }
    }
}

/// Makes one device suspend and shut down before another, and resume after it.
///
/// This holds no reference to the consumer, which belongs to another driver. The driver core
/// removes the link when either device is deleted.
///
/// # Invariants
///
/// This owns one count of a stateless link from `consumer` to `supplier`, unless the driver core
/// has removed the link.
pub(crate) struct DeviceLink {
    /// An address, which is only ever compared.
    consumer: usize,
    supplier: ARef<Device>,
}

impl DeviceLink {
    /// Links two devices. This fails if `supplier` already depends on `consumer`.
    pub(crate) fn new(consumer: &Device, supplier: &Device) -> Option<Self> {
        // SAFETY: Both devices are valid.
        let link = unsafe {
            bindings::device_link_add(
                as_raw(consumer),
                as_raw(supplier),
                bindings::kapi_DL_FLAG_STATELESS,
            )
        };

        // INVARIANT: The link was just added.
        (!link.is_null()).then(|| Self {
            consumer: as_raw(consumer).addr(),
            supplier: supplier.into(),
        })
    }
}

impl Drop for DeviceLink {
    fn drop(&mut self) {
        let consumer = ptr::without_provenance_mut(self.consumer);

        // SAFETY: The supplier is valid. `device_link_remove()` only compares `consumer` with the
        // consumers of the supplier's links, so the consumer may have been freed. If another
        // consumer has its address by now, the driver core changes that link under its own lock.
        unsafe { bindings::device_link_remove(consumer, as_raw(&self.supplier)) };
    }
}
