// SPDX-License-Identifier: GPL-2.0

//! System sleep and shutdown callbacks.
//!
//! C header: [`include/linux/pm.h`](srctree/include/linux/pm.h)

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

    /// # Safety
    ///
    /// `dev` must be bound with a `T` as its driver data, and stay bound throughout `'a`.
    pub(super) unsafe fn data<'a>(dev: *mut bindings::device) -> &'a T {
        // SAFETY: The caller guarantees that the driver data is a live `T`.
        unsafe { &*bindings::dev_get_drvdata(dev).cast() }
    }

    /// # Safety
    ///
    /// See [`Self::data`].
    unsafe extern "C" fn prepare(dev: *mut bindings::device) -> c_int {
        // SAFETY: The caller meets this function's requirements, which are the same.
        unsafe { Self::data(dev) }.prepare();
        0
    }

    /// # Safety
    ///
    /// See [`Self::data`].
    unsafe extern "C" fn suspend(dev: *mut bindings::device) -> c_int {
        // SAFETY: The caller meets this function's requirements, which are the same.
        unsafe { Self::data(dev) }.suspend();
        0
    }

    /// # Safety
    ///
    /// See [`Self::data`].
    unsafe extern "C" fn restore_early(dev: *mut bindings::device) -> c_int {
        // SAFETY: The caller meets this function's requirements, which are the same.
        unsafe { Self::data(dev) }.restore_early();
        0
    }

    /// # Safety
    ///
    /// See [`Self::data`].
    unsafe extern "C" fn resume(dev: *mut bindings::device) -> c_int {
        // SAFETY: The caller meets this function's requirements, which are the same.
        unsafe { Self::data(dev) }.resume();
        0
    }

    /// # Safety
    ///
    /// See [`Self::data`].
    unsafe extern "C" fn complete(dev: *mut bindings::device) {
        // SAFETY: The caller meets this function's requirements, which are the same.
        unsafe { Self::data(dev) }.complete();
    }
}
