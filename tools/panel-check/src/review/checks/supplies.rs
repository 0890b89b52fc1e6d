// SPDX-License-Identifier: GPL-2.0

//! Voltages, and whether VDD can be switched as the datasheet asks.

use crate::devicetree::Node;
use crate::limits::limit::Limit;
use crate::review::finding::{error, rounded, span, warning, Finding};
use crate::review::subject::Subject;
use crate::review::wiring::volts;

/// A supply whose voltage the datasheet limits.
struct Rail<'a> {
    name: &'static str,
    consumer: Node<'a>,
    property: &'static str,
    limit: &'a Limit,
}

fn rails<'a>(subject: &'a Subject<'_>) -> Vec<Rail<'a>> {
    let (sheet, panel) = (&subject.sheet, Some(subject.node));
    let vdd = sheet.power.vdd_voltage.as_ref();
    let vled = sheet
        .led_driver
        .as_ref()
        .and_then(|leds| leds.vled_voltage.as_ref());
    let rails = [
        ("VDD", panel, "power-supply", vdd),
        (
            "the EDID's supply",
            panel,
            "edid-supply",
            vdd.filter(|_| sheet.has_edid),
        ),
        ("VLED", panel, "vled-supply", vled),
        ("VLED", subject.pwm_backlight(), "power-supply", vled),
    ];
    let rail = |(name, consumer, property, limit): (_, Option<_>, _, Option<_>)| {
        Some(Rail {
            name,
            consumer: consumer?,
            property,
            limit: limit?,
        })
    };
    rails.into_iter().filter_map(rail).collect()
}

pub(super) fn voltages(subject: &Subject<'_>) -> Vec<Finding> {
    let judge = |rail: Rail<'_>| {
        let (name, limit) = (rail.name, rail.limit);
        let regulator = rail.consumer.target(rail.property)?;
        let source = regulator.voltage_source()?;
        let microvolts = source.microvolts()?;
        let [min, max] = [microvolts.start(), microvolts.end()].map(|&uv| f64::from(uv) / 1e6);
        if max >= limit.min && limit.max.is_none_or(|highest| min <= highest) {
            return None;
        }
        let passed_on = match source == regulator {
            true => String::new(),
            false => format!(" through {regulator}, which states no voltage"),
        };
        let (volts, range) = (volts(source)?, span(limit, "V"));
        let problem = format!(
            "{source} gives {volts}{passed_on}, but {name} of {} must be {range}.",
            subject.model()
        );
        if rail.consumer != subject.node {
            // Many boards name LED_EN's switch, or a converter's input, as the backlight's supply.
            let advice = "Check in the schematic what feeds the panel's VLED pins.";
            return Some(warning(rail.consumer, rail.property, problem, advice));
        }
        let advice = format!(
            "Name a regulator of {range}. If the board converts the voltage, \
             add a regulator-fixed for the converter."
        );
        Some(error(rail.consumer, rail.property, problem, advice))
    };
    rails(subject).into_iter().filter_map(judge).collect()
}

pub(super) fn unknown_voltages(subject: &Subject<'_>) -> Vec<String> {
    let gap = |rail: Rail<'_>| {
        let regulator = rail.consumer.target(rail.property)?;
        let is_unknown = regulator
            .voltage_source()
            .and_then(Node::microvolts)
            .is_none();
        is_unknown.then(|| {
            format!(
                "the voltage of {}, which {regulator} does not state",
                rail.name
            )
        })
    };
    rails(subject).into_iter().filter_map(gap).collect()
}

pub(super) fn regulators(subject: &Subject<'_>) -> Vec<Finding> {
    let judge = |node: Node<'_>| {
        let [min, max] = ["min", "max"].map(|end| node.cell(&format!("regulator-{end}-microvolt")));
        let feeds_itself = node
            .target("vin-supply")
            .is_some_and(|parent| parent.supply_chain().contains(&node));
        if feeds_itself {
            let advice = "Name the regulator that feeds this one, or remove the property.";
            Some(error(
                node,
                "vin-supply",
                "The supplies form a loop, so none of them can be switched on.",
                advice,
            ))
        } else if node.is_discrete_regulator() && node.string("regulator-name").is_none() {
            let problem = "Without a name, this regulator fails its probe.";
            Some(error(node, "regulator-name", problem, "Add any name."))
        } else if node.is_fixed_regulator() && min.unwrap_or(0) != max.unwrap_or(0) {
            let problem = "A regulator-fixed with a range of voltages fails its probe.";
            let advice = "Give regulator-min-microvolt and regulator-max-microvolt the same value.";
            Some(error(node, "regulator-max-microvolt", problem, advice))
        } else {
            None
        }
    };
    subject.parts().into_iter().filter_map(judge).collect()
}

pub(super) fn polarity(subject: &Subject<'_>) -> Vec<Finding> {
    let judge = |node: Node<'_>| {
        let property = node.regulator_switch_property()?;
        let (problem, advice) = match (
            node.regulator_switch()?.is_active_low(),
            node.has("enable-active-high"),
        ) {
            (false, false) => (
                "The flags say GPIO_ACTIVE_HIGH, but without enable-active-high Linux \
                 drives the pin low to switch the supply on.",
                "Add enable-active-high, or write GPIO_ACTIVE_LOW.",
            ),
            (true, true) => (
                "The flags say GPIO_ACTIVE_LOW, but with enable-active-high Linux \
                 drives the pin high to switch the supply on.",
                "Remove enable-active-high, or write GPIO_ACTIVE_HIGH.",
            ),
            _ => return None,
        };
        Some(warning(node, &property, problem, advice))
    };
    subject.parts().into_iter().filter_map(judge).collect()
}

