// SPDX-License-Identifier: GPL-2.0

//! DRM panels.
//!
//! A display that has found a `struct drm_panel` keeps calling it after the panel's driver has been
//! unbound or even unloaded. A panel has no release callback: putting the last reference only frees
//! the memory. A [`Registration`] therefore leaves a detached panel behind. That panel needs no
//! destructor, and points to nothing outside its own allocation.
//!
//! Before Linux 7.3, displays and panel followers hold no reference, and a driver cannot tell when
//! the last of them has gone. On those kernels the detached panel is never freed.
//!
//! C header: [`include/drm/drm_panel.h`](srctree/include/drm/drm_panel.h)

use super::{
    connector::Connector,
    video::{
        Orientation,
        TimingRange, //
    }, //
};
use crate::kapi::{
    bindings,
    cstr,
    driver_core::device,
    module::THIS_MODULE,
    time::sleep_us, //
};
use core::{
    mem::offset_of,
    ptr::NonNull, //
};
use kernel::{
    container_of,
    device::{
        Bound,
        Device, //
    },
    error::{
        from_err_ptr,
        from_result, //
    },
    prelude::*,
    sync::{
        aref::ARef,
        atomic::{
            Acquire,
            Atomic,
            Full,
            Release, //
        },
        Arc, //
    },
    types::Opaque, //
};

/// The kind of connector that a panel appears on.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum ConnectorType {
    Lvds = bindings::DRM_MODE_CONNECTOR_LVDS,
    Edp = bindings::DRM_MODE_CONNECTOR_eDP,
}

/// The operations that a display driver calls on a panel. Every operation may sleep.
///
/// The first four can come in any order, but `prepare` alternates with `unprepare`, and `enable`
/// with `disable`. Only `prepare` can fail, because after a failed operation the DRM core skips its
/// counterpart.
pub(crate) trait Operations: Send + Sync + 'static {
    /// Video is about to start. After a failure [`Self::enable`] is still called, but
    /// [`Self::unprepare`] is not.
    fn prepare(&self) -> Result;

    /// Video has started.
    fn enable(&self);

    /// Video stops once this returns.
    fn disable(&self);

    /// Video has stopped.
    fn unprepare(&self);

    /// Describes the panel to `connector`, and returns the number of modes added.
    fn get_modes(&self, connector: &Connector) -> usize;

    fn orientation(&self) -> Orientation;

    /// Returns the timing at `index`, or `None` past the last.
    fn timing(&self, index: usize) -> Option<TimingRange>;
}

/// Returns whether a display has wrapped the panel of `dev` in a bridge, and attached that bridge.
///
/// The bridge is not held, because Linux 6.18 has no lookup for that. The answer can therefore be
/// wrong while a display driver's probe is failing.
pub(crate) fn is_attached(dev: &Device) -> bool {
    // SAFETY: `dev` is valid. The helper cannot fault if the bridge is freed meanwhile, and only
    // tests what it reads for null.
    unsafe { bindings::kapi_has_attached_bridge(device::as_raw(dev)) }
}

/// Added to [`Container::callers`] when the registration ends.
const REVOKED: u32 = 1 << 31;

/// Room for a device's name in the DRM core's messages.
const NAME_LEN: usize = 32;

/// The memory around a panel. The DRM core allocates it zeroed, and frees it without a destructor.
///
/// # Invariants
///
/// From the time that the panel is added until `callers` is exactly [`REVOKED`], `data` is the
/// pointer of a live `Arc<T>`.
#[repr(C)]
struct Container<T> {
    panel: Opaque<bindings::drm_panel>,
    /// Stays zeroed: the operations of a panel without a driver.
    no_funcs: bindings::drm_panel_funcs,
    /// The device of a panel without a driver. The real one may be freed before the panel is.
    placeholder: Opaque<bindings::device>,
    placeholder_name: Opaque<[c_char; NAME_LEN]>,
    /// How many operations are running, plus [`REVOKED`] once no more may start.
    callers: Atomic<u32>,
    data: *const T,
}

