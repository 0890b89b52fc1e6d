// SPDX-License-Identifier: GPL-2.0

//! The hardware that the power sequence switches and watches.

pub(crate) mod dimmer;
pub(crate) mod edp;
pub(crate) mod features;
pub(crate) mod light;
pub(crate) mod line;
pub(crate) mod supply;
pub(crate) mod vdd;
