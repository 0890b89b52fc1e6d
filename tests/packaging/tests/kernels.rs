// SPDX-License-Identifier: GPL-2.0

//! The driver compiles without a warning in the defconfigs, with the newest rustc, and against the
//! headers to come.

use packaging_tests::{
    command::assign,
    files::{edit, read, write, Scratch},
    project::{self, assert_is_driver, imports, is_configured, kernel, kernel_source, DRIVER},
    run,
};

#[track_caller]
fn assert_compiles(flavour: &str, platform: &str) {
    let build = kernel(flavour);
    for line in [platform, "CONFIG_RUST=y", "CONFIG_DRM_PANEL_AUO=m"] {
        assert!(is_configured(&build, line), "{line}");
    }
    let object = build.join(DRIVER).join("panel_auo.o");
    assert!(imports(&object, "drm_panel_add") && imports(&object, "__dp_aux_dp_driver_register"));
}

#[test]
fn the_arm64_defconfig() {
    assert_compiles("arm64-defconfig", "CONFIG_ARCH_QCOM=y");
}

#[test]
fn the_multi_v7_defconfig() {
    assert_compiles("multi_v7-defconfig", "CONFIG_ARCH_TEGRA=y");
}

#[test]
fn the_newest_rustc() {
    let version = |flavour: &str| -> u32 {
        let config = read(&kernel(flavour).join(".config"));
        let mut lines = config.lines();
        let number = lines.find_map(|line| line.strip_prefix("CONFIG_RUSTC_VERSION="));
        number.unwrap().parse().unwrap()
    };
    assert!(version("debug") < version("newest-rustc"));
    assert_is_driver(&project::module("newest-rustc"));
}

/// This is today's header with the changes that have been announced, and not a later kernel.
#[test]
fn a_panel_header_with_the_announced_changes() {
    const HEADER: &str = "drm/drm_panel.h";

    let headers = Scratch::copy_of(&kernel_source().join("include"), [HEADER]);
    for (old, new) in [
        ("struct kref refcount;", "struct drm_bridge bridge;"),
        ("#include <linux/err.h>", "#include <drm/drm_bridge.h>"),
        ("int (*disable)", "void (*disable)"),
        ("int (*unprepare)", "void (*unprepare)"),
        // Two operations go, and two come that the driver does not know.
        ("(*get_timings)", "(*newcomer)"),
        ("(*get_orientation)", "(*another_newcomer)"),
    ] {
        edit(&headers.join(HEADER), old, new);
    }

    let project = project::copy();
    let build = || {
        run!(
            "make",
            "-sC",
            kernel("hz100"),
            assign("M", &project),
            "ARCH=arm",
            "LLVM=1",
            format!("NOSTDINC_FLAGS=-nostdinc -I{}", headers.display())
        )
    };
    assert_eq!(build().succeeds_quietly(), "");
    assert_is_driver(&project.join("panel_auo.ko"));
    let bindings = read(&project.join(DRIVER).join("kapi/bindings_generated.rs"));
    assert!(bindings.contains("newcomer"), "the header was not used");

    // A planted fault: the driver relies on a field that is to go.
    let source = project.join(DRIVER).join("kapi/drm/panel.rs");
    let fault = "const _: usize = core::mem::offset_of!(bindings::drm_panel, refcount);\n";
    write(&source, &(read(&source) + fault));
    let errors = build().fails();
    assert!(errors.contains("no field `refcount`"), "{errors}");
}
