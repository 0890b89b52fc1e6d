// SPDX-License-Identifier: GPL-2.0

//! Devices, their drivers, their firmware nodes and their files.

pub(crate) mod attribute;
pub(crate) mod device;
pub(crate) mod driver;
pub(crate) mod fwnode;
