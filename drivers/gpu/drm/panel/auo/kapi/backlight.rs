// SPDX-License-Identifier: GPL-2.0

//! Using another driver's backlight device.
//!
//! C header: [`include/linux/backlight.h`](srctree/include/linux/backlight.h)

pub(crate) mod class;

use super::{
    bindings,
    driver_core::fwnode, //
};
use core::ptr::NonNull;
use kernel::{
    device::property::FwNode,
    error::to_result,
    prelude::*, //
};

/// A reference to a backlight device.
///
/// # Invariants
///
/// The pointer is valid, and this owns a reference to the device embedded in it.
pub(crate) struct Backlight(NonNull<bindings::backlight_device>);

// SAFETY: A backlight device may be used, under its locks, and put from any thread.
unsafe impl Send for Backlight {}

impl Backlight {
    /// Finds the backlight that has been registered for `node`, if there is one yet.
    pub(crate) fn find(node: &FwNode) -> Option<Self> {
        let node = NonNull::new(fwnode::as_of_node(node))?;

        // SAFETY: `node` is valid.
        let found = unsafe { bindings::of_find_backlight_by_node(node.as_ptr()) };

        // INVARIANT: The lookup took a reference, and this now owns it.
        NonNull::new(found).map(Self)
    }

    /// Returns whether the backlight is unblanked at a brightness above zero.
    pub(crate) fn is_on(&self) -> bool {
        // SAFETY: `device` is valid, and `ops_lock` guards its properties.
        self.locked(|device| unsafe { bindings::backlight_get_brightness(device) }) > 0
    }

    /// Returns whether the backlight is blanked, whatever its brightness.
    pub(crate) fn is_blank(&self) -> bool {
        // SAFETY: `device` is valid, and `ops_lock` guards its properties.
        self.locked(|device| unsafe { bindings::backlight_is_blank(device) }.into()) != 0
    }

    /// Returns whether its driver has unregistered it.
    pub(crate) fn is_unregistered(&self) -> bool {
        // SAFETY: `device` is valid, and `ops_lock` guards its operations.
        self.locked(|device| unsafe { (*device).ops }.is_null().into()) != 0
    }

    /// Unblanks or blanks the backlight. This fails once its driver has unregistered it.
    pub(crate) fn set_enabled(&self, enabled: bool) -> Result {
        to_result(self.locked(|device| {
            if enabled {
                // SAFETY: `device` is valid, and `ops_lock` keeps its driver from going away.
                unsafe { bindings::backlight_enable(device) }
            } else {
                // SAFETY: As above.
                unsafe { bindings::backlight_disable(device) }
            }
        }))
    }

    /// Calls `f` with the valid device, under its `ops_lock`.
    fn locked(&self, f: impl FnOnce(*mut bindings::backlight_device) -> c_int) -> c_int {
        let device = self.0.as_ptr();

        // SAFETY: By the type invariants, `device` and its mutex are valid.
        unsafe { bindings::kapi_mutex_lock(&raw mut (*device).ops_lock) };
        let result = f(device);
        // SAFETY: This thread locked the mutex above.
        unsafe { bindings::mutex_unlock(&raw mut (*device).ops_lock) };
        result
    }
}

impl Drop for Backlight {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, the reference is owned by this, so it may be put.
        unsafe { bindings::put_device(&raw mut (*self.0.as_ptr()).dev) };
    }
}
