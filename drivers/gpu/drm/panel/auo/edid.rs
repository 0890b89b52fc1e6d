// SPDX-License-Identifier: GPL-2.0

//! Reading the EDID, and telling the model from it.

pub(crate) mod identity;
pub(crate) mod reader;
