// SPDX-License-Identifier: GPL-2.0

//! The differences from mainline that are meant, each with its reason.

use crate::{
    case::{Boot, Case, Driver, Light, Oddity, Supply},
    compare::{
        off_time_left,
        Difference::{self, *},
    },
    history::Action::{self, *},
    outcome::Outcome,
};
use boot_tests::parts::BacklightChip;

/// Reading 128 bytes at 100 kHz.
const EDID_MS: f64 = 13.0;
/// The driver waits 30 s for a display driver to use a splash, and looks for one every 2 s.
const SPLASH_MS: f64 = 34_100.0;

pub(crate) struct Rule {
    pub(crate) name: &'static str,
    pub(crate) reason: &'static str,
    /// Takes the outcome with this driver.
    pub(crate) applies: fn(&Case, &Outcome, &Difference) -> bool,
}

pub(crate) const RULES: &[Rule] = &[
    Rule {
        name: "damaging-supply",
        reason: "a supply above the absolute maximum is never enabled, so there is no display",
        applies: |case, _, difference| {
            case.supply == Supply::Damaging && matches!(difference, Fails(_))
        },
    },
    Rule {
        name: "device-link",
        reason: "the link that makes the controller suspend first is announced once",
        applies: |_, _, difference| *difference == MakesMoreUevents(1),
    },
    Rule {
        name: "own-parts",
        reason: "at a rebind, the built-in backlight and the links to further supplies go and come",
        applies: |case, ours, difference| {
            let unbinds = |action: Action| action.probes_the_panel(case) || action == UnbindPanel;
            let count = ours.done[1..]
                .iter()
                .filter(|done| unbinds(done.action))
                .count();
            matches!(*difference, MakesMoreUevents(more) if more as usize <= 1 + 12 * count)
        },
    },
    Rule {
        name: "edid",
        reason: "panel-lvds does not read the EDID",
        applies: |case, ours, difference| match *difference {
            TakesLonger(index, ..=EDID_MS) if case.has(Oddity::Ddc) => {
                case.control == Driver::Lvds && is_first_probe(case, ours, index)
            }
            _ => false,
        },
    },
    Rule {
        name: "reported-failure",
        reason: "a write that the PWM refuses gives an error, which pwm-backlight hides",
        applies: |case, ours, difference| match *difference {
            // After a sleep, pwm-imx-tpm refuses every setting if it has two users.
            Fails(index) if case.has(Oddity::PwmNeighbour) => {
                matches!(case.history[index], Brightness(_) | BlPower(_))
                    && ours.done.iter().any(|done| done.action == Suspend)
            }
            _ => false,
        },
    },
    Rule {
        name: "first-off-time",
        reason: "a connector probe waits for the first off time, since video may follow at once",
        applies: |case, ours, difference| match *difference {
            TakesLonger(index, excess) if is_first_probe(case, ours, index) => {
                let reads_edid = case.panel.is_edp() && case.has(Oddity::Ddc);
                let power_on = if reads_edid {
                    case.panel.vdd_to_video.0
                } else {
                    0.0
                };
                excess <= off_time_left(case, ours, index) + power_on + EDID_MS
            }
            _ => false,
        },
    },
    Rule {
        name: "aux-at-probe",
        reason: "the probe powers a panel on an AUX bus, since some controllers read it only then",
        applies: |case, ours, difference| match *difference {
            TakesLonger(index, excess) if case.is_on_aux_bus() => {
                ours.done[index].action.probes_the_panel(case)
                    && excess <= case.panel.off_time + case.panel.vdd_to_video.0 + 30.0
            }
            _ => false,
        },
    },
    Rule {
        name: "video-runs-on",
        reason: "nothing stops the video after an unbind under a picture, so VDD stays on",
        applies: |_, ours, difference| {
            ours.has_logged("VDD stays on until a reboot")
                && (matches!(difference, EndsPowered(_)) || is_vdd_without_video(difference))
        },
    },
    Rule {
        name: "unswitched-rail",
        reason:
            "no driver can switch it off, and the datasheet's delays lengthen the gaps in video",
        applies: |case, _, difference| {
            matches!(case.supply, Supply::AlwaysOn | Supply::HeldByAnother)
                && is_vdd_without_video(difference)
        },
    },
    Rule {
        name: "hidden-splash",
        reason: "led-backlight reads as off, so VDD goes just before the regulator core takes it",
        applies: |case, _, difference| {
            (case.boot, case.light) == (Boot::Splash, Light::Chip(BacklightChip::Led))
                && matches!(difference, DrivesUnpoweredPanel(_, ..=600.0))
        },
    },
    Rule {
        name: "splash",
        reason: "what the bootloader left on stays on until a display driver has had its chance",
        applies: |case, ours, difference| match difference {
            _ if case.boot == Boot::Cold => false,
            EndsLit(index) | EndsPowered(index) => awaits_the_display(ours, *index),
            // This counts from the regulator's probe, which makes no edge on a rail that is on.
            BreaksLimit(limit) if limit == "vdd-to-video" => true,
            // Mainline's drivers cut VDD as they request the GPIO, and so end any splash.
            _ => case.supply == Supply::LoadSwitch && is_vdd_without_video(difference),
        },
    },
];

fn is_vdd_without_video(difference: &Difference) -> bool {
    let limits = ["vdd-to-video", "video-off-to-vdd-off", "vdd-without-video"];
    matches!(difference, BreaksLimit(limit) if limits.contains(&limit.as_str()))
}

/// Returns whether the action is the first connector probe since the panel's own probe.
fn is_first_probe(case: &Case, ours: &Outcome, index: usize) -> bool {
    let earlier = ours.done[..index].iter().rev().map(|done| done.action);
    let mut since_probe = earlier.take_while(|action| !action.probes_the_panel(case));
    ours.done[index].action == Probe && !since_probe.any(|it| it == Probe)
}

/// Returns whether no mode has been set, and the display driver or the panel's is absent or new.
fn awaits_the_display(ours: &Outcome, index: usize) -> bool {
    let so_far = &ours.done[..=index];
    let arrives = [Load, BindDisplay, RebindDisplay, RebindPanel];
    let arrival = so_far.iter().rfind(|done| arrives.contains(&done.action));
    !so_far.iter().any(|done| done.action == Modeset)
        && arrival.is_none_or(|arrival| so_far[index].time.end < arrival.time.end + SPLASH_MS)
}
