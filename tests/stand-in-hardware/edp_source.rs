// SPDX-License-Identifier: GPL-2.0

//! `test,rig-edp-source`: a bridge with its panel on the AUX bus.

use crate::{
    aux_channel::Sink,
    bindings::{
        self,
        drm_atomic_commit,
        drm_bridge,
        drm_dp_aux, //
    },
    bridge,
    hpd,
    support::{
        self,
        Shared, //
    },
    video::Video, //
};
use kernel::{
    c_str,
    container_of,
    device::{
        Bound,
        Device, //
    },
    error::{
        from_err_ptr,
        from_result,
        to_result, //
    },
    prelude::*,
    sync::{
        atomic::{
            Atomic,
            Full,
            Relaxed, //
        },
        Arc, //
    },
    time::Delta,
    types::Opaque, //
};

const OUTPUT_PORT: u32 = 1;

const BRIDGE_FUNCS: &bindings::drm_bridge_funcs = &bindings::drm_bridge_funcs {
    attach: Some(attach),
    destroy: Some(destroy),
    atomic_enable: Some(set_video::<true>),
    atomic_disable: Some(set_video::<false>),
    ..bridge::RGB888_INPUT
};

/// The bridge owns a reference, because a display may hold the bridge after the source is unbound.
#[pin_data]
struct Source {
    #[pin]
    aux: Opaque<drm_dp_aux>,
    #[pin]
    sink: Sink,
    video: Video,
    bridge: Shared<drm_bridge>,
    bridge_added: Atomic<u32>,
    forces_hpd: bool,
    is_like_mtk_dp: bool,
    has_video: Atomic<u32>,
    has_capabilities: Atomic<u32>,
}

// SAFETY: The AUX channel is not tied to a thread.
unsafe impl Send for Source {}
// SAFETY: After `probe` has set it up, the AUX channel is used under its own lock.
unsafe impl Sync for Source {}

impl Source {
    /// # Safety
    ///
    /// `aux` must belong to a source that lives for `'a`.
    unsafe fn from_aux<'a>(aux: *mut drm_dp_aux) -> &'a Self {
        // SAFETY: The caller guarantees that the container is valid.
        unsafe { &*container_of!(Opaque::cast_from(aux), Self, aux) }
    }

    fn read_dpcd_revision(&self) -> Result<u8> {
        let mut revision: u8 = 0;
        // SAFETY: The channel is initialised, and there is room for the one byte.
        let read =
            unsafe { bindings::drm_dp_dpcd_read(self.aux.get(), 0, (&raw mut revision).cast(), 1) };
        to_result(read as c_int).map(|()| revision)
    }

    /// `mtk_dp` powers its end of the channel only while the panel probes, and while it is enabled.
    fn is_aux_on(&self) -> bool {
        let is_probing = self.bridge_added.load(Relaxed) == 0;
        !self.is_like_mtk_dp || is_probing || self.has_video.load(Relaxed) != 0
    }

    fn wait_for_hpd(&self, timeout: Delta) -> Result {
        if self.forces_hpd {
            return Ok(());
        }
        hpd::wait(timeout)?;
        if self.is_like_mtk_dp && self.has_capabilities.load(Relaxed) == 0 {
            self.read_dpcd_revision()?;
            self.has_capabilities.store(1, Relaxed);
        }
        Ok(())
    }

    fn is_powered(&self) -> bool {
        let aux = self.aux.get();
        // SAFETY: The channel is initialised, and its lock guards the flag.
        unsafe {
            bindings::rig_mutex_lock(&raw mut (*aux).hw_mutex);
            let powered = !(*aux).powered_down;
            bindings::mutex_unlock(&raw mut (*aux).hw_mutex);
            powered
        }
    }
}

/// # Safety
///
/// Only for the AUX core, on the channel of a source.
unsafe extern "C" fn transfer(
    aux: *mut drm_dp_aux,
    message: *mut bindings::drm_dp_aux_msg,
) -> isize {
    // SAFETY: The AUX core passes our channel.
    let source = unsafe { Source::from_aux(aux) };
    from_result(|| match source.is_aux_on() {
        // SAFETY: The AUX core passes a valid message that is ours for the call.
        true => Ok(unsafe { source.sink.transfer(&mut *message) }? as isize),
        false => Err(ETIMEDOUT),
    })
}

/// # Safety
///
/// Only for the panel, on the channel of a source.
unsafe extern "C" fn wait_hpd_asserted(aux: *mut drm_dp_aux, wait_us: c_ulong) -> c_int {
    let timeout = match i64::try_from(wait_us) {
        Ok(wait_us @ 1..) => Delta::from_micros(wait_us),
        // Zero means for ever.
        _ => Delta::from_micros(i64::MAX),
    };
    // SAFETY: The panel passes our channel.
    let source = unsafe { Source::from_aux(aux) };
    from_result(|| source.wait_for_hpd(timeout).map(|()| 0))
}

