// SPDX-License-Identifier: GPL-2.0

//! What one panel reports to the display driver: its model's data, with the board's overrides.
//!
//! An override that looks wrong gets a warning. It is still used, unless it cannot be meant.

use crate::{
    datasheet::{
        model::{
            Link,
            Model, //
        },
        units::Range, //
    },
    devicetree::{
        node::Node,
        vendor, //
    },
    kapi::{
        cstr,
        driver_core::fwnode,
        drm::{
            connector::{
                BitOrder,
                DisplayInfo,
                Size, //
            },
            video::{
                BusFormat,
                Orientation,
                Timing, //
            }, //
        }, //
    }, //
};
use core::ffi::CStr;
use kernel::{
    fmt,
    prelude::*,
    str::CString, //
};

/// The sizes that an EDID could also express.
const PLAUSIBLE_MM: Range = Range::new(1, 2550);

pub(crate) struct Config {
    pub(crate) model: &'static Model,
    /// From `panel-timing`.
    pub(crate) board_mode: Option<Timing>,
    /// How the panel is connected, for the `status` file.
    pub(crate) links: &'static str,
    pub(crate) info: DisplayInfo,
    pub(crate) orientation: Orientation,
    pub(crate) label: Option<CString>,
}

impl Config {
    pub(crate) fn read(node: &Node<'_>, model: &'static Model) -> Result<Self> {
        let millimetres = |property, default| {
            let value = node.number(property, PLAUSIBLE_MM);
            value.and_then(|mm| mm.try_into().ok()).unwrap_or(default)
        };
        let (format, bit_order) = match model.link {
            Link::Edp { .. } => (model.format, BitOrder::Unspecified),
            Link::Lvds | Link::DualLvds => (
                data_mapping(node, model)?.unwrap_or(model.format),
                if node.flag(c"data-mirror") {
                    BitOrder::LsbFirst
                } else {
                    BitOrder::MsbFirst
                },
            ),
        };
        let links = match model.link {
            Link::Lvds => "LVDS",
            Link::DualLvds => dual_link(node),
            Link::Edp { .. } => "eDP",
        };
        let board_mode = panel_timing(node, model);
        vendor::warn_of_ignored_properties(node);

        Ok(Self {
            model,
            board_mode,
            links,
            info: DisplayInfo {
                size: Size {
                    width_mm: millimetres(c"width-mm", model.size.width_mm),
                    height_mm: millimetres(c"height-mm", model.size.height_mm),
                },
                subpixel_order: model.subpixel_order,
                format,
                bit_order,
                signals: board_mode.unwrap_or(model.preferred_mode).signals,
            },
            orientation: rotation(node).unwrap_or(Orientation::UNKNOWN),
            label: node.string(c"label")?,
        })
    }

    /// Returns the mode at `index`. The first is the preferred one, and a board's is the only one.
    pub(crate) fn mode(&self, index: usize) -> Option<Timing> {
        match self.board_mode {
            Some(board_mode) => (index == 0).then_some(board_mode),
            None => self.model.mode(index),
        }
    }
}

fn data_mapping(node: &Node<'_>, model: &Model) -> Result<Option<BusFormat>> {
    let Some(name) = node.string(c"data-mapping")? else {
        return Ok(None);
    };
    let format = BusFormat::from_data_mapping(node.fwnode).ok();
    if format.is_none() {
        node.warn(c"data-mapping", &fmt!("\"{}\" is unknown; ignored", &*name));
    } else if format.is_some_and(|it| model.format.bits_per_color() == 6 && !it.is_jeida()) {
        // Every JEIDA format has the six highest bits on the three lanes that such a panel has.
        let problem = "gives wrong colours on an 18-bit panel; use jeida-18";
        node.warn(c"data-mapping", &fmt!("\"{}\" {}", &*name, problem));
    }
    Ok(format)
}

fn rotation(node: &Node<'_>) -> Option<Orientation> {
    let degrees = node.number(c"rotation", Range::ANY)?;
    let orientation = Orientation::from_degrees(degrees);
    if orientation.is_none() {
        node.warn(
            c"rotation",
            &fmt!("{degrees} is not 0, 90, 180 or 270; ignored"),
        );
    }
    orientation
}

fn panel_timing(node: &Node<'_>, model: &Model) -> Option<Timing> {
    const NAME: &CStr = c"panel-timing";

    let child = fwnode::child(node.fwnode, NAME)?;
    let refuse = |problem: &dyn fmt::Display| {
        node.warn(NAME, &fmt!("{}; using the built-in mode", problem));
    };

    // The kernel's parser would log several lines for one fault, or overlook it.
    let fwnode = &*child;
    if let Some((property, problem)) = malformed_timing_property(&Node { fwnode, ..*node }) {
        refuse(&fmt!("{} {}", cstr::display(property), problem));
        return None;
    }

    let timing = Timing::from_child(node.fwnode, NAME)
        .inspect_err(|_| refuse(&"this kernel has no CONFIG_VIDEOMODE_HELPERS"))
        .ok()?;
    model
        .limits
        .check_roughly(&timing)
        .inspect_err(|violation| refuse(violation))
        .ok()?;
    if let Err(violation) = model.limits.check(&timing) {
        node.warn(NAME, &fmt!("{}; using it anyway", violation));
    }

    let total = timing.horizontal.total();
    if total.checked_rem(model.pixels_per_clock) != Some(0) {
        let problem = "does not suit a panel that takes two pixels a clock";
        node.warn(NAME, &fmt!("a horizontal total of {total} {}", problem));
    }
    Some(timing)
}

fn malformed_timing_property(timing: &Node<'_>) -> Option<(&'static CStr, &'static str)> {
    const FIGURES: &[&CStr] = &[
        c"clock-frequency",
        c"hactive",
        c"hfront-porch",
        c"hsync-len",
        c"hback-porch",
        c"vactive",
        c"vfront-porch",
        c"vsync-len",
        c"vback-porch",
    ];
    const SCAN_TYPES: &[&CStr] = &[c"interlaced", c"doublescan", c"doubleclk"];

    for name in FIGURES {
        if !timing.has_cells(name, 1) && !timing.has_cells(name, 3) {
            return Some((name, "must be one cell or three"));
        }
    }
    let scan_type = SCAN_TYPES.iter().find(|name| timing.has(name))?;
    Some((scan_type, "is not supported by the panel"))
}

/// The encoder reads the pixel order from these ports, and often says nothing when it cannot.
fn dual_link(node: &Node<'_>) -> &'static str {
    const ODD: &CStr = c"dual-lvds-odd-pixels";
    const EVEN: &CStr = c"dual-lvds-even-pixels";

    let ports = fwnode::child(node.fwnode, c"ports");
    let mut markings = (ports.iter().flat_map(|ports| ports.children()))
        .map(|port| (fwnode::has(&port, ODD), fwnode::has(&port, EVEN)));

    match (markings.next(), markings.next()) {
        // A single port means that a bridge splits the link.
        (_, None) => "dual LVDS, one port",
        (Some((true, false)), Some((false, true))) => "dual LVDS, odd pixels first",
        (Some((false, true)), Some((true, false))) => "dual LVDS, even pixels first",
        _ => {
            node.warn(
                c"ports",
                &"one port needs dual-lvds-odd-pixels and the other dual-lvds-even-pixels",
            );
            "dual LVDS, ports not marked"
        }
    }
}
