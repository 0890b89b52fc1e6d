// SPDX-License-Identifier: GPL-2.0

//! A regulator that feeds one of the panel's rails.

use crate::{
    kapi::{
        fwnode,
        time::Moment, //
    },
    node::Node,
    spec::Rail,
    units::Milli, //
};
use core::ptr;
use kernel::{
    device::property::FwNode,
    prelude::*,
    regulator::{
        Disabled,
        Enabled,
        Regulator,
        Voltage, //
    },
    sync::aref::ARef,
    time::Delta, //
};

enum Handle {
    Released(Regulator<Disabled>),
    Held(Regulator<Enabled>),
}

pub(crate) struct Supply {
    pub(crate) property: &'static CStr,
    ramp: Delta,
    /// `None` only while it is being switched.
    handle: Option<Handle>,
}

impl Supply {
    /// Gets the regulator `name`, if the node has `property`. It is not switched.
    pub(crate) fn get(
        node: Node<'_>,
        name: &CStr,
        property: &'static CStr,
    ) -> Result<Option<Self>> {
        let Some(provider) = node.provider(property, None)? else {
            return Ok(None);
        };
        let regulator = Regulator::<Disabled>::get(node.dev, name)
            .map_err(|error| node.unavailable(property, error))?;

        Ok(Some(Self {
            property,
            ramp: ramp(&provider),
            handle: Some(Handle::Released(regulator)),
        }))
    }

    /// Brings the voltage into the range of `rail` if it can, and refuses one that would do damage.
    pub(crate) fn fit_to(&self, node: Node<'_>, rail: &Rail) -> Result {
        let Some(Handle::Released(regulator)) = &self.handle else {
            return Ok(());
        };
        let volts = |mv: u32| Voltage::from_microvolts(mv.saturating_mul(1000) as i32);
        let request = |min, max| regulator.set_voltage(volts(min), volts(max)).is_ok();
        let measure = || {
            let voltage = regulator.get_voltage();
            voltage.map(|voltage| voltage.as_microvolts().unsigned_abs().div_ceil(1000))
        };
        let (min, max) = (rail.operating_mv.min, rail.operating_mv.max);

        // A regulator settles on the lowest voltage that it is allowed, so ask for a good one
        // first. The request also stops other consumers from raising a shared rail.
        let best = match measure() {
            Ok(mv) if rail.operating_mv.contains(mv) => mv,
            Err(EPROBE_DEFER) => return Err(node.unavailable(self.property, EPROBE_DEFER)),
            _ => rail.typical_mv,
        };
        if request(best, max) || request(min, max) {
            return Ok(());
        }
        if measure().is_ok_and(|mv| mv > rail.absolute_max_mv) {
            let _ = request(max, rail.absolute_max_mv) || request(0, min);
        }

        match measure() {
            Ok(mv) if mv > rail.absolute_max_mv => Err(node.fail(
                self.property,
                ERANGE,
                fmt!(
                    "{} V is above the panel's absolute maximum of {} V",
                    Milli(mv),
                    Milli(rail.absolute_max_mv)
                ),
            )),
            Ok(mv) if !rail.operating_mv.contains(mv) => {
                let (mv, min, max) = (Milli(mv), Milli(min), Milli(max));
                node.warn(
                    self.property,
                    fmt!("{} V is outside {}..{} V", mv, min, max),
                );
                Ok(())
            }
            // A plain switch or a dummy has no voltage to tell.
            _ => Ok(()),
        }
    }

    /// Returns whether the rail is up, whoever holds it so.
    pub(crate) fn is_live(&self) -> bool {
        match &self.handle {
            Some(Handle::Released(regulator)) => regulator.is_enabled(),
            _ => true,
        }
    }

    /// Takes or gives up our hold on the rail, and returns the latest that its edge can have been.
    pub(crate) fn set(&mut self, on: bool) -> Result<Moment> {
        let start = Moment::now();
        let (handle, result) = match (self.handle.take().ok_or(ENODEV)?, on) {
            (Handle::Released(regulator), true) => match regulator.try_into_enabled() {
                Ok(regulator) => (Handle::Held(regulator), Ok(())),
                Err(failed) => (Handle::Released(failed.regulator), Err(failed.error)),
            },
            (Handle::Held(regulator), false) => match regulator.try_into_disabled() {
                Ok(regulator) => (Handle::Released(regulator), Ok(())),
                Err(failed) => (Handle::Held(failed.regulator), Err(failed.error)),
            },
            (unchanged, _) => (unchanged, Ok(())),
        };
        self.handle = Some(handle);

        // Only the ramp is known to follow the edge. Other time in the call, such as an
        // `off-on-delay-us` or a parent's ramp, comes before it.
        let end = Moment::now();
        result.map(|()| {
            if on {
                end.minus(self.ramp).max(start)
            } else {
                end
            }
        })
    }
}

/// Returns how long the regulator core waits after switching `regulator` on.
fn ramp(regulator: &FwNode) -> Delta {
    let read = |property| regulator.property_read::<u32>(property).optional();
    let micros = read(c"regulator-enable-ramp-delay").or_else(|| read(c"startup-delay-us"));
    Delta::from_micros(micros.unwrap_or(0).into())
}

/// Returns whether switching on the supply `property` would switch on the supply `other` too.
pub(crate) fn draws_from(node: Node<'_>, property: &CStr, other: &CStr) -> bool {
    // For a device tree with a loop in it.
    const DEEPEST_CHAIN: usize = 8;

    let Ok(other) = fwnode::reference(node.fwnode, other) else {
        return false;
    };
    let parent = |supply: &ARef<FwNode>| fwnode::reference(supply, c"vin-supply").ok();
    core::iter::successors(fwnode::reference(node.fwnode, property).ok(), parent)
        .take(DEEPEST_CHAIN)
        .any(|supply| ptr::eq(&*supply, &*other))
}
