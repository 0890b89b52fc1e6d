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
    prelude::*, //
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
    /// The result means nothing for a device that is being unbound.
    pub(crate) fn of(dev: &Device) -> Self {
        // SAFETY: `dev` is valid. The helpers cannot fault if the driver is removed meanwhile, and
        // only test what they read for null.
        unsafe {
            Self {
                suspend: bindings::kapi_has_suspend_callback(as_raw(dev)),
                shutdown: bindings::kapi_has_shutdown_callback(as_raw(dev)),
            }
        }
    }
}

/// Returns whether `dev` has a firmware node, and has been deleted or is being deleted.
pub(crate) fn is_deleted(dev: &Device) -> bool {
    // SAFETY: `dev` is valid, and so is its node.
    unsafe { bindings::kapi_is_deleted(as_raw(dev)) }
}

/// Makes `consumer` suspend and shut down before `supplier`, and resume after it.
///
/// Returns `false` if `supplier` already depends on `consumer`. The link lasts until either device
/// is deleted. It cannot be removed earlier, because the driver holds no reference to `consumer`.
pub(crate) fn link(consumer: &Device, supplier: &Device) -> bool {
    let flags = bindings::kapi_DL_FLAG_STATELESS;
    // SAFETY: Both devices are valid.
    !unsafe { bindings::device_link_add(as_raw(consumer), as_raw(supplier), flags) }.is_null()
}