/// Returns the regulators from the panel up to the first that can be switched.
fn up_to_switch<'a>(subject: &Subject<'a>) -> Option<Vec<Node<'a>>> {
    let chain = subject.supply("power-supply");
    let has_switch = |node: &Node<'_>| {
        !node.is_discrete_regulator() || node.regulator_switch_property().is_some()
    };
    Some(chain[..=chain.iter().position(has_switch)?].into())
}

/// Returns an enabled node, other than the panel's own parts, that draws from `regulator`.
fn other_consumer<'a>(subject: &Subject<'a>, regulator: Node<'a>) -> Option<Node<'a>> {
    let parts = subject.parts();
    let draws = |node: &Node<'_>| {
        let mut names = node.properties().map(|(name, _)| name);
        names.any(|name| name.ends_with("-supply") && node.target(name) == Some(regulator))
    };
    // A touch controller that follows the panel is switched together with the panel.
    let is_other =
        |node: &Node<'_>| !parts.contains(node) && node.target("panel") != Some(subject.node);
    regulator
        .tree()
        .nodes()
        .filter(draws)
        .find(|node| node.is_enabled() && is_other(node))
}

/// Returns the node and the property that keep VDD on, and how.
fn obstacle<'a>(subject: &Subject<'a>) -> Option<(Node<'a>, &'static str, String)> {
    let node = subject.node;
    if node.gpio_property("enable").is_some() {
        return None;
    }
    if !node.has("power-supply") {
        return Some((node, "power-supply", "The node has no supply".into()));
    }
    let regulator = node.target("power-supply")?;
    let Some(chain) = up_to_switch(subject) else {
        return Some((node, "power-supply", format!("{regulator} has no GPIO")));
    };
    if let Some(&held) = chain.iter().find(|node| node.has("regulator-always-on")) {
        return Some((
            held,
            "regulator-always-on",
            "The regulator is always on".into(),
        ));
    }
    let other = chain
        .iter()
        .find_map(|&regulator| other_consumer(subject, regulator))?;
    Some((
        node,
        "power-supply",
        format!("{other} uses the same supply"),
    ))
}

pub(super) fn vdd_switch(subject: &Subject<'_>) -> Vec<Finding> {
    let longest = subject
        .sheet
        .power
        .video_off_to_vdd_off
        .as_ref()
        .and_then(|limit| limit.max);
    let figure = longest.map_or(String::new(), |ms| {
        format!(" {} allows VDD without video for {ms} ms.", subject.model())
    });
    Vec::from_iter(obstacle(subject).map(|(node, property, cause)| {
        warning(
            node,
            property,
            format!("{cause}, so the panel's driver cannot switch VDD off.{figure}"),
            "Give VDD a switch of its own: a regulator-fixed with a GPIO, \
             or enable-gpios in the panel's node.",
        )
    }))
}

pub(super) fn vdd_ramp(subject: &Subject<'_>) -> Vec<Finding> {
    let power = &subject.sheet.power;
    let [rise, to_video] = [&power.vdd_rise, &power.vdd_to_video]
        .map(|limit| limit.as_ref().and_then(|limit| limit.max));
    let judge = |node: Node<'_>| {
        let (rise, to_video) = rise.zip(to_video)?;
        let mut names = ["regulator-enable-ramp-delay", "startup-delay-us"].into_iter();
        let (property, micros) = names.find_map(|name| Some((name, node.cell(name)?)))?;
        let millis = rounded(f64::from(micros) / 1000.0);
        (millis > rise + to_video).then(|| {
            let problem = format!(
                "Linux waits {millis} ms for this regulator. VDD of {} must rise within \
                 {rise} ms, and video must follow within {to_video} ms.",
                subject.model()
            );
            warning(
                node,
                property,
                problem,
                "Write the time that the supply really takes to rise.",
            )
        })
    };
    // With enable-gpios, VDD reaches the panel only after the regulator's wait.
    let chain = up_to_switch(subject).filter(|_| subject.node.gpio_property("enable").is_none());
    chain.into_iter().flatten().filter_map(judge).collect()
}

pub(super) fn off_on_delay(subject: &Subject<'_>) -> Vec<Finding> {
    let power = &subject.sheet.power;
    let fall = power
        .vdd_fall
        .as_ref()
        .and_then(|limit| limit.max)
        .unwrap_or(0.0);
    let millis = fall + power.vdd_off_time.as_ref().map_or(0.0, |limit| limit.min);
    let micros = (millis * 1000.0).round();

    let Some(regulator) = subject.node.target("power-supply") else {
        return Vec::new();
    };
    // No other driver reads the property, and a supply that is on at boot has no off time to wait
    // for.
    let can_help = regulator.is_fixed_regulator()
        && regulator.regulator_switch().is_some()
        && !regulator.has("regulator-boot-on")
        && !regulator.has("regulator-always-on");
    let is_short = f64::from(regulator.cell("off-on-delay-us").unwrap_or(0)) < micros;
    Vec::from_iter((can_help && is_short).then(|| {
        warning(
            regulator,
            "off-on-delay-us",
            format!(
                "The driver cannot tell how long VDD has been off, so the first \
                 picture comes up to {millis} ms later than it could."
            ),
            format!("Write off-on-delay-us = <{micros}>."),
        )
    }))
}
