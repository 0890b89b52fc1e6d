// SPDX-License-Identifier: GPL-2.0

//! Nodes and their properties.

use std::collections::BTreeMap;
use std::{fmt, iter};

/// Linux ignores nodes that are nested more deeply.
const DEEPEST: usize = 64;
const LONGEST_NAME: usize = 255;

struct Entry {
    name: String,
    parent: Option<usize>,
    children: Vec<usize>,
    properties: BTreeMap<String, Vec<u8>>,
}

/// A whole device tree.
pub struct Tree {
    /// The root comes first.
    entries: Vec<Entry>,
    by_phandle: BTreeMap<u32, usize>,
}

fn check_name(name: &str) -> Result<(), String> {
    match name.len() <= LONGEST_NAME {
        true => Ok(()),
        false => Err(format!("a name is longer than {LONGEST_NAME} bytes")),
    }
}

impl Tree {
    pub(super) fn empty() -> Self {
        Self {
            entries: Vec::new(),
            by_phandle: BTreeMap::new(),
        }
    }

    /// Returns the new node's index. The first node that is added is the root.
    pub(super) fn add_node(&mut self, parent: Option<usize>, name: &str) -> Result<usize, String> {
        check_name(name)?;
        let index = self.entries.len();
        if let Some(parent) = parent {
            if self.node(parent).lineage().count() == DEEPEST {
                return Err(format!("nodes are nested more than {DEEPEST} deep"));
            }
            self.entries[parent].children.push(index);
        }
        self.entries.push(Entry {
            name: name.into(),
            parent,
            children: Vec::new(),
            properties: BTreeMap::new(),
        });
        Ok(index)
    }

    pub(super) fn add_property(
        &mut self,
        node: usize,
        name: &str,
        value: &[u8],
    ) -> Result<(), String> {
        check_name(name)?;
        self.entries[node]
            .properties
            .insert(name.into(), value.into());
        if let ("phandle" | "linux,phandle", Ok(cell)) = (name, value.try_into()) {
            self.by_phandle
                .entry(u32::from_be_bytes(cell))
                .or_insert(node);
        }
        Ok(())
    }

    fn node(&self, index: usize) -> Node<'_> {
        Node { tree: self, index }
    }

    /// Returns the node `/`.
    pub fn root(&self) -> Node<'_> {
        self.node(0)
    }

    /// Returns every node, each before its children.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.entries.len()).map(|index| self.node(index))
    }

    /// Returns the node that has this phandle.
    pub fn resolve(&self, phandle: u32) -> Option<Node<'_>> {
        self.by_phandle.get(&phandle).map(|&index| self.node(index))
    }
}

/// One node of a [`Tree`]. It displays as its path.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    index: usize,
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parent() {
            None => f.write_str("/"),
            Some(parent) if parent.index == 0 => write!(f, "/{}", self.name()),
            Some(parent) => write!(f, "{parent}/{}", self.name()),
        }
    }
}

impl<'a> Node<'a> {
    fn entry(self) -> &'a Entry {
        &self.tree.entries[self.index]
    }

    /// Returns the tree that holds the node.
    pub fn tree(self) -> &'a Tree {
        self.tree
    }

    /// Returns the name, with any unit address.
    pub fn name(self) -> &'a str {
        &self.entry().name
    }

    /// Returns the name without a unit address.
    pub fn base_name(self) -> &'a str {
        self.name().split('@').next().unwrap_or_default()
    }

    /// Returns the parent, which the root lacks.
    pub fn parent(self) -> Option<Self> {
        self.entry().parent.map(|index| self.tree.node(index))
    }

    /// Returns the node and then its ancestors, up to the root.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        iter::successors(Some(self), |node| node.parent())
    }

    /// Returns the children, in the tree's order.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let children = self.entry().children.iter();
        children.map(move |&index| self.tree.node(index))
    }

    /// Returns the first child with this name, apart from a unit address.
    pub fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.base_name() == name)
    }

    /// Returns each property's name and value.
    pub fn properties(self) -> impl Iterator<Item = (&'a str, &'a [u8])> {
        let properties = self.entry().properties.iter();
        properties.map(|(name, value)| (name.as_str(), value.as_slice()))
    }

    /// Returns a property's value.
    pub fn bytes(self, property: &str) -> Option<&'a [u8]> {
        self.entry().properties.get(property).map(Vec::as_slice)
    }

    /// Returns whether the node has the property.
    pub fn has(self, property: &str) -> bool {
        self.bytes(property).is_some()
    }

    /// Returns a property's whole cells.
    pub fn cells(self, property: &str) -> impl Iterator<Item = u32> + 'a {
        let cells = self.bytes(property).unwrap_or_default().chunks_exact(4);
        cells.filter_map(|cell| Some(u32::from_be_bytes(cell.try_into().ok()?)))
    }

    /// Returns a property's first cell.
    pub fn cell(self, property: &str) -> Option<u32> {
        self.cells(property).next()
    }

    /// Returns a property's strings, without any that is not text.
    pub fn strings(self, property: &str) -> impl Iterator<Item = &'a str> {
        let bytes = self.bytes(property).unwrap_or_default();
        let strings = bytes.split_inclusive(|&byte| byte == 0);
        strings.filter_map(|string| std::str::from_utf8(string.strip_suffix(&[0])?).ok())
    }

    /// Returns a property's first string.
    pub fn string(self, property: &str) -> Option<&'a str> {
        self.strings(property).next()
    }

    /// Returns whether any of the node's compatibles is `name`. Like Linux, it ignores case.
    pub fn is_compatible(self, name: &str) -> bool {
        let mut compatibles = self.strings("compatible");
        compatibles.any(|compatible| compatible.eq_ignore_ascii_case(name))
    }

    /// Returns the node, or the nearest ancestor, whose `status` keeps a driver from binding.
    pub fn disabled_by(self) -> Option<Self> {
        self.lineage().find(|node| {
            node.has("status") && !matches!(node.string("status"), Some("okay" | "ok"))
        })
    }

    /// Returns whether the `status` of the node and of its ancestors lets a driver bind.
    pub fn is_enabled(self) -> bool {
        self.disabled_by().is_none()
    }

    /// Returns whether the node is the child of an eDP controller's `aux-bus`.
    pub fn is_on_aux_bus(self) -> bool {
        self.parent().is_some_and(|bus| bus.name() == "aux-bus")
    }
}
