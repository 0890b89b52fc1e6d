// SPDX-License-Identifier: GPL-2.0

//! Finds the number under which a GPIO line is traced.
//!
//! Newer kernels give a chip's first number only in the old sysfs interface. Without that it is
//! worked out, and taken only if the trace bears it out.

use std::collections::BTreeSet;
use std::fs;

use super::sysfs;
use crate::devicetree::{Gpio, Node};

const FIRST_DYNAMIC_NUMBER: u32 = 512;
const DRIVE: u32 = 6;
const OPEN_SOURCE: u32 = 2;

#[derive(Clone)]
pub(super) struct Line<'a> {
    chip: Node<'a>,
    offset: u32,
    /// Whether the trace shows it low when it is active.
    pub(super) is_inverted: bool,
}

impl<'a> Line<'a> {
    pub(super) fn new(gpio: Gpio<'a>) -> Option<Self> {
        let offset = match gpio.line.arguments[..] {
            [offset] => offset,
            // Allwinner's banks.
            [bank, pin] => bank.checked_mul(32)?.checked_add(pin)?,
            _ => return None,
        };
        Some(Self {
            chip: gpio.line.provider,
            offset,
            // A trace of an open source looks like an open drain's, upside down.
            is_inverted: gpio.is_active_low() != (gpio.flags & DRIVE == OPEN_SOURCE),
        })
    }

    /// `others` are all the lines that may move with the panel, and `traced` the numbers that did.
    pub(super) fn number(&self, others: &[Self], traced: &BTreeSet<u32>) -> Option<u32> {
        let device = sysfs::device(self.chip, "/sys/bus/gpio/devices", ".")?;
        let chips = fs::read_to_string("/sys/kernel/debug/gpio").unwrap_or_default();
        let from_sysfs = || {
            let chip = sysfs::device(self.chip, "/sys/class/gpio", "device")?;
            sysfs::attribute(&chip, "base")?.parse().ok()
        };
        let base = match listed_base(&chips, &sysfs::name(&device)) {
            Some(Base::Stated(base)) => base,
            listed => from_sysfs().or_else(|| {
                let neighbours = others.iter().filter(|line| line.chip == self.chip);
                let offsets = neighbours.map(|line| line.offset).collect();
                let counted = listed.map(|(Base::Stated(base) | Base::Counted(base))| base);
                likeliest_base(counted, &offsets, traced)
            })?,
        };
        base.checked_add(self.offset)
    }
}

#[derive(Debug, PartialEq)]
enum Base {
    Stated(u32),
    /// Right unless a chip before it has a fixed number, or has been removed.
    Counted(u32),
}

/// debugfs lists the chips by their numbers, as `gpiochip0: GPIOs 512-543, ...` on older kernels
/// and as `gpiochip0: 32 GPIOs, ...` on newer ones.
fn listed_base(chips: &str, device: &str) -> Option<Base> {
    let mut next = FIRST_DYNAMIC_NUMBER;
    for line in chips.lines().filter(|line| line.starts_with("gpiochip")) {
        let mut words = line
            .split([':', ' ', '-', ','])
            .filter(|word| !word.is_empty());
        match (words.next()? == device, words.next()?) {
            (true, "GPIOs") => return Some(Base::Stated(words.next()?.parse().ok()?)),
            (true, _) => return Some(Base::Counted(next)),
            (false, count) => next += count.parse().unwrap_or(0),
        }
    }
    None
}

/// The counted base if no other fits the trace better, or else the only one that fits two lines
/// or more.
fn likeliest_base(
    counted: Option<u32>,
    offsets: &BTreeSet<u32>,
    traced: &BTreeSet<u32>,
) -> Option<u32> {
    let fit = |base: u32| {
        offsets
            .iter()
            .filter(|&offset| traced.contains(&base.saturating_add(*offset)))
            .count()
    };
    let bases = traced.iter().flat_map(|number| {
        offsets
            .iter()
            .filter_map(|&offset| number.checked_sub(offset))
    });
    let bases: BTreeSet<_> = bases.collect();
    let best = bases.iter().map(|&base| fit(base)).max()?;
    let fittest: Vec<_> = bases
        .into_iter()
        .filter(|&base| fit(base) == best)
        .collect();
    match (counted.filter(|base| fittest.contains(base)), &fittest[..]) {
        (None, &[only]) if best >= 2 => Some(only),
        (counted, _) => counted,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_base_is_read_from_old_debugfs_and_counted_in_new() {
        let old = "gpiochip0: GPIOs 0-31, parent: platform/a:\n gpio-3 (  |vdd ) out lo\n\n\
                   gpiochip1: GPIOs 32-63, parent: platform/b:\n";
        assert_eq!(listed_base(old, "gpiochip1"), Some(Base::Stated(32)));
        let new = "gpiochip0: 32 GPIOs, parent: platform/a:\n\ngpiochip2: 8 GPIOs:\n\ngpiochip1: 4 GPIOs:\n";
        assert_eq!(listed_base(new, "gpiochip1"), Some(Base::Counted(552)));
        assert_eq!(listed_base(new, "gpiochip3"), None);
    }

    #[test]
    fn a_base_that_the_trace_does_not_bear_out_is_not_taken() {
        let base = |counted, offsets: &[u32], traced: &[u32]| {
            let [offsets, traced] = [offsets, traced].map(|list| list.iter().copied().collect());
            likeliest_base(counted, &offsets, &traced)
        };
        assert_eq!(base(Some(512), &[3], &[515, 600]), Some(512));
        assert_eq!(base(Some(512), &[3], &[600]), None);
        assert_eq!(base(Some(512), &[0, 3], &[512, 900, 903]), Some(900));
        assert_eq!(base(None, &[0, 3], &[600, 603, 900, 903]), None);
    }
}
