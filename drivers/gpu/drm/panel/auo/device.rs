// SPDX-License-Identifier: GPL-2.0

//! A bound panel, and its answers to the display, the PM core and user space.

pub(crate) mod attributes;
pub(crate) mod bound;
pub(crate) mod intervals;
pub(crate) mod panel;
pub(crate) mod power;
