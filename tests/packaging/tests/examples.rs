// SPDX-License-Identifier: GPL-2.0

//! The device trees in `examples/`.

use packaging_tests::{
    devicetree::{compile, compile_on_board, validate, validate_all},
    files::{read, Scratch},
    project::{kernel_source, top},
    run,
};

#[test]
fn every_panel_in_the_readme_has_an_example_that_validates() {
    let readme = read(&top("README.md"));
    let mut models = Vec::from_iter(known_panels::all().iter().map(|panel| panel.id));
    models.retain(|model| readme.contains(&format!("`auo,{model}`")));
    assert!(!models.is_empty());
    let (scratch, mut blobs) = (Scratch::default(), Vec::new());
    for model in models {
        let example = read(&top(&format!("examples/panels/{model}.dtsi")));
        assert!(example.contains(&format!("compatible = \"auo,{model}\";")));
        blobs.push(compile_on_board(&example, model, &scratch));
    }
    let complaints = validate_all(&blobs);
    assert!(complaints.is_empty(), "{complaints}");
}

#[track_caller]
fn assert_overlay_fits(vendor: &str, board: &str, model: &str, node: &str) {
    let scratch = Scratch::default();
    let tree = kernel_source().join(format!("arch/arm64/boot/dts/{vendor}/{board}.dts"));
    let base = compile(&tree, &scratch);
    let overlay = top(&format!("examples/boards/{board}-{model}.dtso"));
    let (overlay, merged) = (compile(&overlay, &scratch), scratch.join("merged.dtb"));
    run!("fdtoverlay", "-i", base, "-o", merged, overlay).succeeds_quietly();

    let get = |node: &str, property: &str| run!("fdtget", merged, node, property).succeeds();
    assert_eq!(get(node, "compatible"), format!("auo,{model}\n"));
    let checks = "-Egraph_endpoint";
    run!(
        "dtc",
        "-q",
        checks,
        "-o",
        scratch.join("checked.dtb"),
        merged
    )
    .succeeds();

    // What the board's own tree is faulted for is not the overlay's doing.
    let mut complaints = validate(&merged);
    if !complaints.is_empty() {
        let before = validate(&base);
        complaints.retain(|line| !before.contains(line));
    }
    assert!(complaints.is_empty(), "{complaints:#?}");
}

#[test]
fn the_lvds_overlay_applies_and_validates() {
    let board = "imx8mp-tqma8mpql-mba8mpxl";
    assert_overlay_fits("freescale", board, "b101ew05", "/panel");
}

#[test]
fn the_edp_overlay_applies_and_validates() {
    let node = "/edp@fdec0000/aux-bus/panel";
    assert_overlay_fits("rockchip", "rk3588s-evb1-v10", "b140htt01", node);
}

#[test]
fn the_examples_keep_the_kernels_strict_style() {
    let checker = kernel_source().join("scripts/dtc/dt-check-style");
    let directories = [top("examples"), top("Documentation/devicetree")];
    let files = run!("find", directories[0], directories[1], "-type", "f").succeeds();
    assert!(
        files.contains(".dtso") && files.contains(".yaml"),
        "{files}"
    );
    for file in files.lines() {
        let findings = run!("python3", checker, "--mode=strict", file).succeeds_quietly();
        assert_eq!(findings, "");
    }
}