/// Runs every time that the panel is bound.
///
/// # Safety
///
/// Only for the AUX bus, on the channel of a source.
unsafe extern "C" fn done_probing(aux: *mut drm_dp_aux) -> c_int {
    // SAFETY: The AUX bus passes our channel, and is depopulated before the source is released.
    let source = unsafe { Source::from_aux(aux) };
    if source.bridge_added.xchg(1, Full) == 0 {
        // SAFETY: The bridge is released after the bus too, and has not been added.
        unsafe { bindings::drm_bridge_add(source.bridge.get()) };
    }
    0
}

/// # Safety
///
/// Only for the DRM core, while a display probes.
unsafe extern "C" fn attach(
    bridge: *mut drm_bridge,
    encoder: *mut bindings::drm_encoder,
    flags: bindings::drm_bridge_attach_flags,
) -> c_int {
    // The panel's bridge is a resource of the display. It then stays valid for the display's
    // modesets if the source is unbound, and the next display finds a panel that was bound again.
    // SAFETY: The DRM core passes a valid bridge and encoder, from the display's probe.
    from_result(|| unsafe {
        let display = (*(*encoder).dev).dev;
        let next = bindings::devm_drm_of_get_bridge(display, (*bridge).of_node, OUTPUT_PORT, 0);
        let next = from_err_ptr(next)?;
        Ok(bindings::drm_bridge_attach(encoder, next, bridge, flags))
    })
}

/// # Safety
///
/// Only for the DRM core, on the bridge of a source.
unsafe extern "C" fn destroy(bridge: *mut drm_bridge) {
    // SAFETY: The bridge is valid until this returns.
    let source = unsafe { (*bridge).driver_private }.cast::<Source>();
    if !source.is_null() {
        // SAFETY: `probe` stored the result of `into_raw`, and this runs once.
        drop(unsafe { Arc::from_raw(source) });
    }
}

/// # Safety
///
/// Only for the DRM core, on the bridge of a source.
unsafe extern "C" fn set_video<const ON: bool>(bridge: *mut drm_bridge, _: *mut drm_atomic_commit) {
    // SAFETY: The DRM core passes our bridge, which owns a reference to its source.
    let source = unsafe { &*(*bridge).driver_private.cast::<Source>() };
    source.has_video.store(ON.into(), Relaxed);
    source.video.set(ON);
}

fn probe(dev: &Device<Bound>) -> Result {
    let node = support::properties(dev)?;
    let has_hpd_wait = !node.property_read_bool(c_str!("test,no-hpd-wait"));
    let video = Video::new(dev)?;
    let size = size_of::<drm_bridge>();
    // SAFETY: `dev` is bound, the container is just a bridge, and the table is static.
    let bridge = from_err_ptr(unsafe {
        bindings::__devm_drm_bridge_alloc(support::raw(dev), size, 0, BRIDGE_FUNCS)
    })?
    .cast::<drm_bridge>();

    let source = try_pin_init!(Source {
        aux: Opaque::zeroed(),
        sink <- Sink::new(dev),
        video,
        bridge: Shared(bridge),
        bridge_added: Atomic::new(0),
        forces_hpd: node.property_read_bool(c_str!("test,force-hpd")),
        is_like_mtk_dp: node.property_read_bool(c_str!("test,like-mtk-dp")),
        has_video: Atomic::new(0),
        has_capabilities: Atomic::new(0),
    });
    let source = Arc::pin_init(source, GFP_KERNEL)?;
    let aux = source.aux.get();
    // SAFETY: Nothing else knows of the bridge or the pinned channel yet.
    unsafe {
        (*bridge).of_node = support::of_node(dev);
        (*bridge).driver_private = Arc::into_raw(source.clone()).cast_mut().cast();
        (*aux).name = c_str!("rig-aux").as_char_ptr();
        (*aux).dev = support::raw(dev);
        (*aux).transfer = Some(transfer);
        (*aux).wait_hpd_asserted = has_hpd_wait.then_some(wait_hpd_asserted);
        bindings::drm_dp_aux_init(aux);
    }

    support::add_controls(dev, source.clone(), |source, dir| {
        source.sink.add_files(dir);
        dir.read_callback_file(c_str!("dpcd_revision"), source, &|source, f| {
            writeln!(f, "{}", source.read_dpcd_revision().unwrap_or(0))
        });
        dir.read_callback_file(c_str!("powered"), source, &|source, f| {
            writeln!(f, "{}", u8::from(source.is_powered()))
        });
    })?;
    support::on_unbind(dev, move || {
        if source.bridge_added.xchg(0, Full) != 0 {
            // SAFETY: The bridge was added, and is an earlier managed resource.
            unsafe { bindings::drm_bridge_remove(source.bridge.get()) };
        }
    })?;
    // SAFETY: The channel is initialised, and earlier managed resources keep it alive.
    to_result(unsafe { bindings::devm_of_dp_aux_populate_bus(aux, Some(done_probing)) })
}

crate::platform_driver!(c"test,rig-edp-source", probe);
