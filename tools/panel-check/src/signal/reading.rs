// SPDX-License-Identifier: GPL-2.0

//! Decides how to read a channel, and states each assumption in that.

use super::audit::slowest_ramp;
use super::cadence;
use super::noise::Noise;
use super::probe::{Bands, Clock, Kind, Probe};
use super::pulses::{self, LEAST_BLUR};
use super::thresholds::{self, Thresholds, LEAST_VIDEO_SWING};
use super::trace::{Trace, LEAST_SWING, USUAL_HIGH};
use crate::input::recording::channel::{volts, BINS};
use crate::limits::setup::Setup;
use crate::model::remark::Topic;
use crate::model::time::{millis, Nanos, MILLISECOND};
use crate::model::wiring::{Role, Wire};

/// One leg of an LVDS pair stays below this voltage, and toggles by more than that.
const LVDS_LEG: (f32, f32) = (1.6, 0.24);
/// A channel that stays below this shows nothing at all.
const LEAST_MOVE: f32 = 0.15;

pub(super) fn probe<'a>(setup: &'a Setup, wire: &'a Wire, trace: Trace, end: Nanos) -> Probe<'a> {
    let bits = Thresholds::of_bits();
    let mut probe = Probe {
        setup,
        wire,
        kind: Kind::Level,
        thresholds: bits,
        bands: logic_bands(bits, false),
        trace,
        end,
        remarks: Vec::new(),
        strays: Default::default(),
    };
    let is_in_volts = probe.trace.channel.is_in_volts();
    let is_rail = is_in_volts && setup.may_be_rail(wire);
    let doubt = match (is_rail, is_in_volts) {
        (true, _) => beyond_measure(&probe.trace, true).or_else(|| read_as_rail(&mut probe)),
        (_, true) => beyond_measure(&probe.trace, false).or_else(|| read_as_logic(&mut probe)),
        _ => None,
    };
    match (doubt, wire.role) {
        (Some(doubt), _) => {
            probe.kind = Kind::WrongScale;
            probe.remark(Topic::Voltage, &doubt);
        }
        _ if is_rail => {}
        (_, Role::Video) => read_as_video(&mut probe),
        (_, Role::Backlight) => read_as_backlight(&mut probe),
        (_, Role::Pwm) => probe.kind = Kind::Pwm,
        _ => {}
    }
    if is_in_volts && !matches!(probe.kind, Kind::Clock(_) | Kind::WrongScale) {
        name_missing_level(&mut probe);
    }
    probe
}

fn name_missing_level(probe: &mut Probe<'_>) {
    let [lowest, highest] = [0.0, 1.0].map(|share| probe.trace.quantile(.., share));
    let sign = probe.trace.sign;
    if lowest > probe.thresholds.low {
        let text = format!(
            "never gets low: its lowest voltage is {:.2} V",
            lowest * sign
        );
        probe.remark(Topic::Voltage, &text);
    } else if highest < probe.thresholds.low {
        let text = format!(
            "never gets past {:.2} V; check its probe and its unit",
            highest * sign
        );
        probe.remark(Topic::Reading, &text);
    }
}

/// A logic signal with only two values may have any scale.
fn beyond_measure(trace: &Trace, is_rail: bool) -> Option<String> {
    let (least, greatest) = (volts(0), volts(BINS - 1));
    let beyond = trace.time_within(..=least) + trace.time_within(greatest..);
    let has_two_values =
        trace.time_within(..=-0.01) + trace.time_within(0.01..=greatest - 1.0) == 0.0;
    (beyond > 0.01 * trace.time_within(..) && (is_rail || !has_two_values)).then(|| {
        format!(
            "is beyond the {least} to {greatest:.0} V that can be measured; check the probe's \
             attenuation, or if the values are millivolts, say so in the heading or with --columns, \
             as --columns 'Time (s),Ampl (mV)'"
        )
    })
}

/// The voltage to which a channel clearly switches from about 0 V, however small it is.
fn clear_top(trace: &Trace) -> Option<f32> {
    let top = thresholds::top(trace, LEAST_MOVE)?;
    let at_levels = trace
        .time_within(0.7 * top..)
        .min(trace.time_within(..=0.3 * top));
    (trace.time_within(0.4 * top..=0.6 * top) < 0.1 * at_levels).then_some(top)
}

/// The ends of a supply's range, as distances from 0 V.
fn voltage_range(probe: &Probe<'_>) -> (Option<f32>, Option<f32>) {
    let supply = probe.setup.sheet.supply(probe.wire.role);
    match supply.and_then(|supply| supply.voltage.as_ref()) {
        Some(it) if it.min < 0.0 => (it.max.map(|max| -max as f32), Some(-it.min as f32)),
        Some(it) => (
            Some(it.min as f32).filter(|&min| min > 0.0),
            it.max.map(|max| max as f32),
        ),
        None => (None, None),
    }
}

