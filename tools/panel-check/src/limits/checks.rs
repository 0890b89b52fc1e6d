// SPDX-License-Identifier: GPL-2.0

//! The checks for one panel and wiring, with the limits that hold between captured edges.

use crate::limits::datasheet::{LedDriver, Limit};
use crate::limits::setup::{CaptureInfo, Setup};
use crate::model::check::{Basis, Check, Unit};
use crate::model::time::{millis, nanos, Nanos};
use crate::model::wiring::{Role, Wiring};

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

/// The checks of a supply that is captured in volts.
pub(crate) struct Rail<'a> {
    pub(crate) rise: (&'static str, Option<&'a Limit>),
    pub(crate) fall: (&'static str, Option<&'a Limit>),
    pub(crate) voltage: (&'static str, Option<&'a Limit>),
}

impl<'a> Rail<'a> {
    pub(crate) fn new(setup: &'a Setup, role: Role) -> Self {
        let power = &setup.sheet.power;
        match (role, &setup.sheet.led_driver) {
            (Role::Vled, Some(leds)) => Self {
                rise: ("vled-rise", leds.vled_rise.as_ref()),
                fall: ("vled-fall", leds.vled_fall.as_ref()),
                voltage: ("vled-voltage", leds.vled_voltage.as_ref()),
            },
            _ => Self {
                rise: ("vdd-rise", Some(&power.vdd_rise)),
                fall: ("vdd-fall", Some(&power.vdd_fall)),
                voltage: ("vdd-voltage", power.vdd_voltage.as_ref()),
            },
        }
    }

    fn checks(self) -> impl Iterator<Item = Check> {
        let ramps = [self.rise, self.fall].map(|(id, limit)| Some(interval(id, limit?, 0)));
        let voltage = self.voltage.1.map(|limit| Check {
            unit_symbol: Some("V"),
            ..range(self.voltage.0, limit, None)
        });
        ramps.into_iter().flatten().chain(voltage)
    }
}

/// Whether a check is of a rail's own rise or fall.
pub(crate) fn is_ramp(id: &str) -> bool {
    id.ends_with("-rise") || id.ends_with("-fall")
}

/// The signals with which every whole power cycle shows a check, if any do.
pub(crate) fn shown_by(id: &str) -> Option<&'static [Role]> {
    Some(match id {
        VDD_TO_HPD => &[Role::Vdd, Role::Hpd],
        VDD_TO_VIDEO | VIDEO_OFF_TO_VDD_OFF => &[Role::Vdd, Role::Video],
        VIDEO_TO_LIGHT | LIGHT_OFF_TO_VIDEO_OFF => &[Role::Video, Role::BacklightLit],
        VLED_TO_PWM | PWM_OFF_TO_VLED_OFF => &[Role::Vled, Role::Pwm],
        PWM_TO_LED_EN | LED_EN_OFF_TO_PWM_OFF => &[Role::Pwm, Role::LedEn],
        VLED_TO_LED_EN | LED_EN_OFF_TO_VLED_OFF => &[Role::Vled, Role::LedEn],
        VDD_OFF_TIME => &[Role::Vdd],
        PWM_DUTY => &[Role::Pwm],
        _ => return None,
    })
}

