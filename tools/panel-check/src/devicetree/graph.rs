// SPDX-License-Identifier: GPL-2.0

//! Ports and endpoints.

use super::tree::Node;

/// One end of a link between two devices.
#[derive(Clone, Copy, PartialEq)]
pub struct Endpoint<'a> {
    /// The endpoint's own node.
    pub node: Node<'a>,
    /// Its parent.
    pub port: Node<'a>,
    /// The node that has the port.
    pub device: Node<'a>,
}

impl<'a> Endpoint<'a> {
    /// Returns `None` if `node` is not placed where an endpoint can be.
    pub fn new(node: Node<'a>) -> Option<Self> {
        let port = node.parent().filter(|port| port.base_name() == "port")?;
        let holder = port.parent()?;
        let device = match holder.base_name() {
            "ports" | "in-ports" | "out-ports" => holder.parent()?,
            _ => holder,
        };
        Some(Self { node, port, device })
    }

    /// Returns the port's number, which is 0 for a device's only port.
    pub fn port_number(self) -> u32 {
        self.port.cell("reg").unwrap_or(0)
    }

    /// Returns the endpoint that `remote-endpoint` names.
    pub fn remote(self) -> Option<Self> {
        Self::new(self.node.target("remote-endpoint")?)
    }
}

impl<'a> Node<'a> {
    /// Returns the endpoints of all of the device's ports.
    pub fn endpoints(self) -> impl Iterator<Item = Endpoint<'a>> {
        let ports = self.child("ports").unwrap_or(self).children();
        ports.flat_map(Node::children).filter_map(Endpoint::new)
    }
}
