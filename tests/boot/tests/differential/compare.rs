// SPDX-License-Identifier: GPL-2.0

//! The ways in which one driver can do worse than another on the same case.

use crate::{
    case::{Case, Light, Supply},
    history::{Action, SETTLED_MS},
    outcome::{Done, Outcome},
};
use boot_tests::Pin;
use std::{iter, ops::Range};

/// Sleeps end on a tick, and ticks are 10 ms apart.
const TICK_MS: f64 = 10.0;
/// A display driver that waits for a frame may just have missed one.
const FRAME_MS: f64 = 17.0;
/// What a call may cost in work of its own.
const WORK_MS: f64 = 2.0;
/// VLED's rise and the two steps between the LED driver's pins each take up to 10 ms.
const LED_STEPS_MS: f64 = 3.0 * 10.0;

/// What the first driver does and the second does not. A `usize` is an index into the history.
#[derive(Debug, PartialEq)]
pub(crate) enum Difference {
    Fails(usize),
    EndsWithoutPicture(usize),
    EndsLit(usize),
    EndsPowered(usize),
    /// The second value is the extra time in milliseconds, beyond the datasheet's delays.
    TakesLonger(usize, f64),
    /// The value is the number of extra uevents after the modules have been loaded.
    MakesMoreUevents(u32),
    /// The second value is the extra time in milliseconds.
    DrivesUnpoweredPanel(usize, f64),
    /// A brightness write waits for a modeset, for that many milliseconds.
    WriteWaits(f64),
    BreaksLimit(String),
    OffersOtherModes,
    HasKernelBug,
    /// This needs no control: mainline's drivers do not look at the voltage.
    AppliesDamagingVoltage,
}

pub(crate) fn differences(case: &Case, ours: &Outcome, theirs: &Outcome) -> Vec<Difference> {
    use Difference::*;

    let mut found = Vec::new();
    let mut note = |is_so: bool, difference| found.extend(is_so.then_some(difference));

    for (index, (our, their)) in iter::zip(&ours.done, &theirs.done).enumerate() {
        let millis = |done: &Done| done.time.end - done.time.start;
        let excess = millis(our) - millis(their) - datasheet_delays(case, ours, index);
        // Loading waits for probes in steps that double, so `make bench` times it instead.
        note(index > 0 && excess > WORK_MS, TakesLonger(index, excess));
        let excess = ours.unpowered_video_ms(&our.time) - theirs.unpowered_video_ms(&their.time);
        note(excess > TICK_MS, DrivesUnpoweredPanel(index, excess));

        if matches!(our.action, Action::Idle(SETTLED_MS..)) {
            let (our, their) = (ours.state_at(our.time.end), theirs.state_at(their.time.end));
            let [we_show, they_show] = [our, their].map(|it| it.vdd && it.video && it.light);
            note(they_show && !we_show, EndsWithoutPicture(index));
            note(our.light && !their.light, EndsLit(index));
            note(our.vdd && !their.vdd, EndsPowered(index));
        }
    }
    for (our, their) in iter::zip(&ours.writes, &theirs.writes) {
        let excess = (our.end - our.start) - (their.end - their.start);
        // A modeset at level 0 leaves it to the write to switch the backlight on.
        let excess = match was_at_level_zero(ours, our.start) {
            true => excess - backlight_delays(case, ours, our),
            false => excess,
        };
        note(excess > WORK_MS, WriteWaits(excess));
    }
    note(ours.done.len() < theirs.done.len(), Fails(ours.done.len()));
    // A history that ended early has had less chance to break a limit.
    if ours.done.len() == theirs.done.len() {
        for limit in &ours.broken_limits {
            note(
                !theirs.broken_limits.contains(limit),
                BreaksLimit(limit.clone()),
            );
        }
        // Some uevents are sent later, from a work queue, so only the sum can be compared.
        let uevents = |it: &Outcome| -> u32 { it.done.iter().skip(1).map(|it| it.uevents).sum() };
        let excess = uevents(ours).saturating_sub(uevents(theirs));
        note(excess > 0, MakesMoreUevents(excess));
        note(
            case.timing.is_some() && ours.modes != theirs.modes,
            OffersOtherModes,
        );
    }
    note(ours.has_kernel_bug && !theirs.has_kernel_bug, HasKernelBug);
    let is_powered = ours.edges.iter().any(|edge| edge.pin == Pin::Vdd);
    note(
        case.supply == Supply::Damaging && is_powered,
        AppliesDamagingVoltage,
    );
    found
}

fn was_at_level_zero(ours: &Outcome, at: f64) -> bool {
    let earlier = ours.done.iter().filter(|done| done.time.end < at);
    let sets_level = |it: &Action| matches!(it, Action::Brightness(_) | Action::UnblankAndDim);
    earlier.map(|done| done.action).rfind(sets_level) == Some(Action::Brightness(0))
}

fn led_steps(case: &Case) -> f64 {
    match case.light {
        Light::BuiltIn(..) => LED_STEPS_MS,
        _ => 0.0,
    }
}

/// Returns what the datasheet can add to a write that itself switches the built-in backlight.
fn backlight_delays(case: &Case, ours: &Outcome, time: &Range<f64>) -> f64 {
    let video = ours
        .last_edge(Pin::Video, time.start)
        .filter(|edge| edge.on);
    match video {
        Some(video) if led_steps(case) > 0.0 => {
            (video.at + case.panel.video_to_backlight - time.start).max(0.0) + led_steps(case)
        }
        _ => 0.0,
    }
}

/// Returns the longest that the datasheet can make an action wait, given what the pins did in it.
fn datasheet_delays(case: &Case, ours: &Outcome, index: usize) -> f64 {
    let panel = case.panel;
    let Done { action, time, .. } = &ours.done[index];
    let power_on = off_time_left(case, ours, index) + panel.vdd_to_video.0;
    let light_on = power_on + panel.video_to_backlight + led_steps(case) + FRAME_MS;
    let light_off = panel.backlight_off_to_video_off + panel.vled_fall_delay;
    let light_off = light_off + led_steps(case) + FRAME_MS;
    let power_off = light_off + panel.video_off_to_vdd_off;
    let was_showing = ours.state_at(time.start).video;

    match action {
        Action::Modeset | Action::Unblank | Action::UnblankAndDim => light_on,
        Action::Blank if was_showing => light_off,
        Action::Suspend => power_off + panel.off_time + light_on,
        Action::RebindDisplay | Action::RebindPanel | Action::UnbindPanel => power_off,
        Action::Brightness(_) | Action::BlPower(_) => backlight_delays(case, ours, time),
        _ => 0.0,
    }
}

/// Returns how much of VDD's off time is left as an action begins.
///
/// It counts from the probe too, since the bootloader may have just switched VDD off.
pub(crate) fn off_time_left(case: &Case, ours: &Outcome, index: usize) -> f64 {
    let Done { time, .. } = &ours.done[index];
    let went_off = ours
        .edges
        .iter()
        .rfind(|it| it.pin == Pin::Vdd && !it.on && it.at < time.end);
    let probed = ours.done[..index]
        .iter()
        .rfind(|done| done.action.probes_the_panel(case));
    let since = went_off.map_or(0.0, |edge| edge.at);
    let since = since.max(probed.map_or(0.0, |done| done.time.end));
    (since + case.panel.off_time - time.start).max(0.0)
}
