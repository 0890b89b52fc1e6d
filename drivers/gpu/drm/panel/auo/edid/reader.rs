// SPDX-License-Identifier: GPL-2.0

//! Getting the EDID, once, without ever being in the way of the picture.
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
    attempts_left: u8,
    /// While the read at probe is under way: until when it is worth waiting for.
    wait_until: Option<Moment>,
    /// A failure now is worth a message, since the panel has had power.
    may_complain: bool,
    has_complained: bool,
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
        let reader = pin_init!(Self {
            dev: dev.into(),
            model,
            edid: SetOnce::new(),
            has_ddc: ddc.is_some(),
            ddc <- new_mutex!(ddc, "ddc"),
            progress <- new_mutex!(Progress {
                attempts_left: ATTEMPTS,
                wait_until: None,
                may_complain: false,
                has_complained: false,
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

    /// Starts the read at probe, which [`Self::get`] waits for until `wait_until` at most.
    pub(crate) fn read_early(this: &Arc<Self>, wait_until: Moment) {
        if this.ddc.lock().as_ref().is_some_and(|ddc| !ddc.needs_vdd) {
            this.progress.lock().wait_until = Some(wait_until);
            Self::queue(this);
        }
    }

    /// Starts another read over DDC, if one is needed, now that the panel has power.
    pub(crate) fn read_powered(this: &Arc<Self>) {
        if this.has_ddc && this.take_attempt() {
            Self::queue(this);
        }
    }

    /// Returns whether the node names an I2C bus for the EDID.
    pub(crate) fn has_bus(&self) -> bool {
        let node = self.dev.fwnode();
        node.is_some_and(|node| fwnode::reference(node, DDC).is_ok())
    }

    /// Reads the EDID of an eDP panel that is ready, if it is still to be had.
    ///
    /// A failure during the probe does not count, since not every source has AUX working by then.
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
        let (None, Some(left)) = (self.edid.as_ref(), progress.attempts_left.checked_sub(1)) else {
            return false;
        };
        progress.attempts_left = left;
        progress.may_complain = true;
        true
    }

    /// Looks the bus up afresh, since holding on to it would block unbinding its driver.
    fn read_bus(&self) -> Result<Edid, ReadError> {
        let node = fwnode::reference(self.dev.fwnode().ok_or(ENODEV)?, DDC)?;
        DdcBus::find(&node).ok_or(ENODEV)?.read_edid()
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

    fn finish(&self, result: Result<Edid, ReadError>, may_complain: bool) {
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
            Err(error) if may_complain && !progress.has_complained => {
                progress.has_complained = true;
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
        let may_complain = this.progress.lock().may_complain;
        if let (Some(ddc), None) = (&mut *this.ddc.lock(), this.edid.as_ref()) {
            this.finish(this.read_ddc(ddc), may_complain);
        }
    }
}
