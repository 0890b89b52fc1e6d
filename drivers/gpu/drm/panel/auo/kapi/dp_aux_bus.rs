// SPDX-License-Identifier: GPL-2.0

//! Drivers for the sink under a DisplayPort source's `aux-bus` node.
//!
//! C header:
//! [`include/drm/display/drm_dp_aux_bus.h`](srctree/include/drm/display/drm_dp_aux_bus.h)

use super::{
    bindings,
    device::probe_error,
    dp_aux::Channel,
    pm, //
};
use core::mem::offset_of;
use kernel::{
    acpi,
    device::{
        Core,
        CoreInternal,
        Device, //
    },
    driver,
    error::{
        from_result,
        to_result, //
    },
    of,
    prelude::*,
    types::Opaque, //
};

/// A driver on the AUX bus. A value of the type is the data of one bound device.
pub(crate) trait Driver: pm::Operations {
    /// What [`Self::OF_ID_TABLE`] holds for each compatible.
    type IdInfo: 'static;

    const OF_ID_TABLE: of::IdTable<Self::IdInfo>;

    fn probe(dev: &Device<Core<'_>>, info: Option<&Self::IdInfo>, aux: Channel) -> Result<Self>;
}

/// Registers a [`Driver`] through [`driver::Registration`].
pub(crate) struct Adapter<T: Driver>(T);

// SAFETY: `dp_aux_ep_driver` is a C type that embeds its `device_driver` at the offset given, and
// `probe()` stores a `T` as the driver data.
unsafe impl<T: Driver> driver::DriverLayout for Adapter<T> {
    type DriverType = bindings::dp_aux_ep_driver;
    type DriverData<'bound> = T;
    const DEVICE_DRIVER_OFFSET: usize = offset_of!(Self::DriverType, driver);
}

// SAFETY: A driver that `register()` has registered can be unregistered.
unsafe impl<T: Driver> driver::RegistrationOps for Adapter<T> {
    unsafe fn register(
        driver: &Opaque<Self::DriverType>,
        name: &'static CStr,
        module: &'static ThisModule,
    ) -> Result {
        let driver = driver.get();

        // SAFETY: Nothing else uses `driver` before it is registered, the caller keeps it pinned
        // until it is unregistered, and all that it is given is static.
        to_result(unsafe {
            (*driver).probe = Some(Self::probe);
            (*driver).shutdown = Some(Self::shutdown);
            (*driver).driver.name = name.as_char_ptr();
            (*driver).driver.of_match_table = T::OF_ID_TABLE.as_ptr();
            (*driver).driver.pm = pm::Callbacks::<T>::OPS;
            bindings::__dp_aux_dp_driver_register(driver, module.as_ptr())
        })
    }

    unsafe fn unregister(driver: &Opaque<Self::DriverType>) {
        // SAFETY: The caller guarantees that `driver` is registered.
        unsafe { bindings::dp_aux_dp_driver_unregister(driver.get()) };
    }
}

impl<T: Driver> driver::Adapter for Adapter<T> {
    type IdInfo = T::IdInfo;

    fn acpi_id_table() -> Option<acpi::IdTable<Self::IdInfo>> {
        None
    }

    fn of_id_table() -> Option<of::IdTable<Self::IdInfo>> {
        Some(T::OF_ID_TABLE)
    }
}

impl<T: Driver> Adapter<T> {
    /// # Safety
    ///
    /// Only the bus may call this, to probe `sink` with this driver.
    unsafe extern "C" fn probe(sink: *mut bindings::dp_aux_ep_device) -> c_int {
        // SAFETY: `sink` is valid, and this is a bus callback, under the device lock.
        let dev = unsafe { Device::<CoreInternal<'_>>::from_raw(&raw mut (*sink).dev) };
        #[allow(unused_unsafe, reason = "it is safe in Linux 7.2")]
        // SAFETY: The device was matched through `T::OF_ID_TABLE`.
        let info = unsafe { <Self as driver::Adapter>::id_info(dev) };

        from_result(|| {
            // SAFETY: A source initialises its channel before it populates the bus, and removes
            // the sink, unbinding it, before it frees the channel.
            let aux = unsafe { Channel::new(dev, (*sink).aux) }.map_err(|error| {
                probe_error(dev, error, fmt!("cannot take the AUX channel: {:?}", error))
            })?;
            dev.set_drvdata(T::probe(dev, info, aux))?;
            Ok(0)
        })
    }

    /// # Safety
    ///
    /// Only the bus may call this, to shut down a `sink` that is bound to this driver.
    unsafe extern "C" fn shutdown(sink: *mut bindings::dp_aux_ep_device) {
        // SAFETY: `sink` is bound with a `T`, and the driver core holds the device lock.
        unsafe { pm::Callbacks::<T>::data(&raw mut (*sink).dev) }.shutdown();
    }
}
