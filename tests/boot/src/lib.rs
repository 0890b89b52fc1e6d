// SPDX-License-Identifier: GPL-2.0

//! The emulated board.
//!
//! A [`Board`] says how a panel is wired, and boots into a [`Guest`]. The guest's pins are traced
//! from before any driver loads, and a [`Capture`] of them is checked by `panel-check`. A guest
//! that is dropped checks its kernel log, so every test also asserts that the kernel logged no
//! unexpected warning.
//!
//! Failures here are panics, since the callers are tests.

mod board;
mod capture;
pub mod datasheet;
pub mod debian;
pub mod device_tree;
mod display_driver;
pub mod edid;
pub mod examples;
mod exynos;
mod guest;
mod kernel_log;
pub mod mainline;
pub mod parts;
pub mod product;
mod qemu;
mod screenshot;
mod snapshot;
pub mod soak;
mod stage;
mod transplant;
mod trial;

pub use board::{Backlight, Board, Controller, Hpd, Pin, Pins};
pub use capture::{Capture, Edge, PwmSetting, WHOLE_CYCLE};
pub use datasheet::Panel;
pub use display_driver::DisplayDriver;
pub use for_panels::for_panels;
pub use guest::Guest;
pub use guest_agent::{Actor, Connector, Mode, Step};
pub use kernel_log::reports_a_bug;
pub use qemu::GUEST_TIME;
pub use screenshot::Screenshot;
pub use stage::Kernel;
pub use test_support::{
    checkout::{script, toolchain, top, work},
    command::output,
};
pub use transplant::Transplant;
pub use trial::{Shown, Trial};
