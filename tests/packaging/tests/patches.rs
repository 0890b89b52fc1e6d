// SPDX-License-Identifier: GPL-2.0

//! `make patches`.

use packaging_tests::{
    command::{assign, Outcome},
    files::{edit, read, write, Scratch, Snapshot},
    project::{self, assert_is_driver, kernel, kernel_excerpt, kernel_source, top, DRIVER},
    run,
};
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

const IDENTITY: &str = "[user]\nname = Test User\nemail = test@example.org\n";
const AUTHOR: &str = "Test User <test@example.org>";
const COVER_LETTER: &str = "0000-cover-letter.eml";

/// Someone with a checkout and a git configuration, and with no toolchain or cache.
struct User {
    project: Scratch,
    home: Scratch,
}

impl User {
    fn with_git_config(config: &str) -> Self {
        let (project, home) = (project::copy(), Scratch::default());
        // Git would otherwise go on working in a repository after a commit has returned.
        let config = format!("[maintenance]\nauto = false\n{config}");
        write(&home.join(".gitconfig"), &config);
        Self { project, home }
    }

    fn command(&self, program: &str, directory: &Path) -> Command {
        let mut command = Command::new(program);
        command.current_dir(directory).env_clear();
        command.env("PATH", "/usr/bin").env("HOME", &*self.home);
        command
    }

    #[track_caller]
    fn git(&self, tree: &Path, arguments: &[&str]) -> String {
        Outcome::of(self.command("git", tree).args(arguments)).succeeds_quietly()
    }

    fn repository(&self) -> Scratch {
        let tree = kernel_excerpt();
        self.git(&tree, &["init", "-qb", "main"]);
        self.git(&tree, &["-c", "core.compression=0", "add", "-Af"]);
        self.git(&tree, &["commit", "-qm", "Linux"]);
        tree
    }

    fn make(&self, target: &str, tree: &Path) -> Command {
        let mut make = self.command("make", &self.project);
        make.args([target, &assign("KSRC", tree)]);
        make
    }

    fn output(&self) -> PathBuf {
        self.project.join("out/patches")
    }

    /// Makes the series for `tree`, and returns all of the output but the cover letter.
    #[track_caller]
    fn patches(&self, tree: &Path) -> Vec<PathBuf> {
        Outcome::of(&mut self.make("patches", tree)).succeeds_quietly();
        let entries = fs::read_dir(self.output()).unwrap();
        let mut patches = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
        patches.sort();
        assert_eq!(patches.remove(0), self.output().join(COVER_LETTER));
        assert!(patches.len() > 3, "{patches:#?}");
        patches
    }

    /// Returns a repository to which `git am` has applied the series for it.
    fn patched_repository(&self) -> Scratch {
        let tree = self.repository();
        let mut am = self.command("git", &tree);
        am.args(["am", "--whitespace=error"]);
        Outcome::of(am.args(self.patches(&tree))).succeeds_quietly();
        tree
    }

    /// Requires that `tree` is refused, and that nothing is written.
    #[track_caller]
    fn assert_refused(&self, tree: &Path, cause: &str, cure: &str) {
        let before = Snapshot::of(tree);
        Outcome::of(&mut self.make("patches", tree)).refuses(cause, cure);
        before.assert_matches(tree);
        assert!(!self.output().exists());
    }
}

fn files_in(patch: &Path) -> Vec<String> {
    let text = read(patch);
    let names = text.lines().filter_map(|line| line.strip_prefix("+++ b/"));
    names.map(String::from).collect()
}

#[test]
fn git_am_gives_the_same_tree_as_integrating() {
    let user = User::with_git_config(IDENTITY);
    let (patched, integrated) = (user.patched_repository(), kernel_excerpt());
    let format = "--format=%an <%ae>%n%(trailers)";
    let log = user.git(&patched, &["log", "--min-parents=1", format]);
    let count = fs::read_dir(user.output()).unwrap().count() - 1;
    let expected = format!("{AUTHOR}\nSigned-off-by: {AUTHOR}\n\n");
    assert_eq!(log, expected.repeat(count));

    Outcome::of(&mut user.make("integrate", &integrated)).succeeds_quietly();
    fs::remove_dir_all(patched.join(".git")).unwrap();
    // The record of what `make integrate` wrote is no part of the driver.
    fs::remove_file(integrated.join(DRIVER).join("CHECKSUMS")).unwrap();
    // Git keeps no more of a mode than whether it is executable.
    run!("chmod", "-R", "go=u-w", *patched, *integrated).succeeds();
    Snapshot::of(&integrated).assert_matches(&patched);
}

#[test]
fn the_patched_tree_builds_the_driver() {
    let tree = User::with_git_config(IDENTITY).patched_repository();
    // From the directory above, so that the way in is the patched Makefile's.
    let panels = tree.join(DRIVER).join("..").canonicalize().unwrap();
    run!(
        "make",
        "-sC",
        kernel("hz100"),
        "ARCH=arm",
        "LLVM=1",
        "CONFIG_DRM_PANEL_AUO=m",
        assign("M", &panels),
        "auo/panel_auo.ko"
    )
    .succeeds_quietly();
    assert_is_driver(&panels.join("auo/panel_auo.ko"));
}

