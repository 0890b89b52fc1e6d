// SPDX-License-Identifier: GPL-2.0

//! A driver for the platform bus and the DisplayPort AUX bus.
//!
//! The `kernel` crate's platform adapter has no power management or shutdown callbacks, and there
//! is no adapter for the AUX bus. The traits for adding them differ between the supported kernels,
//! and so does the moment at which they drop a device's data. The C interface is the same in all
//! of them, so both buses use it directly.
//!
//! C headers: [`include/linux/platform_device.h`](srctree/include/linux/platform_device.h),
//! [`include/drm/display/drm_dp_aux_bus.h`](srctree/include/drm/display/drm_dp_aux_bus.h)

use super::device::probe_error;
use crate::kapi::{
    bindings,
    cstr,
    drm::dp_aux::Channel,
    of::IdTable,
    pm, //
};
use core::ffi::CStr;
use kernel::{
    device::{
        Bound,
        Device, //
    },
    error::{
        from_result,
        to_result, //
    },
    prelude::*,
    types::Opaque, //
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
    ///
    /// With `Ok(None)`, the device is bound but gets no callbacks.
    fn probe(
        dev: &Device<Bound>,
        info: Option<&'static Self::IdInfo>,
        aux: Option<Channel>,
    ) -> Result<Option<Self>>;
}

/// Keeps a [`Driver`] registered on the platform bus, and on the AUX bus if the kernel has it.
pub(crate) struct Registration {
    _platform: OnBus<bindings::platform_driver>,
    #[cfg(CONFIG_DRM_DISPLAY_DP_AUX_BUS)]
    _aux_bus: OnBus<bindings::dp_aux_ep_driver>,
}

impl Registration {
    pub(crate) fn new<T: Driver>() -> Result<Self> {
        let common = || bindings::device_driver {
            name: cstr::as_ptr(T::NAME),
            of_match_table: T::OF_ID_TABLE.as_ptr(),
            pm: pm::Callbacks::<T>::OPS,
            ..Default::default()
        };
        let platform = bindings::platform_driver {
            probe: Some(probe::<T, _>),
            remove: Some(remove::<T, _>),
            shutdown: Some(shutdown::<T, _>),
            driver: common(),
            ..Default::default()
        };
        #[cfg(CONFIG_DRM_DISPLAY_DP_AUX_BUS)]
        let aux_bus = bindings::dp_aux_ep_driver {
            probe: Some(probe::<T, _>),
            remove: Some(remove::<T, _>),
            shutdown: Some(shutdown::<T, _>),
            driver: common(),
        };

        Ok(Self {
            // SAFETY: The driver points only to static data, and these are its bus's functions.
            _platform: unsafe {
                OnBus::new(
                    platform,
                    |driver| bindings::kapi_platform_driver_register(driver),
                    |driver| bindings::platform_driver_unregister(driver),
                )
            }?,
            #[cfg(CONFIG_DRM_DISPLAY_DP_AUX_BUS)]
            // SAFETY: As above.
            _aux_bus: unsafe {
                OnBus::new(
                    aux_bus,
                    |driver| {
                        use crate::kapi::module::THIS_MODULE;
                        bindings::__dp_aux_dp_driver_register(driver, THIS_MODULE)
                    },
                    |driver| bindings::dp_aux_dp_driver_unregister(driver),
                )
            }?,
        })
    }
}

/// A bus's driver structure, `D`.
///
/// # Invariants
///
/// `driver` is registered, and `unregister` undoes that.
struct OnBus<D> {
    driver: Pin<KBox<Opaque<D>>>,
    unregister: unsafe fn(*mut D),
}

// SAFETY: A driver may be unregistered from any thread.
unsafe impl<D> Send for OnBus<D> {}

// SAFETY: No method takes `&self`, so a shared reference allows no access.
unsafe impl<D> Sync for OnBus<D> {}

impl<D> OnBus<D> {
    /// # Safety
    ///
    /// It must be safe to `register` a pinned copy of `driver`, and then to `unregister` it once.
    unsafe fn new(
        driver: D,
        register: impl FnOnce(*mut D) -> c_int,
        unregister: unsafe fn(*mut D),
    ) -> Result<Self> {
        let driver = KBox::pin(Opaque::new(driver), GFP_KERNEL)?;
        to_result(register(driver.get()))?;

        // INVARIANT: The driver was just registered.
        Ok(Self { driver, unregister })
    }
}

