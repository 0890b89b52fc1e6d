// SPDX-License-Identifier: GPL-2.0

//! The `kernel` crate's platform adapter, plus the sleep and shutdown callbacks that it lacks.

use crate::bindings;
use kernel::{
    driver::{
        DriverLayout,
        RegistrationOps, //
    },
    platform::{
        self,
        Adapter, //
    },
    prelude::*,
    types::Opaque, //
};

pub(crate) trait PoweredDriver: platform::Driver {
    const PM_OPS: &'static bindings::dev_pm_ops;
    const SHUTDOWN: Option<unsafe extern "C" fn(*mut bindings::platform_device)> = None;
}

pub(crate) struct PowerAdapter<T>(T);

// SAFETY: This is the layout of the adapter that does the work.
unsafe impl<T: PoweredDriver> DriverLayout for PowerAdapter<T> {
    type DriverType = bindings::platform_driver;
    type DriverData<'bound> = T::Data<'bound>;
    const DEVICE_DRIVER_OFFSET: usize = Adapter::<T>::DEVICE_DRIVER_OFFSET;
}

// SAFETY: Both calls go to the platform adapter, which makes the same promise.
unsafe impl<T: PoweredDriver + 'static> RegistrationOps for PowerAdapter<T> {
    unsafe fn register(
        driver: &Opaque<Self::DriverType>,
        name: &'static CStr,
        module: &'static ThisModule,
    ) -> Result {
        // SAFETY: The driver is not yet registered, and our caller's promises are passed on.
        unsafe {
            (*driver.get()).shutdown = T::SHUTDOWN;
            (*driver.get()).driver.pm = T::PM_OPS;
            Adapter::<T>::register(driver, name, module)
        }
    }

    unsafe fn unregister(driver: &Opaque<Self::DriverType>) {
        // SAFETY: Our caller's promises are passed on.
        unsafe { Adapter::<T>::unregister(driver) };
    }
}
