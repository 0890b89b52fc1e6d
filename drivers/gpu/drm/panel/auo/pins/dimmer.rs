// SPDX-License-Identifier: GPL-2.0

//! Brightness levels, and the PWM signal for each.

use crate::{
    datasheet::units::Range,
    devicetree::node::Node,
    kapi::{
        pwm::{
            Pwm,
            State, //
        },
        time::Moment, //
    }, //
};
use kernel::{
    prelude::*,
    time::Delta, //
};

pub(crate) const MAX_LEVEL: u8 = 255;

/// Two thirds duty.
const DEFAULT_LEVEL: u8 = 204;

const NANOS_PER_SECOND: u32 = 1_000_000_000;

/// Returns the active time in each period for `level`: none for 0, then 5 % to 100 %.
///
/// Over that span CIE 1976 lightness is linear in the cube root of luminance, so even steps of the
/// root look even.
fn duty_ns(level: u8, period_ns: u32) -> u64 {
    // The cube roots of 5 % and 100 %, with 16 bits of fraction.
    const DIMMEST: u32 = 24_144;
    const BRIGHTEST: u32 = 1 << 16;
    const STEPS: u32 = MAX_LEVEL as u32 - 1;

    let Some(step) = level.checked_sub(1) else {
        return 0;
    };
    let climbed = (BRIGHTEST - DIMMEST).saturating_mul(step.into()) / STEPS;
    let root = u64::from(DIMMEST.saturating_add(climbed));

    // Nothing wraps: the cube has 49 bits at most, and the duty 25.
    let duty = root.wrapping_mul(root).wrapping_mul(root) >> 24;
    duty.wrapping_mul(period_ns.into())
        .wrapping_add((1 << 24) - 1)
        >> 24
}

/// Returns the lowest level that is at least as bright as the signal.
fn level_of(active_ns: u64, period_ns: u32) -> u8 {
    (1..MAX_LEVEL)
        .find(|&level| duty_ns(level, period_ns) >= active_ns)
        .unwrap_or(MAX_LEVEL)
}

fn periods_ns(frequencies_hz: Range) -> Range {
    let period = |nanos: u32, hz| nanos.checked_div(hz).unwrap_or(u32::MAX);
    Range::new(
        period(NANOS_PER_SECOND - 1, frequencies_hz.max).saturating_add(1),
        period(NANOS_PER_SECOND, frequencies_hz.min),
    )
}

fn clamp_to_u32(value: u64) -> u32 {
    value.try_into().unwrap_or(u32::MAX)
}

/// The PWM input of the panel's LED driver.
pub(crate) struct Dimmer {
    pwm: Pwm,
    period_ns: u32,
    inverted: bool,
    pub(crate) level: u8,
}

impl Dimmer {
    /// Takes over `pwm`, and its level if it is running. Its output is not changed.
    pub(crate) fn new(pwm: Pwm) -> Self {
        let reference = pwm.reference_state();
        let mut dimmer = Self {
            pwm,
            period_ns: clamp_to_u32(reference.period_ns),
            inverted: reference.inverted,
            level: DEFAULT_LEVEL,
        };
        dimmer.level = dimmer.running_level().unwrap_or(DEFAULT_LEVEL);
        dimmer
    }

    /// Brings the period into the panel's range.
    pub(crate) fn fit_to(&mut self, node: &Node<'_>, frequencies_hz: Range) {
        let allowed @ Range { min, max } = periods_ns(frequencies_hz);
        let (asked, used) = (self.period_ns, allowed.nearest(self.period_ns));
        if used != asked {
            node.warn(
                c"pwms",
                &fmt!("a period of {asked} ns is outside {min}..{max} ns; using {used} ns"),
            );
        }
        self.period_ns = used;
    }

    /// Returns the level that the output has now, unless it is dark.
    pub(crate) fn running_level(&self) -> Option<u8> {
        let state = self.pwm.state();
        let active_ns = if state.inverted == self.inverted {
            state.duty_ns
        } else {
            state.period_ns.saturating_sub(state.duty_ns)
        };
        (state.enabled && active_ns > 0).then(|| level_of(active_ns, clamp_to_u32(state.period_ns)))
    }

    /// Starts the signal at the current level or stops it, and returns when the pin will show that.
    pub(crate) fn set(&mut self, on: bool) -> Result<Moment> {
        let was_running = self.pwm.state().enabled;
        let state = State {
            period_ns: self.period_ns.into(),
            duty_ns: duty_ns(if on { self.level } else { 0 }, self.period_ns),
            inverted: self.inverted,
            enabled: true,
        };

        // A disabled PWM may freeze at its last level or drop low. So it goes to zero duty first,
        // and an inverted one, for which low means full brightness, is never disabled.
        if on || was_running || self.inverted {
            self.pwm.apply(state)?;
        }
        if !on && !self.inverted {
            self.pwm.apply(State {
                enabled: false,
                ..state
            })?;
        }

        // A running PWM may finish its period before it takes a new setting.
        let latency = if was_running { self.period_ns } else { 0 };
        Ok(Moment::now().plus(Delta::from_nanos(latency.into())))
    }
}

#[cfg(CONFIG_DRM_PANEL_AUO_KUNIT_TEST)]
#[kunit_tests(panel_auo_brightness)]
mod tests {
    use super::*;

    #[test]
    fn levels_span_five_to_a_hundred_percent() {
        for period in [50_000, 333_333, 10_000_000, u32::MAX] {
            let whole = u64::from(period);
            assert_eq!(duty_ns(0, period), 0);
            assert!(duty_ns(1, period) * 20 >= whole);
            assert!(duty_ns(1, period) * 1000 < whole * 51);
            assert_eq!(duty_ns(MAX_LEVEL, period), whole);
        }
    }

    #[test]
    fn every_level_is_distinct_at_the_shortest_period() {
        for level in 1..=MAX_LEVEL {
            assert_eq!(level_of(duty_ns(level, 50_000), 50_000), level);
        }
    }

    #[test]
    fn the_middle_level_looks_half_way() {
        // Lightness 63.4 is half way from 26.7 to 100, and is 32.0 % luminance.
        assert!((319_000..321_000).contains(&duty_ns(128, 1_000_000)));
    }

    #[test]
    fn periods_round_into_the_frequency_range() {
        let periods = periods_ns(Range::new(300, 3000));
        assert_eq!((periods.min, periods.max), (333_334, 3_333_333));
    }
}
