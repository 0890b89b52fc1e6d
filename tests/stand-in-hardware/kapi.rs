// SPDX-License-Identifier: GPL-2.0

//! The driver's tables of compatibles, whose macro looks for them under this module's name.

#![allow(dead_code)]

#[path = "../../drivers/gpu/drm/panel/auo/kapi/cstr.rs"]
mod cstr;
#[path = "../../drivers/gpu/drm/panel/auo/kapi/of.rs"]
pub(crate) mod of;
