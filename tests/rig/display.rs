// SPDX-License-Identifier: GPL-2.0

//! `test,rig-display`: binding, suspend and shutdown of the display controller.

use crate::{
    bindings,
    display_info,
    kms::Pipeline,
    support::{
        self,
        table, //
    },
    video::Video, //
};
use kernel::{
    device::{
        Core,
        CoreInternal,
        Device, //
    },
    driver::{
        DriverLayout,
        RegistrationOps, //
    },
    error::to_result,
    of,
    platform::{
        self,
        Adapter, //
    },
    prelude::*,
    sync::Arc,
    types::Opaque, //
};

const PM_OPS: &bindings::dev_pm_ops = &table!(dev_pm_ops {
    suspend: Some(suspend),
    resume: Some(resume),
});

pub(crate) struct Display {
    pipeline: Arc<Pipeline>,
    video: Arc<Video>,
    forgetful: bool,
}

kernel::of_device_table!(OF_TABLE, (), [(of::DeviceId::new(c"test,rig-display"), ())]);

impl platform::Driver for Display {
    type IdInfo = ();
    type Data<'bound> = Self;
    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        _: Option<&'bound ()>,
    ) -> impl PinInit<Self, Error> + 'bound {
        let dev = pdev.as_ref();
        let forgetful = support::properties(dev)?.property_read_bool(c"test,forgetful");
        let video = Arc::new(Video::new(dev)?, GFP_KERNEL)?;
        support::keep(dev, video.clone())?;
        // SAFETY: The video is a managed resource, earlier than the action that unplugs.
        let pipeline = unsafe { Pipeline::new(dev, Arc::as_ptr(&video)) }?;
        let pipeline = Arc::new(pipeline, GFP_KERNEL)?;

        // SAFETY: The DRM device is complete, and has not been registered.
        to_result(unsafe { bindings::drm_dev_register(pipeline.drm.get(), 0) })?;
        let registered = pipeline.clone();
        // Even when forgetful: the DRM core cannot release a device that is still lit.
        // SAFETY: The DRM device is registered, and is an earlier managed resource.
        support::on_unbind(dev, move || unsafe {
            bindings::drm_dev_unplug(registered.drm.get());
            bindings::drm_atomic_helper_shutdown(registered.drm.get());
        })?;

        support::add_controls(dev, pipeline.clone(), |pipeline, dir| {
            dir.read_callback_file(c"info", pipeline, &|pipeline, f| {
                // SAFETY: The file is a later managed resource than the pipeline, so it goes first.
                unsafe { display_info::write(pipeline, f) }
            });
            dir.write_only_callback_file(c"blank_console", pipeline, &|pipeline, _| {
                // SAFETY: As above, so the DRM device and its parent are valid.
                unsafe {
                    let dev = (*pipeline.drm.get()).dev;
                    bindings::backlight_notify_blank_all(dev, true, false);
                    bindings::backlight_notify_blank_all(dev, false, true);
                }
                Ok(())
            });
        })?;
        Ok(Self {
            pipeline,
            video,
            forgetful,
        })
    }
}

/// # Safety
///
/// `dev` must be bound to this driver for `'a`.
unsafe fn display_of<'a>(dev: *mut bindings::device) -> &'a Display {
    // SAFETY: The device is bound, so its driver data is what `probe` returned.
    unsafe { Device::<CoreInternal<'a>>::from_raw(dev).drvdata_borrow::<Display>() }.get_ref()
}

/// # Safety
///
/// Only for the PM core, on a bound display.
unsafe extern "C" fn suspend(dev: *mut bindings::device) -> c_int {
    // SAFETY: The PM core holds the lock of a bound device.
    let display = unsafe { display_of(dev) };
    if display.forgetful {
        display.video.pause();
        return 0;
    }
    // SAFETY: The DRM device is valid while the display is bound.
    unsafe { bindings::drm_mode_config_helper_suspend(display.pipeline.drm.get()) }
}

/// # Safety
///
/// Only for the PM core, on a bound display.
unsafe extern "C" fn resume(dev: *mut bindings::device) -> c_int {
    // SAFETY: The PM core holds the lock of a bound device.
    let display = unsafe { display_of(dev) };
    if display.forgetful {
        display.video.resume();
        return 0;
    }
    // SAFETY: The DRM device is valid while the display is bound.
    unsafe { bindings::drm_mode_config_helper_resume(display.pipeline.drm.get()) }
}

/// # Safety
///
/// Only for the driver core, on a bound display.
unsafe extern "C" fn shutdown(pdev: *mut bindings::platform_device) {
    // SAFETY: The driver core holds the lock of a bound device.
    let display = unsafe { display_of(&raw mut (*pdev).dev) };
    if display.forgetful {
        display.video.pause();
        return;
    }
    // SAFETY: The DRM device is valid while the display is bound.
    unsafe { bindings::drm_atomic_helper_shutdown(display.pipeline.drm.get()) };
}

/// The `kernel` crate's platform adapter, plus the sleep and shutdown callbacks that it lacks.
pub(crate) struct PowerAdapter;

// SAFETY: This is the layout of the adapter that does the work.
unsafe impl DriverLayout for PowerAdapter {
    type DriverType = bindings::platform_driver;
    type DriverData<'bound> = Display;
    const DEVICE_DRIVER_OFFSET: usize = Adapter::<Display>::DEVICE_DRIVER_OFFSET;
}

// SAFETY: Both calls go to the platform adapter, which makes the same promise.
unsafe impl RegistrationOps for PowerAdapter {
    unsafe fn register(
        driver: &Opaque<Self::DriverType>,
        name: &'static CStr,
        module: &'static ThisModule,
    ) -> Result {
        // SAFETY: The driver is not yet registered, and our caller's promises are passed on.
        unsafe {
            (*driver.get()).shutdown = Some(shutdown);
            (*driver.get()).driver.pm = PM_OPS;
            Adapter::<Display>::register(driver, name, module)
        }
    }

    unsafe fn unregister(driver: &Opaque<Self::DriverType>) {
        // SAFETY: Our caller's promises are passed on.
        unsafe { Adapter::<Display>::unregister(driver) };
    }
}
