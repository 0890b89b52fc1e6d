// SPDX-License-Identifier: GPL-2.0

//! The running kernel's devices, and the nodes of the device tree that they stand for.

use std::fs;
use std::path::{Path, PathBuf};

use crate::devicetree::{Node, Tree};
use crate::model::error::Error;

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

/// The path of a device's node in the tree.
fn node_path(device: &Path) -> Option<String> {
    let directory = fs::canonicalize(device.join("of_node")).ok()?;
    Some(directory.to_str()?.strip_prefix(Tree::LIVE)?.into())
}

/// The device in `directory` that has this node. `link` leads from a device to the one that has it.
pub(super) fn device(node: Node<'_>, directory: &str, link: &str) -> Option<PathBuf> {
    let path = Some(node.to_string());
    let mut devices = entries(directory).into_iter();
    devices.find(|device| node_path(&device.join(link)) == path)
}

/// Finds the one panel that has a driver, or the device called `wanted`.
pub(super) fn panel<'a>(tree: &'a Tree, wanted: Option<&str>) -> Result<(String, Node<'a>), Error> {
    let node = |device: &Path| {
        let path = node_path(device)?;
        tree.nodes().find(|node| node.to_string() == path)
    };
    let is_panel = |device: &PathBuf| {
        let driver = fs::read_link(device.join("driver")).ok();
        driver.is_some_and(|driver| name(&driver).contains("panel"))
    };
    let devices = entries("/sys/bus")
        .into_iter()
        .flat_map(|bus| entries(bus.join("devices")));
    let panels = devices
        .filter(is_panel)
        .filter_map(|device| Some((name(&device), node(&device)?)));
    let none = "no panel has a driver; see /sys/kernel/debug/devices_deferred";
    super::choose(panels.collect(), wanted, "--device", none)
}
