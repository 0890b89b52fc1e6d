// SPDX-License-Identifier: GPL-2.0

//! Describing a display to its DRM connector.
//!
//! C header: [`include/drm/drm_connector.h`](srctree/include/drm/drm_connector.h)

use super::{
    edid::Edid,
    video::{
        BusFormat,
        Orientation,
        Signals,
        Timing, //
    }, //
};
use crate::kapi::bindings;
use core::ptr::NonNull;
use kernel::{
    device::Device,
    error::to_result,
    prelude::*,
    sync::aref::ARef,
    types::Opaque, //
};

/// The order of a pixel's colours on the screen.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum SubpixelOrder {
    Unknown = bindings::subpixel_order_SubPixelUnknown,
    HorizontalRgb = bindings::subpixel_order_SubPixelHorizontalRGB,
    HorizontalBgr = bindings::subpixel_order_SubPixelHorizontalBGR,
}

/// Which end of each LVDS lane's word is sent first.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum BitOrder {
    Unspecified = 0,
    MsbFirst = bindings::drm_bus_flags_DRM_BUS_FLAG_DATA_MSB_TO_LSB,
    LsbFirst = bindings::drm_bus_flags_DRM_BUS_FLAG_DATA_LSB_TO_MSB,
}

/// The size of the active area.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) width_mm: u16,
    pub(crate) height_mm: u16,
}

/// What a connector reports about its display, apart from the modes.
pub(crate) struct DisplayInfo {
    pub(crate) size: Size,
    pub(crate) subpixel_order: SubpixelOrder,
    pub(crate) format: BusFormat,
    pub(crate) bit_order: BitOrder,
    pub(crate) signals: Signals,
}

/// A connector that is being probed for its modes.
///
/// # Invariants
///
/// While a reference exists, the connector and its device are valid, and this thread holds the
/// `mode_config.mutex` that guards the probed modes and the display information.
#[repr(transparent)]
pub(crate) struct Connector(Opaque<bindings::drm_connector>);

impl Connector {
    /// # Safety
    ///
    /// The type invariants must hold for `raw` throughout `'a`.
    pub(super) unsafe fn from_raw<'a>(raw: *mut bindings::drm_connector) -> &'a Self {
        // SAFETY: `Self` is a transparent wrapper, and the caller guarantees the type invariants.
        unsafe { &*raw.cast() }
    }

    /// Returns the device of the display controller.
    ///
    /// If a bus driver has made up the DRM device's parent, as Tegra's host1x does, this is the
    /// platform device above it. The made-up device must not outlive the module that releases it,
    /// and even a device link that has been removed keeps its devices for a moment.
    pub(crate) fn controller(&self) -> ARef<Device> {
        // SAFETY: By the type invariants the DRM device is valid, and it always holds a reference
        // to its parent. The helper returns a device with a new reference, which `ARef` takes over.
        unsafe {
            let hardware = bindings::kapi_get_hardware_of((*(*self.0.get()).dev).dev);
            ARef::from_raw(NonNull::new_unchecked(hardware.cast()))
        }
    }

    pub(crate) fn add_mode(&self, timing: &Timing, size: Size, preferred: bool) -> Result {
        let h = &timing.horizontal;
        let v = &timing.vertical;
        if h.total().max(v.total()) > u16::MAX.into() {
            return Err(ERANGE);
        }
        let mut kind = bindings::DRM_MODE_TYPE_DRIVER;
        if preferred {
            kind |= bindings::DRM_MODE_TYPE_PREFERRED;
        }
        // CAST: No value is above its total, and both totals fit in a `u16`.
        let filled = bindings::drm_display_mode {
            clock: c_int::try_from(timing.clock_khz).map_err(|_| ERANGE)?,
            hdisplay: h.active as u16,
            hsync_start: h.sync_start() as u16,
            hsync_end: h.sync_end() as u16,
            htotal: h.total() as u16,
            vdisplay: v.active as u16,
            vsync_start: v.sync_start() as u16,
            vsync_end: v.sync_end() as u16,
            vtotal: v.total() as u16,
            flags: timing.signals.mode_flags(),
            width_mm: size.width_mm,
            height_mm: size.height_mm,
            type_: kind as u8,
            ..Default::default()
        };

        // SAFETY: By the type invariants, the connector and its device are valid.
        let mode = unsafe { bindings::drm_mode_create((*self.0.get()).dev) };
        if mode.is_null() {
            return Err(ENOMEM);
        }

        // SAFETY: `mode` is a new allocation on no list, which the connector takes over. By the
        // type invariants, the lock for its list is held.
        unsafe {
            mode.write(filled);
            bindings::drm_mode_set_name(mode);
            bindings::drm_mode_probed_add(self.0.get(), mode);
        }
        Ok(())
    }

    /// Publishes a copy of `edid`, or none. This overwrites what [`Self::set_display_info`] set.
    pub(crate) fn set_edid(&self, edid: Option<&Edid>) -> Result {
        let edid = edid.map_or(core::ptr::null(), Edid::as_raw);
        // SAFETY: The connector is valid and the lock is held. The EDID is valid or null.
        to_result(unsafe { bindings::drm_edid_connector_update(self.0.get(), edid) })
    }

    /// Returns whether the EDID describes a headset, or one tile of a larger display.
    pub(crate) fn is_headset_or_tile(&self) -> bool {
        // SAFETY: By the type invariants, the connector is valid and the lock is held.
        unsafe { (*self.0.get()).has_tile || (*self.0.get()).display_info.non_desktop }
    }

    /// Adds the `panel orientation` property, unless the display driver has already added it or
    /// `orientation` is unknown.
    ///
    /// The DRM core logs a warning if the property is added after the connector was registered.
    pub(crate) fn set_orientation(&self, orientation: Orientation) -> Result {
        // SAFETY: By the type invariants, the connector is valid and the lock is held.
        to_result(unsafe {
            bindings::drm_connector_set_panel_orientation(self.0.get(), orientation.0)
        })
    }

    pub(crate) fn set_display_info(&self, info: &DisplayInfo) -> Result {
        // SAFETY: By the type invariants, the connector is valid and the lock for its display
        // information is held. The one format is copied.
        to_result(unsafe {
            let raw = &raw mut (*self.0.get()).display_info;
            (*raw).width_mm = info.size.width_mm.into();
            (*raw).height_mm = info.size.height_mm.into();
            (*raw).bpc = info.format.bits_per_color();
            (*raw).subpixel_order = info.subpixel_order as u32;
            (*raw).bus_flags = info.signals.bus_flags() | info.bit_order as u32;
            bindings::drm_display_info_set_bus_formats(raw, &info.format.0, 1)
        })
    }
}
