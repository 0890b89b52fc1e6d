// SPDX-License-Identifier: GPL-2.0

//! The module that this code is in.
//!
//! C header: [`include/linux/init.h`](srctree/include/linux/init.h)

use super::bindings;

/// C's `THIS_MODULE`, as a constant, which the `kernel` crate lacks before Linux 7.3.
#[cfg(MODULE)]
pub(super) const THIS_MODULE: *mut bindings::module = &raw mut bindings::__this_module;

/// Built-in code belongs to no module.
#[cfg(not(MODULE))]
pub(super) const THIS_MODULE: *mut bindings::module = core::ptr::null_mut();
