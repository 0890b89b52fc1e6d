// SPDX-License-Identifier: GPL-2.0

//! The checks for one panel and wiring, with the limits that hold between captured edges.

use std::time::Duration;

use crate::panels::{Datasheet, Interval, LedDriver};
use crate::time::{millis, Nanos, LATEST, MILLISECOND};
use crate::wiring::{Role, Wiring};
use crate::{Basis, Check, Options, Unit};

pub(crate) const VDD_TO_HPD: &str = "vdd-to-hpd";
pub(crate) const VDD_TO_VIDEO: &str = "vdd-to-video";
pub(crate) const VIDEO_TO_LIGHT: &str = "video-to-light";
pub(crate) const VLED_TO_PWM: &str = "vled-to-pwm";
pub(crate) const PWM_TO_LED_EN: &str = "pwm-to-led-en";
pub(crate) const VLED_TO_LED_EN: &str = "vled-to-led-en";
pub(crate) const LED_EN_OFF_TO_VLED_OFF: &str = "led-en-off-to-vled-off";
pub(crate) const LED_EN_OFF_TO_PWM_OFF: &str = "led-en-off-to-pwm-off";
pub(crate) const PWM_OFF_TO_VLED_OFF: &str = "pwm-off-to-vled-off";
pub(crate) const LIGHT_OFF_TO_VIDEO_OFF: &str = "light-off-to-video-off";
pub(crate) const VIDEO_OFF_TO_VDD_OFF: &str = "video-off-to-vdd-off";
pub(crate) const VDD_OFF_TIME: &str = "vdd-off-time";
pub(crate) const VDD_WITHOUT_VIDEO: &str = "vdd-without-video";
pub(crate) const PWM_DUTY: &str = "pwm-duty";
pub(crate) const PWM_FREQUENCY: &str = "pwm-frequency";
pub(crate) const ORDER: &str = "order";
pub(crate) const VIDEO_WHILE_UNPOWERED: &str = "video-while-unpowered";
pub(crate) const INPUT_WHILE_UNPOWERED: &str = "input-while-unpowered";

/// Every check that the panel has, in the order of a power cycle, with nothing observed yet.
pub(crate) fn checks(options: &Options, wiring: &Wiring) -> Vec<Check> {
    let sheet = options.panel.datasheet();
    let rise = ramp(options.vdd_rise, sheet.slowest_rise);
    let fall = ramp(options.vdd_fall, sheet.slowest_fall);

    let mut checks = Vec::new();
    checks.extend(sheet.hpd.map(|hpd| interval(VDD_TO_HPD, hpd, 0)));
    checks.push(vdd_to_video(sheet, rise, wiring.has(Role::Hpd)));
    checks.push(interval(VIDEO_TO_LIGHT, sheet.video_to_light, 0));
    if let Some(leds) = &sheet.led_driver {
        checks.extend(led_steps(
            leds,
            ramp(options.vled_rise, leds.slowest_rise),
            wiring,
        ));
    }
    checks.extend([
        interval(LIGHT_OFF_TO_VIDEO_OFF, sheet.light_off_to_video_off, 0),
        interval(VIDEO_OFF_TO_VDD_OFF, sheet.video_off_to_vdd_off, 0),
        interval(VDD_OFF_TIME, sheet.off_time, fall),
        // No datasheet covers a pause in video; the panel cannot tell it from a power-down.
        Check {
            basis: Some(Basis::Inferred),
            ..interval(VDD_WITHOUT_VIDEO, sheet.video_off_to_vdd_off, 0)
        },
    ]);
    if let Some(leds) = &sheet.led_driver {
        checks.push(range(PWM_DUTY, leds.duty_percent, Unit::Percent));
        checks.push(range(PWM_FREQUENCY, leds.hertz, Unit::Hertz));
    }
    checks.extend([ORDER, VIDEO_WHILE_UNPOWERED, INPUT_WHILE_UNPOWERED].map(Check::new));
    checks
}

fn nanos(millis: u32) -> Nanos {
    Nanos::from(millis) * MILLISECOND
}

fn ramp(given: Option<Duration>, slowest: u32) -> Nanos {
    given.map_or(nanos(slowest), |ramp| {
        ramp.as_nanos().min(LATEST as u128) as Nanos
    })
}

/// The ramp may be instant too, so it lengthens the minimum and leaves the maximum alone.
fn interval(id: &str, interval: Interval, ramp: Nanos) -> Check {
    Check {
        symbol: (!interval.symbol.is_empty()).then(|| interval.symbol.into()),
        unit: Some(Unit::Milliseconds),
        min: Some(millis(nanos(interval.min) + ramp)),
        max: interval.max.map(f64::from),
        ramp: millis(ramp),
        basis: Some(interval.basis),
        ..Check::new(id)
    }
}

fn range(id: &str, (min, max): (u32, u32), unit: Unit) -> Check {
    Check {
        unit: Some(unit),
        min: Some(min.into()),
        max: Some(max.into()),
        basis: Some(Basis::Stated),
        ..Check::new(id)
    }
}

fn vdd_to_video(sheet: &Datasheet, rise: Nanos, hpd_wired: bool) -> Check {
    let mut check = interval(VDD_TO_VIDEO, sheet.vdd_to_video, rise);
    if sheet.hpd.is_some() {
        // This maximum has to leave room for the slowest legal start.
        check.max = check.max.map(|max| max + millis(rise));
    }
    if hpd_wired {
        // The judge waits for HPD itself.
        check.min = None;
        check.ramp = 0.0;
    }
    check
}

fn led_steps(leds: &LedDriver, rise: Nanos, wiring: &Wiring) -> Vec<Check> {
    let mut steps = vec![
        interval(VLED_TO_PWM, leds.vled_to_pwm, rise),
        interval(PWM_TO_LED_EN, leds.pwm_to_led_en, 0),
        interval(LED_EN_OFF_TO_PWM_OFF, leds.led_en_off_to_pwm_off, 0),
        interval(PWM_OFF_TO_VLED_OFF, leds.pwm_off_to_vled_off, 0),
    ];
    if wiring.led_pins() == [Role::Vled, Role::LedEn] {
        let up = sum(VLED_TO_LED_EN, leds.vled_to_pwm, leds.pwm_to_led_en, rise);
        let down = sum(
            LED_EN_OFF_TO_VLED_OFF,
            leds.led_en_off_to_pwm_off,
            leds.pwm_off_to_vled_off,
            0,
        );
        steps.splice(2..2, [up, down]);
    }
    steps
}

/// Two steps in a row, when the pin between them is not captured.
fn sum(id: &str, first: Interval, second: Interval, ramp: Nanos) -> Check {
    let both = Interval {
        min: first.min + second.min,
        max: first.max.zip(second.max).map(|(a, b)| a + b),
        basis: first.basis.max(second.basis),
        ..first
    };
    Check {
        symbol: Some(format!("{}+{}", first.symbol, second.symbol)),
        ..interval(id, both, ramp)
    }
}
