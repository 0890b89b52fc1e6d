// SPDX-License-Identifier: GPL-2.0

//! What the packaging tests share. They run inside `scripts/toolchain.sh`.

pub mod debian;
pub mod devicetree;
pub mod files;
pub mod project;

pub use test_support::{command, progress::with_progress, run};
