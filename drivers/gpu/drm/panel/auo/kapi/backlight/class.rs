// SPDX-License-Identifier: GPL-2.0

//! Providing a backlight class device.
//!
//! C header: [`include/linux/backlight.h`](srctree/include/linux/backlight.h)

use crate::kapi::{
    bindings,
    driver_core::device, //
};
use core::ptr::NonNull;
use kernel::{
    device::{
        Bound,
        Device, //
    },
    error::{
        from_err_ptr,
        from_result, //
    },
    prelude::*,
    sync::Arc, //
};

/// The hardware behind a backlight device.
pub(crate) trait Operations: Send + Sync + 'static {
    /// The highest brightness. The steps look even to the eye, so they are not linear in power.
    const MAX_BRIGHTNESS: u8;

    /// Sets the brightness that user space has asked for. It is 0 while the backlight is blanked.
    fn set_brightness(&self, brightness: u8) -> Result;
}

/// Opts out of framebuffer blanking. Any framebuffer could otherwise blank this backlight, and the
/// backlight would stay blanked after a modeset.
extern "C" fn controls_device(
    _device: *mut bindings::backlight_device,
    _display: *mut bindings::device,
) -> bool {
    false
}

/// A registered backlight device, named after its parent.
///
/// # Invariants
///
/// `device` is registered with [`Self::OPS`], and its driver data points at the `T` in `_data`.
pub(crate) struct Registration<T: Operations> {
    device: NonNull<bindings::backlight_device>,
    _data: Arc<T>,
}

// SAFETY: The device may be unregistered from any thread, and `T` is `Send` and `Sync`.
unsafe impl<T: Operations> Send for Registration<T> {}

// SAFETY: No method takes `&self`, so a shared reference allows no access.
unsafe impl<T: Operations> Sync for Registration<T> {}

impl<T: Operations> Registration<T> {
    const OPS: &'static bindings::backlight_ops = &bindings::backlight_ops {
        options: 0,
        update_status: Some(Self::update_status),
        get_brightness: None,
        controls_device: Some(controls_device),
    };

    pub(crate) fn new(parent: &Device<Bound>, data: Arc<T>, brightness: u8) -> Result<Self> {
        let properties = bindings::backlight_properties {
            brightness: brightness.min(T::MAX_BRIGHTNESS).into(),
            max_brightness: T::MAX_BRIGHTNESS.into(),
            power: bindings::BACKLIGHT_POWER_ON as c_int,
            type_: bindings::backlight_type_BACKLIGHT_RAW,
            scale: bindings::backlight_scale_BACKLIGHT_SCALE_NON_LINEAR,
            ..Default::default()
        };

        // SAFETY: `parent` is valid, the name and `properties` are copied, and `OPS` is static.
        let device = from_err_ptr(unsafe {
            bindings::backlight_device_register(
                bindings::dev_name(device::as_raw(parent)),
                device::as_raw(parent),
                Arc::as_ptr(&data).cast_mut().cast(),
                Self::OPS,
                &properties,
            )
        })?;

        // INVARIANT: The device was just registered with `OPS` and `data`.
        Ok(Self {
            device: NonNull::new(device).ok_or(ENODEV)?,
            _data: data,
        })
    }

    /// # Safety
    ///
    /// `device` must belong to a `Registration<T>`, with its `update_lock` held.
    unsafe extern "C" fn update_status(device: *mut bindings::backlight_device) -> c_int {
        // SAFETY: By the type invariants the driver data is the `T` of an `Arc`, and `drop()` waits
        // for `update_lock` before it drops that `Arc`.
        let data = unsafe { &*bindings::bl_get_data(device).cast::<T>() };
        // SAFETY: `device` is valid.
        let brightness = unsafe { bindings::backlight_get_brightness(device) };

        from_result(|| {
            T::set_brightness(data, u8::try_from(brightness).map_err(|_| EINVAL)?)?;
            Ok(0)
        })
    }
}

impl<T: Operations> Drop for Registration<T> {
    fn drop(&mut self) {
        let device = self.device.as_ptr();

        // Unregistering clears the operations under `ops_lock`, but callers inside the kernel hold
        // only `update_lock`. Taking that lock once waits for the last of those callers.
        //
        // SAFETY: By the type invariants `device` is registered, and the extra reference keeps it
        // and its mutex valid afterwards.
        unsafe {
            let dev = bindings::get_device(&raw mut (*device).dev);
            bindings::backlight_device_unregister(device);
            bindings::kapi_mutex_lock(&raw mut (*device).update_lock);
            bindings::mutex_unlock(&raw mut (*device).update_lock);
            bindings::put_device(dev);
        }
    }
}
