// SPDX-License-Identifier: GPL-2.0

//! The intervals between VDD and video.

use super::hpd::Hpd;
use super::levels::{Change, Levels};
use super::results::Results;
use crate::limits::checks::{VDD_OFF_TIME, VDD_TO_VIDEO, VDD_WITHOUT_VIDEO, VIDEO_OFF_TO_VDD_OFF};
use crate::model::time::{Edge, Nanos};
use crate::model::wiring::Role;

const NO_VIDEO: &str = "still no video";

/// Each edge is the start of an interval that has not ended yet.
#[derive(Default)]
pub(super) struct Power {
    pub(super) hpd: Option<Hpd>,
    /// A rail in volts measures its own off time, between other edges than these.
    is_rail: bool,
    vdd_off: Option<Edge>,
    /// VDD is on, and there has been no video since.
    vdd_on: Option<Edge>,
    /// Video has stopped, and VDD is still on.
    video_off: Option<Edge>,
}

impl Power {
    pub(super) fn new(hpd_wired: bool, is_rail: bool) -> Self {
        Self {
            hpd: hpd_wired.then(Hpd::default),
            is_rail,
            ..Self::default()
        }
    }

    pub(super) fn change(&mut self, change: Change, levels: &Levels<'_>, results: &mut Results) {
        let edge = change.edge;
        match (change.role, change.level) {
            (Role::Vdd, Some(true)) => {
                if let Some(start) = self.vdd_off.take() {
                    results.interval(VDD_OFF_TIME, start, edge);
                }
                self.vdd_on = (levels.of(Role::Video) == Some(false)).then_some(edge);
                if let Some(hpd) = &mut self.hpd {
                    hpd.vdd_on(edge);
                }
            }
            (Role::Vdd, Some(false)) => {
                if let Some(start) = self.video_off.take() {
                    results.interval(VIDEO_OFF_TO_VDD_OFF, start, edge);
                }
                self.stop(edge.earliest.unwrap_or(edge.latest), results);
                self.vdd_off = (!self.is_rail).then_some(edge);
            }
            (Role::Video, Some(true)) => {
                match (self.vdd_on.take(), &mut self.hpd) {
                    (Some(start), Some(hpd)) => hpd.first_video(start, edge, results),
                    (Some(start), None) => results.interval(VDD_TO_VIDEO, start, edge),
                    (None, _) => {}
                }
                if let Some(start) = self.video_off.take() {
                    results.interval(VDD_WITHOUT_VIDEO, start, edge);
                }
            }
            (Role::Video, Some(false)) if levels.of(Role::Vdd) == Some(true) => {
                match edge.is_seen() {
                    true => self.video_off = Some(edge),
                    // Video may never have run, so only the more generous maximum is certain.
                    false => self.vdd_on = Some(Edge::at_or_before(edge.latest)),
                }
            }
            (Role::Vdd, None) => {
                // It may have come on unseen.
                self.vdd_off = None;
                self.stop(edge.latest, results);
            }
            (Role::Video, None) => self.stop_waiting_for_video(edge.latest, results),
            _ => {}
        }
    }

    /// VDD is no longer known to be on.
    pub(super) fn stop(&mut self, now: Nanos, results: &mut Results) {
        self.stop_waiting_for_video(now, results);
        if let Some(hpd) = &mut self.hpd {
            hpd.stop(now, results);
        }
    }

    fn stop_waiting_for_video(&mut self, now: Nanos, results: &mut Results) {
        if let Some(start) = self.vdd_on.take() {
            if results.overdue(VDD_TO_VIDEO, start, now, NO_VIDEO) {
                results.overdue(VDD_WITHOUT_VIDEO, start, now, NO_VIDEO);
            }
        }
        if let Some(start) = self.video_off.take() {
            results.overdue(VDD_WITHOUT_VIDEO, start, now, NO_VIDEO);
        }
    }
}
