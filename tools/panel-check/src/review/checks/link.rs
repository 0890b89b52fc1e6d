// SPDX-License-Identifier: GPL-2.0

//! Whether the device next to the panel sends what the panel takes.

use crate::devicetree::{Endpoint, Node};
use crate::limits::video::{DataMapping, Link};
use crate::review::drivers::{bound_node, Driver, Output, SecondLink};
use crate::review::finding::{error, warning, Finding};
use crate::review::subject::Subject;

const ODD: &str = "dual-lvds-odd-pixels";
const EVEN: &str = "dual-lvds-even-pixels";

/// Returns the device next to the panel, if it is known to send LVDS and the panel takes LVDS.
fn lvds_source<'a>(subject: &Subject<'a>) -> Option<(Node<'a>, &'static Driver)> {
    let source = subject.source().filter(|_| subject.is_lvds());
    let sends_lvds = |driver: &Driver| {
        driver.output == Output::Lvds && (subject.has_fallback() || !driver.needs_fallback)
    };
    source.filter(|(_, driver)| sends_lvds(driver))
}

/// Returns the source's and the panel's endpoint of each link.
fn links<'a>(subject: &Subject<'a>) -> Vec<(Endpoint<'a>, Endpoint<'a>)> {
    subject.sources().filter_map(|source| source.link).collect()
}

pub(super) fn kind(subject: &Subject<'_>) -> Vec<Finding> {
    let Some(((device, driver), link)) = subject.source().zip(subject.link()) else {
        return Vec::new();
    };
    let problem = |sent| {
        format!(
            "{} takes {link}, but {device} sends {sent}.",
            subject.model()
        )
    };
    let other_output = "Connect the panel to another output, or describe the bridge in between.";
    let node = subject.node;
    vec![match (driver.output, link) {
        (Output::Lvds, Link::Lvds | Link::DualLvds) | (Output::Edp, Link::Edp) => {
            return Vec::new()
        }
        (Output::Lvds, _) => error(node, "port", problem("LVDS"), other_output),
        (Output::Edp, _) => error(node, "port", problem("eDP"), other_output),
        (Output::Dsi, _) => error(node, "port", problem("DSI"), other_output),
        (Output::Parallel, Link::Edp) => error(node, "port", problem("parallel RGB"), other_output),
        (Output::Parallel, _) => {
            let advice = "Check that the board has an LVDS transmitter. An lvds-encoder node \
                          describes one, if the display driver accepts a bridge.";
            warning(node, "port", problem("parallel RGB"), advice)
        }
    }]
}

pub(super) fn count(subject: &Subject<'_>) -> Vec<Finding> {
    let (node, model) = (subject.node, subject.model());
    let wants_two = subject.link() == Some(Link::DualLvds);
    let connected = links(subject).len();
    let Some(link) = subject.link() else {
        return Vec::new();
    };
    if connected > 1 + usize::from(wants_two) {
        let problem = format!("{model} takes {link}, but {connected} endpoints are connected.");
        return vec![error(
            node,
            "ports",
            problem,
            "Remove the ports that the panel does not have.",
        )];
    }
    let Some((device, driver)) = lvds_source(subject) else {
        return Vec::new();
    };
    let sends_one = format!("{model} takes two LVDS links, but {device} sends one.");
    let finding = match &driver.second_link {
        Some(SecondLink::Property { name, value }) => {
            let holder = bound_node(device);
            let sends_two = holder.has(name)
                && value
                    .as_deref()
                    .is_none_or(|value| holder.string(name) == Some(value));
            let written = value
                .as_ref()
                .map_or(name.clone(), |value| format!("{name} = \"{value}\""));
            let sends_two_text =
                format!("{model} takes one LVDS link, but this splits the pixels between two.");
            match (wants_two, sends_two) {
                (true, false) => Some(error(
                    holder,
                    name,
                    sends_one,
                    format!("Write {written}, and wire both links."),
                )),
                (false, true) => Some(error(
                    holder,
                    name,
                    sends_two_text,
                    format!("Do not write {written}."),
                )),
                _ => None,
            }
        }
        _ if !wants_two => None,
        Some(SecondLink::Hidden) => None,
        None => Some(error(
            node,
            "port",
            sends_one,
            format!("Use another output. {} has only one link.", driver.name),
        )),
        Some(_) if connected < 2 => {
            let advice = format!(
                "Give the panel two ports, one with {ODD} and one with {EVEN}, and connect both."
            );
            Some(error(node, "port", sends_one, advice))
        }
        Some(_) => None,
    };
    Vec::from_iter(finding)
}

