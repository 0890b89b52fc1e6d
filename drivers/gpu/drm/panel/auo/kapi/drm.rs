// SPDX-License-Identifier: GPL-2.0

//! The display subsystem.

pub(crate) mod connector;
pub(crate) mod dp_aux;
pub(crate) mod edid;
pub(crate) mod panel;
pub(crate) mod video;
