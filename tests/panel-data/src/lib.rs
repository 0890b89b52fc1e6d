// SPDX-License-Identifier: GPL-2.0

//! The panels, as the tests know them.
//!
//! The list, the modes and the pins are the driver's, compiled for the host. This crate's own tests
//! hold them against the manual. The times are `panel-check`'s, so that no test of the sequence
//! expects a figure that it has from the driver.

// The models name the `kernel` crate.
extern crate self as kernel;

#[path = "../../../drivers/gpu/drm/panel/auo"]
#[allow(dead_code, unexpected_cfgs, unused_imports)]
mod driver {
    pub(crate) mod datasheet;
}

mod limits;
#[cfg(test)]
mod manual;
mod panel;
#[allow(dead_code)]
mod stand_ins;

pub use limits::{Leds, Limits};
pub use panel::Panel;

use driver::datasheet::{self, model::Model};
use stand_ins::{kapi, of, prelude};
use std::{fmt, sync::LazyLock};

/// The top of the checkout.
const TOP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// Returns every panel in the driver's table of compatibles.
pub fn all() -> &'static [Panel] {
    static ALL: LazyLock<Vec<Panel>> =
        LazyLock::new(|| models().map(|(id, model)| Panel::new(id, model)).collect());
    &ALL
}

fn models() -> impl Iterator<Item = (&'static str, &'static Model)> {
    let table = datasheet::models::BY_COMPATIBLE.iter();
    table.map(|(compatible, model)| (compatible.id(), *model))
}