impl<T> Container<T> {
    /// Points the panel at the empty operations and a placeholder for `dev`.
    ///
    /// # Safety
    ///
    /// The panel must be initialised, and this may be called only once.
    unsafe fn detach(&self, dev: &Device) {
        let panel = self.panel.get();
        let placeholder = self.placeholder.get();
        let name = self.placeholder_name.get().cast::<c_char>();

        // SAFETY: Nothing else can see the zeroed placeholder yet, and `name` is writable for the
        // length given. Initialising a device allocates and registers nothing, so it can be freed
        // with the container. A follower puts whichever device the panel has when the follower is
        // removed. The reference count is set so high that followers can never release the
        // placeholder.
        unsafe {
            let real_name = bindings::dev_name(device::as_raw(dev));
            bindings::scnprintf(name, NAME_LEN, cstr::as_ptr(c"%s"), real_name);
            bindings::device_initialize(placeholder);
            bindings::kapi_refcount_set(placeholder, c_int::MAX / 2);
            (*placeholder).init_name = name;
        }

        // The DRM core may load `funcs` again between testing an operation and calling it. It does
        // so under `follower_lock`, except for `get_modes` and `get_orientation`. Those two rely on
        // the compiler merging the loads, which have no barrier or call between them.
        //
        // SAFETY: The panel and its mutex are valid. Both fields are aligned pointers that only
        // this function writes, and their new targets live as long as the panel.
        unsafe {
            let publish = |field: *mut usize, value: *const c_void| {
                Atomic::from_ptr(field).store(value.expose_provenance(), Release);
            };
            bindings::kapi_mutex_lock(&raw mut (*panel).follower_lock);
            publish(
                (&raw mut (*panel).funcs).cast(),
                (&raw const self.no_funcs).cast(),
            );
            publish((&raw mut (*panel).dev).cast(), placeholder.cast());
            bindings::mutex_unlock(&raw mut (*panel).follower_lock);
        }
    }
}

/// A panel that displays can find.
///
/// # Invariants
///
/// This owns a reference to the panel in `container`, which is on the DRM core's list.
pub(crate) struct Registration<T: Operations> {
    container: NonNull<Container<T>>,
    _data: Arc<T>,
    /// The DRM core follows the panel's pointer to its device, but the panel holds no reference.
    dev: ARef<Device>,
}

// SAFETY: The panel may be removed and put from any thread, and `T` is `Send` and `Sync`.
unsafe impl<T: Operations> Send for Registration<T> {}

// SAFETY: A shared reference only allows reading the panel's followers, under their lock.
unsafe impl<T: Operations> Sync for Registration<T> {}

