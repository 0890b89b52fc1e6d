// SPDX-License-Identifier: GPL-2.0

//! A driver for the platform bus and the DisplayPort AUX bus.
//!
//! The `kernel` crate's platform adapter has no power management or shutdown callbacks, and there
//! is no adapter for the AUX bus. The traits for adding them differ between the supported kernels,
//! and so does the moment at which they drop a device's data. The C interface is the same in all
//! of them, so both buses use it directly.
//!
//! C header: [`include/linux/device/driver.h`](srctree/include/linux/device/driver.h)

#[cfg(CONFIG_DRM_DISPLAY_DP_AUX_BUS)]
mod dp_aux_bus;
mod platform;

use super::{
    bindings,
    cstr,
    device::{
        self,
        probe_error, //
    },
    dp_aux::Channel,
    of::IdTable,
    pm, //
};
use core::ffi::CStr;
use kernel::{
    device::{
        Bound,
        Device, //
    },
    prelude::*, //
};

/// A device driver. A value of this type is the data of one bound device, and is dropped when the
/// device is unbound, before the device's managed resources are released.
pub(crate) trait Driver: pm::Operations {
    /// The driver's name in sysfs.
    const NAME: &'static CStr;

    /// What [`Self::OF_ID_TABLE`] holds for each compatible.
    type IdInfo: 'static;

    const OF_ID_TABLE: IdTable<Self::IdInfo>;

    /// Binds `dev`. Only a device on the AUX bus has an `aux` channel.
    fn probe(
        dev: &Device<Bound>,
        info: Option<&'static Self::IdInfo>,
        aux: Option<Channel>,
    ) -> Result<Self>;
}

/// Keeps a [`Driver`] registered on the platform bus, and on the AUX bus if the kernel has it.
pub(crate) struct Registration {
    _platform: platform::Registration,
    #[cfg(CONFIG_DRM_DISPLAY_DP_AUX_BUS)]
    _aux_bus: dp_aux_bus::Registration,
}

impl Registration {
    pub(crate) fn new<T: Driver>() -> Result<Self> {
        Ok(Self {
            _platform: platform::Registration::new::<T>()?,
            #[cfg(CONFIG_DRM_DISPLAY_DP_AUX_BUS)]
            _aux_bus: dp_aux_bus::Registration::new::<T>()?,
        })
    }
}

/// Fills in the part of a driver that is the same on every bus.
fn describe<T: Driver>(driver: &mut bindings::device_driver) {
    driver.name = cstr::as_ptr(T::NAME);
    driver.of_match_table = T::OF_ID_TABLE.as_ptr();
    driver.pm = pm::Callbacks::<T>::OPS;
}

/// Probes `dev`, and on success stores a `KBox<T>` as its driver data.
///
/// # Safety
///
/// Only a bus's probe callback may call this, for the device that it is probing.
unsafe fn bind<T: Driver>(dev: &Device<Bound>, aux: Option<Channel>) -> Result<c_int> {
    let raw = device::as_raw(dev);

    // Allocated first, so that nothing can fail once the probe has published the device.
    let data = KBox::<T>::new_uninit(GFP_KERNEL)
        .map_err(|_| probe_error(dev, ENOMEM, fmt!("cannot allocate the driver data: ENOMEM")))?;
    // SAFETY: `dev` is valid.
    let info = unsafe { T::OF_ID_TABLE.lookup(raw) };
    let data = KBox::write(data, T::probe(dev, info, aux)?);

    // SAFETY: `dev` is valid, and its driver data belongs to the driver that is probing it.
    unsafe { bindings::dev_set_drvdata(raw, KBox::into_raw(data).cast()) };
    Ok(0)
}

/// Drops the driver data of `dev`.
///
/// # Safety
///
/// Only a bus's remove callback may call this, for a device that [`bind`] bound with the same `T`.
unsafe fn unbind<T: Driver>(dev: *mut bindings::device) {
    // SAFETY: `bind()` stored a `KBox<T>`. The device lock keeps the other callbacks out, and the
    // driver core clears the pointer before it releases that lock.
    drop(unsafe { KBox::from_raw(bindings::dev_get_drvdata(dev).cast::<T>()) });
}
