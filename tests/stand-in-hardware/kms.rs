// SPDX-License-Identifier: GPL-2.0

//! A DRM device that scans nothing out: one plane, CRTC, encoder and connector.

use crate::{
    bindings::{
        self,
        drm_atomic_commit,
        drm_connector,
        drm_crtc,
        drm_device,
        drm_encoder,
        drm_plane, //
    },
    support::{
        self,
        table,
        Shared, //
    },
    video::Video, //
};
use core::ptr;
use kernel::{
    c_str,
    device::{
        Bound,
        Device, //
    },
    error::{
        from_err_ptr,
        to_result, //
    },
    prelude::*,
    str::as_char_ptr_in_const_context, //
};

const MAX_SIZE: c_uint = 4096;
const ONLY_CRTC: u32 = 1;

const FILE_OPERATIONS: &bindings::file_operations = &table!(file_operations {
    owner: support::THIS_MODULE,
    fop_flags: bindings::rig_FOP_UNSIGNED_OFFSET,
    open: Some(bindings::drm_open),
    release: Some(bindings::drm_release),
    unlocked_ioctl: Some(ioctl),
    poll: Some(bindings::drm_poll),
    read: Some(bindings::drm_read),
    mmap: Some(bindings::drm_gem_mmap),
});

const DRIVER: &bindings::drm_driver = &table!(drm_driver {
    name: as_char_ptr_in_const_context(c_str!("rig-display")).cast_mut(),
    desc: as_char_ptr_in_const_context(c_str!("Test-only display")).cast_mut(),
    major: 1,
    driver_features: bindings::drm_driver_feature_DRIVER_GEM
        | bindings::drm_driver_feature_DRIVER_MODESET
        | bindings::drm_driver_feature_DRIVER_ATOMIC,
    dumb_create: Some(bindings::drm_gem_dma_dumb_create),
    fops: FILE_OPERATIONS,
});

const MODE_CONFIG_FUNCS: &bindings::drm_mode_config_funcs = &table!(drm_mode_config_funcs {
    fb_create: Some(bindings::drm_gem_fb_create),
    atomic_check: Some(bindings::drm_atomic_helper_check),
    atomic_commit: Some(bindings::drm_atomic_helper_commit),
});

const PLANE_FUNCS: &bindings::drm_plane_funcs = &table!(drm_plane_funcs {
    update_plane: Some(bindings::drm_atomic_helper_update_plane),
    disable_plane: Some(bindings::drm_atomic_helper_disable_plane),
    reset: Some(bindings::drm_atomic_helper_plane_reset),
    atomic_duplicate_state: Some(bindings::drm_atomic_helper_plane_duplicate_state),
    atomic_destroy_state: Some(bindings::drm_atomic_helper_plane_destroy_state),
});

const PLANE_HELPERS: &bindings::drm_plane_helper_funcs = &table!(drm_plane_helper_funcs {
    atomic_update: Some(update_plane),
});

const CRTC_FUNCS: &bindings::drm_crtc_funcs = &table!(drm_crtc_funcs {
    set_config: Some(bindings::drm_atomic_helper_set_config),
    page_flip: Some(bindings::drm_atomic_helper_page_flip),
    reset: Some(bindings::drm_atomic_helper_crtc_reset),
    atomic_duplicate_state: Some(bindings::drm_atomic_helper_crtc_duplicate_state),
    atomic_destroy_state: Some(bindings::drm_atomic_helper_crtc_destroy_state),
});

// The check insists on a plane, so that closing the card turns the display off, as on `mxsfb`.
const CRTC_HELPERS: &bindings::drm_crtc_helper_funcs = &table!(drm_crtc_helper_funcs {
    atomic_check: Some(bindings::drm_crtc_helper_atomic_check),
});

const ENCODER_HELPERS: &bindings::drm_encoder_helper_funcs = &table!(drm_encoder_helper_funcs {
    atomic_enable: Some(set_video::<true>),
    atomic_disable: Some(set_video::<false>),
});

/// Makes unplugging wait for running ioctls, which could otherwise light an unbound display.
///
/// # Safety
///
/// Only for the VFS, on an open card.
unsafe extern "C" fn ioctl(
    file: *mut bindings::file,
    command: c_uint,
    argument: c_ulong,
) -> c_long {
    let mut section = 0;
    // SAFETY: `drm_open` opened the file, so it leads to a device and holds a reference to it.
    unsafe {
        let client = (*file).private_data.cast::<bindings::drm_file>();
        if !bindings::drm_dev_enter((*(*client).minor).dev, &mut section) {
            return ENODEV.to_errno() as c_long;
        }
        let status = bindings::drm_ioctl(file, command, argument);
        bindings::drm_dev_exit(section);
        status
    }
}

extern "C" fn update_plane(_: *mut drm_plane, _: *mut drm_atomic_commit) {}

