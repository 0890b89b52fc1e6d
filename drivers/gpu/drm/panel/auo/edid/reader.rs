// SPDX-License-Identifier: GPL-2.0

//! Reading the EDID, once, on the caller's thread.

use super::identity::Identity;
use crate::{
    datasheet::model::Model,
    kapi::{
        driver_core::fwnode,
        drm::{
            connector::Connector,
            dp_aux::Channel,
            edid::{
                DdcBus,
                Edid,
                ReadError, //
            }, //
        }, //
    },
    pins::{
        clock,
        output::Output, //
    },
};
use core::ffi::CStr;
use kernel::{
    device::Device,
    prelude::*,
    sync::aref::ARef, //
};

pub(crate) const DDC: &CStr = c"ddc-i2c-bus";

/// How often a powered panel is asked before the driver does without.
const ATTEMPTS: u8 = 3;

/// How the EEPROM on `ddc-i2c-bus` is powered.
pub(crate) struct Ddc {
    /// A supply that is independent of VDD.
    pub(crate) supply: Option<KBox<Output>>,
    /// The EEPROM is known to be fed from VDD.
    pub(crate) needs_vdd: bool,
}

pub(crate) struct Reader {
    dev: ARef<Device>,
    model: &'static Model,
    ddc: Option<Ddc>,
    edid: Option<Edid>,
    attempts_left: u8,
    has_warned: bool,
}

// Since Linux 6.19 a lock gives `&mut` only to `Unpin` data, and there `ARef` is not `Unpin`.
impl Unpin for Reader {}

impl Reader {
    pub(crate) fn new(dev: &Device, model: &'static Model, ddc: Option<Ddc>) -> Self {
        Self {
            dev: dev.into(),
            model,
            ddc,
            edid: None,
            attempts_left: ATTEMPTS,
            has_warned: false,
        }
    }

    pub(crate) fn identity(&self) -> Option<Identity<'_>> {
        let edid = self.edid.as_ref()?;
        Some(Identity::new(edid.panel_id(), edid.base_block()))
    }

    pub(crate) fn has_bus(&self) -> bool {
        self.ddc.is_some()
    }

    /// Returns whether the EDID is still unknown, and worth another attempt.
    pub(crate) fn is_due(&self) -> bool {
        self.edid.is_none() && self.attempts_left > 0
    }

    /// Finds out whether the EEPROM answers without VDD, as soon as its bus exists.
    pub(crate) fn read_unpowered(&mut self) {
        let may_answer = self.ddc.as_ref().is_some_and(|ddc| !ddc.needs_vdd);
        if may_answer && self.is_due() && self.find_bus().is_ok() {
            let is_read = self.read(None).is_ok();
            if let Some(ddc) = &mut self.ddc {
                ddc.needs_vdd = !is_read;
            }
        }
    }

    /// Makes one of the attempts, if one is due. The panel must be ready.
    pub(crate) fn read_powered(&mut self, aux: Option<&Channel>) {
        if !self.is_due() {
            return;
        }
        let Err(error) = self.read(aux) else {
            return;
        };
        // A missing bus uses no attempt, because its driver may still be loaded.
        if !self.has_bus() || self.find_bus().is_ok() {
            self.attempts_left = self.attempts_left.saturating_sub(1);
        }
        if core::mem::replace(&mut self.has_warned, true) {
            return;
        }
        match error {
            ReadError::Corrupt => dev_warn!(self.dev, "EDID: is corrupt; doing without\n"),
            ReadError::Failed(error) => {
                dev_warn!(
                    self.dev,
                    "EDID: cannot be read ({:?}); doing without\n",
                    error
                )
            }
        }
    }

    /// Reads from `ddc-i2c-bus`, or else from `aux`. A failure is not logged or counted.
    pub(crate) fn read(&mut self, aux: Option<&Channel>) -> Result<(), ReadError> {
        self.edid = Some(match aux.filter(|_| !self.has_bus()) {
            Some(aux) => aux.read_edid()?,
            None => self.read_bus()?,
        });
        if let Some(found) = self.identity().filter(|found| !found.is(self.model)) {
            let expected = self.model.name;
            dev_warn!(self.dev, "EDID: found {}, expected {}\n", found, expected);
        }
        Ok(())
    }

    /// Gives the EDID to `connector`, if it has been read and would not hide the panel.
    pub(crate) fn publish(&mut self, connector: &Connector) -> Result {
        if self.edid.is_none() {
            return Ok(());
        }
        connector.set_edid(self.edid.as_ref())?;
        if !connector.is_headset_or_tile() {
            return Ok(());
        }
        // Consoles and desktops would not use the panel.
        dev_warn!(
            self.dev,
            "EDID: describes a headset or a tile; doing without\n"
        );
        self.edid = None;
        self.attempts_left = 0;
        connector.set_edid(None)
    }

    /// Looks the bus up each time, since a lasting reference would block unbinding its driver.
    fn find_bus(&self) -> Result<DdcBus> {
        let node = fwnode::reference(self.dev.fwnode().ok_or(ENODEV)?, DDC)?;
        DdcBus::find(&node).ok_or(ENODEV)
    }

    fn read_bus(&mut self) -> Result<Edid, ReadError> {
        let bus = self.find_bus()?;
        let Some(supply) = self.ddc.as_mut().and_then(|ddc| ddc.supply.as_mut()) else {
            return bus.read_edid();
        };
        supply.switch(true)?;
        clock::sleep_until(clock::now() + self.model.vdd.rise_time);
        let edid = bus.read_edid();
        let _ = supply.switch(false);
        edid
    }
}
