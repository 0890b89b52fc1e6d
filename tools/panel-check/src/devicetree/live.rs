// SPDX-License-Identifier: GPL-2.0

//! Reads the running kernel's tree, which includes any overlays that were applied since the boot.

use std::borrow::Cow;
use std::fs::{self, DirEntry};
use std::io;
use std::path::Path;

use super::tree::Tree;

impl Tree {
    /// Where Linux shows its tree, with a directory for each node and a file for each property.
    pub const LIVE: &str = "/sys/firmware/devicetree/base";

    /// Reads a directory such as [`Self::LIVE`].
    pub fn read_directory(root: &Path) -> io::Result<Self> {
        let mut tree = Self::empty();
        add(&mut tree, None, root)?;
        Ok(tree)
    }
}

fn name(path: &Path) -> Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

fn add(tree: &mut Tree, parent: Option<usize>, directory: &Path) -> io::Result<()> {
    let node = tree
        .add_node(parent, &name(directory))
        .map_err(io::Error::other)?;
    let mut entries: Vec<DirEntry> = fs::read_dir(directory)?.collect::<Result<_, _>>()?;
    entries.sort_by_key(DirEntry::file_name);
    // The kernel adds `name` to every node, and lets only root read a few secrets.
    for entry in entries.iter().filter(|entry| entry.file_name() != "name") {
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            add(tree, Some(node), &path)?;
        } else if let Ok(value) = fs::read(&path) {
            tree.add_property(node, &name(&path), &value)
                .map_err(io::Error::other)?;
        }
    }
    Ok(())
}
