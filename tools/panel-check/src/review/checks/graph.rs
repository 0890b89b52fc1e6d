// SPDX-License-Identifier: GPL-2.0

//! Whether the graph leads from a display controller to the panel.

use crate::devicetree::Endpoint;
use crate::review::finding::{error, Finding};
use crate::review::route::Stage;
use crate::review::subject::Subject;

const REMOTE: &str = "remote-endpoint";

/// Linux's drivers follow a link from the source, and this review follows it from the sink.
fn one_way(source: Endpoint<'_>, sink: Endpoint<'_>) -> Option<Finding> {
    let problem = match source.remote() {
        Some(remote) if remote == sink => return None,
        Some(remote) => format!(
            "{} names this endpoint, but this one names {}.",
            sink.node, remote.node
        ),
        None => format!(
            "{} names this endpoint, but this one does not point back.",
            sink.node
        ),
    };
    Some(error(
        source.node,
        REMOTE,
        problem,
        format!("Name {} here.", sink.node),
    ))
}

fn loose_end(endpoint: Endpoint<'_>) -> Finding {
    let mut nodes = endpoint.node.tree().nodes();
    let advice = match nodes.find(|node| node.target(REMOTE) == Some(endpoint.node)) {
        Some(source) => format!("Name {source} here."),
        None => "Name the endpoint of the device that sends the video, \
                 and make that endpoint point back."
            .into(),
    };
    let problem = match endpoint.node.target(REMOTE) {
        Some(target) => format!("{target} is not the endpoint of a port."),
        None => "This endpoint names no other endpoint.".into(),
    };
    error(endpoint.node, REMOTE, problem, advice)
}

/// The walk ends at a bridge if nothing is connected to any of its inputs.
fn without_input(last: &Stage<'_>) -> Option<Finding> {
    let driver = last.driver.filter(|driver| !driver.inputs.is_empty())?;
    let inputs = last.inputs();
    match inputs.first() {
        _ if inputs.iter().any(|input| input.remote().is_some()) => Some(error(
            last.device,
            "",
            "The graph leads from this device back to itself.",
            "Connect its input to a display controller.",
        )),
        Some(&input) => Some(loose_end(input)),
        None => Some(error(
            last.device,
            &format!("port@{}", driver.inputs[0]),
            "Nothing sends video to this bridge.",
            "Add the port, and connect it to a display controller.",
        )),
    }
}

pub(super) fn connected(subject: &Subject<'_>) -> Vec<Finding> {
    let node = subject.node;
    let loose = node
        .endpoints()
        .filter(|endpoint| endpoint.remote().is_none());
    let mut findings = Vec::from_iter(loose.take(2).map(loose_end));

    let needs_graph = match subject.sources().next() {
        Some(source) => {
            node.is_on_aux_bus() && source.driver.is_some_and(|driver| !driver.needs_no_graph)
        }
        None => true,
    };
    if needs_graph && node.endpoints().next().is_none() {
        let advice = "Add a port whose endpoint names the endpoint of the LVDS or eDP \
                      output, and make that endpoint point back.";
        findings.push(error(
            node,
            "port",
            "No display controller leads to this panel.",
            advice,
        ));
    }

    let links = subject.stages().filter_map(|stage| stage.link);
    findings.extend(links.filter_map(|(source, sink)| one_way(source, sink)));
    let ends = subject.routes.iter().filter_map(|route| route.last());
    findings.extend(ends.filter_map(without_input));
    findings
}

pub(super) fn enabled(subject: &Subject<'_>) -> Vec<Finding> {
    let disabled = subject
        .stages()
        .filter_map(|stage| stage.device.disabled_by());
    let disabled = disabled.filter(|&node| Some(node) != subject.node.disabled_by());
    let problem = format!(
        "The node is not enabled, but the video for {} comes through it.",
        subject.node
    );
    disabled
        .map(|node| error(node, "status", &problem, "Write status = \"okay\"."))
        .collect()
}
