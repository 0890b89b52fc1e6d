// SPDX-License-Identifier: GPL-2.0

//! `make integrate` and `make unintegrate`.

use packaging_tests::{
    command::{assign, Outcome},
    files::{edit, read, write, Scratch, Snapshot},
    project::{self, kernel_excerpt as tree, top, DRIVER},
    run,
};
use std::{fs, path::Path};

const BINDING: &str = "Documentation/devicetree/bindings/display/panel/auo,b101ew05.yaml";

fn make(project: &Path, target: &str, tree: &Path) -> Outcome {
    run!("make", "-sC", project, target, assign("KSRC", tree))
}

fn integrate(tree: &Path) -> Outcome {
    make(&top(""), "integrate", tree)
}

fn unintegrate(tree: &Path) -> Outcome {
    make(&top(""), "unintegrate", tree)
}

#[test]
fn adds_the_driver_the_binding_and_the_documentation() {
    let (project, tree) = (project::copy(), tree());
    make(&project, "integrate", &tree).succeeds_quietly();

    let files = run!(project.join("scripts/sources.sh")).succeeds();
    assert!(files.contains(DRIVER) && files.contains(BINDING));
    let is_for_kernel = |f: &&str| f.starts_with("drivers/") || f.starts_with("Documentation/");
    for file in files.lines().filter(is_for_kernel) {
        assert_eq!(read(&tree.join(file)), read(&project.join(file)), "{file}");
    }
    for (file, hook) in [
        ("drivers/gpu/drm/panel/Kconfig", "/auo/Kconfig\"\n"),
        ("drivers/gpu/drm/panel/Makefile", "_AUO) += auo/\n"),
        ("Documentation/gpu/drivers.rst", "\n   panel-auo/index\n"),
    ] {
        assert_eq!(read(&tree.join(file)).matches(hook).count(), 1, "{file}");
    }
}

#[test]
fn leaves_build_output_behind() {
    let (project, tree) = (project::copy(), tree());
    let output = ["a.o", ".a.o.cmd", "kapi/bindings_generated.rs"].map(|f| format!("{DRIVER}/{f}"));
    for file in &output {
        write(&project.join(file), "");
    }
    make(&project, "integrate", &tree).succeeds_quietly();
    for file in &output {
        assert!(!tree.join(file).exists(), "{file}");
    }
}

#[test]
fn repeating_it_touches_no_file() {
    let (project, tree) = (project::copy(), tree());
    let stamps = || run!("find", *tree, "-type", "f", "-printf", "%p %i %T@\n").succeeds();
    let sorted =
        |text: String| std::collections::BTreeSet::from_iter(text.lines().map(String::from));
    make(&project, "integrate", &tree).succeeds_quietly();
    let before = sorted(stamps());
    make(&project, "integrate", &tree).succeeds_quietly();
    let touched = &sorted(stamps()) ^ &before;
    assert!(touched.is_empty(), "{touched:#?}");
}

#[test]
fn updates_an_older_copy() {
    let (newer, fresh, updated) = (project::copy(), tree(), tree());
    let older = project::copy();
    write(
        &older.join(DRIVER).join("datasheet/models.rs"),
        "// Older.\n",
    );
    write(&older.join(DRIVER).join("retired/module.rs"), "");
    write(&older.join("Documentation/ABI/testing/old-panel-auo"), "");
    fs::remove_file(older.join(DRIVER).join("device.rs")).unwrap();
    let binding = read(&older.join(BINDING)).replace("b141ew05", "b999xx99");
    write(&older.join(BINDING), &binding);

    make(&older, "integrate", &updated).succeeds_quietly();
    assert!(updated.join(DRIVER).join("retired/module.rs").exists());
    make(&newer, "integrate", &updated).succeeds_quietly();
    make(&newer, "integrate", &fresh).succeeds_quietly();
    Snapshot::of(&fresh).assert_matches(&updated);
}

