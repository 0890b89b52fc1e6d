// SPDX-License-Identifier: GPL-2.0

//! Reviews how a device tree wires each panel.
//!
//! `find` picks the nodes, `Subject` gathers what each node leads to, and `checks` is the table of
//! all that can be wrong there.

mod checks;
pub(crate) mod config;
mod drivers;
mod find;
pub(crate) mod finding;
pub(crate) mod report;
mod route;
mod subject;
pub(crate) mod wiring;

use std::collections::HashSet;
use std::rc::Rc;

use crate::devicetree::{Node, Tree};
use crate::limits::datasheet::Datasheet;
use crate::limits::panels::Panel;
use crate::model::error::Error;
use crate::model::text::plain;
use config::KernelConfig;
use finding::{error, Finding};
use report::{Review, ReviewedPanel, FORMAT_VERSION};
use subject::Subject;

/// Each panel's review reads the whole tree.
const MOST_PANELS: usize = 64;

/// The panel that the user has named.
pub(crate) struct Wanted {
    pub(crate) sheet: Datasheet,
    pub(crate) built_in: Option<Panel>,
}

fn at_most<'a>(nodes: impl Iterator<Item = Node<'a>>) -> Result<Vec<Node<'a>>, Error> {
    let nodes = Vec::from_iter(nodes.take(MOST_PANELS + 1));
    match nodes.len() <= MOST_PANELS {
        true => Ok(nodes),
        false => Err(Error::Usage(format!(
            "the tree has more than {MOST_PANELS} panels, so it is no board's tree"
        ))),
    }
}

/// A board's tree often keeps a disabled node for each panel that is not fitted.
fn enabled_if_any(mut nodes: Vec<Node<'_>>) -> Vec<Node<'_>> {
    if nodes.iter().any(|node| node.is_enabled()) {
        nodes.retain(|node| node.is_enabled());
    }
    nodes
}

/// Returns the nodes of built-in panels. A misspelt node counts as the panel that was meant.
fn built_in_subjects<'a>(
    tree: &'a Tree,
    config: Option<&'a KernelConfig>,
) -> Result<Vec<Subject<'a>>, Error> {
    let meant = |node| find::built_in(node).or_else(|| find::misspelt(node));
    let nodes = enabled_if_any(at_most(tree.nodes().filter(|&node| meant(node).is_some()))?);
    let panels = nodes
        .into_iter()
        .filter_map(|node| Some((node, meant(node)?)));
    panels
        .map(|(node, panel)| {
            Ok(Subject::new(
                node,
                Rc::new(panel.datasheet()?),
                true,
                config,
            ))
        })
        .collect()
}

/// Returns the nodes of the wanted panel, or else those whose place it could take.
fn wanted_subjects<'a>(
    tree: &'a Tree,
    Wanted { sheet, built_in }: Wanted,
    config: Option<&'a KernelConfig>,
) -> Result<Vec<Subject<'a>>, Error> {
    let compatible = built_in.map(find::compatible).or(sheet.compatible.clone());
    let is_wanted = |node: &Node<'_>| {
        let is_misspelt = built_in.is_some() && find::misspelt(*node) == built_in;
        is_misspelt
            || compatible
                .as_ref()
                .is_some_and(|name| node.is_compatible(name))
    };
    let mut nodes = enabled_if_any(at_most(tree.nodes().filter(is_wanted))?);
    if !nodes.iter().any(|node| node.is_enabled()) {
        let places = find::places(at_most(find::panels(tree))?, &sheet);
        nodes = if places.is_empty() { nodes } else { places };
    }
    let sheet = Rc::new(sheet);
    let subject = |node| {
        let is_ours = built_in.or(find::built_in(node)).is_some();
        Subject::new(node, sheet.clone(), is_ours, config)
    };
    Ok(nodes.into_iter().map(subject).collect())
}

fn no_panel(tree: &Tree) -> Finding {
    let finding = match find::panels(tree).next() {
        Some(node) => error(
            node,
            "compatible",
            format!(
                "The panel is \"{}\", for which panel-check has no limits.",
                node.string("compatible").unwrap_or_default()
            ),
            "Give --panel NAME to review a built-in panel in its place, or give --limits FILE.",
        ),
        None => error(
            tree.root(),
            "",
            "The tree has no enabled LVDS or eDP panel.",
            "Add the panel's node, or merge the overlay that has it.",
        ),
    };
    finding.of("no-panel")
}

fn describe(subject: &Subject<'_>) -> ReviewedPanel {
    let (node, sheet) = (subject.node, &subject.sheet);
    let is_selected = find::built_in(node).is_some_and(|panel| panel.name() == sheet.name)
        || sheet
            .compatible
            .as_ref()
            .is_some_and(|name| node.is_compatible(name));
    ReviewedPanel {
        node: plain(&node.to_string()),
        panel: sheet.name.clone(),
        model: sheet.title(),
        in_place_of: node
            .string("compatible")
            .filter(|_| !is_selected)
            .map(plain),
        wiring: wiring::describe(subject),
        unchecked: checks::unchecked(subject),
    }
}

/// Reviews the nodes of the `wanted` panel, or else those of every built-in panel.
pub(crate) fn review(
    tree: &Tree,
    wanted: Option<Wanted>,
    config: Option<&KernelConfig>,
) -> Result<Review, Error> {
    let subjects = match wanted {
        Some(wanted) => wanted_subjects(tree, wanted, config)?,
        None => built_in_subjects(tree, config)?,
    };
    let mut findings = Vec::from_iter(subjects.iter().flat_map(checks::run));
    findings.extend(subjects.is_empty().then(|| no_panel(tree)));
    // Two links, or two panels, can lead to the same fault.
    let mut seen: HashSet<Finding> = HashSet::new();
    findings.retain(|finding| seen.insert(finding.clone()));
    findings.sort_by_key(|finding| finding.severity);
    Ok(Review {
        format_version: FORMAT_VERSION,
        board: tree.root().string("model").map(plain),
        panels: subjects.iter().map(describe).collect(),
        findings,
    })
}
