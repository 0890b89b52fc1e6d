// SPDX-License-Identifier: GPL-2.0

//! The way that video takes to a panel, followed backwards.

use super::drivers::{bound_node, Driver, Output, KNOWN};
use crate::devicetree::{Endpoint, Node};

/// No board has a longer chain of bridges, or more links to one device.
const MOST_STAGES: usize = 16;

/// Older bindings name the panel in one of these, and have no graph.
const PANEL_PROPERTIES: [&str; 3] = ["nvidia,panel", "fsl,panel", "panel"];

/// A display controller or a bridge.
#[derive(Clone, Copy)]
pub(super) struct Stage<'a> {
    pub(super) device: Node<'a>,
    pub(super) driver: Option<&'static Driver>,
    /// The device's own endpoint, and the endpoint of the next device that names it.
    pub(super) link: Option<(Endpoint<'a>, Endpoint<'a>)>,
}

impl<'a> Stage<'a> {
    fn feeding(sink: Endpoint<'a>) -> Option<Self> {
        let output = sink.remote()?;
        Some(Self {
            device: output.device,
            driver: KNOWN.display_driver(output.device, Some(output.port_number())),
            link: Some((output, sink)),
        })
    }

    fn without_graph(device: Node<'a>) -> Self {
        Self {
            device,
            driver: KNOWN.display_driver(device, None),
            link: None,
        }
    }

    pub(super) fn output(&self) -> Option<Output> {
        self.driver.map(|driver| driver.output)
    }

    /// The driver's name, or else the node's compatible.
    pub(super) fn name(&self) -> &str {
        let compatible = bound_node(self.device).string("compatible");
        let name = self.driver.map(|driver| driver.name.as_str());
        name.or(compatible).unwrap_or("no compatible")
    }

    /// Returns the endpoints that take video in, whether or not they are connected.
    pub(super) fn inputs(&self) -> Vec<Endpoint<'a>> {
        let ports: &[u32] = match self.driver {
            Some(driver) => &driver.inputs,
            None if is_bridge_by_name(self.device) => &[0],
            None => &[],
        };
        let output = self.link.map(|(output, _)| output.port);
        let is_input = |endpoint: &Endpoint<'_>| {
            let is_output = Some(endpoint.port) == output;
            ports.contains(&endpoint.port_number()) && !is_output
        };
        let inputs = self.device.endpoints().filter(is_input);
        inputs.take(MOST_STAGES).collect()
    }

    /// Of several controllers that can feed a bridge, one that is enabled is enough.
    fn previous(&self) -> Option<Self> {
        let stages = self.inputs().into_iter().filter_map(Self::feeding);
        let host = self.device.parent().filter(|bus| is_dsi_host(*bus));
        stages
            .min_by_key(|stage| !stage.device.is_enabled())
            .or(host.map(Self::without_graph))
    }
}

fn is_dsi_host(node: Node<'_>) -> bool {
    node.base_name().ends_with("dsi")
}

/// Whether the node is on a bus whose controller creates the devices of its children.
pub(super) fn is_on_control_bus(node: Node<'_>) -> bool {
    let is_bus = |bus: Node<'_>| matches!(bus.base_name(), "i2c" | "spi") || is_dsi_host(bus);
    node.parent().is_some_and(is_bus)
}

/// A controller's `port@0` is an output, so only the `port@0` of a bridge may be followed.
fn is_bridge_by_name(device: Node<'_>) -> bool {
    let words = ["bridge", "dsi", "edp", "encoder", "lvds"];
    is_on_control_bus(device) || words.iter().any(|word| device.base_name().contains(word))
}

/// Returns the devices that send video straight to `panel`: one for each link.
pub(super) fn sources(panel: Node<'_>) -> Vec<Stage<'_>> {
    let linked = Vec::from_iter(
        panel
            .endpoints()
            .filter_map(Stage::feeding)
            .take(MOST_STAGES),
    );
    if !linked.is_empty() {
        return linked;
    }
    let names_panel = |stage: &Stage<'_>| {
        let is_panel = |property: &&str| stage.device.target(property) == Some(panel);
        stage.driver.is_some() && PANEL_PROPERTIES.iter().any(is_panel)
    };
    let holders = panel.tree().nodes();
    let holders = holders.filter(|node| PANEL_PROPERTIES.iter().any(|name| node.has(name)));
    let aux_owner = panel.lineage().nth(2).filter(|_| panel.is_on_aux_bus());
    let holder = holders.map(Stage::without_graph).find(names_panel);
    Vec::from_iter(holder.or(aux_owner.map(Stage::without_graph)))
}

/// Returns `source` and each device before it. The display controller comes last.
pub(super) fn route(source: Stage<'_>) -> Vec<Stage<'_>> {
    let mut stages = vec![source];
    while let Some(previous) = stages[stages.len() - 1].previous() {
        let is_loop = stages.iter().any(|stage| stage.device == previous.device);
        if is_loop || stages.len() == MOST_STAGES {
            break;
        }
        stages.push(previous);
    }
    stages
}
