// SPDX-License-Identifier: GPL-2.0

//! The `info` file: what a display controller learns from its panel.

use crate::{
    bindings::{
        self,
        display_timing, //
    },
    calls::Panel,
    kms::Pipeline,
    support::table, //
};
use core::ptr;
use kernel::{
    fmt,
    prelude::*,
    types::ScopeGuard, //
};

/// # Safety
///
/// The display of `pipeline` must be bound, here and in the functions below.
pub(crate) unsafe fn write(pipeline: &Pipeline, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    // SAFETY: The display is bound.
    unsafe {
        write_connector(pipeline, f)?;
        for timing in timings(pipeline).map_err(|_| fmt::Error)? {
            write_timing(&timing, f)?;
        }
        write_pixel_order(pipeline, f)
    }
}

/// # Safety
///
/// As for [`write()`].
unsafe fn write_connector(pipeline: &Pipeline, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    // SAFETY: The DRM device is valid.
    let lock = unsafe { &raw mut (*pipeline.drm.get()).mode_config.mutex };
    // SAFETY: The lock is initialised.
    unsafe { bindings::rig_mutex_lock(lock) };
    // SAFETY: It was locked above.
    let _unlock = ScopeGuard::new(|| unsafe { bindings::mutex_unlock(lock) });
    // SAFETY: The connector is valid, and the lock keeps probing away from its information.
    let info = unsafe { &(*pipeline.connector.get()).display_info };

    writeln!(f, "bpc: {}", info.bpc)?;
    writeln!(f, "width_mm: {}", info.width_mm)?;
    writeln!(f, "height_mm: {}", info.height_mm)?;
    write!(f, "bus_formats:")?;
    for index in 0..info.num_bus_formats as usize {
        // SAFETY: The list has that many entries.
        write!(f, " {:#x}", unsafe { *info.bus_formats.add(index) })?;
    }
    writeln!(f, "\nbus_flags: {:#x}", info.bus_flags)?;
    writeln!(f, "subpixel_order: {}", info.subpixel_order)?;
    writeln!(f, "panel_orientation: {}", info.panel_orientation)
}

/// Empty if the chain does not end in a bound panel that has timings.
///
/// # Safety
///
/// As for [`write()`].
unsafe fn timings(pipeline: &Pipeline) -> Result<KVec<display_timing>> {
    let mut timings = KVec::new();
    // SAFETY: The display is bound.
    let Ok(held) = (unsafe { Panel::find(pipeline) }) else {
        return Ok(timings);
    };
    let panel = held.0;

    // SAFETY: The panel is valid, and every panel has a table.
    if let Some(get_timings) = unsafe { (*(*panel).funcs).get_timings } {
        // SAFETY: Null asks only for the count.
        let count = c_uint::try_from(unsafe { get_timings(panel, 0, ptr::null_mut()) })?;
        for _ in 0..count {
            timings.push(table!(display_timing {}), GFP_KERNEL)?;
        }
        // SAFETY: There is room for `count` timings.
        unsafe { get_timings(panel, count, timings.as_mut_ptr()) };
    }
    Ok(timings)
}

fn write_timing(timing: &display_timing, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(f, "timing:")?;
    for range in [
        &timing.pixelclock,
        &timing.hactive,
        &timing.hfront_porch,
        &timing.hsync_len,
        &timing.hback_porch,
        &timing.vactive,
        &timing.vfront_porch,
        &timing.vsync_len,
        &timing.vback_porch,
    ] {
        write!(f, " {}/{}/{}", range.min, range.typ, range.max)?;
    }
    writeln!(f, " {:#x}", timing.flags)
}

/// # Safety
///
/// As for [`write()`].
unsafe fn write_pixel_order(pipeline: &Pipeline, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    const EVEN_ODD: c_int =
        bindings::drm_lvds_dual_link_pixels_DRM_LVDS_DUAL_LINK_EVEN_ODD_PIXELS as c_int;
    const ODD_EVEN: c_int =
        bindings::drm_lvds_dual_link_pixels_DRM_LVDS_DUAL_LINK_ODD_EVEN_PIXELS as c_int;

    // SAFETY: The device is valid, the ports are put after their last use, and null is allowed.
    let order = unsafe {
        let node = (*(*pipeline.drm.get()).dev).of_node;
        let [first, second] = [0, 1].map(|id| bindings::of_graph_get_port_by_id(node, id));
        let order = (!second.is_null())
            .then(|| bindings::drm_of_lvds_get_dual_link_pixel_order(first, second));
        bindings::of_node_put(first);
        bindings::of_node_put(second);
        order
    };
    match order {
        None => Ok(()),
        Some(EVEN_ODD) => writeln!(f, "pixel_order: even-odd"),
        Some(ODD_EVEN) => writeln!(f, "pixel_order: odd-even"),
        Some(errno) => writeln!(f, "pixel_order: {errno}"),
    }
}
