// SPDX-License-Identifier: GPL-2.0

//! The running kernel's device tree, and the devices that stand for its nodes.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::model::error::Error;

const ROOT: &str = "/sys/firmware/devicetree/base";

/// What a directory holds, in order. One that cannot be read holds nothing.
pub(super) fn entries(directory: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = fs::read_dir(directory).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

pub(super) fn name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

pub(super) fn attribute(device: &Path, name: &str) -> Option<String> {
    Some(
        fs::read_to_string(device.join(name))
            .ok()?
            .trim_end()
            .into(),
    )
}

#[derive(Clone, PartialEq)]
pub(super) struct Node(PathBuf);

impl Node {
    pub(super) fn of(device: &Path) -> Option<Self> {
        fs::canonicalize(device.join("of_node")).ok().map(Self)
    }

    pub(super) fn has(&self, property: &str) -> bool {
        self.0.join(property).exists()
    }

    pub(super) fn cells(&self, property: &str) -> Vec<u32> {
        let bytes = fs::read(self.0.join(property)).unwrap_or_default();
        let cells = bytes
            .chunks_exact(4)
            .filter_map(|cell| cell.try_into().ok());
        cells.map(u32::from_be_bytes).collect()
    }

    pub(super) fn compatibles(&self) -> Vec<String> {
        let text = attribute(&self.0, "compatible").unwrap_or_default();
        text.split_terminator('\0').map(String::from).collect()
    }

    pub(super) fn is_on_aux_bus(&self) -> bool {
        self.0
            .parent()
            .is_some_and(|parent| name(parent) == "aux-bus")
    }

    /// Itself and all below it.
    fn family(&self) -> Vec<Self> {
        let children = entries(&self.0).into_iter().filter(|path| path.is_dir());
        let below = children.flat_map(|path| Self(path).family());
        [self.clone()].into_iter().chain(below).collect()
    }

    /// The device in `directory` whose node this is. `link` leads from a device to the one that
    /// has the node.
    pub(super) fn device(&self, directory: &str, link: &str) -> Option<PathBuf> {
        let is_its = |device: &PathBuf| Self::of(&device.join(link)).as_ref() == Some(self);
        entries(directory).into_iter().find(is_its)
    }
}

/// Every node that can be referred to.
pub(super) struct Tree(BTreeMap<u32, Node>);

impl Tree {
    pub(super) fn load() -> Result<Self, Error> {
        let root = fs::canonicalize(ROOT).map_err(|error| {
            Error::Board(format!(
                "--on-board needs a device tree, in {ROOT}: {error}"
            ))
        })?;
        let nodes = Node(root).family().into_iter();
        let nodes = nodes.filter_map(|node| Some((*node.cells("phandle").first()?, node)));
        Ok(Self(nodes.collect()))
    }

    /// The node that a property refers to first, and the cells after it.
    pub(super) fn reference(&self, node: &Node, property: &str) -> Option<(&Node, Vec<u32>)> {
        let cells = node.cells(property);
        let (phandle, rest) = cells.split_first()?;
        Some((self.0.get(phandle)?, rest.into()))
    }

    /// The device at the other end of a panel's link.
    pub(super) fn source(&self, panel: &Node) -> Option<Node> {
        let mut endpoints = panel.family().into_iter();
        let (remote, _) = endpoints.find_map(|node| self.reference(&node, "remote-endpoint"))?;
        let mut ancestors = remote.0.ancestors().map(|path| Node(path.into()));
        ancestors.find(|node| node.has("compatible"))
    }
}

/// Finds the one panel that has a driver, or the device called `wanted`.
pub(super) fn panel(wanted: Option<&str>) -> Result<(String, Node), Error> {
    let is_panel = |device: &PathBuf| {
        let driver = fs::read_link(device.join("driver")).ok();
        driver.is_some_and(|driver| name(&driver).contains("panel"))
    };
    let devices = entries("/sys/bus")
        .into_iter()
        .flat_map(|bus| entries(bus.join("devices")));
    let panels = devices
        .filter(is_panel)
        .filter_map(|device| Some((name(&device), Node::of(&device)?)));
    let none = "no panel has a driver; see /sys/kernel/debug/devices_deferred";
    super::choose(panels.collect(), wanted, "--device", none)
}