pub(super) fn pixel_order(subject: &Subject<'_>) -> Vec<Finding> {
    let (Some(Link::DualLvds), &[first, second]) = (subject.link(), &links(subject)[..]) else {
        return Vec::new();
    };
    let marks = |(_, sink): (_, Endpoint<'_>)| (sink.port.has(ODD), sink.port.has(EVEN));
    let (odd, even) = match (marks(first), marks(second)) {
        ((true, false), (false, true)) => (first.0, second.0),
        ((false, true), (true, false)) => (second.0, first.0),
        _ => {
            let advice = format!("Give one port {ODD}, and the other {EVEN}.");
            return vec![error(
                subject.node,
                "ports",
                "The ports do not say which link has which pixels.",
                advice,
            )];
        }
    };
    let Some((_, driver)) = lvds_source(subject) else {
        return Vec::new();
    };
    let swapped = |place: String| {
        let problem = format!(
            "The links are swapped, and {} cannot swap them.",
            driver.name
        );
        let advice = format!(
            "Connect the port with {ODD} to {place}. If the cable is \
             wired the other way, rewire it."
        );
        error(subject.node, "ports", problem, advice)
    };
    let finding = match &driver.second_link {
        Some(SecondLink::OddPort(port)) if odd.port_number() != *port => {
            Some(swapped(format!("port@{port} of {}", odd.device)))
        }
        Some(SecondLink::Companion { link, even_flag }) => {
            let names =
                |from: Endpoint<'_>, to: Endpoint<'_>| from.device.target(link) == Some(to.device);
            let problem = "Without this property, the two outputs do not work as one.";
            let unlinked = |from: Endpoint<'_>, to: Endpoint<'_>| {
                error(
                    from.device,
                    link,
                    problem,
                    format!("Name {} here.", to.device),
                )
            };
            match even_flag {
                Some(flag) if odd.device.has(flag) && !even.device.has(flag) => {
                    Some(swapped(even.device.to_string()))
                }
                Some(_) if !names(odd, even) => Some(unlinked(odd, even)),
                Some(flag) if names(even, odd) && !even.device.has(flag) => {
                    Some(error(even.device, flag, problem, "Add the property."))
                }
                None if !names(odd, even) && !names(even, odd) => Some(unlinked(odd, even)),
                _ => None,
            }
        }
        _ => None,
    };
    Vec::from_iter(finding)
}

/// Returns the format that `imx-ldb` is told to send, whatever the panel's driver reports.
fn imx_override(channel: Node<'_>) -> Option<String> {
    let order = channel.string("fsl,data-mapping")?.to_lowercase();
    Some(
        match (order.as_str(), channel.cell("fsl,data-width").unwrap_or(0)) {
            ("spwg", 18) => "jeida-18".into(),
            ("spwg", bits) => format!("vesa-{bits}"),
            (order, bits) => format!("{order}-{bits}"),
        },
    )
}

pub(super) fn data_mapping(subject: &Subject<'_>) -> Vec<Finding> {
    const NAME: &str = "data-mapping";
    let (node, model) = (subject.node, subject.model());
    let legal = &subject.sheet.video.data_mappings;
    let Some(own) = legal.first() else {
        return Vec::new();
    };
    let source = lvds_source(subject);
    let can_send = |mapping: &&DataMapping| {
        source.is_none_or(|(_, driver)| !driver.cannot_send.contains(mapping))
    };
    let advice = format!(
        "Write {NAME} = \"{}\".",
        legal.iter().find(can_send).unwrap_or(own)
    );
    let wrong_colours = |sent: &str| format!("{model} takes {own}, so {sent} gives wrong colours.");
    let is_legal = |name: &str| DataMapping::named(name).is_some_and(|it| legal.contains(&it));

    let mut findings = Vec::new();
    let written = node.string(NAME).unwrap_or_default();
    match DataMapping::named(written) {
        Some(_) if !is_legal(written) => {
            findings.push(error(node, NAME, wrong_colours(written), &advice))
        }
        None if node.has(NAME) => {
            findings.push(warning(
                node,
                NAME,
                format!("Linux does not know the format \"{written}\"."),
                &advice,
            ));
        }
        mapping => {
            let mapping = mapping.unwrap_or(*own);
            if let (false, Some((_, driver))) = (can_send(&&mapping), source) {
                findings.push(warning(
                    node,
                    NAME,
                    format!("{} cannot send {mapping}.", driver.name),
                    &advice,
                ));
            }
        }
    }
    if let Some((channel, _)) = source {
        let sent = imx_override(channel).filter(|sent| !is_legal(sent));
        let advice = "Remove fsl,data-mapping and fsl,data-width, so that the \
                      panel's driver chooses the format.";
        findings.extend(
            sent.map(|sent| error(channel, "fsl,data-mapping", wrong_colours(&sent), advice)),
        );
    }
    findings
}

pub(super) fn display_driver(subject: &Subject<'_>) -> Vec<Finding> {
    let Some((device, driver)) = subject.source() else {
        return Vec::new();
    };
    let mut findings = Vec::new();
    for known in &driver.warnings {
        let node = if known.on_panel { subject.node } else { device };
        let property = match &known.if_has {
            Some(names) => names.iter().find(|name| node.has(name)).map(Some),
            None => Some(known.property.as_ref()),
        };
        if let (Some(property), false) =
            (property, known.unless_has.iter().any(|name| node.has(name)))
        {
            findings.push(warning(
                node,
                property.map_or("", String::as_str),
                &known.problem,
                &known.advice,
            ));
        }
    }

    let no_help =
        |check| format!("No property helps. Expect the check {check} to fail on the board.");
    if driver.starts_video_early {
        let problem = format!(
            "{} starts video before it powers the panel, which the datasheet forbids.",
            driver.name
        );
        findings.push(warning(
            device,
            "",
            problem,
            no_help("video-while-unpowered"),
        ));
    }
    let longest = subject
        .sheet
        .power
        .vdd_to_video
        .as_ref()
        .and_then(|limit| limit.max);
    if let Some((delay, longest)) = driver
        .video_delay_ms
        .zip(longest)
        .filter(|(delay, longest)| delay > longest)
    {
        let problem = format!(
            "{} starts video at least {delay} ms after it powers the \
             panel, but {} allows {longest} ms.",
            driver.name,
            subject.model()
        );
        findings.push(warning(device, "", problem, no_help("vdd-to-video")));
    }
    findings
}
