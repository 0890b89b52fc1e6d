// SPDX-License-Identifier: GPL-2.0

//! What `make dtb` and `make demo` refuse, and what the review knows of the kernel.

use packaging_tests::{
    command::{assign, Outcome},
    files::{read, write, Scratch},
    project::{kernel, kernel_source, top},
    run,
};
use std::{collections::BTreeSet, fs, process::Command};

fn make(arguments: &[&str]) -> Outcome {
    Outcome::of(Command::new("make").arg("-sC").arg(top("")).args(arguments))
}

#[test]
fn no_target_ignores_a_variable_in_silence() {
    for (target, variable) in [
        ("test", "KDIR"),
        ("check", "DTB"),
        ("lint", "T"),
        ("demo", "OVERLAY"),
        ("dtb", "DTB"),
        ("integrate", "KDIR"),
        ("modules", "KSRC"),
        ("test-linux-6.18", "KSRC"),
    ] {
        let complaint = format!("`make {target}` does not use {variable}");
        make(&["-n", target, &format!("{variable}=x")]).refuses(&complaint, "make help");
    }
    let warning = make(&["help", "ARCH=arm"]).warnings();
    assert!(warning.contains("does not use ARCH"), "{warning}");
    make(&["-n", "dtb", "demo", "BOARD=x", "DTB=y"]).succeeds_quietly();
    make(&["demo", "DISPLAY_DRIVER=fsl-ldb", "DTB=x"]).refuses("DISPLAY_DRIVER", "DTB or KDIR");
}

#[test]
fn one_message_lists_what_a_users_kernel_lacks() {
    let scratch = Scratch::default();
    let demo = || make(&["demo", &assign("KDIR", &scratch)]);
    demo().refuses("not a built kernel tree", ".config");

    let config = read(&kernel("product").join(".config"));
    let set = |config: &str| {
        write(&scratch.join(".config"), config);
        write(&scratch.join("include/config/auto.conf"), config);
    };
    set(&config.replace("CONFIG_ARM64=y", "CONFIG_X86=y"));
    demo().refuses("arm64 and 32-bit Arm", "neither");
    let lacking = config
        .replace("CONFIG_EVENT_TRACING=y", "")
        .replace("CONFIG_PM_DEBUG=y", "CONFIG_MODULE_SIG_FORCE=y");
    set(&lacking);
    let options = ": CONFIG_MODULE_SIG_FORCE=n CONFIG_FTRACE=y CONFIG_ENABLE_DEFAULT_TRACERS=y CONFIG_PM_DEBUG=y";
    demo().refuses("build the kernel again", options);
    set(&config);
    demo().refuses("not completely built", "make Image modules");
}

fn dtb(board: &str, overlay: &str) -> Outcome {
    let scratch = Scratch::default();
    write(
        &scratch.join("panel.dtso"),
        &format!("/dts-v1/;\n/plugin/;\n{overlay}"),
    );
    make(&[
        "dtb",
        &format!("BOARD={board}"),
        &assign("OVERLAY", &scratch.join("panel.dtso")),
    ])
}

#[test]
fn make_dtb_names_what_it_cannot_find() {
    make(&["dtb"]).refuses("no board", "BOARD=");
    dtb("maker/none", "").refuses("maker/none.dts", "correct BOARD");
    let complaint = dtb("nvidia/tegra30-asus-tf201", "&no_such_label { a; };").fails();
    assert!(complaint.contains("lacks: no_such_label"), "{complaint}");
}

#[test]
fn make_dtb_reports_what_the_bindings_and_dtc_find() {
    let overlay = r#"
        &{/display-panel} { compatible = "auo,b141ew05"; rotation = <45>; };
        &panel_input { remote-endpoint = <&bridge_input>; };"#;
    let outcome = dtb("tegra30-asus-tf201", overlay);
    for words in [
        "rotation: 45 is not one of",
        "is not bidirectional",
        "[property-value]",
    ] {
        assert!(outcome.stdout.contains(words), "{}", outcome.stdout);
    }
    outcome.fails();
    fs::remove_file(top("out/tegra30-asus-tf201.dtb")).unwrap();
}

/// Returns each quoted word on the lines of the review's table that start with `key`.
fn listed(key: &str) -> Vec<String> {
    let table = read(&top("tools/panel-check/src/review/drivers.toml"));
    let lines = table.lines().filter(|line| line.starts_with(key));
    let words = lines.flat_map(|line| line.split('"').skip(1).step_by(2));
    words.map(str::to_owned).collect()
}

fn grep(pattern: &str, files: &str, folder: &str) -> BTreeSet<String> {
    let include = format!("--include={files}");
    let found = run!(
        "grep",
        "-rhoP",
        pattern,
        include,
        kernel_source().join(folder)
    )
    .succeeds();
    found.lines().map(str::to_owned).collect()
}

#[test]
fn no_other_driver_has_one_of_our_compatibles() {
    let theirs = grep(
        r#"compatible = "auo,\K[^"]+"#,
        "panel-*.c",
        "drivers/gpu/drm/panel",
    );
    for panel in known_panels::all() {
        assert!(
            !theirs.contains(panel.id),
            "a driver in mainline would take auo,{}",
            panel.id
        );
    }
    let known = BTreeSet::from_iter(listed("    \""));
    let new = Vec::from_iter(theirs.difference(&known));
    assert!(new.is_empty(), "add {new:?} to other-auo-panels");
}

#[test]
fn the_review_names_only_options_that_the_kernel_has() {
    let options = grep(r"^(menu)?config \K\w+", "Kconfig*", "drivers");
    let providers = listed("\"").into_iter().skip(1).step_by(2);
    let named = Vec::from_iter(listed("options").into_iter().chain(providers));
    assert!(named.len() > 50);
    let unknown = Vec::from_iter(named.iter().filter(|option| !options.contains(*option)));
    assert!(unknown.is_empty(), "{unknown:?}");
}
