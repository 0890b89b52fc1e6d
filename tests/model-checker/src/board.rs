// SPDX-License-Identifier: GPL-2.0

//! The boards that are searched: each model, in each wiring.

use crate::{
    datasheet::{model::Model, models},
    sequence::line::{Line, PerLine},
};
use known_panels::Limits;

/// Who else decides whether VDD's regulator is on.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Rail {
    Ours,
    AlwaysOn,
    /// Another consumer switches it whenever it likes.
    Shared,
}

#[derive(Clone)]
pub(crate) struct Board {
    pub(crate) name: String,
    pub(crate) model: &'static Model,
    pub(crate) limits: Limits,
    pub(crate) rail: Rail,
    lines: PerLine<bool>,
}

impl Board {
    pub(crate) fn has(&self, line: Line) -> bool {
        self.lines[line]
    }

    /// Returns those of `lines` that are wired.
    pub(crate) fn wired(&self, lines: &'static [Line]) -> impl Iterator<Item = Line> + '_ {
        lines.iter().copied().filter(|&line| self.has(line))
    }
}

/// Returns every board, the fullest wirings first.
///
/// VDD's wirings are each tried with the model's fullest light, and the light's with a plain VDD.
pub(crate) fn all() -> Vec<Board> {
    use Line::*;

    let mut boards = Vec::new();
    for (compatible, model) in models::BY_COMPATIBLE {
        let panel = compatible.id();
        let limits = Limits::of(panel);

        let mut lights: Vec<(&str, &[Line])> = vec![("backlight", &[Backlight]), ("no light", &[])];
        if limits.leds.is_some() {
            lights.insert(0, ("VLED, PWM, LED_EN", &[Vled, Pwm, LedEnable]));
            lights.push(("VLED, PWM", &[Vled, Pwm]));
            lights.push(("PWM, LED_EN", &[Pwm, LedEnable]));
            lights.push(("PWM", &[Pwm]));
        }
        let mut add = |name: String, rail: Rail, lines: &[&[Line]]| {
            let mut wired: PerLine<bool> = PerLine::default();
            lines
                .concat()
                .into_iter()
                .for_each(|line| wired[line] = true);
            boards.push(Board {
                name: format!("{panel} with {name}"),
                model,
                limits: limits.clone(),
                rail,
                lines: wired,
            });
        };

        let (fullest, light) = lights[0];
        for (name, rail, vdd) in [
            ("supply, switch", Rail::Ours, &[Supply, Switch][..]),
            (
                "always-on supply, switch",
                Rail::AlwaysOn,
                &[Supply, Switch],
            ),
            ("always-on supply", Rail::AlwaysOn, &[Supply]),
            ("shared supply", Rail::Shared, &[Supply]),
            ("no supply", Rail::AlwaysOn, &[]),
        ] {
            add(format!("{name}, {fullest}"), rail, &[vdd, light]);
        }
        for (name, light) in &lights {
            add(format!("supply, {name}"), Rail::Ours, &[&[Supply], light]);
        }

        let has_ddc = limits.vdd_to_hpd.is_none() && model.product_code.is_some();
        let extras = [
            limits.has_dcr.then_some(Dcr),
            limits.has_self_test.then_some(SelfTest),
            has_ddc.then_some(EdidSupply),
        ];
        let extras: Vec<Line> = extras.into_iter().flatten().collect();
        if !extras.is_empty() {
            let name = "supply, backlight, its other pins".to_owned();
            add(name, Rail::Ours, &[&[Supply, Backlight], &extras]);
        }
    }
    boards
}
