// SPDX-License-Identifier: GPL-2.0

//! What the regulators' nodes say, and bringing their voltages into the panel's ranges.

use super::node::Node;
use crate::{
    datasheet::{
        model::{
            Rail,
            Sequence, //
        },
        units::{
            Decimal,
            Range, //
        },
    },
    kapi::{
        driver_core::fwnode,
        regulator::Regulator,
        time, //
    },
    pins::supply::Supply,
};
use core::{
    ffi::CStr,
    ptr, //
};
use kernel::{
    device::property::FwNode,
    prelude::*,
    sync::aref::ARef, //
};

const FIXED: &CStr = c"regulator-fixed";
const PARENT: &CStr = c"vin-supply";

/// Ends the walk through a device tree whose supplies form a loop.
const DEEPEST_CHAIN: usize = 8;

/// Gets the regulator `name` for `rail`, whose node is `provider`. It is not switched.
pub(super) fn get(node: &Node<'_>, name: &CStr, provider: &FwNode, rail: &Rail) -> Result<Supply> {
    let read = |property| fwnode::read_u32(provider, property);
    let ramp_us = read(c"regulator-enable-ramp-delay").or_else(|| read(c"startup-delay-us"));
    // The rail is good only when both the regulator's ramp and the datasheet's rise time are over.
    let rise_overlap_us = ramp_us.unwrap_or(0).min(rail.rise_time.as_micros());

    let regulator = Regulator::get(node.dev, name)?;
    let ancestor = switched_ancestor(node, provider)?;
    Ok(Supply::new(regulator, ancestor, rise_overlap_us))
}

fn has_switch(fixed: &FwNode) -> bool {
    fwnode::has(fixed, c"gpio") || fwnode::has(fixed, c"gpios")
}

/// If `regulator` is fixed and has no GPIO, gets the nearest parent that can be switched.
fn switched_ancestor(node: &Node<'_>, regulator: &FwNode) -> Result<Option<Regulator>> {
    let mut last_follower: Option<ARef<FwNode>> = None;
    let mut next: ARef<FwNode> = regulator.into();
    for _ in 0..DEEPEST_CHAIN {
        match fwnode::reference(&next, PARENT) {
            Ok(parent) if !has_switch(&next) && fwnode::is_compatible(&next, FIXED) => {
                last_follower = Some(core::mem::replace(&mut next, parent));
            }
            _ => break,
        }
    }
    let get = |follower: ARef<FwNode>| Regulator::get_of(node.dev, &follower, c"vin");
    match last_follower.map(get).transpose() {
        // This kernel has no regulators.
        Err(ENODEV) => Ok(None),
        result => result,
    }
}

/// Returns whether the regulator core keeps the off time for the supply `property`.
///
/// It counts `off-on-delay-us` from the last disable, or else from when the regulator was
/// registered and its pin driven off.
pub(super) fn keeps_off_time(node: &Node<'_>, property: &CStr, sequence: &Sequence) -> bool {
    let Ok(provider) = fwnode::reference(node.fwnode, property) else {
        return false;
    };
    let delay_us = fwnode::read_u32(&provider, c"off-on-delay-us").unwrap_or(0);
    let off_time = sequence.vdd_fall_time + sequence.vdd_off_time;

    // No other driver reads the property. The core notes the registration on a clock that stops
    // during sleep and compares it with one that does not, so any sleep shortens its wait.
    delay_us >= off_time.as_micros()
        && fwnode::is_compatible(&provider, FIXED)
        && has_switch(&provider)
        && !time::has_slept()
}

/// Returns whether switching on the supply `property` would switch on the supply `other` too.
pub(super) fn draws_from(node: &Node<'_>, property: &CStr, other: &CStr) -> bool {
    let Ok(other) = fwnode::reference(node.fwnode, other) else {
        return false;
    };
    let mut next = fwnode::reference(node.fwnode, property);
    for _ in 0..DEEPEST_CHAIN {
        match next {
            Ok(supply) if ptr::eq(&*supply, &*other) => return true,
            Ok(supply) => next = fwnode::reference(&supply, PARENT),
            Err(_) => break,
        }
    }
    false
}

fn millivolts(regulator: &Regulator) -> Result<u32> {
    Ok(regulator.microvolts()?.saturating_add(999) / 1000)
}

/// Brings the voltage into the range of `rail` if it can, and refuses one that would do damage.
pub(super) fn fit(node: &Node<'_>, property: &CStr, regulator: &Regulator, rail: &Rail) -> Result {
    let micro = |mv: u32| mv.saturating_mul(1000);
    let request = |min, max| regulator.request_microvolts(micro(min), micro(max)).is_ok();
    let measure = || millivolts(regulator);
    let Range { min, max } = rail.operating_mv;

    // A regulator settles on the lowest voltage that it is allowed, so ask for a good one first.
    // The request also stops other consumers from raising a shared rail.
    let best = match measure() {
        Ok(mv) if rail.operating_mv.contains(mv) => mv,
        Err(EPROBE_DEFER) => return Err(node.unavailable(property, EPROBE_DEFER)),
        _ => rail.typical_mv,
    };
    if request(best, max) || request(rail.advised_min_mv, max) || request(min, max) {
        return Ok(());
    }
    if measure().is_ok_and(|mv| mv > rail.absolute_max_mv) {
        let _ = request(max, rail.absolute_max_mv) || request(0, min);
    }

    match measure() {
        Ok(mv) if mv > rail.absolute_max_mv => Err(node.fail(
            property,
            ERANGE,
            &fmt!(
                "{} V is above the panel's absolute maximum of {} V; never enabled",
                Decimal::thousandths(mv),
                Decimal::thousandths(rail.absolute_max_mv)
            ),
        )),
        // A load switch or a dummy regulator reports no voltage.
        _ => Ok(()),
    }
}

pub(super) fn warn_of_voltage(
    node: &Node<'_>,
    property: &CStr,
    regulator: &Regulator,
    rail: &Rail,
) {
    let allowed @ Range { min, max } = rail.operating_mv;
    if let Some(mv) = millivolts(regulator)
        .ok()
        .filter(|&mv| !allowed.contains(mv))
    {
        let [mv, min, max] = [mv, min, max].map(Decimal::thousandths);
        node.warn(property, &fmt!("{} V is outside {}..{} V", mv, min, max));
    }
}
