// SPDX-License-Identifier: GPL-2.0

//! Building the module in a checkout, against an unpatched kernel.

use packaging_tests::{
    command::{assign, Outcome},
    files::{edit, read, Scratch, Snapshot},
    project::{self, assert_is_driver, DRIVER},
    run,
};
use std::{
    fs,
    path::{Path, PathBuf},
};

fn kernel() -> PathBuf {
    project::kernel("hz100")
}

fn make(project: &Path, kernel: &Path, arguments: &[&str]) -> Outcome {
    let mut make = std::process::Command::new("make");
    make.arg("-sC").arg(project).arg(assign("KDIR", kernel));
    Outcome::of(make.args(["ARCH=arm", "LLVM=1"]).args(arguments))
}

#[test]
fn plain_kbuild_builds_make_installs_and_make_clean_removes_every_trace() {
    let (project, root, kernel) = (project::copy(), Scratch::default(), kernel());
    let before = Snapshot::of(&project);
    let build = run!(
        "make",
        "-sC",
        kernel,
        assign("M", &project),
        "ARCH=arm",
        "LLVM=1"
    );
    assert_eq!(build.succeeds_quietly(), "");

    let destination = assign("INSTALL_MOD_PATH", &root);
    make(&project, &kernel, &["modules_install", &destination]).succeeds();
    let release = read(&kernel.join("include/config/kernel.release"));
    let modules = root.join("lib/modules").join(release.trim());
    assert_is_driver(&modules.join("updates/panel_auo.ko"));

    make(&project, &kernel, &["clean"]).succeeds_quietly();
    before.assert_matches(&project);
}

/// Debug information and panic messages are where paths would show, so this build has both.
#[test]
fn builds_in_two_folders_are_the_same_and_hold_no_build_path() {
    let (kernel, source) = (kernel(), project::kernel_source());
    let [first, second] = [project::copy(), project::copy()].map(|project| {
        let debug = ["CONFIG_DEBUG_INFO=y", "KRUSTFLAGS=-Cdebug-assertions=y"];
        assert_eq!(make(&project, &kernel, &debug).succeeds_quietly(), "");
        assert_is_driver(&project.join("panel_auo.ko"));
        let module = fs::read(project.join("panel_auo.ko")).unwrap();

        let text = String::from_utf8_lossy(&module);
        for expected in [".debug_info", "bindings_generated.rs", "bindings.h"] {
            assert!(text.contains(expected), "the module has no {expected}");
        }
        for folder in [&*project, &kernel, &source] {
            let folder = folder.to_str().unwrap();
            let paths = Vec::from_iter(text.split('\0').filter(|text| text.contains(folder)));
            assert!(paths.is_empty(), "{paths:#?}");
        }
        module
    });
    assert!(first == second, "the two modules differ");
}

#[test]
fn a_mode_outside_its_own_ranges_does_not_compile() {
    let project = project::copy();
    // B101EW05 V3 takes at most 85 MHz.
    edit(
        &project.join(DRIVER).join("datasheet/models.rs"),
        "71_200",
        "85_001",
    );
    let errors = make(&project, &kernel(), &[]).fails();
    assert!(errors.contains("preferred mode is outside"), "{errors}");
    assert!(errors.contains("B101EW05"), "{errors}");
}

/// Returns a built kernel that can be spoiled.
fn kernel_copy() -> Scratch {
    let kernel = kernel();
    let copy = Scratch::links_to(&kernel);
    let (old, new) = (kernel.to_str().unwrap(), copy.to_str().unwrap());
    edit(&copy.join("Makefile"), old, new);
    copy
}

#[track_caller]
fn assert_refused_without(option: &str) {
    let kernel = kernel_copy();
    let config = kernel.join("include/config/auto.conf");
    edit(&config, &format!("\n{option}=y\n"), "\n");
    make(&project::copy(), &kernel, &[]).refuses(&format!("has no {option};"), "enable");
}

#[test]
fn a_kernel_without_rust_is_refused() {
    assert_refused_without("CONFIG_RUST");
}

#[test]
fn a_kernel_without_panel_support_is_refused() {
    assert_refused_without("CONFIG_DRM_PANEL");
}

#[test]
fn a_kernel_without_device_tree_support_is_refused() {
    assert_refused_without("CONFIG_OF");
}

#[test]
fn a_kernel_without_backlight_support_is_refused() {
    assert_refused_without("CONFIG_BACKLIGHT_CLASS_DEVICE");
}

#[test]
fn a_kernel_without_rust_metadata_is_refused() {
    let kernel = kernel_copy();
    fs::remove_file(kernel.join("rust/libkernel.rmeta")).unwrap();
    make(&project::copy(), &kernel, &[]).refuses("no Rust metadata", "the tree it was built in");
}

#[test]
fn a_built_in_panel_lvds_gets_a_warning() {
    let (project, kernel) = (project::copy(), kernel_copy());
    let config = kernel.join("include/config/auto.conf");
    edit(&config, "_PANEL_LVDS=m\n", "_PANEL_LVDS=y\n");
    let warnings = make(&project, &kernel, &[]).warnings();
    assert!(warnings.contains("panel-lvds is built in"), "{warnings}");
    assert_is_driver(&project.join("panel_auo.ko"));
}

#[test]
fn an_old_kernel_is_refused() {
    let project = project::copy();
    for (version, patch_level) in [(5, 19), (6, 12), (6, 17)] {
        let [module, version_is, patch_level_is] = [
            assign("M", &project),
            format!("VERSION={version}"),
            format!("PATCHLEVEL={patch_level}"),
        ];
        run!(
            "make",
            "-sC",
            kernel(),
            module,
            "ARCH=arm",
            "LLVM=1",
            version_is,
            patch_level_is
        )
        .refuses(
            &format!("{version}.{patch_level} is too old"),
            "6.18 or later",
        );
    }
}

#[test]
fn an_old_rustc_is_refused() {
    make(
        &project::copy(),
        &kernel(),
        &["CONFIG_RUSTC_VERSION=108401"],
    )
    .refuses("too old a rustc", "1.85 or later");
}

#[test]
fn an_old_bindgen_is_refused() {
    let version = "CONFIG_BINDGEN_VERSION_TEXT=bindgen 0.69.5";
    make(&project::copy(), &kernel(), &[version])
        .refuses("bindgen 0.69.5 is too old", "0.71.1 or later");
}

#[test]
fn a_kernel_that_was_never_built_is_refused() {
    let source = project::kernel_source();
    make(&project::copy(), &source, &[]).refuses("not a built kernel tree", "set KDIR");
}