impl<T: Operations> Registration<T> {
    const FUNCS: &'static bindings::drm_panel_funcs = &bindings::drm_panel_funcs {
        prepare: Some(Self::prepare),
        enable: Some(Self::enable),
        disable: Some(Self::disable),
        unprepare: Some(Self::unprepare),
        get_modes: Some(Self::get_modes),
        #[cfg(has_get_orientation)]
        get_orientation: Some(Self::get_orientation),
        #[cfg(has_get_timings)]
        get_timings: Some(Self::get_timings),
        // SAFETY: The table holds only optional functions.
        ..unsafe { core::mem::zeroed() }
    };

    pub(crate) fn new(dev: &Device<Bound>, kind: ConnectorType, data: Arc<T>) -> Result<Self> {
        // SAFETY: `dev` is bound, the offset is that of the panel, and `FUNCS` is static.
        let container = from_err_ptr(unsafe {
            bindings::__devm_drm_panel_alloc(
                device::as_raw(dev),
                size_of::<Container<T>>(),
                offset_of!(Container<T>, panel),
                Self::FUNCS,
                kind as c_int,
            )
        })?;
        let container = NonNull::new(container.cast::<Container<T>>()).ok_or(ENOMEM)?;

        // SAFETY: The container is valid while `dev` is bound, all zeroes is a valid value for the
        // rest of it, and nothing else can see it before the panel is added.
        unsafe {
            (*container.as_ptr()).data = Arc::as_ptr(&data);
            bindings::drm_panel_add(bindings::drm_panel_get(container.as_ref().panel.get()));
        }

        // Without Tasks RCU, `drop()` cannot tell when a preempted caller has left this module.
        if cfg!(all(CONFIG_PREEMPTION, not(CONFIG_TASKS_RCU))) {
            // SAFETY: The module is running this code. The reference is never put.
            unsafe { bindings::__module_get(THIS_MODULE) };
        }

        // INVARIANT: The panel was just added, with a reference of our own.
        Ok(Self {
            container,
            _data: data,
            dev: dev.into(),
        })
    }

    /// Returns whether the panel is enabled, and a follower asks to be told before it is disabled.
    pub(crate) fn has_follower_to_disable(&self) -> bool {
        // SAFETY: By the type invariants, the container and so the panel are valid.
        let panel = unsafe { self.container.as_ref() }.panel.get();
        let mut found = false;

        // SAFETY: `follower_lock` guards `enabled` and the list. Each entry is part of a follower,
        // which stays valid with its operations until it has been removed under that lock.
        unsafe {
            bindings::kapi_mutex_lock(&raw mut (*panel).follower_lock);
            let head = &raw mut (*panel).followers;
            let mut entry = (*head).next;
            while (*panel).enabled && entry != head {
                let follower = container_of!(entry, bindings::drm_panel_follower, list);
                found |= (*(*follower).funcs).panel_disabling.is_some();
                entry = (*entry).next;
            }
            bindings::mutex_unlock(&raw mut (*panel).follower_lock);
        }
        found
    }

    /// Runs `operation`, unless the registration has ended.
    ///
    /// # Safety
    ///
    /// `panel` must be part of a `Container<T>`, and stay allocated during the call. That is true
    /// when a display calls: either the display holds a reference, or the registration never puts
    /// its own.
    unsafe fn call<R>(
        panel: *mut bindings::drm_panel,
        operation: impl FnOnce(&T) -> R,
    ) -> Option<R> {
        // SAFETY: The caller guarantees that `panel` is part of a live `Container<T>`.
        let container = unsafe { &*container_of!(Opaque::cast_from(panel), Container<T>, panel) };

        let is_registered = container.callers.fetch_add(1, Full) < REVOKED;
        // SAFETY: This caller was counted before the revocation, so by the invariants of
        // `Container` the data lives until the count is decremented below.
        let result = is_registered.then(|| operation(unsafe { &*container.data }));
        container.callers.fetch_add(1u32.wrapping_neg(), Release);
        result
    }

    /// # Safety
    ///
    /// See [`Self::call`].
    unsafe extern "C" fn prepare(panel: *mut bindings::drm_panel) -> c_int {
        // SAFETY: The caller meets this function's requirements, which are the same.
        let result = unsafe { Self::call(panel, T::prepare) };
        from_result(|| result.unwrap_or(Ok(())).map(|()| 0))
    }

    /// # Safety
    ///
    /// See [`Self::call`].
    unsafe extern "C" fn enable(panel: *mut bindings::drm_panel) -> c_int {
        // SAFETY: The caller meets this function's requirements, which are the same.
        unsafe { Self::call(panel, T::enable) };
        0
    }

    /// Returns 0 or nothing, whichever this kernel's table asks for.
    ///
    /// # Safety
    ///
    /// See [`Self::call`].
    unsafe extern "C" fn disable<R: Default>(panel: *mut bindings::drm_panel) -> R {
        // SAFETY: The caller meets this function's requirements, which are the same.
        unsafe { Self::call(panel, T::disable) };
        R::default()
    }

    /// Returns the same type as [`Self::disable`].
    ///
    /// # Safety
    ///
    /// See [`Self::call`].
    unsafe extern "C" fn unprepare<R: Default>(panel: *mut bindings::drm_panel) -> R {
        // SAFETY: The caller meets this function's requirements, which are the same.
        unsafe { Self::call(panel, T::unprepare) };
        R::default()
    }

    /// # Safety
    ///
    /// See [`Self::call`] and [`Connector::from_raw`].
    unsafe extern "C" fn get_modes(
        panel: *mut bindings::drm_panel,
        connector: *mut bindings::drm_connector,
    ) -> c_int {
        // SAFETY: The caller meets this function's requirements, which are the same.
        let connector = unsafe { Connector::from_raw(connector) };
        // SAFETY: The caller meets this function's requirements, which are the same.
        let count = unsafe { Self::call(panel, |this| this.get_modes(connector)) };
        c_int::try_from(count.unwrap_or(0)).unwrap_or(c_int::MAX)
    }

    /// # Safety
    ///
    /// See [`Self::call`].
    #[cfg_attr(not(has_get_orientation), expect(dead_code))]
    unsafe extern "C" fn get_orientation(
        panel: *mut bindings::drm_panel,
    ) -> bindings::drm_panel_orientation {
        // SAFETY: The caller meets this function's requirements, which are the same.
        let orientation = unsafe { Self::call(panel, T::orientation) };
        orientation.unwrap_or(Orientation::UNKNOWN).0
    }

    /// # Safety
    ///
    /// See [`Self::call`]. Also, `timings` must be null or writable for `room` entries.
    #[cfg_attr(not(has_get_timings), expect(dead_code))]
    unsafe extern "C" fn get_timings(
        panel: *mut bindings::drm_panel,
        room: c_uint,
        timings: *mut bindings::display_timing,
    ) -> c_int {
        let room = if timings.is_null() { 0 } else { room as usize };
        let fill = |this: &T| {
            let mut count: usize = 0;
            while let Some(timing) = this.timing(count) {
                if count < room {
                    // SAFETY: `count` is below the number of entries that the caller gave.
                    unsafe { timings.add(count).write(timing.to_raw()) };
                }
                count = count.saturating_add(1);
            }
            c_int::try_from(count).unwrap_or(c_int::MAX)
        };

        // SAFETY: The caller meets this function's requirements, which are the same.
        unsafe { Self::call(panel, fill) }.unwrap_or(0)
    }
}

