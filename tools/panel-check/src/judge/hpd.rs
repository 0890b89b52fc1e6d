// SPDX-License-Identifier: GPL-2.0

//! Hot-plug detect, which a trace usually shows only through polls.
//!
//! A poll proves the level at that moment. HPD rose after the last low poll and no later than
//! the first high one; between them nothing is known.

use super::results::{Results, Uncertainty};
use crate::limits::checks::{VDD_TO_HPD, VDD_TO_VIDEO};
use crate::model::time::{Edge, Nanos};

const EARLY_VIDEO: &str = "video came on before HPD";

#[derive(Default)]
pub(super) struct Hpd {
    level: Option<bool>,
    is_polled: bool,
    last_low: Option<Nanos>,
    /// The VDD edge that HPD has yet to answer.
    awaited: Option<Edge>,
    /// VDD's and video's edges, if video started while HPD was in doubt.
    doubtful_video: Option<(Edge, Edge)>,
}

impl Hpd {
    pub(super) fn sample(
        &mut self,
        time: Nanos,
        level: Option<bool>,
        is_polled: bool,
        results: &mut Results,
    ) {
        let was_low = self.is_low();
        self.level = level;
        self.is_polled = is_polled;
        if was_low || level == Some(false) {
            self.last_low = Some(time);
        }
        match (level, self.doubtful_video.take()) {
            (Some(false), Some((vdd, video))) => {
                results.premature(VDD_TO_VIDEO, vdd, video, EARLY_VIDEO)
            }
            (_, Some((_, video))) => {
                results.undecided(VDD_TO_VIDEO, Uncertainty::Edge, video.latest)
            }
            (_, None) => {}
        }
        if let Some(vdd) = self.awaited.take_if(|_| level == Some(true)) {
            // An unpowered panel cannot raise HPD.
            let earliest = Some(self.last_low.unwrap_or(vdd.latest));
            results.interval(
                VDD_TO_HPD,
                vdd,
                Edge {
                    earliest,
                    latest: time,
                },
            );
        }
    }

    /// Whether HPD is certainly low now, and not just at the last poll.
    fn is_low(&self) -> bool {
        self.level == Some(false) && !self.is_polled
    }

    pub(super) fn vdd_on(&mut self, edge: Edge) {
        if self.is_polled {
            self.level = None;
        }
        self.last_low = None;
        self.awaited = (self.level != Some(true)).then_some(edge);
    }

    pub(super) fn first_video(&mut self, vdd: Edge, video: Edge, results: &mut Results) {
        let is_late = vdd.until(video).0 > results.limits(VDD_TO_VIDEO).1;
        if self.is_low() {
            results.premature(VDD_TO_VIDEO, vdd, video, EARLY_VIDEO);
        } else if self.level == Some(true) || is_late {
            results.interval(VDD_TO_VIDEO, vdd, video);
        } else {
            self.doubtful_video = Some((vdd, video));
        }
    }

    /// VDD is gone, or the capture is over.
    pub(super) fn stop(&mut self, now: Nanos, results: &mut Results) {
        let low_until = if self.is_low() {
            Some(now)
        } else {
            self.last_low
        };
        if let (Some(vdd), Some(until)) = (self.awaited.take(), low_until) {
            results.overdue(VDD_TO_HPD, vdd, until, "still no HPD");
        }
        if let Some((_, video)) = self.doubtful_video.take() {
            results.undecided(VDD_TO_VIDEO, Uncertainty::Edge, video.latest);
        }
    }
}