#[test]
fn the_binding_comes_first_and_kbuild_sees_the_driver_only_once_it_is_whole() {
    let user = User::with_git_config(IDENTITY);
    let patches = user.patches(&kernel_source());
    let steps = Vec::from_iter(patches.iter().map(|patch| files_in(patch)));
    let [binding, layers @ .., hook, manual] = &steps[..] else {
        unreachable!("there are more than three");
    };
    let is_all_in = |files: &[String], directories: &[&str]| {
        let is_inside = |file: &String| directories.iter().any(|d| file.starts_with(d));
        !files.is_empty() && files.iter().all(is_inside)
    };

    assert!(is_all_in(binding, &["Documentation/devicetree/"]));
    for layer in layers {
        let unseen = [&format!("{DRIVER}/"), "Documentation/ABI/"];
        assert!(is_all_in(layer, &unseen), "{layer:#?}");
    }
    assert!(is_all_in(hook, &["drivers/"]), "{hook:#?}");
    assert!(is_all_in(manual, &["Documentation/gpu/"]), "{manual:#?}");

    // The files of kapi/ are spread over the steps of its subsystems.
    let kapi = format!("{DRIVER}/kapi");
    assert!(!hook.iter().any(|f| f.starts_with(&kapi)), "{hook:#?}");
    for parent in [DRIVER, &kapi] {
        for entry in fs::read_dir(top(parent)).unwrap().map(Result::unwrap) {
            let folder = format!("{parent}/{}", entry.file_name().to_string_lossy());
            let own = [&format!("{folder}/"), &format!("{folder}.rs"), "Doc"];
            let has_step = layers.iter().any(|layer| {
                layer.iter().any(|file| file.starts_with(own[0])) && is_all_in(layer, &own)
            });
            assert!(
                has_step || !entry.path().is_dir(),
                "scripts/patches.series has no step for {folder}"
            );
        }
    }
}

#[test]
fn each_subsystem_has_a_patch_however_its_wrappers_change() {
    let (user, kapi) = (User::with_git_config(IDENTITY), format!("{DRIVER}/kapi/"));
    let folder = user.project.join(&kapi);
    fs::remove_file(folder.join("pwm.rs")).unwrap();
    write(&folder.join("drm/added.rs"), "// In a subsystem.\n");
    write(&folder.join("added.rs"), "// In none.\n");

    let patches = user.patches(&kernel_source());
    let subject_of = |file: &str| {
        let holds = |patch: &&PathBuf| files_in(patch).contains(&format!("{kapi}{file}"));
        let patch = patches.iter().find(holds).expect(file);
        patch.file_name().unwrap().to_string_lossy().into_owned()
    };
    for (file, subsystem) in [
        ("of.rs", "device-tree"),
        ("pm.rs", "power-management"),
        ("driver_core.rs", "driver-core"),
        ("gpio.rs", "GPIO"),
        ("regulator.rs", "regulator"),
        ("backlight.rs", "backlight"),
        ("drm/added.rs", "DRM"),
        ("added.rs", "core-kernel"),
    ] {
        let subject = subject_of(file);
        assert!(subject.contains(subsystem), "{file} is in {subject}");
    }
    assert!(!patches
        .iter()
        .any(|p| p.to_string_lossy().contains("-PWM-")));
}

#[test]
fn checkpatch_finds_nothing() {
    let (user, source) = (User::with_git_config(IDENTITY), kernel_source());
    let mut checkpatch = user.command("perl", &source);
    checkpatch.args([
        "scripts/checkpatch.pl",
        "--strict",
        "--terse",
        "--no-summary",
    ]);
    // That is a reminder about MAINTAINERS, whose entry for DRM panels covers the new files.
    checkpatch.args(["--quiet", "--show-types", "--ignore=FILE_PATH_CHANGES"]);
    let findings = Outcome::of(checkpatch.args(user.patches(&source)));
    assert_eq!(findings.succeeds_quietly(), "");
}

#[test]
fn the_cover_letter_says_how_the_driver_was_written_and_tested() {
    let (user, source) = (User::with_git_config(IDENTITY), kernel_source());
    let count = user.patches(&source).len();
    let letter = read(&user.output().join(COVER_LETTER));
    let version = run!("make", "-sC", source, "kernelversion").succeeds();
    let release = Vec::from_iter(version.split('.').take(2)).join(".");
    for statement in [
        &format!("\nFrom: {AUTHOR}\n"),
        &format!("0/{count}] drm/panel: Add a Rust driver"),
        &format!("for Linux {release}."),
        "never run on a real panel",
        "booted in QEMU",
        "want those wrappers in rust/kernel",
        "Language models wrote all of this series",
        " files changed, ",
    ] {
        assert!(letter.contains(statement), "{statement:?}:\n{letter}");
    }
    assert!(!letter.contains("***"), "{letter}");

    let pages = letter.split_whitespace();
    for page in pages.filter(|word| word.ends_with(".rst") && !word.contains('/')) {
        let path = top("Documentation/gpu/panel-auo").join(page);
        assert!(path.exists(), "the letter names {page}");
    }
}

