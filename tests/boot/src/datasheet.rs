// SPDX-License-Identifier: GPL-2.0

//! What the tests expect of each panel, as constants that `build.rs` has from [`known_panels`].

pub use known_panels::Panel;

include!(concat!(env!("OUT_DIR"), "/panels.rs"));

/// Returns the panel with that [`Panel::id`].
pub fn find(id: &str) -> Option<&'static Panel> {
    ALL.into_iter().find(|panel| panel.id == id)
}
