// SPDX-License-Identifier: GPL-2.0

//! The boards that are checked: each model, in each wiring.

use crate::{
    datasheet::{model::Model, models},
    sequence::line::{Line, PerLine},
};
use known_panels::Limits;

/// Who else decides whether VDD's regulator is on.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Rail {
    Exclusive,
    AlwaysOn,
    /// Another consumer switches the regulator at any time.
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
    /// Wires `lines` to the panel whose compatible ends in `panel`.
    pub(crate) fn new(panel: &str, rail: Rail, lines: &[Line]) -> Self {
        let mut models = models::BY_COMPATIBLE.iter();
        let (_, model) = models.find(|it| it.0.id() == panel).expect("no such panel");
        let mut wired = PerLine::default();
        for &line in lines {
            wired[line] = true;
        }
        let names: Vec<_> = lines.iter().map(|&line| name_of(line)).collect();

        let mut limits = Limits::of(panel);
        if wired[Line::Vled] {
            let facts = known_panels::all().iter().find(|it| it.id == panel);
            limits.light_off_to_video_off += facts.unwrap().vled_fall_delay as u16;
        }

        Self {
            name: format!("{panel}, {rail:?} rail, {}", names.join(" ")),
            model,
            limits,
            rail,
            lines: wired,
        }
    }

    pub(crate) fn has(&self, line: Line) -> bool {
        self.lines[line]
    }

    /// Returns those of `lines` that are wired.
    pub(crate) fn wired(&self, lines: &'static [Line]) -> impl Iterator<Item = Line> + '_ {
        lines.iter().copied().filter(|&line| self.has(line))
    }
}

pub(crate) fn name_of(line: Line) -> &'static str {
    match line {
        Line::VddSupply => "supply",
        Line::VddSwitch => "switch",
        Line::Backlight => "backlight",
        Line::Vled => "vled",
        Line::Pwm => "pwm",
        Line::LedEnable => "led_en",
        Line::Dcr => "dcr",
        Line::SelfTest => "self_test",
        Line::EdidSupply => "edid",
    }
}

/// Returns every board.
///
/// Each wiring of VDD is tried with the model's most complete backlight, and each wiring of the
/// backlight with a plain regulator for VDD.
pub(crate) fn all() -> Vec<Board> {
    use Line::*;

    let mut boards = Vec::new();
    for (compatible, model) in models::BY_COMPATIBLE {
        let panel = compatible.id();
        let limits = Limits::of(panel);
        let mut add = |rail, first: &[Line], second: &[Line]| {
            boards.push(Board::new(panel, rail, &[first, second].concat()));
        };

        let mut backlights: Vec<&[Line]> = vec![&[Backlight], &[]];
        if limits.leds.is_some() {
            backlights.insert(0, &[Vled, Pwm, LedEnable]);
            backlights.extend([&[Vled, Pwm][..], &[Pwm, LedEnable], &[Pwm]]);
            backlights.extend([&[Vled, Backlight, LedEnable][..], &[Vled, LedEnable]]);
        }
        add(Rail::Exclusive, &[VddSupply, VddSwitch], backlights[0]);
        add(Rail::AlwaysOn, &[VddSupply, VddSwitch], backlights[0]);
        add(Rail::AlwaysOn, &[VddSupply], backlights[0]);
        add(Rail::Shared, &[VddSupply], backlights[0]);
        add(Rail::AlwaysOn, &[], backlights[0]);
        for backlight in backlights {
            add(Rail::Exclusive, &[VddSupply], backlight);
        }

        let has_ddc = limits.vdd_to_hpd.is_none() && model.product_code.is_some();
        let untimed = [
            limits.has_dcr.then_some(Dcr),
            limits.has_self_test.then_some(SelfTest),
            has_ddc.then_some(EdidSupply),
        ];
        let untimed: Vec<Line> = untimed.into_iter().flatten().collect();
        if !untimed.is_empty() {
            add(Rail::Exclusive, &[VddSupply, Backlight], &untimed);
        }
    }
    boards
}

/// Returns one board for each kind of wiring, and one for each model.
pub(crate) fn typical() -> Vec<Board> {
    use {Line::*, Rail::*};

    let mut boards = vec![
        Board::new("b141ew05", Exclusive, &[VddSupply, VddSwitch, Backlight]),
        Board::new("b141ew05", AlwaysOn, &[VddSupply, VddSwitch, Backlight]),
        Board::new("b141ew05", Shared, &[VddSupply, Backlight]),
        Board::new("b141ew05", AlwaysOn, &[]),
        Board::new("b140htt01", AlwaysOn, &[VddSupply, Backlight]),
        Board::new("b140htt01", Shared, &[VddSupply]),
        Board::new("b101ew05", Exclusive, &[VddSupply, Pwm]),
        Board::new(
            "b101ew05",
            Exclusive,
            &[VddSupply, Backlight, Dcr, EdidSupply],
        ),
    ];
    for (compatible, model) in models::BY_COMPATIBLE {
        let lines: &[Line] = match model.led_driver {
            Some(_) => &[VddSupply, Vled, Pwm, LedEnable],
            None => &[VddSupply, Backlight],
        };
        boards.push(Board::new(compatible.id(), Exclusive, lines));
    }
    boards
}
