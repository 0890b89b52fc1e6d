// SPDX-License-Identifier: GPL-2.0

//! One panel under review, with all that its node leads to.

use std::rc::Rc;

use super::config::KernelConfig;
use super::drivers::Driver;
use super::route::{self, Stage};
use crate::devicetree::Node;
use crate::limits::datasheet::Datasheet;
use crate::limits::video::Link;

pub(super) const FALLBACK: &str = "panel-lvds";

pub(super) struct Subject<'a> {
    pub(super) node: Node<'a>,
    pub(super) sheet: Rc<Datasheet>,
    /// Whether `panel_auo` is the panel's driver. Nothing is known about any other.
    pub(super) is_ours: bool,
    /// For each link, the devices from the panel back to the display controller.
    pub(super) routes: Vec<Vec<Stage<'a>>>,
    pub(super) config: Option<&'a KernelConfig>,
}

/// A property that names a provider which the panel needs.
pub(super) struct Dependency<'a> {
    pub(super) node: Node<'a>,
    pub(super) property: &'a str,
    /// Whether the panel lights without the provider.
    pub(super) is_optional: bool,
}

impl<'a> Subject<'a> {
    pub(super) fn new(
        node: Node<'a>,
        sheet: Rc<Datasheet>,
        is_ours: bool,
        config: Option<&'a KernelConfig>,
    ) -> Self {
        Self {
            node,
            sheet,
            is_ours,
            routes: route::sources(node).into_iter().map(route::route).collect(),
            config,
        }
    }

    pub(super) fn model(&self) -> &str {
        &self.sheet.model
    }

    pub(super) fn link(&self) -> Option<Link> {
        self.sheet.video.link
    }

    pub(super) fn is_lvds(&self) -> bool {
        matches!(self.link(), Some(Link::Lvds | Link::DualLvds))
    }

    /// Whether `panel-lvds` matches the node too.
    pub(super) fn has_fallback(&self) -> bool {
        self.is_lvds() && self.node.is_compatible(FALLBACK)
    }

    /// The devices next to the panel, one for each link.
    pub(super) fn sources(&self) -> impl Iterator<Item = &Stage<'a>> {
        self.routes.iter().filter_map(|route| route.first())
    }

    /// The first of those, if its driver is known.
    pub(super) fn source(&self) -> Option<(Node<'a>, &'static Driver)> {
        let source = self.sources().next()?;
        Some((source.device, source.driver?))
    }

    pub(super) fn stages(&self) -> impl Iterator<Item = &Stage<'a>> {
        self.routes.iter().flatten()
    }

    /// The external backlight. One that is disabled does not count.
    pub(super) fn backlight(&self) -> Option<Node<'a>> {
        let backlight = self.node.target("backlight");
        backlight.filter(|backlight| backlight.is_enabled())
    }

    /// The same, if `pwm-backlight` drives it.
    pub(super) fn pwm_backlight(&self) -> Option<Node<'a>> {
        let backlight = self.backlight();
        backlight.filter(|backlight| backlight.is_compatible("pwm-backlight"))
    }

    /// The regulator that a supply of the panel names, and those that feed it.
    pub(super) fn supply(&self, property: &str) -> Vec<Node<'a>> {
        let regulator = self.node.target(property);
        regulator.map_or(Vec::new(), Node::supply_chain)
    }

    /// The panel's node, its backlight, and the regulators of both.
    pub(super) fn parts(&self) -> Vec<Node<'a>> {
        let consumers = Vec::from_iter([self.node].into_iter().chain(self.backlight()));
        let mut parts = consumers.clone();
        for consumer in consumers {
            let supplies = ["power-supply", "vled-supply", "edid-supply"];
            let regulators = supplies.iter().filter_map(|name| consumer.target(name));
            for regulator in regulators.flat_map(Node::supply_chain) {
                if !parts.contains(&regulator) {
                    parts.push(regulator);
                }
            }
        }
        parts
    }

    /// Every supply, GPIO, PWM and bus that one of the parts refers to.
    pub(super) fn dependencies(&self) -> Vec<Dependency<'a>> {
        const OPTIONAL: [&str; 4] = ["dcr-gpio", "self-test-gpio", "hpd-gpio", "ddc-i2c-bus"];
        let is_reference = |name: &&str| {
            Node::is_gpio_property(name)
                || name.ends_with("-supply")
                || ["pwms", "ddc-i2c-bus"].contains(name)
        };
        let dependencies_of = |node: Node<'a>| {
            let names = node.properties().map(|(name, _)| name);
            names.filter(is_reference).map(move |property| Dependency {
                node,
                property,
                is_optional: OPTIONAL.iter().any(|name| property.starts_with(name)),
            })
        };
        self.parts().into_iter().flat_map(dependencies_of).collect()
    }
}