#[test]
fn assisted_by_takes_the_form_that_the_tree_asks_for() {
    let (user, tree) = (User::with_git_config(IDENTITY), kernel_excerpt());
    for (rule, tag) in [
        ("  Assisted-by: LLM [TOOL1]", "Assisted-by: LLM\n"),
        (
            "  Assisted-by: AGENT_NAME:MODEL_VERSION [TOOL1]",
            "Assisted-by: LLM:unspecified\n",
        ),
        ("Do not add an Assisted-by: tag.", ""),
    ] {
        let rules = tree.join("Documentation/process/coding-assistants.rst");
        write(&rules, rule);
        let trailers = format!(".\n\n{tag}Signed-off-by: {AUTHOR}\n---\n");
        for patch in user.patches(&tree) {
            assert!(read(&patch).contains(&trailers), "{}", patch.display());
        }
    }
}

#[test]
fn leaves_the_tree_and_its_repository_untouched() {
    let user = User::with_git_config(IDENTITY);
    let tree = user.repository();
    write(&tree.join("Kbuild"), "# Not committed.\n");
    let stamps = || run!("find", *tree, "-printf", "%p %i %n %C@\n").succeeds();
    let before = stamps();

    user.patches(&tree);
    // As in one of git's hooks.
    let mut make = user.make("patches", &tree);
    make.env("GIT_DIR", tree.join(".git"));
    make.env("GIT_INDEX_FILE", tree.join(".git/index"));
    Outcome::of(&mut make).succeeds_quietly();
    assert!(stamps() == before, "something in the tree was changed");
}

#[test]
fn takes_the_identity_that_the_tree_has_and_no_other_setting() {
    let settings = "[diff]\nnoprefix\n[format]\ncoverLetter\nsuffix = .txt\n[commit]\ngpgSign\n";
    let user = User::with_git_config(&format!("{IDENTITY}{settings}"));
    write(&user.home.join(".config/git/attributes"), "* binary\n");
    let tree = user.home.join("my kernel's [tree]");
    fs::rename(&*kernel_excerpt(), &tree).unwrap();
    user.git(&tree, &["init", "-qb", "main"]);
    user.git(&tree, &["config", "user.email", "work@example.com"]);

    for patch in user.patches(&tree) {
        assert!(read(&patch).contains("\nFrom: Test User <work@example.com>\n"));
        assert_eq!(patch.extension().unwrap(), "patch");
        assert!(!files_in(&patch).is_empty(), "{}", patch.display());
    }
}

#[test]
fn replaces_an_older_series() {
    let user = User::with_git_config(IDENTITY);
    let older = user.output().join("0002-retired.patch");
    write(&older, "");
    assert!(!user.patches(&kernel_source()).contains(&older));
}

#[test]
fn refuses_a_user_without_an_identity() {
    let tree = kernel_excerpt();
    for config in ["", "[user]\nname = Test", "[user]\nemail = t@example.org"] {
        User::with_git_config(config).assert_refused(&tree, "no identity", "user.email");
    }
}

#[test]
fn refuses_a_tree_that_cannot_take_the_series() {
    let (user, tree) = (User::with_git_config(IDENTITY), kernel_excerpt());
    Outcome::of(&mut user.make("patches", Path::new(""))).refuses("no kernel source", "KSRC=");
    user.assert_refused(&user.project, "not a kernel source tree", "KSRC=");

    Outcome::of(&mut user.make("integrate", &tree)).succeeds_quietly();
    user.assert_refused(&tree, "already has the driver", "make integrate");
    write(&tree.join(DRIVER).join("Kconfig"), "config VENDOR_PANEL\n");
    user.assert_refused(&tree, "is not this driver's", "move it");

    let tree = kernel_excerpt();
    let index = tree.join("Documentation/gpu/drivers.rst");
    write(&index, "Moved.\n");
    user.assert_refused(&tree, &index.to_string_lossy(), "layout");
    write(&tree.join("Makefile"), "VERSION = 6\nPATCHLEVEL = 12\n");
    user.assert_refused(&tree, "too old", "or later");
}

#[test]
fn refuses_to_leave_a_change_out_of_the_series() {
    let user = User::with_git_config(IDENTITY);
    let series = user.project.join("scripts/patches.series");
    edit(
        &series,
        "== Documentation\n",
        "== Documentation/gpu/panel-auo\n",
    );
    user.assert_refused(&kernel_excerpt(), "gpu/drivers.rst", "patches.series");
}
