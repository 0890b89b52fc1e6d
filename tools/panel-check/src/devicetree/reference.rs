// SPDX-License-Identifier: GPL-2.0

//! Properties that refer to other nodes: plain phandles, GPIOs and PWMs.

use std::{fmt, iter};

use super::tree::Node;

/// Linux allows no more cells after a phandle.
const MOST_ARGUMENTS: usize = 16;
const GPIO_ACTIVE_LOW: u32 = 1;
const PWM_POLARITY_INVERTED: u32 = 1;

/// These controllers have one channel, and their references leave its number out.
const SINGLE_CHANNEL_PWMS: [&str; 5] = [
    "marvell,pxa168-pwm",
    "marvell,pxa250-pwm",
    "marvell,pxa270-pwm",
    "marvell,pxa910-pwm",
    "ti,sn65dsi86",
];

/// A phandle, and the cells that belong to it.
#[derive(Clone, PartialEq)]
pub struct Reference<'a> {
    /// The node that the phandle names.
    pub provider: Node<'a>,
    /// As many cells as the provider asks for.
    pub arguments: Vec<u32>,
}

/// One line of a GPIO controller.
#[derive(Clone)]
pub struct Gpio<'a> {
    /// The controller, and the cells that select the line.
    pub line: Reference<'a>,
    /// The cell with the polarity and the other flags.
    pub flags: u32,
}

/// One channel of a PWM controller.
#[derive(Clone, Copy)]
pub struct Pwm<'a> {
    /// The controller's node.
    pub controller: Node<'a>,
    /// The channel's number.
    pub channel: u32,
    /// The period. Some controllers, such as the ChromeOS EC, choose their own.
    pub period_ns: Option<u32>,
    /// Whether the pin is low during the duty cycle.
    pub is_inverted: bool,
}

impl<'a> Node<'a> {
    /// Returns whether a property of this name holds GPIOs.
    pub fn is_gpio_property(name: &str) -> bool {
        let last_word = name.rsplit('-').next();
        matches!(last_word, Some("gpio" | "gpios")) && !name.ends_with("nr-gpios")
    }

    /// Returns the node that a property's first cell names.
    pub fn target(self, property: &str) -> Option<Self> {
        self.tree().resolve(self.cell(property)?)
    }

    /// Returns a property's references, up to the first that is malformed.
    ///
    /// `count` is the provider's property that gives the number of arguments.
    pub fn references(
        self,
        property: &str,
        count: &'static str,
    ) -> impl Iterator<Item = Reference<'a>> {
        let mut cells = self.cells(property);
        iter::from_fn(move || {
            let provider = self.tree().resolve(cells.next()?)?;
            let count = provider.cell(count)? as usize;
            let arguments = Vec::from_iter(cells.by_ref().take(count.min(MOST_ARGUMENTS)));
            (arguments.len() == count).then_some(Reference {
                provider,
                arguments,
            })
        })
    }

    /// Returns a property's GPIOs.
    pub fn gpios(self, property: &str) -> impl Iterator<Item = Gpio<'a>> {
        self.references(property, "#gpio-cells").map(Gpio::new)
    }

    /// Returns the property that Linux reads for the GPIO `function`, which may be empty.
    pub fn gpio_property(self, function: &str) -> Option<String> {
        let separator = if function.is_empty() { "" } else { "-" };
        let names = ["gpios", "gpio"].map(|suffix| format!("{function}{separator}{suffix}"));
        names.into_iter().find(|name| self.has(name))
    }

    /// Returns the GPIO that Linux finds for `function`, such as `enable`.
    pub fn gpio(self, function: &str) -> Option<Gpio<'a>> {
        self.gpios(&self.gpio_property(function)?).next()
    }

    /// Returns the channels in `pwms`.
    pub fn pwms(self) -> impl Iterator<Item = Pwm<'a>> {
        self.references("pwms", "#pwm-cells").map(Pwm::new)
    }
}

impl<'a> Gpio<'a> {
    pub(crate) fn new(mut line: Reference<'a>) -> Self {
        let has_flags = line.arguments.len() > 1;
        let flags = has_flags.then(|| line.arguments.pop()).flatten();
        Self {
            line,
            flags: flags.unwrap_or(0),
        }
    }

    /// Returns whether the flags say `GPIO_ACTIVE_LOW`.
    pub fn is_active_low(&self) -> bool {
        self.flags & GPIO_ACTIVE_LOW != 0
    }
}

impl fmt::Display for Gpio<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = Vec::from_iter(self.line.arguments.iter().map(u32::to_string));
        write!(f, "line {} of {}", line.join("."), self.line.provider)
    }
}

impl<'a> Pwm<'a> {
    fn new(
        Reference {
            provider,
            mut arguments,
        }: Reference<'a>,
    ) -> Self {
        let is_single = |name: &&str| provider.is_compatible(name);
        if arguments.len() < 3 && SINGLE_CHANNEL_PWMS.iter().any(is_single) {
            arguments.insert(0, 0);
        }
        let argument = |index: usize| arguments.get(index).copied();
        Self {
            controller: provider,
            channel: argument(0).unwrap_or(0),
            period_ns: argument(1),
            is_inverted: argument(2).unwrap_or(0) & PWM_POLARITY_INVERTED != 0,
        }
    }

    /// Returns whether both are the same pin.
    pub fn is_same_channel(&self, other: &Self) -> bool {
        self.controller == other.controller && self.channel == other.channel
    }
}

impl fmt::Display for Pwm<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "channel {} of {}", self.channel, self.controller)
    }
}
