// SPDX-License-Identifier: GPL-2.0

//! The checkout, and the kernels that its scripts keep.

use crate::{
    files::{read, Scratch},
    run,
};
use std::path::{Path, PathBuf};

pub use test_support::checkout::{script, top, work};

/// Where the driver is, in the checkout and in a kernel tree.
pub const DRIVER: &str = "drivers/gpu/drm/panel/auo";

/// Returns a copy of the checkout, to build in or to spoil.
pub fn copy() -> Scratch {
    let files = run!(top("scripts/sources.sh")).succeeds();
    Scratch::copy_of(&top(""), files.lines())
}

/// Returns a copy of the checkout as a git repository with one commit.
pub fn repository() -> Scratch {
    let copy = copy();
    let (name, address) = ("user.name=Test", "user.email=test@example.org");
    run!("git", "-C", *copy, "init", "-q").succeeds();
    run!("git", "-C", *copy, "add", "-A").succeeds();
    run!("git", "-C", *copy, "-c", name, "-c", address, "commit", "-qm", "Test").succeeds();
    copy
}

/// Returns the kernel's source, which must not be changed.
pub fn kernel_source() -> PathBuf {
    kernel("source")
}

/// Returns a copy of the parts of the kernel's source around everything that integration touches.
pub fn kernel_excerpt() -> Scratch {
    let parts = [
        "Documentation/ABI/testing",
        "Documentation/devicetree/bindings/display/panel",
        "Documentation/gpu",
        "Kbuild",
        "Makefile",
        "drivers/gpu/drm/panel",
    ];
    Scratch::copy_of(&kernel_source(), parts)
}

/// Returns the build directory of a flavour in `scripts/flavours.sh`, building it if need be.
pub fn kernel(flavour: &str) -> PathBuf {
    script("scripts/kernel.sh", &[flavour])
}

/// Returns whether the configuration in `build` has a line such as `CONFIG_DRM=m`.
pub fn is_configured(build: &Path, line: &str) -> bool {
    read(&build.join(".config")).lines().any(|l| l == line)
}

/// Builds the driver outside a flavour's tree, failing on any warning, and returns the module.
pub fn module(flavour: &str) -> PathBuf {
    script("scripts/module.sh", &[flavour, "driver"]).join("panel_auo.ko")
}

/// Requires that `module` is the driver, and would be loaded for a panel.
#[track_caller]
pub fn assert_is_driver(module: &Path) {
    let aliases = run!("modinfo", "-F", "alias", module).succeeds();
    assert!(aliases.contains("of:N*T*Cauo,b101ew05\n"), "{aliases}");
}

/// Returns whether an object file calls the kernel's function `name`.
pub fn imports(object: &Path, name: &str) -> bool {
    let symbols = run!("llvm-nm", "--undefined-only", "-j", object).succeeds();
    symbols.lines().any(|symbol| symbol == name)
}
