// SPDX-License-Identifier: GPL-2.0

//! `scripts/check-config.sh`, on configurations that the kernel's own `conf` has resolved.

use packaging_tests::{
    command::Outcome,
    files::{read, write, Scratch},
    project::{is_configured, kernel, kernel_source, top, DRIVER},
    run,
};
use std::{collections::BTreeSet, path::PathBuf, process::Command};

/// A configuration in which the driver is available.
const WORKING: &str = "HAVE_RUST=y RUST_IS_AVAILABLE=y RUSTC_VERSION=108500 RUST=y OF=y DRM=y \
                       DRM_PANEL=y BACKLIGHT_CLASS_DEVICE=y DRM_PANEL_AUO=y";

/// The kernel's entry for `RUST` and the driver's own, with a prompt for all that they depend on.
struct Tree {
    directory: Scratch,
    conf: PathBuf,
    dependencies: BTreeSet<String>,
}

impl Tree {
    fn new() -> Self {
        let init = read(&kernel_source().join("init/Kconfig"));
        let (_, rust) = init.split_once("\nconfig RUST\n").unwrap();
        let (rust, _) = rust.split_once("\thelp\n").unwrap();
        let driver = read(&top(DRIVER).join("Kconfig"));
        let entries = format!("config RUST\n{rust}{driver}");

        let lines = entries.lines().filter(|line| line.contains("depends on"));
        let words = lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
        let symbols = words.filter(|word| word.starts_with(char::is_uppercase));
        let mut dependencies = BTreeSet::from_iter(symbols.map(String::from));
        for defined in ["RUST", "DRM_PANEL_AUO", "RUSTC_VERSION"] {
            dependencies.remove(defined);
        }
        let mut kconfig = format!("{entries}config RUSTC_VERSION\n\tint \"version\"\n");
        for symbol in &dependencies {
            kconfig += &format!("config {symbol}\n\tbool \"{symbol}\"\n");
        }

        let directory = Scratch::default();
        write(&directory.join("Kconfig"), &kconfig);
        write(&directory.join("init/Kconfig"), &init);
        write(&directory.join(DRIVER).join("Kconfig"), &driver);
        Self {
            directory,
            conf: kernel("hz100").join("scripts/kconfig/conf"),
            dependencies,
        }
    }

    /// Resolves the working configuration with `changes`, and checks the result.
    fn check_with(&self, changes: &str) -> Outcome {
        let settings = WORKING.split_whitespace().chain(changes.split_whitespace());
        let config = String::from_iter(settings.map(|setting| format!("CONFIG_{setting}\n")));
        write(&self.directory.join(".config"), &config);
        let mut conf = Command::new(&self.conf);
        conf.current_dir(&*self.directory);
        Outcome::of(conf.args(["--olddefconfig", "Kconfig"])).succeeds();
        self.check()
    }

    fn check(&self) -> Outcome {
        let config = self.directory.join(".config");
        run!(top("scripts/check-config.sh"), *self.directory, config)
    }
}

#[test]
fn names_each_option_that_makes_kconfig_drop_the_driver() {
    let tree = Tree::new();
    let mut causes = Vec::new();
    for symbol in &tree.dependencies {
        let is_on = WORKING.split(' ').any(|s| s == format!("{symbol}=y"));
        let change = format!("{symbol}={}", if is_on { "n" } else { "y" });
        let outcome = tree.check_with(&change);
        if is_configured(&tree.directory, "CONFIG_DRM_PANEL_AUO=y") {
            assert_eq!(outcome.succeeds_quietly(), "");
        } else {
            outcome.refuses(&format!(" CONFIG_{change}"), "needs");
            causes.push(symbol.as_str());
        }
    }
    for known in ["MODVERSIONS", "RANDSTRUCT", "RUST_IS_AVAILABLE", "OF"] {
        assert!(causes.contains(&known), "{causes:?}");
    }
}

#[test]
fn says_how_to_keep_module_versions() {
    let tree = Tree::new();
    let outcome = tree.check_with("MODVERSIONS=y");
    outcome.refuses("CONFIG_MODVERSIONS=y", "enable GENDWARFKSYMS");
    let outcome = tree.check_with("MODVERSIONS=y GENDWARFKSYMS=y");
    outcome.succeeds_quietly();
}

#[test]
fn names_every_cause_and_no_dependency_that_is_met() {
    let changes = "MODVERSIONS=y GENDWARFKSYMS=y RANDSTRUCT=y \
                   DEBUG_INFO_BTF=y PAHOLE_HAS_LANG_EXCLUDE=y LTO=y";
    let message = Tree::new().check_with(changes).fails();
    let [first, second] = Vec::from_iter(message.lines())[..] else {
        panic!("{message}");
    };
    assert!(first.contains("CONFIG_RANDSTRUCT=y"), "{message}");
    assert!(second.contains("CONFIG_LTO=y"), "{message}");
}

#[test]
fn names_an_option_that_was_only_switched_off() {
    let tree = Tree::new();
    for symbol in ["RUST", "DRM_PANEL_AUO"] {
        let outcome = tree.check_with(&format!("{symbol}=n"));
        outcome.refuses(&format!("CONFIG_{symbol} is switched off"), "enable");
    }
}

#[test]
fn warns_only_if_panel_lvds_is_built_in_and_the_driver_is_a_module() {
    let tree = Tree::new();
    for (lvds, driver) in [("y", "m"), ("y", "y"), ("m", "m"), ("m", "y")] {
        let config =
            format!("CONFIG_RUST=y\nCONFIG_DRM_PANEL_LVDS={lvds}\nCONFIG_DRM_PANEL_AUO={driver}\n");
        write(&tree.directory.join(".config"), &config);
        let warnings = tree.check().warnings();
        let is_at_risk = (lvds, driver) == ("y", "m");
        assert_eq!(warnings.contains("panel-lvds is built in"), is_at_risk);
        assert_eq!(warnings.lines().count(), usize::from(is_at_risk));
    }
}

#[test]
fn refuses_a_tree_that_is_not_configured_or_lacks_the_driver() {
    let tree = Tree::new();
    tree.check().refuses("does not exist", "configure");
    tree.check_with("").succeeds_quietly();
    std::fs::remove_dir_all(tree.directory.join(DRIVER)).unwrap();
    tree.check().refuses("does not have the driver", "patch");
}
