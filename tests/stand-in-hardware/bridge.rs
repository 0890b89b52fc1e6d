// SPDX-License-Identifier: GPL-2.0

//! What the rig's bridges have in common.

use crate::{
    bindings,
    support::table, //
};
use core::ptr;
use kernel::prelude::*;

/// The operations of an atomic bridge that takes RGB888 and has no state of its own.
pub(crate) const RGB888_INPUT: bindings::drm_bridge_funcs = table!(drm_bridge_funcs {
    atomic_get_input_bus_fmts: Some(input_bus_formats),
    #[cfg(has_drm_atomic_helper_bridge_create_state)]
    atomic_create_state: Some(bindings::drm_atomic_helper_bridge_create_state),
    #[cfg(not(has_drm_atomic_helper_bridge_create_state))]
    atomic_reset: Some(bindings::drm_atomic_helper_bridge_reset),
    atomic_duplicate_state: Some(bindings::drm_atomic_helper_bridge_duplicate_state),
    atomic_destroy_state: Some(bindings::drm_atomic_helper_bridge_destroy_state),
});

/// # Safety
///
/// Only for the DRM core.
unsafe extern "C" fn input_bus_formats(
    _: *mut bindings::drm_bridge,
    _: *mut bindings::drm_bridge_state,
    _: *mut bindings::drm_crtc_state,
    _: *mut bindings::drm_connector_state,
    _output_format: u32,
    count: *mut c_uint,
) -> *mut u32 {
    // SAFETY: The DRM core passes room for the count. It frees the list with `kfree`.
    unsafe { *count = 1 };
    KBox::new(bindings::MEDIA_BUS_FMT_RGB888_1X24, GFP_KERNEL)
        .map_or(ptr::null_mut(), KBox::into_raw)
}