/// Every check that the panel has, in the order of a power cycle, with nothing observed yet.
pub(crate) fn for_panel(setup: &Setup, info: &CaptureInfo) -> Vec<Check> {
    let (power, leds) = (&setup.sheet.power, setup.sheet.led_driver.as_ref());
    // A rail in volts shows its own ramps.
    let ramp = |role, given: Option<Nanos>, legal: Option<&Limit>| {
        let unseen = legal.filter(|_| !info.rails.contains(&role));
        given.unwrap_or(unseen.map_or(0, Limit::longest))
    };
    let rise = ramp(Role::Vdd, setup.vdd_rise, Some(&power.vdd_rise));
    let fall = ramp(Role::Vdd, setup.vdd_fall, Some(&power.vdd_fall));

    let mut checks = Vec::new();
    checks.extend(
        power
            .vdd_to_hpd
            .iter()
            .map(|hpd| interval(VDD_TO_HPD, hpd, 0)),
    );
    checks.push(vdd_to_video(setup, info, rise));
    checks.push(interval(VIDEO_TO_LIGHT, &power.video_to_light, 0));
    if let Some(leds) = leds {
        let rise = ramp(Role::Vled, setup.vled_rise, leds.vled_rise.as_ref());
        checks.extend(led_steps(leds, rise, &setup.wiring));
    }
    checks.extend([
        interval(LIGHT_OFF_TO_VIDEO_OFF, &power.light_off_to_video_off, 0),
        interval(VIDEO_OFF_TO_VDD_OFF, &power.video_off_to_vdd_off, 0),
        interval(VDD_OFF_TIME, &power.vdd_off_time, fall),
        // No datasheet covers a pause in video; the panel cannot tell it from a power-down.
        Check {
            min: Some(0.0),
            basis: Some(Basis::Inferred),
            ..interval(VDD_WITHOUT_VIDEO, &power.video_off_to_vdd_off, 0)
        },
    ]);
    if let Some(leds) = leds {
        for (id, limit, unit) in [
            (PWM_DUTY, &leds.pwm_duty, Unit::Percent),
            (PWM_FREQUENCY, &leds.pwm_frequency, Unit::Hertz),
        ] {
            checks.extend(limit.iter().map(|limit| range(id, limit, Some(unit))));
        }
    }
    checks.extend([ORDER, VIDEO_WHILE_UNPOWERED, INPUT_WHILE_UNPOWERED].map(Check::new));
    for &role in &info.rails {
        checks.extend(Rail::new(setup, role).checks());
    }
    checks
}

/// The ramp may be instant too, so it lengthens the minimum and leaves the maximum alone.
fn interval(id: &str, limit: &Limit, ramp: Nanos) -> Check {
    Check {
        min: Some(millis(nanos(limit.min) + ramp)),
        ramp: millis(ramp),
        ..range(id, limit, Some(Unit::Milliseconds))
    }
}

fn range(id: &str, limit: &Limit, unit: Option<Unit>) -> Check {
    Check {
        symbol: limit.symbol.clone(),
        unit,
        unit_symbol: unit.map(Unit::symbol),
        min: Some(limit.min),
        max: limit.max,
        basis: Some(limit.basis),
        ..Check::new(id)
    }
}

fn vdd_to_video(setup: &Setup, info: &CaptureInfo, rise: Nanos) -> Check {
    let power = &setup.sheet.power;
    let mut check = interval(VDD_TO_VIDEO, &power.vdd_to_video, rise);
    let Some(hpd) = &power.vdd_to_hpd else {
        return check;
    };
    // This maximum has to leave room for the slowest legal start.
    check.max = check.max.map(|max| max + millis(rise));
    if setup.wiring.has(Role::Hpd) || info.hides_hpd {
        // The judge, or the source, waits for HPD itself.
        check.min = None;
        check.ramp = 0.0;
    } else {
        check.min = check.min.map(|min| min.max(millis(hpd.longest() + rise)));
    }
    check
}

fn led_steps(leds: &LedDriver, rise: Nanos, wiring: &Wiring) -> Vec<Check> {
    let mut steps = vec![
        interval(VLED_TO_PWM, &leds.vled_to_pwm, rise),
        interval(PWM_TO_LED_EN, &leds.pwm_to_led_en, 0),
        interval(LED_EN_OFF_TO_PWM_OFF, &leds.led_en_off_to_pwm_off, 0),
        interval(PWM_OFF_TO_VLED_OFF, &leds.pwm_off_to_vled_off, 0),
    ];
    if wiring.led_pins() == [Role::Vled, Role::LedEn] {
        let up = sum(&leds.vled_to_pwm, &leds.pwm_to_led_en);
        let down = sum(&leds.led_en_off_to_pwm_off, &leds.pwm_off_to_vled_off);
        let sums = [
            interval(VLED_TO_LED_EN, &up, rise),
            interval(LED_EN_OFF_TO_VLED_OFF, &down, 0),
        ];
        steps.splice(2..2, sums);
    }
    steps
}

/// Two steps in a row, when the pin between them is not captured.
fn sum(first: &Limit, second: &Limit) -> Limit {
    let symbols = first.symbol.as_ref().zip(second.symbol.as_ref());
    Limit {
        symbol: symbols.map(|(a, b)| format!("{a}+{b}")),
        min: first.min + second.min,
        max: first.max.zip(second.max).map(|(a, b)| millis(nanos(a + b))),
        basis: first.basis.max(second.basis),
    }
}