#[test]
fn updates_and_removes_the_flat_layout_of_the_first_release() {
    let flat = "backlight binding brightness config edid edp files identity intervals kapi/reboot \
        line models node panel power spec straps supply timing units vdd wiring";
    let first = project::copy();
    for layer in [
        "datasheet",
        "device",
        "devicetree",
        "edid",
        "pins",
        "sequence",
    ] {
        fs::remove_dir_all(first.join(DRIVER).join(layer)).unwrap();
        fs::remove_file(first.join(DRIVER).join(layer).with_extension("rs")).unwrap();
    }
    for file in flat.split_whitespace() {
        write(
            &first.join(DRIVER).join(file).with_extension("rs"),
            "// Flat.\n",
        );
    }

    let (fresh, updated, removed) = (tree(), tree(), tree());
    let untouched = Snapshot::of(&fresh);
    for tree in [&updated, &removed] {
        make(&first, "integrate", tree).succeeds_quietly();
    }
    integrate(&fresh).succeeds_quietly();
    integrate(&updated).succeeds_quietly();
    Snapshot::of(&fresh).assert_matches(&updated);
    unintegrate(&removed).succeeds_quietly();
    untouched.assert_matches(&removed);
}

#[test]
fn undoing_it_restores_the_tree_exactly() {
    let tree = tree();
    let before = Snapshot::of(&tree);
    integrate(&tree).succeeds_quietly();
    write(&tree.join(DRIVER).join("panel_auo.o"), "built in place");
    for _ in 0..2 {
        unintegrate(&tree).succeeds_quietly();
        before.assert_matches(&tree);
    }
}

#[test]
fn undoing_it_keeps_the_users_later_edits() {
    let (integrated, plain) = (tree(), tree());
    integrate(&integrated).succeeds_quietly();
    for tree in [&integrated, &plain] {
        let makefile = tree.join("drivers/gpu/drm/panel/Makefile");
        write(&makefile, &(read(&makefile) + "obj-y += no-newline.o"));
    }
    unintegrate(&integrated).succeeds_quietly();
    Snapshot::of(&plain).assert_matches(&integrated);
}

#[test]
fn never_writes_through_a_hard_link() {
    let original = tree();
    write(
        &original.join(DRIVER).join("Kconfig"),
        "config DRM_PANEL_AUO\n",
    );
    let (before, linked) = (Snapshot::of(&original), Scratch::links_to(&original));
    integrate(&linked).succeeds_quietly();
    before.assert_matches(&original);
}

#[test]
fn needs_neither_the_toolchain_nor_a_cache_nor_a_plain_path() {
    let (tree, home) = (tree(), Scratch::default());
    let awkward = home.join("my kernel's [tree]");
    fs::rename(&*tree, &awkward).unwrap();
    let (script, variable) = (top("scripts/integrate.sh"), assign("HOME", &home));
    run!(
        "env",
        "-i",
        "PATH=/usr/bin",
        variable,
        script,
        "integrate",
        awkward
    )
    .succeeds_quietly();
    assert!(awkward.join(BINDING).exists());
    assert_eq!(fs::read_dir(&*home).unwrap().count(), 1);
}

/// Requires that `tree` is refused and left as it was.
#[track_caller]
fn assert_refused(action: fn(&Path) -> Outcome, tree: &Path, cause: &str, cure: &str) {
    let before = Snapshot::of(tree);
    action(tree).refuses(cause, cure);
    before.assert_matches(tree);
}

#[test]
fn refuses_a_directory_that_is_not_a_kernel_tree() {
    // This project has a Kbuild, a Kconfig and drivers/gpu/drm/panel too.
    for directory in [Scratch::default(), project::copy()] {
        for action in [integrate, unintegrate] {
            assert_refused(action, &directory, "not a kernel source tree", "KSRC=");
        }
    }
    integrate(Path::new("")).refuses("no kernel source tree", "KSRC=");
}

#[test]
fn refuses_an_old_kernel() {
    let tree = tree();
    let makefile = tree.join("Makefile");
    write(&makefile, "VERSION = 6\nPATCHLEVEL = 12\n");
    assert_refused(integrate, &tree, "Linux 6.12 is too old", "6.18 or later");
    edit(&makefile, "VERSION = 6", "VERSION = 7");
    integrate(&tree).succeeds_quietly();
}

#[test]
fn refuses_to_replace_or_remove_another_driver() {
    let tree = tree();
    write(&tree.join(DRIVER).join("Kconfig"), "config VENDOR_PANEL\n");
    for action in [integrate, unintegrate] {
        assert_refused(action, &tree, "is not this driver's", "move it");
    }
}

#[test]
fn refuses_a_file_that_it_cannot_hook_into() {
    let tree = tree();
    write(&tree.join("Documentation/gpu/drivers.rst"), "Moved.\n");
    assert_refused(integrate, &tree, "drivers.rst has a layout", "not know");
}
