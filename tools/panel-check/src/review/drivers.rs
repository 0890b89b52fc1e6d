// SPDX-License-Identifier: GPL-2.0

//! What is known about the kernel's other drivers. The facts are in `drivers.toml`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

use crate::devicetree::Node;
use crate::limits::video::DataMapping;

pub(super) static KNOWN: LazyLock<Known> = LazyLock::new(|| {
    toml::from_str(include_str!("drivers.toml")).expect("drivers.toml is part of the program")
});

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Known {
    pub(super) other_auo_panels: Vec<String>,
    display: Vec<Driver>,
    providers: BTreeMap<String, String>,
}

/// The driver of a display controller or a bridge.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Driver {
    pub(super) name: String,
    /// One `*` in a compatible stands for any text.
    compatibles: Vec<String>,
    /// The ports belong to a node of this name, below the node that has the compatible.
    child: Option<String>,
    /// The entry is only for these output ports.
    ports: Option<Vec<u32>>,
    /// The kernel options that build the driver, without `CONFIG_`.
    pub(super) options: Vec<String>,
    pub(super) output: Output,
    /// The ports that take video in. The walk towards the controller ends at a device without any.
    #[serde(default)]
    pub(super) inputs: Vec<u32>,
    /// A device without this has one LVDS link.
    pub(super) second_link: Option<SecondLink>,
    /// The driver refuses a mode whose pixel clock, divided by the number of links, is higher.
    pub(super) fastest_link_mhz: Option<f64>,
    /// The driver refuses a mode whose width is not a multiple of this.
    pub(super) width_step: Option<u32>,
    #[serde(default)]
    pub(super) cannot_send: Vec<DataMapping>,
    /// The least time from powering the panel to starting video.
    pub(super) video_delay_ms: Option<f64>,
    /// The driver starts video before it powers the panel.
    #[serde(default)]
    pub(super) starts_video_early: bool,
    /// The driver sends LVDS only to a node that is compatible with `panel-lvds`.
    #[serde(default)]
    pub(super) needs_fallback: bool,
    /// The driver creates no device for a panel under an `aux-bus`.
    #[serde(default)]
    pub(super) lacks_aux_bus: bool,
    /// The driver finds a panel under its `aux-bus` without any endpoint.
    #[serde(default)]
    pub(super) needs_no_graph: bool,
    /// These apply if the device is next to the panel.
    #[serde(default)]
    pub(super) warnings: Vec<Warning>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Output {
    Lvds,
    Edp,
    Dsi,
    Parallel,
}

/// How a tree describes a device's second LVDS link.
#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    rename_all = "kebab-case",
    rename_all_fields = "kebab-case"
)]
pub(super) enum SecondLink {
    /// The chip may split the pixels without Linux knowing.
    Hidden,
    /// With a second port. Either port can carry the odd pixels.
    EitherOrder,
    /// With a second port. The odd pixels must be on the port with this number.
    OddPort(u32),
    /// With a second device, which `link` names. The even pixels' device must have `even_flag`.
    Companion {
        link: String,
        even_flag: Option<String>,
    },
    /// With one port, and this property in the node that has the compatible.
    Property { name: String, value: Option<String> },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Warning {
    /// The warning is about the panel's node, and not the device's.
    #[serde(default)]
    pub(super) on_panel: bool,
    /// The warning applies to the first of these properties that the node has, or else not at all.
    pub(super) if_has: Option<Vec<String>>,
    #[serde(default)]
    pub(super) unless_has: Vec<String>,
    pub(super) property: Option<String>,
    pub(super) problem: String,
    pub(super) advice: String,
}

fn is_match(node: Node<'_>, pattern: &str) -> bool {
    match pattern.split_once('*') {
        Some((start, end)) => node.strings("compatible").any(|name| {
            name.strip_prefix(start)
                .is_some_and(|rest| rest.ends_with(end))
        }),
        None => node.is_compatible(pattern),
    }
}

/// Returns the node that a driver binds to, for a node that may be only a part of the device.
pub(super) fn bound_node(device: Node<'_>) -> Node<'_> {
    let mut lineage = device.lineage();
    lineage
        .find(|node| node.has("compatible"))
        .unwrap_or(device)
}

impl Known {
    /// Returns the driver of a device that sends video out of `port`.
    pub(super) fn display_driver(&self, device: Node<'_>, port: Option<u32>) -> Option<&Driver> {
        let bound = bound_node(device);
        let child = (bound != device).then(|| device.base_name());
        self.display.iter().find(|driver| {
            let ports = driver.ports.as_ref();
            driver.child.as_deref() == child
                && ports
                    .zip(port)
                    .is_none_or(|(ports, port)| ports.contains(&port))
                && driver.compatibles.iter().any(|name| is_match(bound, name))
        })
    }

    /// Returns the kernel option for a regulator, a backlight, or a GPIO or PWM controller.
    pub(super) fn provider_option(&self, provider: Node<'_>) -> Option<&str> {
        let mut providers = self.providers.iter();
        let found = providers.find(|(compatible, _)| is_match(provider, compatible));
        found.map(|(_, option)| option.as_str())
    }
}
