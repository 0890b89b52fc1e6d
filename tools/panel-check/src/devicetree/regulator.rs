// SPDX-License-Identifier: GPL-2.0

//! What a regulator's node says.

use std::ops::RangeInclusive;

use super::reference::Gpio;
use super::tree::Node;

/// Ends the walk through supplies that form a loop.
const LONGEST_CHAIN: usize = 16;

impl<'a> Node<'a> {
    /// Returns the regulator and then each that feeds it through `vin-supply`, without repeats.
    pub fn supply_chain(self) -> Vec<Self> {
        let mut chain = vec![self];
        while let Some(parent) = chain[chain.len() - 1].target("vin-supply") {
            if chain.contains(&parent) || chain.len() == LONGEST_CHAIN {
                break;
            }
            chain.push(parent);
        }
        chain
    }

    /// Returns whether the node is a `regulator-fixed`.
    pub fn is_fixed_regulator(self) -> bool {
        self.is_compatible("regulator-fixed")
    }

    /// Returns whether only GPIOs control the regulator, unlike one that is part of a PMIC.
    pub fn is_discrete_regulator(self) -> bool {
        self.is_fixed_regulator() || self.is_compatible("regulator-gpio")
    }

    /// Returns the property with the GPIO that switches a discrete regulator.
    pub fn regulator_switch_property(self) -> Option<String> {
        let function = if self.is_fixed_regulator() {
            ""
        } else {
            "enable"
        };
        self.gpio_property(function)
            .filter(|_| self.is_discrete_regulator())
    }

    /// Returns that GPIO. Linux takes its polarity from `enable-active-high`, not from its flags.
    pub fn regulator_switch(self) -> Option<Gpio<'a>> {
        self.gpios(&self.regulator_switch_property()?).next()
    }

    /// Returns the voltages that the regulator's own node allows, in microvolts.
    pub fn microvolts(self) -> Option<RangeInclusive<u32>> {
        let max = self.cell("regulator-max-microvolt")?;
        Some(self.cell("regulator-min-microvolt")?..=max).filter(|_| max > 0)
    }

    /// Returns the regulator whose node sets this one's voltage.
    ///
    /// A fixed regulator without a voltage is a switch, and Linux reports its parent's voltage.
    pub fn voltage_source(self) -> Option<Self> {
        let is_switch = |node: &Self| node.is_fixed_regulator() && node.microvolts().is_none();
        self.supply_chain()
            .into_iter()
            .find(|node| !is_switch(node))
    }
}
