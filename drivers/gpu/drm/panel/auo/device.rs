// SPDX-License-Identifier: GPL-2.0

//! A bound panel, and its callbacks for the display driver, the PM core and user space.

mod attributes;
pub(crate) mod bound;
mod controller;
mod display;
mod inbox;
mod intervals;
mod panel;
mod pm;
mod runner;
