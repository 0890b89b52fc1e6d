// SPDX-License-Identifier: GPL-2.0

//! Getting the EDID, once, without delaying the picture.
//!
//! Over DDC it is read in the background: at probe, and if the EEPROM turns out to need VDD, again
//! once video runs. An eDP panel's is read while the panel is awake for AUX.

use super::identity::Identity;
use crate::{
    datasheet::model::Model,
    kapi::{
        dp_aux::Channel,
        edid::{
            DdcBus,
            Edid,
            ReadError, //
        },
        fwnode,
        sync::{
            self,
            SetOnce, //
        },
        workqueue::enqueue_freezable,
    },
    pins::{
        clock,
        output::Output, //
    },
    sequence::moment::Moment,
};
use core::ffi::CStr;
use kernel::{
    device::Device,
    new_condvar, new_mutex,
    prelude::*,
    sync::{
        aref::ARef,
        Arc,
        CondVar,
        Mutex, //
    },
    workqueue::{
        impl_has_delayed_work,
        new_delayed_work,
        DelayedWork,
        WorkItem, //
    },
};

pub(crate) const DDC: &CStr = c"ddc-i2c-bus";

/// How often a powered panel is asked before the driver does without.
const ATTEMPTS: u8 = 3;

/// How an LVDS panel's EEPROM is wired.
pub(crate) struct Ddc {
    /// A supply that is independent of VDD.
    pub(crate) supply: Option<KBox<Output>>,
    /// The device tree shows that the EEPROM is fed from VDD.
    pub(crate) needs_vdd: bool,
}

struct Progress {
    /// The EEPROM may work without VDD, and that has not been tried yet.
    is_early_read_due: bool,
    attempts_left: u8,
    /// Until when the early read is worth waiting for, while it is under way.
    wait_until: Option<Moment>,
    /// A failure now is worth a message, since the panel has had power.
    may_warn: bool,
    has_warned: bool,
}

#[pin_data]
pub(crate) struct Reader {
    dev: ARef<Device>,
    model: &'static Model,
    edid: SetOnce<Edid>,
    has_ddc: bool,
    /// Held for a whole read, and so only by the work item.
    #[pin]
    ddc: Mutex<Option<Ddc>>,
    #[pin]
    progress: Mutex<Progress>,
    #[pin]
    finished: CondVar,
    #[pin]
    work: DelayedWork<Self>,
}

impl_has_delayed_work! {
    impl HasDelayedWork<Self> for Reader { self.work }
}

impl Reader {
    pub(crate) fn new(dev: &Device, model: &'static Model, ddc: Option<Ddc>) -> Result<Arc<Self>> {
        let is_early_read_due = ddc.as_ref().is_some_and(|ddc| !ddc.needs_vdd);
        let reader = pin_init!(Self {
            dev: dev.into(),
            model,
            edid: SetOnce::new(),
            has_ddc: ddc.is_some(),
            ddc <- new_mutex!(ddc, "ddc"),
            progress <- new_mutex!(Progress {
                is_early_read_due,
                attempts_left: ATTEMPTS,
                wait_until: None,
                may_warn: false,
                has_warned: false,
            }, "progress"),
            finished <- new_condvar!("finished"),
            work <- new_delayed_work!("edid"),
        });
        Arc::pin_init(reader, GFP_KERNEL)
    }

