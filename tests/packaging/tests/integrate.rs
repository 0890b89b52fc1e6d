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
const MANUAL: &str = "Documentation/gpu/panel-auo";
const RECORD: &str = "drivers/gpu/drm/panel/auo/CHECKSUMS";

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
    let message = make(&project, "integrate", &tree).succeeds_quietly();
    let version = read(&tree.join(DRIVER).join("VERSION"));
    assert!(message.contains(version.trim()), "{message}");

    let files = run!(project.join("scripts/sources.sh")).succeeds();
    assert!(files.contains(DRIVER) && files.contains(BINDING));
    let is_for_kernel = |f: &&str| f.starts_with("drivers/") || f.starts_with("Documentation/");
    let verbatim = files.lines().filter(|file| !file.starts_with(MANUAL));
    for file in verbatim.filter(is_for_kernel) {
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
fn copies_only_the_pages_about_the_driver_and_leaves_no_broken_link() {
    let tree = tree();
    integrate(&tree).succeeds_quietly();
    let manual = tree.join(MANUAL);
    for (page, is_copied) in [
        ("bring-up", true),
        ("design", true),
        ("debian", false),
        ("testing", false),
    ] {
        let file = format!("{page}.rst");
        assert!(top(MANUAL).join(&file).exists(), "{file}");
        assert_eq!(manual.join(&file).exists(), is_copied, "{file}");
    }
    let html = Scratch::default();
    run!("sphinx-build", "-CqW", manual, *html).succeeds_quietly();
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

/// Changes and adds files as a user would, and requires that both actions stop and name just those.
/// Then moves them away, as the message says.
#[track_caller]
fn assert_edits_are_kept(tree: &Path) {
    let mut edits = [
        BINDING.to_owned(),
        format!("{DRIVER}/Kconfig"),
        format!("{DRIVER}/my panels/.b999 [new].rs"),
        format!("{MANUAL}/panels.rst"),
        "Documentation/ABI/testing/sysfs-driver-panel-auo.orig".to_owned(),
    ];
    edits.sort();
    for file in &edits {
        let text = fs::read_to_string(tree.join(file)).unwrap_or_default();
        write(&tree.join(file), &(text + "# Mine.\n"));
    }
    let before = Snapshot::of(tree);
    for action in [integrate, unintegrate] {
        let message = action(tree).fails();
        let named = message.lines().filter_map(|line| line.strip_prefix("  "));
        assert_eq!(Vec::from_iter(named), edits, "{message}");
        before.assert_matches(tree);
    }
    for file in &edits {
        fs::remove_file(tree.join(file)).unwrap();
    }
}

#[test]
fn stops_at_the_files_that_the_user_changed_or_added() {
    let (fresh, edited) = (tree(), tree());
    integrate(&fresh).succeeds_quietly();
    integrate(&edited).succeeds_quietly();
    assert_edits_are_kept(&edited);
    integrate(&edited).succeeds_quietly();
    Snapshot::of(&fresh).assert_matches(&edited);
}

#[test]
fn stops_at_a_link_in_place_of_a_file() {
    let tree = tree();
    integrate(&tree).succeeds_quietly();
    run!("ln", "-sf", "elsewhere", tree.join(BINDING)).succeeds();
    assert!(unintegrate(&tree).fails().contains(BINDING));
}

#[test]
fn goes_on_once_the_checkout_has_the_same_change() {
    let (project, tree) = (project::copy(), tree());
    make(&project, "integrate", &tree).succeeds_quietly();
    let file = format!("{DRIVER}/mine.rs");
    write(&tree.join(&file), "// Mine.\n");
    write(&project.join(&file), "// Mine.\n");
    make(&project, "integrate", &tree).succeeds_quietly();
    assert_eq!(read(&tree.join(&file)), "// Mine.\n");
}

#[test]
fn without_a_record_an_unknown_file_is_the_users() {
    let tree = tree();
    integrate(&tree).succeeds_quietly();
    fs::remove_file(tree.join(RECORD)).unwrap();
    assert_edits_are_kept(&tree);
}

#[test]
#[ignore = "needs the project's git history"]
fn updates_and_removes_each_release_that_kept_no_record() {
    let (plain, fresh) = (tree(), tree());
    integrate(&fresh).succeeds_quietly();
    for commit in ["43ffd94", "97bed11", "3f49243"] {
        let release = Scratch::default();
        let unpack = r#"git -C "$0" archive "$1" | tar -x -C "$2""#;
        run!("sh", "-c", unpack, top(""), commit, *release).succeeds_quietly();
        let (edited, updated, removed) = (tree(), tree(), tree());
        for tree in [&edited, &updated, &removed] {
            // The first release took no kernel before this one.
            let makefile = read(&tree.join("Makefile"));
            write(&tree.join("Makefile"), "VERSION = 7\nPATCHLEVEL = 3\n");
            make(&release, "integrate", tree).succeeds_quietly();
            fs::write(tree.join("Makefile"), makefile).unwrap();
        }
        assert_edits_are_kept(&edited);
        for tree in [&edited, &updated] {
            integrate(tree).succeeds_quietly();
            Snapshot::of(&fresh).assert_matches(tree);
        }
        unintegrate(&removed).succeeds_quietly();
        Snapshot::of(&plain).assert_matches(&removed);
    }
}

#[test]
fn the_scripts_own_copy_of_an_edited_tree_gets_this_checkouts_driver() {
    let (project, tree) = (project::copy(), tree());
    make(&project, "integrate", &tree).succeeds_quietly();
    write(&tree.join(BINDING), "# Mine.\n");
    let (before, cache) = (Snapshot::of(&tree), Scratch::default());
    let variables = (assign("KSRC", &tree), assign("PANEL_AUO_CACHE", &cache));
    let script = project.join("scripts/integrated.sh");
    let copy = run!("env", variables.0, variables.1, script).succeeds();
    for file in [BINDING, &format!("{MANUAL}/testing.rst")] {
        let copied = Path::new(copy.trim()).join(file);
        assert_eq!(read(&copied), read(&project.join(file)));
    }
    before.assert_matches(&tree);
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
        let lvds = tree.join(BINDING).with_file_name("panel-lvds.yaml");
        let line = "            - auo,b999xx99  # see auo,b101ew05.yaml\n";
        write(&lvds, &(read(&lvds) + line));
    }
    unintegrate(&integrated).succeeds_quietly();
    Snapshot::of(&plain).assert_matches(&integrated);
}

#[test]
fn never_writes_through_a_hard_link() {
    let (older, original) = (project::copy(), tree());
    write(&older.join(DRIVER).join("VERSION"), "0.0.1\n");
    make(&older, "integrate", &original).succeeds_quietly();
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
