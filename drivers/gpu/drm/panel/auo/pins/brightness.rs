// SPDX-License-Identifier: GPL-2.0

//! Brightness levels, and the PWM signal for each.

use crate::datasheet::units::Range;

pub(crate) const MAX_BRIGHTNESS: u8 = 255;

/// This gives a duty cycle of two thirds.
pub(super) const DEFAULT_BRIGHTNESS: u8 = 204;

const NANOS_PER_SECOND: u32 = 1_000_000_000;

/// Returns the active time in each period for `brightness`: none for 0, then 5 % to 100 %.
///
/// Over that span CIE 1976 lightness is linear in the cube root of luminance, so even steps of the
/// root look even.
pub(super) fn duty_ns(brightness: u8, period_ns: u32) -> u32 {
    // The cube roots of 5 % and 100 %, with 16 bits of fraction.
    const DIMMEST: u32 = 24_144;
    const BRIGHTEST: u32 = 1 << 16;
    const STEPS: u32 = MAX_BRIGHTNESS as u32 - 1;

    let Some(step) = brightness.checked_sub(1) else {
        return 0;
    };
    let climbed = (BRIGHTEST - DIMMEST).saturating_mul(step.into()) / STEPS;
    let root = u64::from(DIMMEST.saturating_add(climbed));

    // Nothing wraps: the cube has 49 bits at most, and the duty 25.
    let duty = root.wrapping_mul(root).wrapping_mul(root) >> 24;
    let active_ns = duty
        .wrapping_mul(period_ns.into())
        .wrapping_add((1 << 24) - 1)
        >> 24;
    // CAST: It is no more than the period.
    active_ns as u32
}

/// Returns the lowest level that is at least as bright as the signal.
pub(super) fn brightness_of(active_ns: u32, period_ns: u32) -> u8 {
    (1..MAX_BRIGHTNESS)
        .find(|&brightness| duty_ns(brightness, period_ns) >= active_ns)
        .unwrap_or(MAX_BRIGHTNESS)
}

/// Returns the periods whose frequencies are in the range.
pub(crate) fn periods_ns(frequencies_hz: Range) -> Range {
    let period = |nanos: u32, hz| nanos.checked_div(hz).unwrap_or(u32::MAX);
    Range::new(
        period(NANOS_PER_SECOND - 1, frequencies_hz.max).saturating_add(1),
        period(NANOS_PER_SECOND, frequencies_hz.min),
    )
}

#[cfg(CONFIG_DRM_PANEL_AUO_KUNIT_TEST)]
#[kernel::macros::kunit_tests(panel_auo_brightness)]
mod tests {
    use super::*;

    #[test]
    fn levels_span_five_to_a_hundred_percent() {
        for period in [50_000, 333_333, 10_000_000, u32::MAX] {
            let whole = u64::from(period);
            assert_eq!(duty_ns(0, period), 0);
            assert!(u64::from(duty_ns(1, period)) * 20 >= whole);
            assert!(u64::from(duty_ns(1, period)) * 1000 < whole * 51);
            assert_eq!(duty_ns(MAX_BRIGHTNESS, period), period);
        }
    }

    #[test]
    fn every_level_is_distinct_at_the_shortest_period() {
        for brightness in 1..=MAX_BRIGHTNESS {
            assert_eq!(
                brightness_of(duty_ns(brightness, 50_000), 50_000),
                brightness
            );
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
