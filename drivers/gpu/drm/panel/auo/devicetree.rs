// SPDX-License-Identifier: GPL-2.0

//! From a device tree node to a checked description of the board.

pub(crate) mod config;
pub(crate) mod node;
mod supplies;
mod vendor;
pub(crate) mod wiring;
