// SPDX-License-Identifier: GPL-2.0

// What each test program needs at its root, besides a `sequence` module.

// The driver's `datasheet/` names the `kernel` crate.
extern crate self as kernel;

#[path = "../../../drivers/gpu/drm/panel/auo"]
#[allow(dead_code, unexpected_cfgs, unused_imports)]
mod driver_data {
    pub(crate) mod datasheet;
}

// No single test program uses all of it.
#[allow(dead_code)]
mod checker;
#[path = "../../panel-data/src/stand_ins.rs"]
#[allow(dead_code)]
mod stand_ins;

use driver_data::datasheet;
use stand_ins::{kapi, of, prelude};
use std::fmt;
