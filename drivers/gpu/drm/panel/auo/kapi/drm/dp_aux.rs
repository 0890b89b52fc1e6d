// SPDX-License-Identifier: GPL-2.0

//! The DisplayPort AUX channel, as the panel driver uses it.
//!
//! C header: [`include/drm/display/drm_dp_helper.h`](srctree/include/drm/display/drm_dp_helper.h)

use super::edid::{
    Edid,
    ReadError, //
};
use crate::kapi::bindings;
use core::ptr::NonNull;
use kernel::{
    device::{
        Bound,
        Device, //
    },
    devres,
    error::to_result,
    new_mutex,
    prelude::*,
    sync::{
        Arc,
        Mutex, //
    },
};

/// # Invariants
///
/// The pointer is to a valid, initialised channel.
struct RawChannel(NonNull<bindings::drm_dp_aux>);

// SAFETY: A channel may be used from any thread.
unsafe impl Send for RawChannel {}

/// The eDP controller's AUX channel. Once the panel's device is unbound, operations fail with
/// `ENODEV`.
pub(crate) struct Channel(Arc<Mutex<Option<RawChannel>>>);

/// Disconnects a [`Channel`] from the controller when dropped.
struct Revoker(Arc<Mutex<Option<RawChannel>>>);

impl Drop for Revoker {
    fn drop(&mut self) {
        *self.0.lock() = None;
    }
}

impl Channel {
    /// # Safety
    ///
    /// `aux` must be a valid, initialised channel for as long as `sink` is bound.
    pub(in crate::kapi) unsafe fn new(
        sink: &Device<Bound>,
        aux: *mut bindings::drm_dp_aux,
    ) -> Result<Self> {
        // INVARIANT: The caller guarantees that `aux` is valid until the unbind. The `Revoker` then
        // removes the pointer.
        let shared = Arc::pin_init(
            new_mutex!(NonNull::new(aux).map(RawChannel), "dp_aux"),
            GFP_KERNEL,
        )?;
        devres::register(sink, Revoker(shared.clone()), GFP_KERNEL)?;
        Ok(Self(shared))
    }

    /// Calls `f` with the valid channel.
    fn with<R>(&self, f: impl FnOnce(*mut bindings::drm_dp_aux) -> Result<R>) -> Result<R> {
        f(self.0.lock().as_ref().ok_or(ENODEV)?.0.as_ptr())
    }

    /// Tells the AUX core whether the sink can answer, so that transfers to an unpowered sink fail
    /// at once.
    pub(crate) fn set_powered(&self, powered: bool) {
        // A kernel without the DP helpers has no eDP controllers, and therefore no channels.
        if cfg!(CONFIG_DRM_DISPLAY_DP_HELPER) && cfg!(CONFIG_DRM_DISPLAY_DP_AUX_BUS) {
            // An error only means that the channel has been revoked.
            let _ = self.with(|aux| {
                // SAFETY: `aux` is valid.
                unsafe { bindings::drm_dp_dpcd_set_powered(aux, powered) };
                Ok(())
            });
        }
    }

    /// Returns whether the controller offers to wait for HPD.
    pub(crate) fn can_wait_for_hpd(&self) -> bool {
        // SAFETY: `aux` is valid, and the controller set this field before it shared the channel.
        self.with(|aux| Ok(unsafe { (*aux).wait_hpd_asserted }.is_some())) == Ok(true)
    }

    /// Asks the controller to wait for HPD. Returns at once if the controller cannot read HPD.
    pub(crate) fn wait_for_hpd(&self, timeout_us: u32) -> Result {
        self.with(|aux| {
            // SAFETY: `aux` is valid, and the controller set this field before it shared the
            // channel.
            let Some(wait) = (unsafe { (*aux).wait_hpd_asserted }) else {
                return Ok(());
            };

            // A time-out of zero would mean waiting for ever.
            let timeout_us = timeout_us.max(1);

            // SAFETY: `wait` is the controller's own operation for `aux`, and may sleep here.
            to_result(unsafe { wait(aux, timeout_us as c_ulong) })
        })
    }

    /// See [`Edid::read`].
    pub(crate) fn read_edid(&self) -> Result<Edid, ReadError> {
        // SAFETY: `aux` is valid, and initialising it initialised its I2C adapter.
        self.with(|aux| Ok(unsafe { Edid::read(&raw mut (*aux).ddc) }))?
    }
}