impl<D> Drop for OnBus<D> {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, the driver is registered.
        unsafe { (self.unregister)(self.driver.get()) };
    }
}

/// A bus's device structure.
trait BusDevice {
    /// Returns the `struct device` inside `this`, and its AUX channel or null.
    ///
    /// # Safety
    ///
    /// `this` must be valid.
    unsafe fn parts(this: *mut Self) -> (*mut bindings::device, *mut bindings::drm_dp_aux);
}

impl BusDevice for bindings::platform_device {
    unsafe fn parts(this: *mut Self) -> (*mut bindings::device, *mut bindings::drm_dp_aux) {
        // SAFETY: The caller guarantees that `this` is valid.
        (unsafe { &raw mut (*this).dev }, core::ptr::null_mut())
    }
}

#[cfg(CONFIG_DRM_DISPLAY_DP_AUX_BUS)]
impl BusDevice for bindings::dp_aux_ep_device {
    unsafe fn parts(this: *mut Self) -> (*mut bindings::device, *mut bindings::drm_dp_aux) {
        // SAFETY: The caller guarantees that `this` is valid.
        unsafe { (&raw mut (*this).dev, (*this).aux) }
    }
}

/// Stores a `KBox<T>` as the driver data, or leaves that null.
///
/// # Safety
///
/// Only the bus may call this, to probe `device` with this driver.
unsafe extern "C" fn probe<T: Driver, D: BusDevice>(device: *mut D) -> c_int {
    // SAFETY: `device` is valid.
    let (raw, aux) = unsafe { D::parts(device) };
    // SAFETY: A device counts as bound during its probe.
    let dev = unsafe { Device::<Bound>::from_raw(raw) };
    let failed = |step: &str, error| probe_error(dev, error, fmt!("cannot {}: {:?}", step, error));

    from_result(|| {
        // SAFETY: A controller initialises its channel before it populates the bus, and has to
        // remove the sink before it frees the channel. msm fails to do that if its DRM device was
        // never bound. No sink's driver can detect that fault, or be safe from it.
        let aux = (!aux.is_null()).then(|| unsafe { Channel::new(dev, aux) });
        let aux = aux
            .transpose()
            .map_err(|error| failed("take the AUX channel", error))?;

        // Allocated first, so that nothing can fail once the probe has published the device.
        let data = KBox::<T>::new_uninit(GFP_KERNEL)
            .map_err(|_| failed("allocate the driver data", ENOMEM))?;
        // SAFETY: `raw` is valid.
        let info = unsafe { T::OF_ID_TABLE.lookup(raw) };
        let Some(value) = T::probe(dev, info, aux)? else {
            return Ok(0);
        };
        let data = KBox::write(data, value);

        // SAFETY: `raw` is valid, and its driver data belongs to the driver that is probing it.
        unsafe { bindings::dev_set_drvdata(raw, KBox::into_raw(data).cast()) };
        Ok(0)
    })
}

/// # Safety
///
/// Only the bus may call this, once after each successful [`probe`] of `device`.
unsafe extern "C" fn remove<T: Driver, D: BusDevice>(device: *mut D) {
    // SAFETY: `device` is valid.
    let data = unsafe { bindings::dev_get_drvdata(D::parts(device).0) }.cast::<T>();
    if !data.is_null() {
        // SAFETY: `probe()` stored a `KBox<T>`. The device lock keeps the other callbacks out, and
        // the driver core clears the pointer before it releases that lock.
        drop(unsafe { KBox::from_raw(data) });
    }
}

/// # Safety
///
/// Only the bus may call this, to shut down a `device` that is bound to this driver.
unsafe extern "C" fn shutdown<T: Driver, D: BusDevice>(device: *mut D) {
    // SAFETY: `device` is bound by `probe()`, and the driver core holds the device lock.
    unsafe { pm::Callbacks::call(D::parts(device).0, T::shutdown) };
}
