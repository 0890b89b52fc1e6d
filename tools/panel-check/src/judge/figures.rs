// SPDX-License-Identifier: GPL-2.0

//! The two times that end when the backlight is lit. They are measured, and have no limit.

use super::levels::{Change, Levels};
use super::results::Results;
use crate::limits::ids::{DARK_TIME, VDD_TO_LIGHT};
use crate::model::time::Edge;
use crate::model::wiring::Role;

/// Each edge is the start of a time that has not ended yet.
#[derive(Default)]
pub(super) struct Figures {
    vdd_on: Option<Edge>,
    backlight_off: Option<Edge>,
}

impl Figures {
    pub(super) fn change(&mut self, change: Change, levels: &Levels<'_>, results: &mut Results) {
        let edge = change.edge;
        match (change.role, change.level) {
            (Role::Vdd, level) => {
                let is_dark = levels.of(Role::BacklightLit) == Some(false);
                self.vdd_on = (level == Some(true) && is_dark).then_some(edge);
            }
            (Role::BacklightLit, Some(false)) => self.backlight_off = Some(edge),
            (Role::BacklightLit, _) => {
                if let Some(start) = self.vdd_on.take() {
                    results.figure(VDD_TO_LIGHT, start, edge);
                }
                if let Some(start) = self.backlight_off.take() {
                    results.figure(DARK_TIME, start, edge);
                }
            }
            _ => {}
        }
    }
}
