// SPDX-License-Identifier: GPL-2.0

//! `test,rig-display`: binding, suspend and shutdown of the display controller.

use crate::{
    bindings,
    calls,
    display_info,
    kapi::of,
    kms::Pipeline,
    platform,
    support::{
        self,
        table, //
    },
    video::Video, //
};
use kernel::{
    c_str,
    device::{
        Bound,
        Device, //
    },
    prelude::*,
    sync::{
        atomic::{
            Atomic,
            Relaxed, //
        },
        Arc, //
    }, //
};

pub(crate) struct Display {
    pipeline: Arc<Pipeline>,
    video: Arc<Video>,
    forgetful: bool,
    probes_at_resume: bool,
}

static LINKS_ADDED_AT_RESUME: Atomic<u32> = Atomic::new(0);

of::device_table!(OF_TABLE, (), [(c"test,rig-display", ())]);

impl platform::Driver for Display {
    const OF_ID_TABLE: of::IdTable<()> = OF_TABLE;
    const PM_OPS: *const bindings::dev_pm_ops = &table!(dev_pm_ops {
        suspend: Some(suspend),
        resume: Some(resume),
        freeze: Some(suspend),
        thaw: Some(resume),
        poweroff: Some(suspend),
        restore: Some(resume),
    });
    const SHUTDOWN: Option<unsafe extern "C" fn(*mut bindings::platform_device)> = Some(shutdown);

    fn probe(dev: &Device<Bound>) -> Result<Self> {
        let node = support::properties(dev)?;
        let video = Arc::new(Video::new(dev)?, GFP_KERNEL)?;
        support::keep(dev, video.clone())?;
        // SAFETY: The video is a managed resource, earlier than the action that unplugs.
        let pipeline = unsafe { Pipeline::new(dev, Arc::as_ptr(&video)) }?;
        let pipeline = Arc::new(pipeline, GFP_KERNEL)?;
        pipeline.register(dev)?;

        support::add_controls(dev, (pipeline.clone(), video.clone()), |both, dir| {
            let pipeline = &both.0;
            support::add_read_only_number(
                dir,
                c_str!("links_added_at_resume"),
                &LINKS_ADDED_AT_RESUME,
            );
            dir.write_only_callback_file(c_str!("call"), both, &|(pipeline, video), input| {
                // SAFETY: The file is a later managed resource than the pipeline, so it goes first.
                unsafe { calls::make(pipeline, video, input) }
            });
            dir.read_callback_file(c_str!("info"), pipeline, &|pipeline, f| {
                // SAFETY: As above.
                unsafe { display_info::write(pipeline, f) }
            });
            dir.write_only_callback_file(c_str!("leak"), pipeline, &|_, _| {
                KBox::into_raw(KBox::new([1u8; 200], GFP_KERNEL)?);
                Ok(())
            });
            dir.write_only_callback_file(c_str!("blank_console"), pipeline, &|pipeline, _| {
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
            forgetful: node.property_read_bool(c_str!("test,forgetful")),
            probes_at_resume: node.property_read_bool(c_str!("test,probes-at-resume")),
        })
    }
}

/// # Safety
///
/// `dev` must be bound to this driver for `'a`.
unsafe fn display_of<'a>(dev: *mut bindings::device) -> &'a Display {
    // SAFETY: The device is bound, so its driver data is what `probe` returned.
    unsafe { &*bindings::dev_get_drvdata(dev).cast() }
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
    if display.probes_at_resume {
        // SAFETY: The display is bound, and nothing probes or unbinds during a resume.
        let added = unsafe { calls::probe_connector(&display.pipeline, dev) };
        LINKS_ADDED_AT_RESUME.store(added, Relaxed);
    }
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
