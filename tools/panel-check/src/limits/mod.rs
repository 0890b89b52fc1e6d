// SPDX-License-Identifier: GPL-2.0

//! Limit files, the built-in panels, and the checks that follow from them.

pub(crate) mod checks;
pub(crate) mod datasheet;
mod file;
pub(crate) mod ids;
pub(crate) mod interval;
pub(crate) mod limit;
pub(crate) mod panels;
pub(crate) mod setup;
mod syntax;
pub(crate) mod video;
