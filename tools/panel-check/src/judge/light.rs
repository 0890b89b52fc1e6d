// SPDX-License-Identifier: GPL-2.0

//! The intervals between video and light, and the two figures that end in light.

use super::levels::{Change, Levels};
use super::results::{Results, DARK_TIME, VDD_TO_LIGHT};
use crate::limits::checks::{LIGHT_OFF_TO_VIDEO_OFF, VIDEO_TO_LIGHT};
use crate::model::time::Edge;
use crate::model::wiring::Role;

/// Each edge is the start of an interval that has not ended yet.
#[derive(Default)]
pub(super) struct Light {
    video_on: Option<Edge>,
    lamp_off: Option<Edge>,
    vdd_on: Option<Edge>,
    light_off: Option<Edge>,
}

impl Light {
    pub(super) fn change(&mut self, change: Change, levels: &Levels<'_>, results: &mut Results) {
        let edge = change.edge;
        let is_dark = |role| levels.of(role) == Some(false);
        match (change.role, change.level) {
            (Role::Video, Some(true)) => {
                self.video_on = (levels.of(Role::BacklightActive) != Some(true)).then_some(edge);
                // A first event may restate video that was running when the lamp went off.
                self.lamp_off.take_if(|_| edge.is_seen());
            }
            (Role::Video, level) => {
                self.video_on = None;
                if let (Some(start), Some(_)) = (self.lamp_off.take(), level) {
                    results.interval(LIGHT_OFF_TO_VIDEO_OFF, start, edge);
                }
            }
            (Role::BacklightActive, Some(true)) => {
                self.lamp_off = None;
                if let Some(start) = self.video_on.take() {
                    results.interval(VIDEO_TO_LIGHT, start, edge);
                }
            }
            (Role::BacklightActive, Some(false)) => {
                self.lamp_off = (!is_dark(Role::Video)).then_some(edge);
                // The lamp may have been on while its level was unknown.
                if let Some(start) = &mut self.video_on {
                    start.earliest = start.earliest.filter(|_| edge.is_seen());
                }
            }
            (Role::BacklightActive, None) => self.lamp_off = None,
            (Role::Vdd, level) => {
                self.vdd_on = (level == Some(true) && is_dark(Role::BacklightLit)).then_some(edge);
            }
            (Role::BacklightLit, Some(false)) => self.light_off = Some(edge),
            (Role::BacklightLit, _) => {
                let starts = [
                    (VDD_TO_LIGHT, self.vdd_on.take()),
                    (DARK_TIME, self.light_off.take()),
                ];
                for (id, start) in starts {
                    start.inspect(|&start| results.figure(id, start, edge));
                }
            }
            _ => {}
        }
    }
}
