// SPDX-License-Identifier: GPL-2.0

//! Says in words how a panel is wired.

use serde::Serialize;

use super::finding::rounded;
use super::route::Stage;
use super::subject::Subject;
use crate::devicetree::{Gpio, Node, Pwm};
use crate::model::text::plain;

/// What one of a panel's inputs is connected to.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Connection {
    /// The input, such as `VDD` or `Video`.
    pub input: &'static str,
    /// Each device on the way to the input, starting next to the panel.
    pub devices: Vec<String>,
}

pub(super) fn volts(regulator: Node<'_>) -> Option<String> {
    let microvolts = regulator.microvolts()?;
    let [min, max] = [microvolts.start(), microvolts.end()].map(|&uv| f64::from(uv) / 1e6);
    Some(match min == max {
        true => format!("{min} V"),
        false => format!("{min} to {max} V"),
    })
}

pub(super) fn hertz(period_ns: u32) -> f64 {
    rounded(1e9 / f64::from(period_ns))
}

fn polarity(is_active_low: bool) -> &'static str {
    match is_active_low {
        true => "active low",
        false => "active high",
    }
}

fn gpio(gpio: Gpio<'_>) -> String {
    format!("{gpio}, {}", polarity(gpio.is_active_low()))
}

fn pwm(pwm: Pwm<'_>) -> String {
    let rate = match pwm.period_ns {
        Some(period @ 1..) => format!("{} Hz", hertz(period)),
        _ => "no period given".into(),
    };
    let inversion = if pwm.is_inverted { ", inverted" } else { "" };
    format!("{pwm}, {rate}{inversion}")
}

fn regulator(node: Node<'_>) -> String {
    let switch = node.regulator_switch().map(|switch| {
        let is_active_low = !node.has("enable-active-high");
        format!("switched by {switch}, {}", polarity(is_active_low))
    });
    let always = node.has("regulator-always-on").then(|| "always on".into());
    let facts = [Some(node.to_string()), volts(node), switch, always];
    Vec::from_iter(facts.into_iter().flatten()).join(", ")
}

fn supply(node: Node<'_>, property: &str) -> Vec<String> {
    let chain = node.target(property).map(Node::supply_chain);
    chain.into_iter().flatten().map(regulator).collect()
}

fn backlight(node: Node<'_>) -> Vec<String> {
    let compatible = node.string("compatible").unwrap_or("no compatible");
    let switch = node.gpio("enable").or(node.gpio(""));
    let mut devices = vec![format!("{node} ({compatible})")];
    devices.extend(
        node.pwms()
            .next()
            .map(|it| format!("dimmed by {}", pwm(it))),
    );
    devices.extend(switch.map(|it| format!("switched by {}", gpio(it))));
    let supply = supply(node, "power-supply").into_iter().next();
    devices.extend(supply.map(|it| format!("fed by {it}")));
    devices
}

fn stage(stage: &Stage<'_>) -> String {
    format!("{} ({})", stage.device, stage.name())
}

pub(super) fn describe(subject: &Subject<'_>) -> Vec<Connection> {
    let node = subject.node;
    let pin = |function| Vec::from_iter(node.gpio(function).map(gpio));
    let bus = node.target("ddc-i2c-bus").map(|bus| bus.to_string());
    let mut inputs = vec![
        ("VDD", supply(node, "power-supply")),
        ("VDD switch", pin("enable")),
        (
            "Backlight",
            subject.backlight().map_or(Vec::new(), backlight),
        ),
        ("VLED", supply(node, "vled-supply")),
        ("PWM", Vec::from_iter(node.pwms().next().map(pwm))),
        ("LED_EN", pin("led-enable")),
        ("DCR_EN", pin("dcr")),
        ("Self-test", pin("self-test")),
        ("HPD", pin("hpd")),
        ("EDID supply", supply(node, "edid-supply")),
        ("DDC", Vec::from_iter(bus)),
    ];
    for route in &subject.routes {
        let has = |mark| route[0].link.is_some_and(|(_, sink)| sink.port.has(mark));
        let input = match (has("dual-lvds-odd-pixels"), has("dual-lvds-even-pixels")) {
            (true, false) => "Odd pixels",
            (false, true) => "Even pixels",
            _ => "Video",
        };
        inputs.push((input, route.iter().map(stage).collect()));
    }
    inputs.retain(|(_, devices)| !devices.is_empty());
    let connection = |(input, devices): (_, Vec<String>)| Connection {
        input,
        devices: devices.iter().map(|device| plain(device)).collect(),
    };
    inputs.into_iter().map(connection).collect()
}
