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

/// The two ways in which a backlight can be blanked. Some drivers look at only one of them.
#[derive(Clone, Copy)]
pub(crate) struct Blanking {
    /// What `bl_power` shows.
    power: c_int,
    /// The display has blanked it, which `bl_power` cannot undo.
    by_display: bool,
}

impl Blanking {
    /// As after `backlight_enable()`.
    pub(crate) const NONE: Self = Self {
        power: bindings::BACKLIGHT_POWER_ON as c_int,
        by_display: false,
    };
    /// As after `backlight_disable()`.
    pub(crate) const FULL: Self = Self {
        power: bindings::BACKLIGHT_POWER_OFF as c_int,
        by_display: true,
    };
}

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
        self.locked(|device| unsafe { bindings::backlight_is_blank(device) })
    }

    /// Returns whether its driver has unregistered it.
    pub(crate) fn is_unregistered(&self) -> bool {
        // SAFETY: `device` is valid, and `ops_lock` guards its operations.
        self.locked(|device| unsafe { (*device).ops }.is_null())
    }

    pub(crate) fn blanking(&self) -> Blanking {
        // SAFETY: `device` is valid, and `ops_lock` guards its properties.
        let (power, state) = self.locked(|it| unsafe { ((*it).props.power, (*it).props.state) });
        Blanking {
            power,
            by_display: state & bindings::BL_CORE_FBBLANK != 0,
        }
    }

    /// Blanks or unblanks the backlight. This fails once its driver has unregistered it.
    pub(crate) fn set_blanking(&self, blanking: Blanking) -> Result {
        // SAFETY: `device` is valid. `ops_lock` guards its properties, and keeps its driver from
        // going away.
        to_result(self.locked(|device| unsafe {
            (*device).props.power = blanking.power;
            (*device).props.state &= !bindings::BL_CORE_FBBLANK;
            if blanking.by_display {
                (*device).props.state |= bindings::BL_CORE_FBBLANK;
            }
            bindings::backlight_update_status(device)
        }))
    }

    /// Calls `f` with the valid device, under its `ops_lock`.
    fn locked<R>(&self, f: impl FnOnce(*mut bindings::backlight_device) -> R) -> R {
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
