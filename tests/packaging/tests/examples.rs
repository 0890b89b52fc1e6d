// SPDX-License-Identifier: GPL-2.0

//! The device trees in `examples/`.

use packaging_tests::{
    devicetree::{compile_on_board, validate_all},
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
