// SPDX-License-Identifier: GPL-2.0

//! The panel's own node: its compatible, its place and its plain properties.

use crate::limits::video::Link;
use crate::model::wiring::Role;
use crate::review::find;
use crate::review::finding::{error, warning, Finding};
use crate::review::route::is_on_control_bus;
use crate::review::subject::{Subject, FALLBACK};

/// Every node may have these. Those that end in `-` are the start of a name.
const GENERAL: [&str; 6] = [
    "compatible",
    "status",
    "phandle",
    "linux,phandle",
    "pinctrl-",
    "bootph-",
];

/// Properties of vendors' kernels and of U-Boot, and what to write for the driver.
const FOREIGN: [(&str, &str); 3] = [
    ("bus-format", "Use data-mapping."),
    (
        "display-timings",
        "Use a panel-timing node, or the built-in mode.",
    ),
    ("-delay-ms", "Remove it. The datasheet sets the delays."),
];

pub(super) fn compatible(subject: &Subject<'_>) -> Vec<Finding> {
    let meant = find::misspelt(subject.node).filter(|panel| panel.name() == subject.sheet.name);
    let name = subject.node.string("compatible").unwrap_or_default();
    Vec::from_iter(meant.map(|panel| {
        error(
            subject.node,
            "compatible",
            format!("The driver does not know \"{name}\", so it does not bind."),
            format!("The nearest name is \"{}\".", find::compatible(panel)),
        )
    }))
}

pub(super) fn fallback(subject: &Subject<'_>) -> Vec<Finding> {
    let node = subject.node;
    if subject
        .source()
        .is_some_and(|(_, driver)| driver.needs_fallback)
    {
        return Vec::from_iter((subject.is_lvds() && !subject.has_fallback()).then(|| {
            warning(
                node,
                "compatible",
                "Without the fallback, the display driver sends parallel RGB and not LVDS.",
                format!(
                    "Add \"{FALLBACK}\" as a second compatible, unless the \
                     board has an LVDS transmitter."
                ),
            )
        }));
    }
    // In a node that the panel only takes the place of, the whole compatible is still to be
    // written.
    let further = node.strings("compatible").skip(1);
    let further = further.filter(|_| find::built_in(node).is_some());
    Vec::from_iter(further.map(|name| {
        warning(
            node,
            "compatible",
            format!(
                "If the driver of \"{name}\" is loaded first, it takes the \
                 panel, and does not keep the power sequence."
            ),
            "Remove that compatible, unless other software needs it.",
        )
    }))
}

pub(super) fn disabled(subject: &Subject<'_>) -> Vec<Finding> {
    Vec::from_iter(subject.node.disabled_by().map(|node| {
        error(
            node,
            "status",
            "The node is not enabled, so no driver binds to the panel.",
            "Write status = \"okay\".",
        )
    }))
}

pub(super) fn placement(subject: &Subject<'_>) -> Vec<Finding> {
    let node = subject.node;
    let lacking = subject.source().filter(|(_, driver)| driver.lacks_aux_bus);
    let problem = if is_on_control_bus(node) {
        "The panel has no control interface, so its driver does not bind on this bus.".into()
    } else if node.is_on_aux_bus() && subject.is_lvds() {
        format!(
            "{} has LVDS, so it cannot be under an aux-bus.",
            subject.model()
        )
    } else if let (true, Some((_, driver))) = (node.is_on_aux_bus(), lacking) {
        format!(
            "{} creates no device for a node under an aux-bus.",
            driver.name
        )
    } else {
        return Vec::new();
    };
    vec![error(
        node,
        "",
        problem,
        "Move the node to the root of the tree.",
    )]
}

