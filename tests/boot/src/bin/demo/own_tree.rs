// SPDX-License-Identifier: GPL-2.0

//! `make demo DTB=`: reviews the user's tree, and boots each panel's wiring.

use crate::{all_pass, output, Machine};
use boot_tests::{datasheet, Panel, Transplant, Trial};
use clap::Parser;
use panel_check::{devicetree::Tree, plain, Options, Review, ReviewedPanel};
use std::{fs::File, path::Path};

fn review(file: &str, panel: Option<&Panel>, machine: &Machine) -> Result<Review, String> {
    let name = panel.map(|panel| format!("--panel={}", panel.id));
    let mut options = Options::parse_from(["panel-check".to_owned()].into_iter().chain(name));
    options.dtb = Some(file.into());
    options.config = machine
        .directory
        .as_ref()
        .map(|directory| directory.join(".config"));
    panel_check::review(&options).map_err(|error| error.to_string())
}

/// `panels` take the place of the tree's own.
pub(crate) fn show(
    file: &str,
    panels: Option<&[&'static Panel]>,
    machine: &Machine,
) -> Result<bool, String> {
    let shown_file = plain(file);
    let tree = File::open(file)
        .map_err(|error| error.to_string())
        .and_then(Tree::read);
    let tree = tree.map_err(|cause| format!("{shown_file}: {cause}"))?;
    let choices = panels.map_or(vec![None], |panels| {
        panels.iter().copied().map(Some).collect()
    });

    let mut results = Vec::new();
    for choice in choices {
        let review = review(file, choice, machine)?;
        println!("\n== Review of {shown_file} ==\n\n{review}");
        for (index, reviewed) in review.panels.iter().enumerate() {
            let stem = Path::new(&shown_file)
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy();
            let number = if index == 0 {
                String::new()
            } else {
                format!("-{}", index + 1)
            };
            let name = format!("{stem}-{}{number}", reviewed.panel);
            results.push(boot(&tree, reviewed, &name, machine)?);
        }
        if review.has_errors() {
            println!(
                "\nFAIL: The review of {shown_file} found errors, which are listed at its top."
            );
        }
        results.push(!review.has_errors());
    }
    Ok(all_pass(results.into_iter()))
}

fn boot(
    tree: &Tree,
    reviewed: &ReviewedPanel,
    name: &str,
    machine: &Machine,
) -> Result<bool, String> {
    let panel = datasheet::find(&reviewed.panel).expect("the driver has each panel of panel-check");
    let node = tree
        .nodes()
        .find(|node| plain(&node.to_string()) == reviewed.node);
    let transplant = Transplant::new(
        node.expect("the review read the same tree"),
        machine.board(panel),
    )?;

    println!(
        "== {} as wired in {}, on {} ==\n",
        panel.name,
        reviewed.node,
        machine.name()
    );
    output::section(
        "Kept, with their properties:",
        transplant.kept.iter().map(String::as_str),
    );
    let always = ["the display controller, every bridge, and the pins' multiplexing"];
    let replaced = transplant.replaced.iter().map(String::as_str);
    output::section("Replaced, and so not tried:", replaced.chain(always));
    let notes = [
        (
            reviewed.in_place_of.is_some(),
            "The compatible is this panel's, and not the node's own.",
        ),
        (
            transplant.has_fallback,
            "panel_auo is loaded before panel-lvds, as a softdep would load it.",
        ),
        (
            transplant.starts_on,
            "A supply has regulator-boot-on, so the verdict starts after the first power-off.",
        ),
        (true, "No other user of these supplies and pins is present."),
    ];
    let notes = notes
        .into_iter()
        .filter_map(|(applies, note)| applies.then_some(note));
    output::section("Other differences from the board:", notes);

    Ok(output::show(Trial::of_transplant(&transplant), name))
}