/// Returns why the voltages cannot be the supply's, if they cannot.
fn read_as_rail(probe: &mut Probe<'_>) -> Option<String> {
    let supply = probe.setup.sheet.supply(probe.wire.role);
    let is_negative = match supply.and_then(|supply| supply.voltage.as_ref()) {
        Some(limit) => limit.min < 0.0,
        None => probe.trace.time_within(..=-1.0) > probe.trace.time_within(1.0..),
    };
    if is_negative {
        probe.trace.negate();
    }
    let (trace, (min, max)) = (&probe.trace, voltage_range(probe));
    if let Some(((min, max), top)) = min.zip(max).zip(clear_top(trace)) {
        let fits = |volts: f32| (0.95 * min..=1.05 * max).contains(&volts);
        if !fits(top) && (fits(10.0 * top) || fits(0.1 * top)) {
            return Some(format!(
                "switches to {:.2} V, which is out of its range by a factor of 10; check the \
                 probe's attenuation",
                top * trace.sign
            ));
        }
    }

    let least = min.map_or(LEAST_SWING, |min| LEAST_SWING.min(0.5 * min));
    let measured = thresholds::top(trace, least).map(|top| {
        // A long sag or a long back-powering must not become the supply's own voltage.
        let near_range = min.map_or(0.0, |min| 0.9 * min).max(0.5 * top);
        match trace.time_within(near_range..) >= 0.05 * trace.time_within(0.5 * top..) {
            true => trace.quantile(near_range.., 0.5),
            false => top,
        }
    });
    // The samples may end in the only rise, whose last voltage is not the supply's own either.
    let dwells = |top: f32| trace.time_within(0.9 * top..) > slowest_ramp(probe, true) as f64;
    let measured = measured.filter(|&top| min.is_none_or(|min| top >= min) || dwells(top));
    let stated = min.map(|min| (min + max.unwrap_or(min)) / 2.0);
    let top = measured.or(stated).unwrap_or(USUAL_HIGH);
    probe.kind = Kind::Rail;
    set_rail(probe, top, Noise::at_rest(&probe.trace, top));

    if !matches!(probe.wire.role, Role::Further(_)) {
        let option = probe.wire.role.option();
        let text = format!(
            "is read as the rail itself; if it is the control of a switch, give {option}-rise"
        );
        probe.remark(Topic::Reading, &text);
    }
    if probe.trace.is_clipped() {
        let text = "leaves the instrument's range, so its voltage and ramps were not judged; \
                    capture it with a wider range";
        probe.remark(Topic::Voltage, text);
    }
    None
}

fn set_rail(probe: &mut Probe<'_>, top: f32, noise: Noise) {
    let (min, max) = voltage_range(probe);
    probe.thresholds = Thresholds::of_supply(top, min, noise);
    let rest = resting_voltage(probe) - probe.trace.offset;
    probe.bands = Bands {
        floor: rest.clamp(-0.2 * top, 0.0) - (0.1 * top).max(0.3),
        low: probe.thresholds.low,
        high: min.unwrap_or(probe.thresholds.high),
        ceiling: max.unwrap_or(1.3 * top),
    };
}

/// The lowest voltage at which a supply dwells.
fn resting_voltage(probe: &Probe<'_>) -> f32 {
    let Thresholds { top, noise, .. } = probe.thresholds;
    let lowest = probe.trace.quantile(..=0.3 * top, 0.01);
    probe
        .trace
        .quantile(..=lowest + noise.peak().max(0.05), 0.5)
}

/// A supply that does not rest at 0 V shows either the probe's offset or a real voltage. This takes
/// it for an offset, and returns it, unless it is too small to show in a mean.
pub(super) fn remove_offset(probe: &mut Probe<'_>) -> Option<f32> {
    let Thresholds { top, noise, .. } = probe.thresholds;
    let rest = resting_voltage(probe);
    if !probe.is_rail() || !((0.25 * noise.volts).max(0.005)..0.3 * top).contains(&rest.abs()) {
        return None;
    }
    probe.trace.offset = rest;
    set_rail(probe, top - rest, noise);
    Some(rest * probe.trace.sign)
}

/// Stated levels leave open how far a pin may go beyond them.
fn logic_bands(thresholds: Thresholds, is_open: bool) -> Bands {
    let reach = if is_open {
        f32::INFINITY
    } else {
        0.3 * thresholds.top
    };
    Bands {
        floor: -reach,
        low: thresholds.low,
        high: thresholds.high,
        ceiling: thresholds.top + reach,
    }
}

