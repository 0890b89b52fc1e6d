// SPDX-License-Identifier: GPL-2.0

//! Calling the panel directly, as displays do that have no panel bridge.

use crate::{
    bindings,
    kms::Pipeline,
    video::Video, //
};
use kernel::{
    error::from_err_ptr,
    prelude::*,
    uaccess::UserSliceReader, //
};

/// A reference to a panel.
pub(crate) struct Panel(pub(crate) *mut bindings::drm_panel);

impl Panel {
    /// Finds the bound panel that the chain ends in.
    ///
    /// # Safety
    ///
    /// The display of `pipeline` must be bound.
    pub(crate) unsafe fn find(pipeline: &Pipeline) -> Result<Self> {
        // SAFETY: The encoder is valid, and has had a bridge since probe.
        from_err_ptr(unsafe {
            let last = bindings::drm_bridge_chain_get_last_bridge(pipeline.encoder.get());
            let panel = bindings::of_drm_find_panel((*last).of_node);
            bindings::drm_bridge_put(last);
            panel
        })
        .map(Self)
    }
}

impl Drop for Panel {
    fn drop(&mut self) {
        if cfg!(has_counted_panel_users) {
            // SAFETY: The lookup took a reference.
            unsafe { bindings::drm_panel_put(self.0) };
        }
    }
}

/// Makes the call that `input` names.
///
/// # Safety
///
/// The display of `pipeline` must be bound.
pub(crate) unsafe fn make(
    pipeline: &Pipeline,
    video: &Video,
    input: &mut UserSliceReader,
) -> Result {
    let mut buffer = [0; 16];
    let name = buffer.get_mut(..input.len()).ok_or(EINVAL)?;
    input.read_slice(name)?;

    // SAFETY: The display is bound, and the panel is held.
    unsafe {
        let panel = Panel::find(pipeline)?;
        match &*name {
            b"prepare" => bindings::drm_panel_prepare(panel.0),
            b"enable" => bindings::drm_panel_enable(panel.0),
            b"disable" => bindings::drm_panel_disable(panel.0),
            b"unprepare" => bindings::drm_panel_unprepare(panel.0),
            b"video-on" => video.set(true),
            b"video-off" => video.set(false),
            _ => return Err(EINVAL),
        }
    }
    Ok(())
}

/// Probes the connector for its modes, and returns how many suppliers that has added to `dev`.
///
/// # Safety
///
/// `dev` must be the bound display of `pipeline`, and nothing else may be changing its links.
pub(crate) unsafe fn probe_connector(pipeline: &Pipeline, dev: *mut bindings::device) -> u32 {
    // SAFETY: The caller guarantees that both are valid. The lock is initialised.
    unsafe {
        let before = bindings::rig_count_suppliers(dev);
        let lock = &raw mut (*pipeline.drm.get()).mode_config.mutex;
        bindings::rig_mutex_lock(lock);
        bindings::drm_helper_probe_single_connector_modes(pipeline.connector.get(), 0, 0);
        bindings::mutex_unlock(lock);
        bindings::rig_count_suppliers(dev) - before
    }
}
