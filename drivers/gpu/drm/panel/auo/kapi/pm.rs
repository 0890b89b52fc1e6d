// SPDX-License-Identifier: GPL-2.0

//! System sleep and shutdown callbacks.
//!
//! C header: [`include/linux/pm.h`](srctree/include/linux/pm.h)

pub(crate) mod notifier;

use super::bindings;
use kernel::prelude::*;

/// The callbacks that a bound device receives as the system sleeps, hibernates or shuts down.
pub(crate) trait Operations: Send + Sync + Sized + 'static {
    /// The system is about to sleep; no device is suspended yet.
    fn prepare(&self);

    /// This device's consumers are suspended, and its suppliers are not.
    fn suspend(&self);

    /// The system is back from hibernation, and no device has resumed yet.
    fn restore_early(&self);

    /// This device's suppliers have resumed, and its consumers have not.
    fn resume(&self);

    /// Every device has resumed, or the sleep was aborted after [`Self::prepare`].
    fn complete(&self);

    /// This device's consumers are shut down, and its suppliers are not.
    fn shutdown(&self);
}

/// The C callbacks for a driver whose device data is a `T`.
///
/// The PM core calls them only for a bound device. It holds the device lock to prevent an unbind.
/// In the early phase it does not, but then no task that could unbind the device is running.
pub(super) struct Callbacks<T>(T);

impl<T: Operations> Callbacks<T> {
    pub(super) const OPS: &'static bindings::dev_pm_ops = &bindings::dev_pm_ops {
        prepare: Some(Self::prepare),
        suspend: Some(Self::suspend),
        freeze: Some(Self::suspend),
        poweroff: Some(Self::suspend),
        resume: Some(Self::resume),
        thaw: Some(Self::resume),
        restore_early: Some(Self::restore_early),
        restore: Some(Self::resume),
        complete: Some(Self::complete),
        ..pin_init::zeroed()
    };

    /// Runs `operation` on the data of `dev`, if it has any. The operations cannot fail.
    ///
    /// # Safety
    ///
    /// `dev` must stay bound during the call, with a `T` or null as its driver data.
    pub(super) unsafe fn call(dev: *mut bindings::device, operation: fn(&T)) -> c_int {
        // SAFETY: The caller guarantees that the driver data is null or a live `T`.
        if let Some(data) = unsafe { bindings::dev_get_drvdata(dev).cast::<T>().as_ref() } {
            operation(data);
        }
        0
    }

    /// # Safety
    ///
    /// See [`Self::call`].
    unsafe extern "C" fn prepare(dev: *mut bindings::device) -> c_int {
        // SAFETY: The caller meets this function's requirements, which are the same.
        unsafe { Self::call(dev, T::prepare) }
    }

    /// # Safety
    ///
    /// See [`Self::call`].
    unsafe extern "C" fn suspend(dev: *mut bindings::device) -> c_int {
        // SAFETY: The caller meets this function's requirements, which are the same.
        unsafe { Self::call(dev, T::suspend) }
    }

    /// # Safety
    ///
    /// See [`Self::call`].
    unsafe extern "C" fn restore_early(dev: *mut bindings::device) -> c_int {
        // SAFETY: The caller meets this function's requirements, which are the same.
        unsafe { Self::call(dev, T::restore_early) }
    }

    /// # Safety
    ///
    /// See [`Self::call`].
    unsafe extern "C" fn resume(dev: *mut bindings::device) -> c_int {
        // SAFETY: The caller meets this function's requirements, which are the same.
        unsafe { Self::call(dev, T::resume) }
    }

    /// # Safety
    ///
    /// See [`Self::call`].
    unsafe extern "C" fn complete(dev: *mut bindings::device) {
        // SAFETY: The caller meets this function's requirements, which are the same.
        unsafe { Self::call(dev, T::complete) };
    }
}
