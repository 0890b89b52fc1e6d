// SPDX-License-Identifier: GPL-2.0

//! Safe wrappers for the kernel interfaces that the `kernel` crate lacks, or that differ between
//! the supported kernels.
//!
//! This is the only part of the driver that may use `unsafe`. It contains nothing specific to these
//! panels.
//!
//! It is meant to be sound for any safe caller, but two gaps cannot be closed from a driver.
//! Detaching a [`drm::panel`] relies on the compiler merging two of the DRM core's loads, and an
//! eDP controller can free its AUX channel under a bound [`driver_core::driver`].

pub(crate) mod backlight;
mod bindings;
pub(crate) mod cstr;
pub(crate) mod driver_core;
pub(crate) mod drm;
pub(crate) mod gpio;
mod module;
pub(crate) mod of;
pub(crate) mod pm;
pub(crate) mod pwm;
pub(crate) mod regulator;
pub(crate) mod thread;
pub(crate) mod time;
pub(crate) mod version;
