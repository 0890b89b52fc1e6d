// SPDX-License-Identifier: GPL-2.0

//! Hot-plug detect, which a trace usually shows only through polls.
//!
//! A poll proves the level at that moment. HPD rose after the last low poll and no later than
//! the first high one; between them nothing is known.

use super::results::Results;
use super::uncertainty::Uncertainty;
use crate::limits::ids::{VDD_TO_HPD, VDD_TO_VIDEO};
use crate::model::time::{Edge, Nanos, MILLISECOND};

const EARLY_VIDEO: &str = "video came on before HPD";
/// A panel that is ready pulls HPD low for up to this long to interrupt its source.
const LONGEST_INTERRUPT: Nanos = 2 * MILLISECOND;
const IN_ORDER: (f64, f64) = (0.0, f64::INFINITY);

#[derive(Default)]
pub(super) struct Hpd {
    /// An edge can be earlier than its timestamp.
    is_sampled: bool,
    level: Option<bool>,
    is_polled: bool,
    last_low: Option<Nanos>,
    /// HPD's last rise, if the capture shows the edge itself.
    rise: Option<Edge>,
    /// The edge of VDD, while VDD is on.
    vdd: Option<Edge>,
    /// When HPD last fell, if the capture shows the edge itself.
    fall: Option<Edge>,
    /// Whether HPD was high before VDD, and has not risen since.
    is_stuck: bool,
    /// The VDD edge that HPD has yet to answer.
    awaited: Option<Edge>,
    /// The edges of VDD and video, if video started while HPD's level was not certain.
    doubtful_video: Option<(Edge, Edge)>,
}

impl Hpd {
    pub(super) fn new(is_sampled: bool) -> Self {
        Self {
            is_sampled,
            ..Self::default()
        }
    }

    pub(super) fn sample(
        &mut self,
        edge: Edge,
        level: Option<bool>,
        is_polled: bool,
        results: &mut Results,
    ) {
        let was_low = self.is_low();
        if level != self.level {
            self.rise = (was_low && level == Some(true)).then_some(edge);
            // An HPD that drops and comes back has not shown that the panel was ready before.
            let is_back = |(fall, rise): (Edge, Edge)| {
                self.is_stuck || rise.start() - fall.latest > LONGEST_INTERRUPT
            };
            if self.fall.zip(self.rise).is_some_and(is_back) {
                (self.awaited, self.is_stuck) = (self.vdd, false);
            }
            self.fall = (level == Some(false) && !is_polled).then_some(edge);
        }
        self.level = level;
        self.is_polled = is_polled;
        if was_low || level == Some(false) {
            self.last_low = Some(edge.start());
        }
        if let Some((vdd, video)) = self.doubtful_video.take() {
            if level == Some(false) || (was_low && edge.start() >= video.latest) {
                results.premature(VDD_TO_VIDEO, vdd, video, EARLY_VIDEO);
            } else {
                let reason = self.rise.map_or(Uncertainty::Bound, |rise| {
                    Uncertainty::of_edges(rise, video, IN_ORDER)
                });
                results.undecided(VDD_TO_VIDEO, reason, video.nominal);
            }
        }
        if let Some(vdd) = self.awaited.take_if(|_| level == Some(true)) {
            // An unpowered panel cannot raise HPD.
            let bounds = Edge::between(self.last_low.unwrap_or(vdd.latest), edge.latest);
            results.interval(VDD_TO_HPD, vdd, self.rise.unwrap_or(bounds));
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
        self.vdd = Some(edge);
        self.is_stuck = self.level == Some(true);
        self.awaited = (self.level != Some(true)).then_some(edge);
    }

    pub(super) fn first_video(&mut self, vdd: Edge, video: Edge, results: &mut Results) {
        let is_late = vdd.until(video).0 > results.limits(VDD_TO_VIDEO).1;
        let overlaps = |rise: &Edge| {
            video.is_seen() && video.start() < rise.latest && !rise.shares_timestamp(video)
        };
        if self.is_low() && !self.is_sampled {
            results.premature(VDD_TO_VIDEO, vdd, video, EARLY_VIDEO);
        } else if let Some(rise) = self.rise.filter(overlaps).filter(|_| !is_late) {
            results.undecided(
                VDD_TO_VIDEO,
                Uncertainty::of_edges(rise, video, IN_ORDER),
                video.nominal,
            );
        } else if self.level == Some(true) || is_late {
            if self.rise.is_some_and(|rise| rise.shares_timestamp(video)) {
                results.note_shared_timestamp(VDD_TO_VIDEO, video);
            }
            results.interval(VDD_TO_VIDEO, vdd, video);
        } else {
            self.doubtful_video = Some((vdd, video));
        }
    }

    /// VDD is gone, or the capture is over.
    pub(super) fn stop(&mut self, now: Nanos, results: &mut Results) {
        let is_stuck = std::mem::take(&mut self.is_stuck);
        if let Some(vdd) = self.vdd.take().filter(|vdd| is_stuck && vdd.is_seen()) {
            results.without_end(VDD_TO_HPD, vdd);
        }
        let low_until = if self.is_low() {
            Some(now)
        } else {
            self.last_low
        };
        if let (Some(vdd), Some(until)) = (self.awaited.take(), low_until) {
            results.overdue(VDD_TO_HPD, vdd, Edge::at(until), "still no HPD");
        }
        match self.doubtful_video.take() {
            Some((vdd, video)) if self.is_low() => {
                results.premature(VDD_TO_VIDEO, vdd, video, EARLY_VIDEO)
            }
            Some((_, video)) => results.undecided(VDD_TO_VIDEO, Uncertainty::Bound, video.nominal),
            None => {}
        }
    }
}
