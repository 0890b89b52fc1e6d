// SPDX-License-Identifier: GPL-2.0

//! A regulator that feeds one of the panel's rails.

use crate::{
    datasheet::{
        model::Rail,
        units::Decimal, //
    },
    devicetree::node::Node,
    kapi::{
        fwnode,
        time::Moment, //
    }, //
};
use core::ptr;
use kernel::{
    device::{
        property::FwNode,
        Device, //
    },
    prelude::*,
    regulator::{
        Disabled,
        Enabled,
        Regulator,
        Voltage, //
    },
    time::Delta, //
};

enum Handle {
    Released(Regulator<Disabled>),
    Held(Regulator<Enabled>),
}

pub(crate) struct Supply {
    ramp: Delta,
    /// `None` only while it is being switched.
    handle: Option<Handle>,
}

impl Supply {
    /// Gets the regulator `name`, whose node is `provider`. It is not switched.
    pub(crate) fn get(dev: &Device, name: &CStr, provider: &FwNode) -> Result<Self> {
        Ok(Self {
            ramp: ramp(provider),
            handle: Some(Handle::Released(Regulator::<Disabled>::get(dev, name)?)),
        })
    }

    /// Brings the voltage into the range of `rail` if it can, and refuses one that would do damage.
    pub(crate) fn fit_to(&self, node: &Node<'_>, property: &CStr, rail: &Rail) -> Result {
        let Some(Handle::Released(regulator)) = &self.handle else {
            return Ok(());
        };
        let volts = |mv: u32| Voltage::from_microvolts(mv.saturating_mul(1000) as i32);
        let request = |min, max| regulator.set_voltage(volts(min), volts(max)).is_ok();
        let measure = || {
            let voltage = regulator.get_voltage();
            voltage.map(|voltage| voltage.as_microvolts().unsigned_abs().saturating_add(999) / 1000)
        };
        let (min, max) = (rail.operating_mv.min, rail.operating_mv.max);

        // A regulator settles on the lowest voltage that it is allowed, so ask for a good one
        // first. The request also stops other consumers from raising a shared rail.
        let best = match measure() {
            Ok(mv) if rail.operating_mv.contains(mv) => mv,
            Err(EPROBE_DEFER) => return Err(node.unavailable(property, EPROBE_DEFER)),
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
                property,
                ERANGE,
                &fmt!(
                    "{} V is above the panel's absolute maximum of {} V",
                    Decimal::thousandths(mv),
                    Decimal::thousandths(rail.absolute_max_mv)
                ),
            )),
            Ok(mv) if !rail.operating_mv.contains(mv) => {
                let (mv, min, max) = (
                    Decimal::thousandths(mv),
                    Decimal::thousandths(min),
                    Decimal::thousandths(max),
                );
                node.warn(property, &fmt!("{} V is outside {}..{} V", mv, min, max));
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
pub(crate) fn draws_from(node: &Node<'_>, property: &CStr, other: &CStr) -> bool {
    // For a device tree with a loop in it.
    const DEEPEST_CHAIN: usize = 8;

    let Ok(other) = fwnode::reference(node.fwnode, other) else {
        return false;
    };
    let mut next = fwnode::reference(node.fwnode, property);
    for _ in 0..DEEPEST_CHAIN {
        match next {
            Ok(supply) if ptr::eq(&*supply, &*other) => return true,
            Ok(supply) => next = fwnode::reference(&supply, c"vin-supply"),
            Err(_) => break,
        }
    }
    false
}
