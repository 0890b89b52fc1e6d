// SPDX-License-Identifier: GPL-2.0

//! `make dist`.

use packaging_tests::{
    files::{write, Scratch},
    project::{repository, DRIVER},
    run,
};
use std::{
    fs,
    path::{Path, PathBuf},
};

fn dist(project: &Path) -> PathBuf {
    let name = run!("make", "-sC", project, "dist").succeeds_quietly();
    project.join(name.trim())
}

fn directory_in(tarball: &Path) -> String {
    let name = tarball.file_name().unwrap().to_string_lossy();
    name.replace(".tar.gz", "")
}

#[track_caller]
fn assert_identical(first: &Path, second: &Path) {
    run!("cmp", first, second).succeeds();
}

#[test]
fn holds_the_tracked_files_in_one_directory() {
    let repository = repository();
    write(&repository.join("notes.txt"), "");
    let tarball = dist(&repository);
    assert!(directory_in(&tarball).starts_with("panel-auo-"));

    let tracked = run!("git", "-C", *repository, "ls-files").succeeds();
    let expected = tracked.lines().map(|f| directory_in(&tarball) + "/" + f);
    let listed = run!("tar", "-tf", tarball).succeeds();
    assert_eq!(Vec::from_iter(listed.lines()), Vec::from_iter(expected));
}

#[test]
fn a_clone_with_another_umask_gives_the_same_bytes() {
    let (repository, clone) = (repository(), Scratch::default());
    let script = r#"umask 077 && git clone -q "$0" "$1""#;
    run!("sh", "-c", script, *repository, *clone).succeeds();
    assert_identical(&dist(&repository), &dist(&clone));
}

#[test]
fn the_unpacked_tarball_gives_the_same_bytes_after_a_build() {
    let (repository, scratch) = (repository(), Scratch::default());
    let tarball = dist(&repository);
    run!("tar", "-xf", tarball, "-C", *scratch).succeeds();
    let unpacked = scratch.join(directory_in(&tarball));
    write(&unpacked.join("panel_auo.ko"), "");
    write(&unpacked.join("out/docs/index.html"), "");
    write(&unpacked.join(DRIVER).join("kapi/helpers_generated.c"), "");
    // The second run finds the first one's tarball.
    for _ in 0..2 {
        assert_identical(&tarball, &dist(&unpacked));
    }
}

#[test]
fn a_missing_file_leaves_no_tarball() {
    let repository = repository();
    fs::remove_file(repository.join("Kbuild")).unwrap();
    let complaint = run!("make", "-sC", *repository, "dist").fails();
    assert!(complaint.contains("Kbuild"), "{complaint}");
    assert_eq!(
        run!(
            "find",
            *repository,
            "-maxdepth",
            "1",
            "-name",
            "panel-auo-*"
        )
        .succeeds(),
        ""
    );
}
