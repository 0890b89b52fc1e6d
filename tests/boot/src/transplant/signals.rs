// SPDX-License-Identifier: GPL-2.0

//! Finds the pins that the moved nodes switch, and has the rig's hardware follow those pins.
//!
//! A GPIO's flags are taken as the truth about the board. A regulator whose `enable-active-high`
//! contradicts them therefore switches the wrong way, as it would on the board.

use super::mover::{is_backlight_kept, Line, Mover};
use crate::{Board, Hpd, Pin};
use panel_check::devicetree::{Node, Pwm};

pub(super) struct Signals {
    pub(super) options: Vec<String>,
    pub(super) starts_on: bool,
}

/// A regulator, and the line that switches it.
type Switch<'a> = (Node<'a>, Line);

/// Returns the switch that is nearest to the consumer.
fn switch<'a>(consumer: Node<'a>, property: &str, mover: &Mover<'a>) -> Option<Switch<'a>> {
    let line = |regulator: Node<'a>| match regulator.is_discrete_regulator() {
        true => mover.gpio_line(regulator.regulator_switch()?),
        false => mover.stand_in_line(regulator),
    };
    let mut chain = consumer.target(property)?.supply_chain().into_iter();
    chain.find_map(|regulator| Some((regulator, line(regulator)?)))
}

#[derive(Default)]
struct Found {
    lines: Vec<(&'static str, Line)>,
    pwm: Vec<String>,
    starts_on: bool,
}

impl Found {
    fn add_line(&mut self, option: &'static str, line: Option<Line>) {
        self.lines.extend(line.map(|line| (option, line)));
    }

    /// A supply that is always on takes no part in the power sequence.
    fn add_switch(&mut self, option: &'static str, switch: Option<Switch<'_>>) {
        let switch = switch.filter(|(regulator, _)| !regulator.has("regulator-always-on"));
        self.starts_on |= switch.is_some_and(|(regulator, _)| regulator.has("regulator-boot-on"));
        self.add_line(option, switch.map(|(_, line)| line));
    }

    fn add_pwm<'a>(&mut self, option: &str, pwm: Option<Pwm<'a>>, mover: &Mover<'a>) {
        if let Some((pwm, channel)) = pwm.and_then(|pwm| Some((pwm, mover.channel(pwm)?))) {
            let inversion = if pwm.is_inverted { "!" } else { "" };
            self.pwm
                .extend([option.to_owned(), format!("{inversion}pwm:0.{channel}")]);
        }
    }
}

pub(super) fn find<'a>(panel: Node<'a>, board: &Board, mover: &mut Mover<'a>) -> Signals {
    let fixed = |pin: Pin| Line {
        number: pin as u32,
        is_active_low: false,
    };
    let gpio = |node: Node<'a>, function: &str| mover.gpio_line(node.gpio(function)?);
    let mut found = Found::default();

    found.add_switch("--vdd", switch(panel, "power-supply", mover));
    found.add_line("--vdd", gpio(panel, "enable"));
    let last_switch = found.lines.last().map(|&(_, line)| line);
    let vdd = last_switch.unwrap_or(fixed(Pin::Vdd));
    found.add_line("--vdd", last_switch.is_none().then_some(vdd));
    found.add_line("--video", Some(fixed(Pin::Video)));
    found.add_line(
        "--hpd",
        (board.hpd != Hpd::Unwired).then_some(fixed(Pin::Hpd)),
    );

    match panel.target("backlight").filter(|node| node.is_enabled()) {
        Some(node) if is_backlight_kept(node) => {
            found.add_pwm("--backlight", node.pwms().next(), mover);
            found.add_line("--backlight", gpio(node, "enable").or(gpio(node, "")));
            // A supply that also feeds VDD says nothing about the backlight.
            let feeding_vdd = panel
                .target("power-supply")
                .map_or(Vec::new(), Node::supply_chain);
            let supply = switch(node, "power-supply", mover)
                .filter(|(regulator, _)| !feeding_vdd.contains(regulator));
            found.add_switch("--backlight", supply);
        }
        Some(node) => found.add_line("--backlight", mover.stand_in_line(node)),
        None if board.panel.led_driver_delay.is_some() => {
            found.add_switch("--vled", switch(panel, "vled-supply", mover));
            found.add_pwm("--pwm", panel.pwms().next(), mover);
            found.add_line("--led-en", gpio(panel, "led-enable"));
        }
        None => {}
    }

    // Resistors keep a board's switches off until a driver takes the pins.
    let active_low = found.lines.iter().filter(|(_, line)| line.is_active_low);
    let pulled_up = active_low.fold(0, |mask: u32, (_, line)| mask | (1 << line.number));
    let polarity = if vdd.is_active_low {
        "test,vdd-active-low;"
    } else {
        ""
    };
    mover.source += &format!(
        "&pins {{ test,pulled-up = <{pulled_up}>; test,vdd-line = <{}>; {polarity} }};\n",
        vdd.number
    );
    if last_switch.is_none() {
        mover.replace("VDD, which nothing switches, by a line that goes high at boot".to_owned());
        mover.source += "&pins { vdd-hog { gpio-hog; gpios = <0 0>; output-high; }; };\n";
    }

    let first_gpio = board.pins.gpio(Pin::Vdd);
    let option = |&(option, line): &(&str, Line)| {
        let inversion = if line.is_active_low { "!" } else { "" };
        [
            option.to_owned(),
            format!("{inversion}gpio:{}", first_gpio + line.number),
        ]
    };
    Signals {
        options: found
            .lines
            .iter()
            .flat_map(option)
            .chain(found.pwm)
            .collect(),
        starts_on: found.starts_on,
    }
}
