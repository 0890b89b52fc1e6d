// SPDX-License-Identifier: GPL-2.0

//! The regulators, GPIOs, PWMs and buses that the panel needs: do they exist, and are they free?

use crate::devicetree::{Gpio, Node, Reference};
use crate::review::finding::{error, Finding, Severity};
use crate::review::subject::{Dependency, Subject};

/// No part of a panel has more. The limit keeps the search quick in a tree that is nonsense.
const MOST_PINS: usize = 16;

/// Returns the provider, if the property is a reference that Linux can follow.
pub(super) fn provider<'a>(
    &Dependency { node, property, .. }: &Dependency<'a>,
) -> Option<Node<'a>> {
    match property {
        "pwms" => node.pwms().next().map(|pwm| pwm.controller),
        _ if Node::is_gpio_property(property) => {
            node.gpios(property).next().map(|gpio| gpio.line.provider)
        }
        _ => node.target(property),
    }
}

pub(super) fn usable(subject: &Subject<'_>) -> Vec<Finding> {
    let judge = |dependency: &Dependency<'_>| {
        let Dependency {
            node,
            property,
            is_optional,
        } = *dependency;
        let severity = if is_optional {
            Severity::Warning
        } else {
            Severity::Error
        };
        let Some(provider) = provider(dependency) else {
            let problem = "This is no reference that Linux can follow.";
            return Some(Finding::new(
                severity,
                node,
                property,
                problem,
                form(property),
            ));
        };
        let problem = format!("The node is not enabled, but {node} needs it for {property}.");
        let advice = "Write status = \"okay\".";
        Some(Finding::new(
            severity,
            provider.disabled_by()?,
            "status",
            problem,
            advice,
        ))
    };
    let mut findings = Vec::from_iter(subject.dependencies().iter().filter_map(judge));
    if subject.node.has("backlight") && subject.node.target("backlight").is_none() {
        findings.push(error(
            subject.node,
            "backlight",
            "This names no node.",
            form("backlight"),
        ));
    }
    findings
}

fn form(property: &str) -> &'static str {
    match property {
        "pwms" => "Write the controller's label, and as many numbers as its #pwm-cells.",
        _ if Node::is_gpio_property(property) => {
            "Write the controller's label, and as many numbers as its #gpio-cells."
        }
        _ => "Write one label, as in <&name>.",
    }
}

/// Returns each GPIO that a node takes for itself, with the property that names it.
fn claimed_gpios(node: Node<'_>) -> Vec<(&str, Gpio<'_>)> {
    if let (true, Some(provider)) = (node.has("gpio-hog"), node.parent()) {
        let cells = Vec::from_iter(node.cells("gpios"));
        let count = provider.cell("#gpio-cells").unwrap_or(2).max(1) as usize;
        let gpio = |cells: &[u32]| {
            Gpio::new(Reference {
                provider,
                arguments: cells.into(),
            })
        };
        return cells
            .chunks_exact(count)
            .map(|cells| ("gpios", gpio(cells)))
            .collect();
    }
    let names = node.properties().map(|(name, _)| name);
    let names = names.filter(|name| Node::is_gpio_property(name));
    names
        .flat_map(|name| node.gpios(name).map(move |gpio| (name, gpio)))
        .collect()
}

pub(super) fn conflicts(subject: &Subject<'_>) -> Vec<Finding> {
    let (tree, parts) = (subject.node.tree(), subject.parts());
    // Linux lets devices share a GPIO on Qualcomm's SoCs, and lets regulators share one anywhere.
    let shares_gpios = tree
        .root()
        .strings("compatible")
        .any(|name| name.starts_with("qcom,"));
    let may_share =
        |nodes: [Node<'_>; 2]| shares_gpios || nodes.into_iter().all(Node::is_discrete_regulator);
    let own_gpios = Vec::from_iter(parts.iter().map(|&part| (part, claimed_gpios(part))));
    let conflict = |node, property, pin: String, other: Node<'_>, other_property: &str| {
        let problem =
            format!("{other} also uses {pin}, in {other_property}. Only one of them gets the pin.");
        error(
            node,
            property,
            problem,
            "Disable the other node, or correct the pin.",
        )
    };

    let mut findings = Vec::new();
    for other in tree.nodes().filter(|node| node.is_enabled()) {
        // A conflict between two parts of the panel is reported once, for the earlier part.
        let place = parts
            .iter()
            .position(|&part| part == other)
            .unwrap_or(parts.len());
        let theirs = claimed_gpios(other);
        for (part, gpios) in own_gpios.iter().take(place + 1) {
            for (property, gpio) in gpios.iter().take(MOST_PINS) {
                let is_same = |(name, it): &&(&str, Gpio<'_>)| {
                    it.line == gpio.line && (*part != other || name > property)
                };
                if let Some((name, _)) = theirs
                    .iter()
                    .find(is_same)
                    .filter(|_| !may_share([*part, other]))
                {
                    findings.push(conflict(*part, *property, gpio.to_string(), other, name));
                }
            }
            let pwm = part.pwms().next().filter(|_| *part != other);
            if let Some(pwm) = pwm.filter(|pwm| other.pwms().any(|it| it.is_same_channel(pwm))) {
                findings.push(conflict(*part, "pwms", pwm.to_string(), other, "pwms"));
            }
        }
    }
    findings
}
