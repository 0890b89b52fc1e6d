// SPDX-License-Identifier: GPL-2.0

//! Video timings, bus formats and orientation, and the device tree parsers for them.
//!
//! C headers: [`include/video/display_timing.h`](srctree/include/video/display_timing.h),
//! [`include/drm/drm_of.h`](srctree/include/drm/drm_of.h)

#[cfg(CONFIG_VIDEOMODE_HELPERS)]
use crate::kapi::cstr;
use crate::kapi::{
    bindings,
    driver_core::fwnode, //
};
use core::ffi::CStr;
use kernel::{
    device::property::FwNode,
    error::to_result,
    prelude::*, //
};

/// The parts of a line in pixels, or of a frame in lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Axis {
    pub(crate) active: u32,
    pub(crate) front_porch: u32,
    pub(crate) sync: u32,
    pub(crate) back_porch: u32,
}

impl Axis {
    pub(crate) const fn sync_start(&self) -> u32 {
        self.active.saturating_add(self.front_porch)
    }

    pub(crate) const fn sync_end(&self) -> u32 {
        self.sync_start().saturating_add(self.sync)
    }

    pub(crate) const fn total(&self) -> u32 {
        self.sync_end().saturating_add(self.back_porch)
    }
}

/// The polarities, clock edges and scan type of a [`Timing`]: a set of `enum display_flags`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Signals(bindings::display_flags);

impl Signals {
    /// Both syncs active low, and data enable active high.
    pub(crate) const SYNC_LOW_DE_HIGH: Self = Self(
        bindings::display_flags_DISPLAY_FLAGS_HSYNC_LOW
            | bindings::display_flags_DISPLAY_FLAGS_VSYNC_LOW
            | bindings::display_flags_DISPLAY_FLAGS_DE_HIGH,
    );

    /// Returns the `DRM_MODE_FLAG_*` bits for these signals.
    pub(super) fn mode_flags(self) -> u32 {
        use bindings::*;

        self.translate(&[
            (display_flags_DISPLAY_FLAGS_HSYNC_LOW, DRM_MODE_FLAG_NHSYNC),
            (display_flags_DISPLAY_FLAGS_HSYNC_HIGH, DRM_MODE_FLAG_PHSYNC),
            (display_flags_DISPLAY_FLAGS_VSYNC_LOW, DRM_MODE_FLAG_NVSYNC),
            (display_flags_DISPLAY_FLAGS_VSYNC_HIGH, DRM_MODE_FLAG_PVSYNC),
        ])
    }

    /// Returns the `DRM_BUS_FLAG_*` bits for these signals. Data enable is high unless stated.
    pub(super) fn bus_flags(self) -> u32 {
        use bindings::*;

        let data_enable = match self.0 & display_flags_DISPLAY_FLAGS_DE_LOW {
            0 => drm_bus_flags_DRM_BUS_FLAG_DE_HIGH,
            _ => drm_bus_flags_DRM_BUS_FLAG_DE_LOW,
        };
        data_enable
            | self.translate(&[
                (
                    display_flags_DISPLAY_FLAGS_PIXDATA_POSEDGE,
                    drm_bus_flags_DRM_BUS_FLAG_PIXDATA_DRIVE_POSEDGE,
                ),
                (
                    display_flags_DISPLAY_FLAGS_PIXDATA_NEGEDGE,
                    drm_bus_flags_DRM_BUS_FLAG_PIXDATA_DRIVE_NEGEDGE,
                ),
                (
                    display_flags_DISPLAY_FLAGS_SYNC_POSEDGE,
                    drm_bus_flags_DRM_BUS_FLAG_SYNC_DRIVE_POSEDGE,
                ),
                (
                    display_flags_DISPLAY_FLAGS_SYNC_NEGEDGE,
                    drm_bus_flags_DRM_BUS_FLAG_SYNC_DRIVE_NEGEDGE,
                ),
            ])
    }

    fn translate(self, table: &[(bindings::display_flags, u32)]) -> u32 {
        table
            .iter()
            .filter(|(from, _)| self.0 & from != 0)
            .fold(0, |flags, (_, to)| flags | to)
    }
}

/// A progressive video timing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Timing {
    pub(crate) clock_khz: u32,
    pub(crate) horizontal: Axis,
    pub(crate) vertical: Axis,
    pub(crate) signals: Signals,
}

impl Timing {
    /// Reads the typical values from the child `name` of `parent`.
    #[cfg(CONFIG_VIDEOMODE_HELPERS)]
    pub(crate) fn from_child(parent: &FwNode, name: &CStr) -> Result<Self> {
        let mut raw = bindings::display_timing::default();

        // SAFETY: The node is valid or null, `name` is a C string, and `raw` is writable.
        to_result(unsafe {
            bindings::of_get_display_timing(
                fwnode::as_of_node(parent),
                cstr::as_ptr(name),
                &mut raw,
            )
        })?;

        Ok(Self {
            clock_khz: raw.pixelclock.typ / 1000,
            horizontal: Axis {
                active: raw.hactive.typ,
                front_porch: raw.hfront_porch.typ,
                sync: raw.hsync_len.typ,
                back_porch: raw.hback_porch.typ,
            },
            vertical: Axis {
                active: raw.vactive.typ,
                front_porch: raw.vfront_porch.typ,
                sync: raw.vsync_len.typ,
                back_porch: raw.vback_porch.typ,
            },
            signals: Signals(raw.flags),
        })
    }