/// Returns each name that the binding has, and whether this panel has a use for it.
fn binding(subject: &Subject<'_>) -> Vec<(&'static str, bool)> {
    let has = |role| subject.sheet.has_pin(role);
    let is_lvds = subject.link() != Some(Link::Edp);
    let has_edid = subject.sheet.has_edid;
    let groups: [(&[&'static str], bool); 8] = [
        (
            &[
                "power-supply",
                "enable-gpios",
                "backlight",
                "pwms",
                "port",
                "ports",
            ],
            true,
        ),
        (
            &["panel-timing", "width-mm", "height-mm", "rotation", "label"],
            true,
        ),
        (&["vled-supply", "led-enable-gpios"], has(Role::Vled)),
        (&["dcr-gpios"], has(Role::Dcr)),
        (&["self-test-gpios"], has(Role::SelfTest)),
        (
            &[
                "hpd-gpios",
                "no-hpd",
                "hpd-absent-delay-ms",
                "hpd-reliable-delay-ms",
            ],
            has(Role::Hpd),
        ),
        (&["data-mapping", "data-mirror"], is_lvds),
        (&["edid-supply", "ddc-i2c-bus"], is_lvds && has_edid),
    ];
    let names = groups
        .into_iter()
        .flat_map(|(names, is_used)| names.iter().map(move |&name| (name, is_used)));
    // An eDP bridge can offer the AUX channel as an I2C bus.
    names
        .map(|(name, is_used)| (name, is_used || (name == "ddc-i2c-bus" && has_edid)))
        .collect()
}

pub(super) fn unused_properties(subject: &Subject<'_>) -> Vec<Finding> {
    let (node, binding) = (subject.node, binding(subject));
    let is_general = |name: &str| {
        let is_it = |general: &&str| {
            name == *general || (general.ends_with('-') && name.starts_with(general))
        };
        name.starts_with('#') || GENERAL.iter().any(is_it)
    };
    let judge = |name: &str| {
        // Linux also knows the older spelling, which ends in -gpio.
        let is_it = |known: &str| {
            known == name || (known.ends_with("-gpios") && known[..known.len() - 1] == *name)
        };
        let (problem, advice) = match binding.iter().find(|(known, _)| is_it(known)) {
            Some((_, true)) => return None,
            Some(_) => (
                format!(
                    "{} has no such pin, so the driver ignores this.",
                    subject.model()
                ),
                "Remove it.".into(),
            ),
            None => (
                "The driver does not know this name, and ignores it.".into(),
                advice_on_unknown(name, &binding),
            ),
        };
        Some(warning(node, name, problem, advice))
    };
    let properties = node.properties().map(|(name, _)| name);
    let names = properties.chain(node.children().map(|child| child.base_name()));
    names
        .filter(|name| !is_general(name))
        .filter_map(judge)
        .collect()
}

fn advice_on_unknown(name: &str, binding: &[(&str, bool)]) -> String {
    let edits = |known: &&str| strsim::osa_distance(name, known);
    let nearest = binding.iter().map(|(known, _)| *known).min_by_key(edits);
    let foreign = FOREIGN.iter().find(|(end, _)| name.ends_with(end));
    match (nearest.filter(|known| edits(known) <= 2), foreign) {
        (Some(known), _) => format!("The nearest name is {known}."),
        (None, Some((_, advice))) => (*advice).into(),
        (None, None) if name.ends_with("-supply") => {
            "Name VDD's regulator in power-supply, and VLED's in vled-supply.".into()
        }
        (None, None) => "Remove it.".into(),
    }
}

pub(super) fn values(subject: &Subject<'_>) -> Vec<Finding> {
    type Rule = (&'static str, fn(u32) -> bool, &'static str);
    const RULES: [Rule; 5] = [
        (
            "rotation",
            |degrees| matches!(degrees, 0 | 90 | 180 | 270),
            "0, 90, 180 or 270",
        ),
        ("width-mm", |mm| (1..=2550).contains(&mm), "from 1 to 2550"),
        ("height-mm", |mm| (1..=2550).contains(&mm), "from 1 to 2550"),
        ("hpd-absent-delay-ms", |ms| ms <= 2000, "from 0 to 2000"),
        ("hpd-reliable-delay-ms", |ms| ms <= 2000, "from 0 to 2000"),
    ];
    let node = subject.node;
    let is_broken = |(name, is_legal, _): &&Rule| {
        node.bytes(name)
            .is_some_and(|bytes| bytes.len() != 4 || !node.cells(name).all(is_legal))
    };
    let mut findings = Vec::from_iter(RULES.iter().filter(is_broken).map(|(name, _, legal)| {
        let advice = format!("Write one number, {legal}.");
        warning(
            node,
            name,
            "The value is not valid, so the driver ignores it.",
            advice,
        )
    }));
    if let (true, Some(property)) = (node.has("no-hpd"), node.gpio_property("hpd")) {
        let problem = "This contradicts no-hpd, so the driver ignores the GPIO.";
        findings.push(warning(node, &property, problem, "Remove one of the two."));
    }
    findings
}
