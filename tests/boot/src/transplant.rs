// SPDX-License-Identifier: GPL-2.0

//! Moves a panel's node, and all that it refers to, from another board's tree onto the emulated
//! board.

mod mover;
mod signals;

use crate::{Backlight, Board, Hpd, Panel, Pins};
use mover::Mover;
use panel_check::devicetree::Node;

/// A panel's wiring from a real board, on the emulated board.
pub struct Transplant {
    /// The emulated board.
    pub board: Board,
    /// Each node that was moved with its own properties.
    pub kept: Vec<String>,
    /// Each part that the emulator lacks, with what stands in for it.
    pub replaced: Vec<String>,
    /// The options that tell `panel-check` which pins to judge.
    pub signals: Vec<String>,
    /// Whether the tree says that the bootloader leaves one of those pins on.
    pub starts_on: bool,
    /// Whether `panel-lvds` matches the node too.
    pub has_fallback: bool,
}

impl Transplant {
    /// Wires the panel of `base` as `node` is wired, whichever panel `node` is for.
    ///
    /// Only the kernel and the display controller of `base` are used.
    pub fn new(node: Node<'_>, base: Board) -> Result<Self, String> {
        let panel: &'static Panel = base.panel;
        let is_on_aux_bus = node.is_on_aux_bus() && panel.is_edp();
        let hpd = match (node.has("no-hpd"), node.gpio("hpd")) {
            (false, Some(_)) if panel.is_edp() => Hpd::Gpio,
            (false, None) if is_on_aux_bus => Hpd::Controller,
            _ => Hpd::Unwired,
        };
        let board = Board {
            pins: Pins::Rig,
            backlight: Backlight::Absent,
            hpd,
            ..if is_on_aux_bus {
                base
            } else {
                base.platform(hpd)
            }
        };

        let has_fallback = !panel.is_edp() && node.is_compatible("panel-lvds");
        let mut mover = Mover::new(panel);
        mover.move_panel(node, has_fallback)?;
        let signals = signals::find(node, &board, &mut mover);
        Ok(Self {
            board: board.dts(&mover.source),
            kept: mover.kept,
            replaced: mover.replaced,
            signals: signals.options,
            starts_on: signals.starts_on,
            has_fallback,
        })
    }
}
