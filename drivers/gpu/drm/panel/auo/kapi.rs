// SPDX-License-Identifier: GPL-2.0

//! Safe wrappers for the kernel interfaces that the `kernel` crate lacks, or that differ between
//! the supported kernels.
//!
//! This is the only part of the driver that may use `unsafe`. It contains nothing specific to these
//! panels.
//!
//! It is meant to be sound for any safe caller, but two gaps cannot be closed from a driver.
//! Detaching a [`panel`] relies on the compiler merging two of the DRM core's loads, and an eDP
//! controller can free its AUX channel under a bound [`driver`].

pub(crate) mod attribute;
pub(crate) mod backlight;
pub(crate) mod backlight_class;
mod bindings;
pub(crate) mod connector;
pub(crate) mod cstr;
pub(crate) mod device;
pub(crate) mod dp_aux;
pub(crate) mod driver;
pub(crate) mod edid;
pub(crate) mod fwnode;
pub(crate) mod gpio;
mod module;
pub(crate) mod notifier;
pub(crate) mod of;
pub(crate) mod panel;
pub(crate) mod pm;
pub(crate) mod pwm;
pub(crate) mod regulator;
pub(crate) mod thread;
pub(crate) mod time;
pub(crate) mod version;
pub(crate) mod video;
