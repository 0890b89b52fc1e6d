// SPDX-License-Identifier: GPL-2.0

//! Properties from SoC vendors' kernels, which have no effect here.

use super::node::Node;
use crate::kapi::driver_core::fwnode;
use core::ffi::CStr;

const DELAYS: &[&CStr] = &[
    c"prepare-delay-ms",
    c"enable-delay-ms",
    c"disable-delay-ms",
    c"unprepare-delay-ms",
    c"reset-delay-ms",
    c"init-delay-ms",
];

/// Logs one warning for each such property, which says what to use instead.
pub(super) fn warn_of_ignored_properties(node: &Node<'_>) {
    if fwnode::child(node.fwnode, c"display-timings").is_some() {
        node.warn(c"display-timings", &"is ignored; use a panel-timing node");
    }
    if node.has(c"bus-format") {
        node.warn(c"bus-format", &"is ignored; use data-mapping");
    }
    for property in DELAYS.iter().filter(|property| node.has(property)) {
        node.warn(
            property,
            &"is ignored; the datasheet sets the delays, and a slow regulator needs \
              startup-delay-us",
        );
    }
}