    pub(crate) fn identity(&self) -> Option<Identity<'_>> {
        let edid = self.edid.as_ref()?;
        Some(Identity::new(edid.panel_id(), edid.base_block()))
    }

    /// Starts the one read that does not wait for VDD, as soon as the DDC bus exists.
    ///
    /// [`Self::get`] waits for that read until `wait_until` at the latest.
    pub(crate) fn read_early(this: &Arc<Self>, wait_until: Moment) {
        let mut progress = this.progress.lock();
        if progress.is_early_read_due && this.edid.as_ref().is_none() && this.find_bus().is_ok() {
            progress.is_early_read_due = false;
            progress.wait_until = Some(wait_until);
            Self::queue(this);
        }
    }

    /// Starts another read over DDC, if one is needed, now that the panel has power.
    pub(crate) fn read_powered(this: &Arc<Self>) {
        if !this.has_ddc || this.edid.as_ref().is_some() {
            return;
        }
        match this.find_bus() {
            // This uses no attempt, because the bus's driver may still be loaded.
            Err(error) => this.finish(Err(error.into()), true),
            Ok(_) if this.take_attempt() => Self::queue(this),
            Ok(_) => {}
        }
    }

    /// Returns whether the node names an I2C bus for the EDID.
    pub(crate) fn has_bus(&self) -> bool {
        let node = self.dev.fwnode();
        node.is_some_and(|node| fwnode::reference(node, DDC).is_ok())
    }

    /// Reads the EDID of an eDP panel that is ready, unless that is done or has failed too often.
    ///
    /// A failure during the probe does not count, since AUX may not work yet then.
    pub(crate) fn read_now(&self, aux: Option<&Channel>, is_probing: bool) {
        if is_probing || self.take_attempt() {
            let result = match aux.filter(|_| !self.has_bus()) {
                Some(aux) => aux.read_edid(),
                None => self.read_bus(),
            };
            self.finish(result, !is_probing);
        }
    }

    /// Returns the EDID, if it has been read or is about to be.
    pub(crate) fn get(&self) -> Option<&Edid> {
        let mut progress = self.progress.lock();
        while let Some(until) = progress.wait_until.filter(|&until| clock::now() < until) {
            let timeout = clock::jiffies_until(until);
            let is_interrupted = sync::wait_timeout(&self.finished, &mut progress, timeout);
            if is_interrupted {
                break;
            }
        }
        self.edid.as_ref()
    }

    fn queue(this: &Arc<Self>) {
        // Freezable, because a suspended I2C bus must not be used. A read that is already queued
        // does just as well.
        enqueue_freezable(this);
    }

    fn take_attempt(&self) -> bool {
        let mut progress = self.progress.lock();
        if self.edid.as_ref().is_some() || progress.attempts_left == 0 {
            return false;
        }
        progress.attempts_left = progress.attempts_left.saturating_sub(1);
        progress.may_warn = true;
        true
    }

    /// Looks the bus up each time, since a lasting reference would block unbinding its driver.
    fn find_bus(&self) -> Result<DdcBus> {
        let node = fwnode::reference(self.dev.fwnode().ok_or(ENODEV)?, DDC)?;
        DdcBus::find(&node).ok_or(ENODEV)
    }

    fn read_bus(&self) -> Result<Edid, ReadError> {
        self.find_bus()?.read_edid()
    }

    fn read_ddc(&self, ddc: &mut Ddc) -> Result<Edid, ReadError> {
        if let Some(supply) = &mut ddc.supply {
            supply.switch(true)?;
        }

        // Whichever rail feeds the EEPROM may only just have been switched on.
        clock::sleep_until(clock::now() + self.model.vdd.rise_time);
        let edid = self.read_bus();

        if let Some(supply) = &mut ddc.supply {
            let _ = supply.switch(false);
        }
        edid
    }

    fn finish(&self, result: Result<Edid, ReadError>, may_warn: bool) {
        let mut progress = self.progress.lock();
        match result {
            Ok(edid) => {
                let is_new = self.edid.populate(edid);
                if let Some(found) = self
                    .identity()
                    .filter(|found| is_new && !found.is(self.model))
                {
                    let expected = self.model.name;
                    dev_warn!(self.dev, "EDID: found {}, expected {}\n", found, expected);
                }
            }
            Err(error) if may_warn && !progress.has_warned => {
                progress.has_warned = true;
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
            Err(_) => {}
        }
        progress.wait_until = None;
        self.finished.notify_all();
    }
}

impl WorkItem for Reader {
    type Pointer = Arc<Self>;

    fn run(this: Arc<Self>) {
        let may_warn = this.progress.lock().may_warn;
        if this.edid.as_ref().is_some() {
            // Another read has succeeded meanwhile, and has woken any waiter.
            return;
        }
        if let Some(ddc) = &mut *this.ddc.lock() {
            this.finish(this.read_ddc(ddc), may_warn);
        }
    }
}