impl<T: Operations> Drop for Registration<T> {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, our reference keeps the container valid.
        let container = unsafe { self.container.as_ref() };
        let panel = container.panel.get();

        // SAFETY: By the type invariants, the panel is on the list.
        unsafe { bindings::drm_panel_remove(panel) };
        container.callers.fetch_add(REVOKED, Full);

        // SAFETY: The container is valid, and this runs once.
        unsafe { container.detach(&self.dev) };

        // A caller does not sleep between reading the old table and incrementing `callers`. The
        // first grace period waits for that interval. A caller also does not sleep between
        // decrementing `callers` and returning, which the second grace period waits for. After
        // both, no thread runs this module's code for the panel, or still prints the name of the
        // panel's old device.
        //
        // SAFETY: This function may be called wherever sleeping is allowed.
        unsafe { bindings::kapi_synchronize_rcu_tasks() };
        while container.callers.load(Acquire) != REVOKED {
            sleep_us(1000);
        }
        // SAFETY: As above.
        unsafe { bindings::kapi_synchronize_rcu_tasks() };

        self.release();
    }
}

impl<T: Operations> Registration<T> {
    /// Puts our reference. Whoever still uses the panel has a reference too.
    #[cfg(has_counted_panel_users)]
    fn release(&mut self) {
        // SAFETY: By the type invariants, the reference is owned by this, so it may be put. Only
        // `drop()` calls this.
        unsafe { bindings::drm_panel_put(self.container.as_ref().panel.get()) };
    }

    /// Keeps our reference for ever, since the panel's users hold none.
    ///
    /// This also keeps the bridge that a display has wrapped around the panel, because
    /// `drm_panel_bridge_remove()` relies on the reference that our device is about to put.
    #[cfg(not(has_counted_panel_users))]
    fn release(&mut self) {
        // SAFETY: The container is the start of a live allocation, and the device is valid. A
        // bridge with the panel's node is a managed resource of the device. A display releases it
        // through the panel's `dev` pointer, after unlisting it. That pointer has been replaced,
        // so a bridge that is still listed stays allocated until this unbind is over.
        unsafe {
            bindings::kmemleak_not_leak(self.container.as_ptr().cast());
            let bridge = bindings::of_drm_find_bridge((*device::as_raw(&self.dev)).of_node);
            if !bridge.is_null() {
                bindings::kapi_leak_bridge(bridge);
            }
        }
    }
}
