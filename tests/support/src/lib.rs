// SPDX-License-Identifier: GPL-2.0

//! What the boot tests and the packaging tests share. A failure here is a panic.

pub mod checkout;
pub mod command;
pub mod progress;
