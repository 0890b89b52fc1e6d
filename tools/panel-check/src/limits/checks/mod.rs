// SPDX-License-Identifier: GPL-2.0

//! The checks for one panel and wiring, with the limits that hold between the captured edges.

mod edp;

use super::datasheet::LedDriver;
use super::ids::*;
use super::interval::{Definition, Event};
use super::limit::Limit;
use super::setup::{CaptureInfo, Setup};
use crate::model::check::{Basis, Check, Unit};
use crate::model::remark::{Remark, Topic};
use crate::model::time::{millis, nanos, Nanos};
use crate::model::wiring::Role;

/// Everything that is checked in one capture.
pub(crate) struct Plan<'a> {
    setup: &'a Setup,
    info: &'a CaptureInfo,
    /// Every check, in the order of a power cycle, with nothing observed yet.
    pub(crate) checks: Vec<Check>,
    /// The id and the edges of each check that is an interval.
    pub(crate) intervals: Vec<(String, Definition)>,
    /// The limits that this wiring cannot check, and the allowances that the datasheet lacks.
    pub(crate) remarks: Vec<Remark>,
}

fn check(id: &str, limit: &Limit, unit: Unit) -> Check {
    Check {
        symbol: limit.symbol.clone(),
        unit: Some(unit),
        min: Some(limit.min),
        max: limit.max,
        basis: Some(limit.basis),
        ..Check::new(id)
    }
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

impl<'a> Plan<'a> {
    pub(crate) fn new(setup: &'a Setup, info: &'a CaptureInfo) -> Self {
        let mut plan = Self {
            setup,
            info,
            checks: Vec::new(),
            intervals: Vec::new(),
            remarks: Vec::new(),
        };
        plan.add_intervals();
        if let Some(leds) = &setup.sheet.led_driver {
            let duty = leds
                .pwm_duty
                .iter()
                .map(|limit| check(PWM_DUTY, limit, Unit::Percent));
            plan.checks.extend(duty);
            let hertz = leds
                .pwm_frequency
                .iter()
                .map(|limit| check(PWM_FREQUENCY, limit, Unit::Hertz));
            plan.checks.extend(hertz);
        }
        plan.checks
            .extend([ORDER, VIDEO_WHILE_UNPOWERED, INPUT_WHILE_UNPOWERED].map(Check::new));
        for &role in &info.rails {
            plan.add_rail(role);
        }
        plan.name_missing_signals();
        plan
    }

    fn add_intervals(&mut self) {
        let sheet = &self.setup.sheet;
        let power = &sheet.power;
        match sheet.has_pin(Role::Hpd) {
            true => self.add_edp_start(),
            false => self.add(
                VDD_TO_VIDEO,
                Definition::VDD_TO_VIDEO,
                power.vdd_to_video.as_ref(),
            ),
        }
        self.add(
            VIDEO_TO_LIGHT,
            Definition::VIDEO_TO_LIGHT,
            power.video_to_light.as_ref(),
        );
        if let Some(leds) = &sheet.led_driver {
            self.add_led_steps(leds);
        }
        let limit = power.light_off_to_video_off.as_ref();
        self.add(
            LIGHT_OFF_TO_VIDEO_OFF,
            Definition::LIGHT_OFF_TO_VIDEO_OFF,
            limit,
        );
        let limit = power.video_off_to_vdd_off.as_ref();
        self.add(
            VIDEO_OFF_TO_VDD_OFF,
            Definition::VIDEO_OFF_TO_VDD_OFF,
            limit,
        );
        for (role, supply) in &sheet.supplies {
            let id = sheet.supply_ids(*role).off_time;
            self.add(&id, Definition::off_time(*role), supply.off_time.as_ref());
        }
        // No datasheet covers a pause in video, but the panel cannot tell it from a power-down.
        let pause = limit.map(|limit| Limit {
            min: 0.0,
            basis: Basis::Inferred,
            ..limit.clone()
        });
        self.add(
            VDD_WITHOUT_VIDEO,
            Definition::VDD_WITHOUT_VIDEO,
            pause.as_ref(),
        );
        for interval in &sheet.intervals {
            self.add(&interval.id, interval.definition, Some(&interval.limit));
        }
    }

    /// Adds an interval, unless the datasheet has no limit for it.
    fn add(&mut self, id: &str, definition: Definition, limit: Option<&Limit>) {
        let Some(limit) = limit else {
            return;
        };
        // The ramp may also be instant, so it lengthens the minimum and leaves the maximum alone.
        let ramp = self.allowance(definition.from);
        let check = Check {
            min: Some(millis(nanos(limit.min) + ramp)),
            ramp: millis(ramp),
            ..check(id, limit, Unit::Milliseconds)
        };
        self.push(check, definition);
    }

    fn push(&mut self, check: Check, definition: Definition) {
        self.intervals.push((check.id.clone(), definition));
        self.checks.push(check);
    }

    /// The time from the captured edge of a supply's switch until the supply reaches `event`.
    fn allowance(&mut self, event: Event) -> Nanos {
        let Some(supply) = self.setup.sheet.supply(event.role) else {
            return 0;
        };
        let (given, limit, ramp) = match (event.is_on, event.at_10_percent) {
            (true, false) => (self.setup.given_rise(event.role), &supply.rise, "rise"),
            (false, true) => (self.setup.given_fall(event.role), &supply.fall, "fall"),
            _ => return 0,
        };
        // A supply in volts shows its own ramps.
        if given.is_some() || self.info.rails.contains(&event.role) {
            return given.unwrap_or(0);
        }
        let allowance = limit.as_ref().map_or(0, Limit::longest);
        let has_max = limit.as_ref().is_some_and(|limit| limit.max.is_some());
        if let (Some(wire), false) = (self.setup.wiring.find(event.role), has_max) {
            let advice = match (event.role, event.is_on) {
                (Role::Vdd, _) | (Role::Vled, true) => {
                    format!("give {}-{ramp}", event.role.option())
                }
                _ => "capture the supply in volts".into(),
            };
            let predicate = format!(
                "has no longest {ramp} time in the limits, so {} ms is allowed for its {ramp}; if \
                 the board is slower, {advice}",
                millis(allowance)
            );
            let remark = Remark::on(&self.setup.wiring.wires[wire], Topic::Reading, &predicate);
            if !self.remarks.contains(&remark) {
                self.remarks.push(remark);
            }
        }
        allowance
    }

    fn add_led_steps(&mut self, leds: &LedDriver) {
        let mut on = vec![
            (VLED_TO_PWM, Role::Vled, Role::Pwm, leds.vled_to_pwm.clone()),
            (
                PWM_TO_LED_EN,
                Role::Pwm,
                Role::LedEn,
                leds.pwm_to_led_en.clone(),
            ),
        ];
        let mut off = vec![
            (
                LED_EN_OFF_TO_PWM_OFF,
                Role::LedEn,
                Role::Pwm,
                leds.led_en_off_to_pwm_off.clone(),
            ),
            (
                PWM_OFF_TO_VLED_OFF,
                Role::Pwm,
                Role::Vled,
                leds.pwm_off_to_vled_off.clone(),
            ),
        ];
        if self.setup.wiring.led_pins() == [Role::Vled, Role::LedEn] {
            let limit = sum(&leds.vled_to_pwm, &leds.pwm_to_led_en);
            on.push((VLED_TO_LED_EN, Role::Vled, Role::LedEn, limit));
            let limit = sum(&leds.led_en_off_to_pwm_off, &leds.pwm_off_to_vled_off);
            off.insert(0, (LED_EN_OFF_TO_VLED_OFF, Role::LedEn, Role::Vled, limit));
        }
        for (id, first, second, limit) in on {
            self.add(
                id,
                Definition::led_step_on(first, second, &limit),
                Some(&limit),
            );
        }
        for (id, first, second, limit) in off {
            self.add(id, Definition::led_step_off(first, second), Some(&limit));
        }
    }

    /// Adds the checks that only a supply in volts can show.
    fn add_rail(&mut self, role: Role) {
        let Some(supply) = self.setup.sheet.supply(role) else {
            return;
        };
        let ids = self.setup.sheet.supply_ids(role);
        for (id, limit) in [(&ids.rise, &supply.rise), (&ids.fall, &supply.fall)] {
            self.checks.extend(
                limit
                    .iter()
                    .map(|limit| check(id, limit, Unit::Milliseconds)),
            );
        }
        let voltage = supply.voltage.iter();
        self.checks
            .extend(voltage.map(|limit| check(&ids.voltage, limit, Unit::Volts)));
    }

    /// A signal that the user added to the file, or named in an interval, must be captured.
    fn name_missing_signals(&mut self) {
        let sheet = &self.setup.sheet;
        let mut roles = Vec::from_iter(sheet.further_roles());
        for interval in &sheet.intervals {
            for role in [interval.definition.from.role, interval.definition.to.role] {
                if !roles.contains(&role) {
                    roles.push(role);
                }
            }
        }
        for role in roles
            .into_iter()
            .filter(|&role| !self.setup.wiring.has(role))
        {
            let key = sheet.key(role);
            let option = match role {
                Role::Further(_) => format!("--signal {key}=S"),
                _ => format!("--{key}"),
            };
            let message = format!("the limits of {key} were not judged; give {option}");
            self.remarks
                .push(Remark::new(Topic::MissingSignal, message));
        }
    }
}
