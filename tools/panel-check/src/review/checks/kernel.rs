// SPDX-License-Identifier: GPL-2.0

//! Whether the kernel's configuration has the drivers that the tree needs.

use super::providers::provider;
use crate::devicetree::Node;
use crate::review::config::Setting;
use crate::review::drivers::KNOWN;
use crate::review::finding::{error, warning, Finding};
use crate::review::subject::Subject;

const DRIVER: &str = "DRM_PANEL_AUO";
const DRIVER_NEEDS: [&str; 4] = ["RUST", "OF", "DRM_PANEL", "BACKLIGHT_CLASS_DEVICE"];

fn missing(subject: &Subject<'_>, node: Node<'_>, user: &str, options: &[&str]) -> Option<Finding> {
    let config = subject.config?;
    let lacking = options.iter().filter(|option| !config.has(option));
    let names = Vec::from_iter(lacking.map(|option| format!("CONFIG_{option}"))).join(", ");
    let problem = format!("The kernel lacks {names}, which {user} needs.");
    (!names.is_empty()).then(|| {
        error(
            node,
            "",
            problem,
            "Enable that in the kernel's configuration.",
        )
    })
}

pub(super) fn panel_driver(subject: &Subject<'_>) -> Vec<Finding> {
    let (node, Some(config)) = (subject.node, subject.config) else {
        return Vec::new();
    };
    let mut options = Vec::from(DRIVER_NEEDS);
    match config.get(DRIVER) {
        Some(_) => options.push(DRIVER),
        None => options.push("MODULES"),
    }
    options.extend(node.is_on_aux_bus().then_some("DRM_DISPLAY_DP_AUX_BUS"));
    let outside = config.get(DRIVER).is_none().then(|| {
        warning(
            node,
            "",
            format!(
                "The configuration does not mention CONFIG_{DRIVER}, so the \
                 kernel's source lacks the panel's driver."
            ),
            "Install panel_auo.ko as an external module, or run `make integrate`.",
        )
    });
    Vec::from_iter(missing(subject, node, "the panel's driver", &options).or(outside))
}

pub(super) fn fallback(subject: &Subject<'_>) -> Vec<Finding> {
    let is_built_in =
        |option| subject.config.and_then(|config| config.get(option)) == Some(Setting::BuiltIn);
    let is_taken = subject.has_fallback() && is_built_in("DRM_PANEL_LVDS") && !is_built_in(DRIVER);
    Vec::from_iter(is_taken.then(|| {
        error(
            subject.node,
            "compatible",
            "panel-lvds is built into the kernel, so it takes the panel \
             before the module panel_auo is loaded.",
            format!(
                "Set CONFIG_{DRIVER}=y, or CONFIG_DRM_PANEL_LVDS=m, or \
                 remove the fallback compatible."
            ),
        )
    }))
}

pub(super) fn other_drivers(subject: &Subject<'_>) -> Vec<Finding> {
    let of_stages = subject.stages().filter_map(|stage| {
        let driver = stage.driver?;
        let options = Vec::from_iter(driver.options.iter().map(String::as_str));
        missing(subject, stage.device, &driver.name, &options)
    });
    let dependencies = subject.dependencies();
    let needed = dependencies
        .iter()
        .filter(|dependency| !dependency.is_optional);
    let providers = needed.filter_map(provider).chain(subject.backlight());
    let of_providers = providers
        .filter_map(|node| missing(subject, node, "this node", &[KNOWN.provider_option(node)?]));
    of_stages.chain(of_providers).collect()
}
