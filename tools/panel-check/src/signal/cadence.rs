// SPDX-License-Identifier: GPL-2.0

//! Tells a clock or a sync from video that keeps dropping out, by the panel's timing.

use super::probe::{Clock, Probe};
use super::pulses::{is_aliased, least_silence, LEAST_BLUR};
use super::trace::with_next;
use crate::model::time::{seconds, Nanos};

/// A frame sync's pulse is at most this share of a frame.
const WIDEST_SYNC: f64 = 0.05;
/// The samples of a faster clock are at either level for at least this share of the time, and stay
/// there for fewer than so many samples on average.
const ALIASED_CLOCK: (f64, f64) = (0.35, 4.0);

/// The phases of a channel while it toggles. The times are in seconds.
#[derive(Default)]
struct Phases {
    count: f64,
    /// The time at the low level, and at the high level.
    at_level: [f64; 2],
    /// The time in phases that have too many samples to be a faster signal's.
    resolved: f64,
    /// The time in the longest phases, of which a frame has one.
    paused: f64,
    /// The least and the greatest time from one of those to the next.
    between_pauses: Option<(f64, f64)>,
}

impl Phases {
    fn of(probe: &Probe<'_>, clock: Clock) -> Self {
        let silence = least_silence(probe, clock.pause);
        let (mut phases, mut last_pause) = (Self::default(), None::<Nanos>);
        for (edge, next) in with_next(probe.edges(clock.toggles)) {
            let start = edge.end.nominal;
            let end = next.filter(|next| edge.is_edge() && next.is_edge());
            let end = end.map(|next| next.end.nominal);
            let Some(end) = end.filter(|end| end - start < silence) else {
                last_pause = None;
                continue;
            };
            let length = seconds(end - start);
            phases.count += 1.0;
            phases.at_level[usize::from(edge.level == Some(true))] += length;
            if !is_aliased(end - start, probe.trace.time_base.step()) {
                phases.resolved += length;
            }
            if end - start >= LEAST_BLUR.max(clock.pause * 3 / 4) {
                phases.paused += length;
                if let Some(time) = last_pause.replace(end).map(|last| seconds(start - last)) {
                    let (least, greatest) = phases.between_pauses.unwrap_or((time, time));
                    phases.between_pauses = Some((least.min(time), greatest.max(time)));
                }
            }
        }
        phases
    }
}

/// Whether the toggles have the rate and the duty of a clock or a sync of this panel. No enable has
/// the levels of LVDS, so those only must not pause for too long.
pub(super) fn is_plausible(probe: &Probe<'_>, clock: Clock, is_lvds: bool) -> bool {
    let (phases, scan) = (Phases::of(probe, clock), probe.setup.sheet.video.scan());
    let [low, high] = phases.at_level;
    let (total, duty) = (low + high, low.min(high) / (low + high));

    let samples = total / seconds(probe.trace.time_base.step()) / phases.count;
    let is_even = duty >= ALIASED_CLOCK.0 && samples < ALIASED_CLOCK.1;
    if phases.resolved <= 0.01 * total && (is_even || is_lvds) {
        return true;
    }
    let has_lines = phases.count / 2.0 >= scan.least_line_rate * (total - phases.paused);
    if clock.pause < LEAST_BLUR {
        return has_lines || is_lvds;
    }
    let pause = seconds(clock.pause);
    let is_frame = |between: f64| {
        let frame = pause + between;
        let is_sync = duty <= WIDEST_SYNC && between <= WIDEST_SYNC * frame;
        let is_blanking = has_lines && pause <= scan.most_blanking * frame;
        scan.frame_rates.contains(&frame.recip()) && (is_sync || is_blanking)
    };
    (phases.between_pauses).is_some_and(|(least, greatest)| is_frame(least) && is_frame(greatest))
}