    /// Fails, since this kernel has no parser for display timings.
    #[cfg(not(CONFIG_VIDEOMODE_HELPERS))]
    pub(crate) fn from_child(_parent: &FwNode, _name: &CStr) -> Result<Self> {
        Err(ENOTSUPP)
    }
}

/// A timing whose clock may be set anywhere in a range.
pub(crate) struct TimingRange {
    pub(crate) typical: Timing,
    pub(crate) min_clock_khz: u32,
    pub(crate) max_clock_khz: u32,
}

impl TimingRange {
    pub(super) fn to_raw(&self) -> bindings::display_timing {
        let exactly = |typ| bindings::timing_entry {
            min: typ,
            typ,
            max: typ,
        };
        let timing = &self.typical;

        bindings::display_timing {
            pixelclock: bindings::timing_entry {
                min: self.min_clock_khz.saturating_mul(1000),
                typ: timing.clock_khz.saturating_mul(1000),
                max: self.max_clock_khz.saturating_mul(1000),
            },
            hactive: exactly(timing.horizontal.active),
            hfront_porch: exactly(timing.horizontal.front_porch),
            hsync_len: exactly(timing.horizontal.sync),
            hback_porch: exactly(timing.horizontal.back_porch),
            vactive: exactly(timing.vertical.active),
            vfront_porch: exactly(timing.vertical.front_porch),
            vsync_len: exactly(timing.vertical.sync),
            vback_porch: exactly(timing.vertical.back_porch),
            flags: timing.signals.0,
        }
    }
}

/// How pixels are laid out on the link: a `MEDIA_BUS_FMT_*` code.
#[derive(Clone, Copy)]
pub(crate) struct BusFormat(pub(super) u32);

impl BusFormat {
    pub(crate) const JEIDA_18: Self = Self(bindings::MEDIA_BUS_FMT_RGB666_1X7X3_SPWG);
    pub(crate) const VESA_24: Self = Self(bindings::MEDIA_BUS_FMT_RGB888_1X7X4_SPWG);
    pub(crate) const RGB_888: Self = Self(bindings::MEDIA_BUS_FMT_RGB888_1X24);

    /// Reads the `data-mapping` of `node`.
    pub(crate) fn from_data_mapping(node: &FwNode) -> Result<Self> {
        // SAFETY: The node is valid or null, and property lookups accept both.
        let code = unsafe { bindings::drm_of_lvds_get_data_mapping(fwnode::as_of_node(node)) };
        to_result(code).map(|()| Self(code as u32))
    }

    /// Returns the name that `data-mapping` has for an LVDS format.
    pub(crate) fn name(self) -> &'static str {
        match self.0 {
            bindings::MEDIA_BUS_FMT_RGB666_1X7X3_SPWG => "jeida-18",
            bindings::MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA => "jeida-24",
            bindings::MEDIA_BUS_FMT_RGB101010_1X7X5_JEIDA => "jeida-30",
            bindings::MEDIA_BUS_FMT_RGB888_1X7X4_SPWG => "vesa-24",
            bindings::MEDIA_BUS_FMT_RGB101010_1X7X5_SPWG => "vesa-30",
            bindings::MEDIA_BUS_FMT_RGB888_1X24 => "RGB888",
            _ => "unknown",
        }
    }

    pub(crate) fn is_jeida(self) -> bool {
        matches!(
            self.0,
            bindings::MEDIA_BUS_FMT_RGB666_1X7X3_SPWG
                | bindings::MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA
                | bindings::MEDIA_BUS_FMT_RGB101010_1X7X5_JEIDA
        )
    }

    pub(crate) fn bits_per_color(self) -> u32 {
        match self.0 {
            bindings::MEDIA_BUS_FMT_RGB666_1X7X3_SPWG => 6,
            bindings::MEDIA_BUS_FMT_RGB101010_1X7X5_JEIDA
            | bindings::MEDIA_BUS_FMT_RGB101010_1X7X5_SPWG => 10,
            _ => 8,
        }
    }
}

/// How a panel is mounted: an `enum drm_panel_orientation`.
#[derive(Clone, Copy)]
pub(crate) struct Orientation(pub(super) bindings::drm_panel_orientation);

impl Orientation {
    pub(crate) const UNKNOWN: Self = Self(bindings::drm_panel_orientation::Unknown);

    /// Takes a device tree's `rotation`, which has to be a multiple of 90 below 360.
    pub(crate) fn from_degrees(degrees: u32) -> Option<Self> {
        use bindings::drm_panel_orientation::*;

        Some(Self(match degrees {
            0 => Normal,
            90 => RightUp,
            180 => BottomUp,
            270 => LeftUp,
            _ => return None,
        }))
    }
}
