// SPDX-License-Identifier: GPL-2.0

//! The driver as `make integrate` puts it into a kernel tree.

use boot_tests::{for_panels, Board, Kernel, Panel};

fn lights(panel: &'static Panel, kernel: Kernel, is_module: bool) {
    let mut guest = Board::new(panel)
        .built_in_backlight_if_any()
        .kernel(kernel)
        .start();
    guest
        .cycle_twice()
        .capture()
        .assert_proves(&["video-to-light", "vdd-off-time"]);

    let modules = guest.read("/proc/modules");
    let line = modules.lines().find(|line| line.starts_with("panel_auo "));
    assert_eq!(line.is_some(), is_module);
    assert!(
        !line.unwrap_or_default().contains("(O)"),
        "built out of tree"
    );
}

for_panels!(lights_as_a_module: one_per_connector);
fn lights_as_a_module(panel: &'static Panel) {
    lights(panel, Kernel::InTreeModule, true);
}

for_panels!(lights_built_in: one_per_connector);
fn lights_built_in(panel: &'static Panel) {
    lights(panel, Kernel::BuiltIn, false);
}
