// SPDX-License-Identifier: GPL-2.0

//! Finds the nodes to review.

use clap::ValueEnum;

use super::drivers::{Output, KNOWN};
use super::route::{is_on_control_bus, sources};
use super::subject::FALLBACK;
use crate::devicetree::{Node, Tree};
use crate::limits::datasheet::Datasheet;
use crate::limits::panels::Panel;
use crate::limits::video::Link;

/// A compatible that takes more edits to become one of ours is another panel's.
const MOST_EDITS: usize = 2;
const LONGEST_COMPATIBLE: usize = 64;

pub(super) fn compatible(panel: Panel) -> String {
    format!("auo,{}", panel.name())
}

/// Returns the built-in panel that a node's compatible selects.
pub(super) fn built_in(node: Node<'_>) -> Option<Panel> {
    let mut panels = Panel::value_variants().iter().copied();
    node.has("compatible")
        .then(|| panels.find(|&panel| node.is_compatible(&compatible(panel))))?
}

/// Returns the built-in panel that a node's compatible was probably meant to select.
pub(super) fn misspelt(node: Node<'_>) -> Option<Panel> {
    let name = node.string("compatible")?.to_lowercase();
    let model = name.rsplit(',').next()?.trim();
    let is_another = KNOWN.other_auo_panels.iter().any(|other| other == model);
    if is_another || name.len() > LONGEST_COMPATIBLE || built_in(node).is_some() {
        return None;
    }
    let edits = |panel: &Panel| match name.contains(panel.name()) {
        true => 0,
        false => strsim::osa_distance(model, panel.name()),
    };
    let nearest = Panel::value_variants().iter().copied().min_by_key(edits);
    nearest.filter(|panel| edits(panel) <= MOST_EDITS)
}

/// Whether the node seems to be a panel without a control interface. Many have no property that
/// says so.
fn is_panel(node: Node<'_>) -> bool {
    let is_named = |word: &str| node.base_name().contains(word);
    let is_generic = node.is_compatible(FALLBACK) || node.is_compatible("edp-panel");
    let has_panel_parts = node.has("backlight") || node.child("panel-timing").is_some();
    let is_in_graph = || node.endpoints().next().is_some();
    let is_candidate = is_named("panel")
        || has_panel_parts
        || ((is_named("display") || is_named("lcd")) && is_in_graph());
    let is_other_kind = |name: &str| name.ends_with("-connector") || name.ends_with("-backlight");
    let is_other_part = node.has("reg")
        || node.is_discrete_regulator()
        || node.strings("compatible").any(is_other_kind);
    node.has("compatible")
        && (is_generic || node.is_on_aux_bus() || (is_candidate && !is_other_part))
        && !is_on_control_bus(node)
        && KNOWN.display_driver(node, None).is_none()
}

/// Returns what kind of video the tree sends to a panel's node, if that can be told.
fn input(node: Node<'_>) -> Option<Output> {
    if node.is_on_aux_bus() || node.is_compatible("edp-panel") {
        Some(Output::Edp)
    } else if node.is_compatible(FALLBACK) {
        Some(Output::Lvds)
    } else {
        let source = *sources(node).first()?;
        match source.driver?.needs_fallback {
            true => Some(Output::Parallel),
            false => source.output(),
        }
    }
}

/// Returns the enabled nodes of panels of any maker.
pub(super) fn panels(tree: &Tree) -> impl Iterator<Item = Node<'_>> {
    tree.nodes()
        .filter(|&node| is_panel(node) && node.is_enabled())
}

/// Returns those of `panels` whose place the panel of `sheet` could best take.
///
/// A board can have an LVDS transmitter that its tree does not show, so a parallel output counts
/// if there is nothing better.
pub(super) fn places<'a>(panels: Vec<Node<'a>>, sheet: &Datasheet) -> Vec<Node<'a>> {
    let rank = |node: Node<'_>| match (input(node), sheet.video.link) {
        (Some(Output::Edp), Some(Link::Edp) | None) => 0,
        (Some(Output::Lvds), Some(Link::Lvds | Link::DualLvds) | None) => 0,
        (None, _) if !sources(node).is_empty() => 1,
        (Some(Output::Edp | Output::Lvds), _) => 2,
        _ => 3,
    };
    let best = panels.iter().map(|&node| rank(node)).min();
    Vec::from_iter(panels.into_iter().filter(|&node| Some(rank(node)) == best))
}