/// # Safety
///
/// Only for the DRM core, on the encoder of a display.
unsafe extern "C" fn set_video<const ON: bool>(
    encoder: *mut drm_encoder,
    _: *mut drm_atomic_commit,
) {
    // SAFETY: The DRM core passes our encoder. The video lives until the display has been
    // unplugged and turned off, after which no commit touches the encoder.
    let video = unsafe { &*(*(*encoder).dev).dev_private.cast::<Video>() };
    video.set(ON);
}

/// The DRM objects, which are valid while their device is bound.
pub(crate) struct Pipeline {
    pub(crate) drm: Shared<drm_device>,
    pub(crate) encoder: Shared<drm_encoder>,
    pub(crate) connector: Shared<drm_connector>,
}

impl Pipeline {
    /// Builds an unregistered DRM device for whatever `port@0` of `dev` leads to.
    ///
    /// # Safety
    ///
    /// `video` must stay valid until the DRM device is unplugged and shut down.
    pub(crate) unsafe fn new(dev: &Device<Bound>, video: *const Video) -> Result<Self> {
        let is_drm_managed =
            support::properties(dev)?.property_read_bool(c_str!("test,drmm-bridge"));
        let (node, dev) = (support::of_node(dev), support::raw(dev));
        // SAFETY: `dev` is bound and the tables are static. Each container is just its object,
        // is checked before use, and is ours alone until the device is registered.
        unsafe {
            let drm = bindings::__devm_drm_dev_alloc(dev, DRIVER, size_of::<drm_device>(), 0);
            let drm = from_err_ptr(drm)?.cast::<drm_device>();
            let bridge = from_err_ptr(match is_drm_managed {
                true => bindings::drmm_of_get_bridge(drm, node, 0, 0),
                false => bindings::devm_drm_of_get_bridge(dev, node, 0, 0),
            })?;
            (*drm).dev_private = video.cast_mut().cast();
            to_result(bindings::drmm_mode_config_init(drm))?;
            (*drm).mode_config.max_width = MAX_SIZE;
            (*drm).mode_config.max_height = MAX_SIZE;
            (*drm).mode_config.funcs = MODE_CONFIG_FUNCS;

            let plane = from_err_ptr(bindings::__drmm_universal_plane_alloc(
                drm,
                size_of::<drm_plane>(),
                0,
                ONLY_CRTC,
                PLANE_FUNCS,
                &bindings::rig_DRM_FORMAT_XRGB8888,
                1,
                ptr::null(),
                bindings::drm_plane_type_DRM_PLANE_TYPE_PRIMARY,
                ptr::null(),
            ))?
            .cast::<drm_plane>();
            (*plane).helper_private = PLANE_HELPERS;

            let crtc = from_err_ptr(bindings::__drmm_crtc_alloc_with_planes(
                drm,
                size_of::<drm_crtc>(),
                0,
                plane,
                ptr::null_mut(),
                CRTC_FUNCS,
                ptr::null(),
            ))?
            .cast::<drm_crtc>();
            (*crtc).helper_private = CRTC_HELPERS;

            let encoder = from_err_ptr(bindings::__drmm_encoder_alloc(
                drm,
                size_of::<drm_encoder>(),
                0,
                ptr::null(),
                bindings::DRM_MODE_ENCODER_NONE as c_int,
                ptr::null(),
            ))?
            .cast::<drm_encoder>();
            (*encoder).possible_crtcs = ONLY_CRTC;
            (*encoder).helper_private = ENCODER_HELPERS;

            to_result(bindings::drm_bridge_attach(
                encoder,
                bridge,
                ptr::null_mut(),
                bindings::drm_bridge_attach_flags(bindings::rig_DRM_BRIDGE_ATTACH_NO_CONNECTOR),
            ))?;
            let connector = from_err_ptr(bindings::drm_bridge_connector_init(drm, encoder))?;
            // Since Linux 7.2 the call above does this too. Repeating it changes nothing.
            to_result(bindings::drm_connector_attach_encoder(connector, encoder))?;
            bindings::drm_mode_config_reset(drm);

            Ok(Self {
                drm: Shared(drm),
                encoder: Shared(encoder),
                connector: Shared(connector),
            })
        }
    }

    /// Shows the DRM device to user space until `dev`, which it was built for, is unbound.
    pub(crate) fn register(&self, dev: &Device<Bound>) -> Result {
        let drm = Shared(self.drm.get());
        // SAFETY: The DRM device is complete.
        to_result(unsafe { bindings::drm_dev_register(drm.get(), 0) })?;
        // The DRM core cannot release a device whose display is still on.
        // SAFETY: The DRM device is registered, and is an earlier managed resource.
        support::on_unbind(dev, move || unsafe {
            bindings::drm_dev_unplug(drm.get());
            bindings::drm_atomic_helper_shutdown(drm.get());
        })
    }
}
