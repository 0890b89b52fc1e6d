// SPDX-License-Identifier: GPL-2.0

//! The DisplayPort AUX channel, as its sink sees it.
//!
//! C header: [`include/drm/display/drm_dp_helper.h`](srctree/include/drm/display/drm_dp_helper.h)

use super::{
    bindings,
    edid::{
        Edid,
        ReadError, //
    },
};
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
struct Live(NonNull<bindings::drm_dp_aux>);

// SAFETY: A channel may be used from any thread.
unsafe impl Send for Live {}

/// The source's AUX channel. Once the sink's device is unbound, operations fail with `ENODEV`.
pub(crate) struct Channel(Arc<Mutex<Option<Live>>>);

/// Cuts a [`Channel`] off from the source when dropped.
struct Revoker(Arc<Mutex<Option<Live>>>);

impl Drop for Revoker {
    fn drop(&mut self) {
        *self.0.lock() = None;
    }
}

impl Channel {
    /// # Safety
    ///
    /// `aux` must be a valid, initialised channel for as long as `sink` is bound.
    #[cfg_attr(not(CONFIG_DRM_DISPLAY_DP_AUX_BUS), expect(dead_code))]
    pub(super) unsafe fn new(sink: &Device<Bound>, aux: *mut bindings::drm_dp_aux) -> Result<Self> {
        // INVARIANT: The caller vouches for `aux` until the unbind, when the `Revoker` removes it.
        let shared = Arc::pin_init(
            new_mutex!(NonNull::new(aux).map(Live), "dp_aux"),
            GFP_KERNEL,
        )?;
        devres::register(sink, Revoker(shared.clone()), GFP_KERNEL)?;
        Ok(Self(shared))
    }

    /// Calls `f` with the valid channel.
    fn with<R>(&self, f: impl FnOnce(*mut bindings::drm_dp_aux) -> Result<R>) -> Result<R> {
        f(self.0.lock().as_ref().ok_or(ENODEV)?.0.as_ptr())
    }

    /// Tells the AUX core whether the sink can answer, so that it need not wait for time-outs.
    pub(crate) fn set_powered(&self, powered: bool) {
        // A kernel without the DP helpers has no sources, and so no channels.
        if cfg!(CONFIG_DRM_DISPLAY_DP_HELPER) && cfg!(CONFIG_DRM_DISPLAY_DP_AUX_BUS) {
            // A revoked channel has nobody to tell.
            let _ = self.with(|aux| {
                // SAFETY: `aux` is valid.
                unsafe { bindings::drm_dp_dpcd_set_powered(aux, powered) };
                Ok(())
            });
        }
    }

    /// Has the source wait for HPD. One that cannot see HPD returns at once.
    pub(crate) fn wait_for_hpd(&self, timeout_us: u32) -> Result {
        self.with(|aux| {
            // SAFETY: `aux` is valid, and the source set this field before it shared the channel.
            let Some(wait) = (unsafe { (*aux).wait_hpd_asserted }) else {
                return Ok(());
            };

            // A time-out of zero would mean none.
            let timeout_us = timeout_us.max(1);

            // SAFETY: `wait` is the source's own operation for `aux`, and may sleep here.
            to_result(unsafe { wait(aux, timeout_us as c_ulong) })
        })
    }

    /// See [`Edid::read`].
    pub(crate) fn read_edid(&self) -> Result<Edid, ReadError> {
        // SAFETY: `aux` is valid, and initialising it initialised its I2C adapter.
        self.with(|aux| Ok(unsafe { Edid::read(&raw mut (*aux).ddc) }))?
    }
}