/// Returns why the voltages cannot be a logic signal's, if they cannot.
fn read_as_logic(probe: &mut Probe<'_>) -> Option<String> {
    let trace = &probe.trace;
    let is_video = probe.wire.role == Role::Video;
    let given = probe.setup.logic_levels(probe.wire);
    let least = if is_video {
        LEAST_VIDEO_SWING
    } else {
        LEAST_SWING
    };
    let top = thresholds::top(trace, given.high.map_or(least, |high| high.min(least)));
    // The capture may start or end during the only edge. Its highest sample is then not the high
    // level.
    let dwells = |&top: &f32| {
        let between = trace.time_within(0.3 * top..=0.7 * top);
        trace.time_within(0.7 * top..) > (2.0 * between).min(MILLISECOND as f64)
    };
    let top = top.filter(dwells);
    let pair = Thresholds::of_differential_pair(trace).filter(|_| is_video);
    if let (None, None, Some(top)) = (top, pair, clear_top(trace)) {
        return Some(format!(
            "switches only to {top:.2} V; check the probe's attenuation, or give --logic-levels"
        ));
    }
    let top = top.or(pair.map(|pair| pair.top)).unwrap_or(USUAL_HIGH);
    probe.thresholds = Thresholds::of_logic(trace, top, given);
    let is_open = given.low.or(given.high).is_some() || top >= volts(BINS - 1);
    probe.bands = logic_bands(probe.thresholds, is_open);
    None
}

fn read_as_backlight(probe: &mut Probe<'_>) {
    let pause = pulses::longest_pause(probe, probe.thresholds);
    probe.kind = Kind::Backlight { pause };
    let has_own_pin = probe.setup.sheet.has_pin(Role::Pwm) && !probe.setup.wiring.has(Role::Pwm);
    match (pause, has_own_pin) {
        (None, _) => {}
        (Some(_), false) => probe.remark(Topic::Reading, "is read as a PWM, and only as on or off"),
        (Some(_), true) => {
            let text = "is a PWM, and the panel has limits for its PWM pin; give it as --pwm";
            probe.remark(Topic::MissingSignal, text);
        }
    }
}

/// A video channel that toggles in any of three ways is on only while it toggles.
fn read_as_video(probe: &mut Probe<'_>) {
    let (trace, levels) = (&probe.trace, probe.thresholds);
    let toggling = |toggles: Option<Thresholds>, is_raised| {
        let pause = pulses::longest_pause(probe, toggles?)?;
        Some(Clock {
            toggles: toggles?,
            pause,
            is_raised,
        })
    };
    let clock = toggling(Thresholds::of_differential_pair(trace), false)
        .or_else(|| toggling(Some(levels), false))
        .or_else(|| {
            toggling(levels.of_small_toggle(trace), true).filter(|&it| !is_ripple(probe, it))
        });
    let Some(clock) = clock else {
        return;
    };

    probe.kind = Kind::Clock(clock);
    if !cadence::is_plausible(probe, clock, is_lvds(clock)) {
        let text =
            "toggles, but not as a clock or a sync of this panel does, so it may be an enable \
                    that drops out; if it is not, sample it faster or probe another video signal";
        return probe.remark(Topic::Assumption, text);
    }
    let step = probe.trace.time_base.sample_period.unwrap_or(0);
    let what = match pulses::is_aliased(clock.pause, step) {
        true => "clock that is faster than the sampling",
        false => "sync",
    };
    let text = match clock.pause {
        ..LEAST_BLUR => "is read as a clock".into(),
        pause => format!(
            "is read as a {what}, so video's edges are known to within {:.3} ms",
            millis(pause)
        ),
    };
    probe.remark(Topic::Reading, &text);
}

/// Whether the toggles are those of a differential pair, or of one of its legs.
fn is_lvds(clock: Clock) -> bool {
    let Thresholds { low, high, top, .. } = clock.toggles;
    low < 0.0 || (clock.is_raised && top <= LVDS_LEG.0 && high - low >= 0.4 * LVDS_LEG.1)
}

/// Small toggles are only the ripple on an enable if they go on for as long as the channel is high,
/// unless they have the very levels of LVDS.
fn is_ripple(probe: &Probe<'_>, clock: Clock) -> bool {
    let silence = pulses::least_silence(probe, clock.pause);
    let trains = pulses::toggles(probe, clock.toggles, silence).filter(|train| train.edges > 1);
    let toggling: Nanos = trains.map(|train| train.length() + 4 * silence).sum();
    !is_lvds(clock) && toggling as f64 >= probe.trace.time_within(probe.thresholds.high..)
}
