// SPDX-License-Identifier: GPL-2.0

//! Regulator consumers that are also told when another consumer switches their rail.
//!
//! [`kernel::regulator`] assumes that a failed disable leaves the enable count unchanged. But if
//! disabling the parent regulator fails, the core has already decremented the count and switched
//! the rail off. Only a notifier can tell the two cases apart.
//!
//! C header: [`include/linux/regulator/consumer.h`](srctree/include/linux/regulator/consumer.h)

use super::{
    bindings,
    cstr,
    driver_core::{
        device,
        fwnode, //
    },
    pm::notifier,
    time::boot_ns, //
};
use core::{
    ffi::CStr,
    ptr::NonNull, //
};
use kernel::{
    container_of,
    device::{
        property::FwNode,
        Device, //
    },
    error::{
        from_err_ptr,
        to_result, //
    },
    prelude::*,
    sync::{
        aref::ARef,
        atomic::{
            Atomic,
            Relaxed, //
        },
    },
    types::Opaque, //
};

/// What the notifier has seen. It is written under the regulator's lock.
struct Watch {
    block: Opaque<bindings::notifier_block>,
    /// When the core last switched the rail, or 0.
    switched_ns: Atomic<i64>,
    /// How often the core has switched the rail off.
    disables: Atomic<u32>,
}

/// A handle on a regulator, which holds at most one enable count.
///
/// # Invariants
///
/// `raw` came from the regulator core and has not been put; it is null without `CONFIG_REGULATOR`.
/// The block in `watch` is on its notifier chain. Its enable count is 1 if `is_held`, and otherwise
/// 0.
pub(crate) struct Regulator {
    raw: *mut bindings::regulator,
    watch: Pin<KBox<Watch>>,
    is_held: bool,
    is_permanent: bool,
    /// The core follows the handle's pointer to its consumer, but holds no reference.
    dev: ARef<Device>,
}

// SAFETY: A regulator may be used and put from any thread.
unsafe impl Send for Regulator {}

impl Regulator {
    /// Gets `<name>-supply` of `dev`, without switching it.
    pub(crate) fn get(dev: &Device, name: &CStr) -> Result<Self> {
        // SAFETY: `dev` is valid and `name` is a C string, which the core copies.
        Self::new(dev, || unsafe {
            bindings::regulator_get(device::as_raw(dev), cstr::as_ptr(name))
        })
    }

    /// Gets `<name>-supply` of another node for `dev`. Fails with `ENODEV` if there is none.
    pub(crate) fn get_of(dev: &Device, node: &FwNode, name: &CStr) -> Result<Self> {
        let node = NonNull::new(fwnode::as_of_node(node)).ok_or(ENODEV)?;
        // SAFETY: `dev` and `node` are valid, and `name` is a C string, which the core copies.
        Self::new(dev, || unsafe {
            bindings::of_regulator_get_optional(
                device::as_raw(dev),
                node.as_ptr(),
                cstr::as_ptr(name),
            )
        })
    }

    /// Wraps the handle that `get` obtains from the core, or returns its error.
    fn new(dev: &Device, get: impl FnOnce() -> *mut bindings::regulator) -> Result<Self> {
        let watch = Watch {
            block: notifier::block(Some(Self::notify)),
            switched_ns: Atomic::new(0),
            disables: Atomic::new(0),
        };
        let watch = KBox::pin(watch, GFP_KERNEL)?;

        let raw = from_err_ptr(get())?;
        // SAFETY: `raw` was just obtained. The block is pinned, and `drop()` unregisters it before
        // it is freed. This fails only for a block that is already registered.
        unsafe { bindings::regulator_register_notifier(raw, watch.block.get()) };

        // INVARIANT: The block was just registered, and a new handle has an enable count of 0.
        Ok(Self {
            raw,
            watch,
            is_held: false,
            is_permanent: false,
            dev: dev.into(),
        })
    }

    pub(crate) fn microvolts(&self) -> Result<u32> {
        // SAFETY: By the type invariants, `raw` is a live handle.
        let voltage = unsafe { bindings::regulator_get_voltage(self.raw) };
        to_result(voltage).map(|()| voltage.unsigned_abs())
    }

    pub(crate) fn request_microvolts(&self, min: u32, max: u32) -> Result {
        let signed = |voltage| c_int::try_from(voltage).unwrap_or(c_int::MAX);
        // SAFETY: By the type invariants, `raw` is a live handle.
        to_result(unsafe { bindings::regulator_set_voltage(self.raw, signed(min), signed(max)) })
    }

    pub(crate) fn is_held(&self) -> bool {
        self.is_held
    }

    /// Returns whether the core considers the rail to be on, whichever consumer enabled it.
    pub(crate) fn is_enabled(&self) -> Result<bool> {
        // SAFETY: By the type invariants, `raw` is a live handle.
        let state = unsafe { bindings::regulator_is_enabled(self.raw) };
        to_result(state).map(|()| state > 0)
    }

    /// Returns when the rail was last switched for any consumer, on `CLOCK_BOOTTIME`.
    pub(crate) fn switched_ns(&self) -> Option<i64> {
        Some(self.watch.switched_ns.load(Relaxed)).filter(|&nanos| nanos != 0)
    }

    /// Enables the regulator, unless this handle has already done so.
    pub(crate) fn enable(&mut self) -> Result {
        if !self.is_held {
            // SAFETY: By the type invariants, `raw` is a live handle.
            to_result(unsafe { bindings::regulator_enable(self.raw) })?;
            // INVARIANT: The count has gone from 0 to 1.
            self.is_held = true;
        }
        Ok(())
    }

    /// Makes the enable count outlast this handle, which is then never put. Returns whether there
    /// is such a count.
    pub(crate) fn make_permanent(&mut self) -> bool {
        self.is_permanent = self.is_held;
        self.is_permanent
    }

    /// Undoes [`Self::enable`], if that was called. The enable count may be 0 even after a failure.
    pub(crate) fn disable(&mut self) -> Result {
        if !self.is_held {
            return Ok(());
        }
        let disables = self.watch.disables.load(Relaxed);
        // SAFETY: By the type invariants, `raw` is a live handle with an enable count of 1.
        let result = to_result(unsafe { bindings::regulator_disable(self.raw) });
        // INVARIANT: The core decrements the count once it has sent the disable event.
        self.is_held = result.is_err() && self.watch.disables.load(Relaxed) == disables;
        result
    }

    /// # Safety
    ///
    /// Only a regulator's chain may call this, with the block of a [`Watch`].
    unsafe extern "C" fn notify(
        block: *mut bindings::notifier_block,
        events: c_ulong,
        _data: *mut c_void,
    ) -> c_int {
        const OFF: c_ulong = bindings::REGULATOR_EVENT_DISABLE as c_ulong;
        const ON: c_ulong = bindings::REGULATOR_EVENT_ENABLE as c_ulong;

        // SAFETY: `block` is part of a `Watch`, and unregistering waits for this call.
        let watch = unsafe { &*container_of!(Opaque::cast_from(block), Watch, block) };
        if events & (ON | OFF) != 0 {
            watch.switched_ns.store(boot_ns(), Relaxed);
            watch.disables.add((events & OFF != 0).into(), Relaxed);
        }
        bindings::NOTIFY_DONE as c_int
    }
}

impl Drop for Regulator {
    fn drop(&mut self) {
        if !self.is_permanent {
            // The core logs a warning if the enable count is still not 0.
            let _ = self.disable();
        }
        // SAFETY: By the type invariants, the block is registered.
        unsafe { bindings::regulator_unregister_notifier(self.raw, self.watch.block.get()) };

        if self.is_permanent {
            // The handle stays on the regulator's list, so its consumer must stay too.
            core::mem::forget(self.dev.clone());
        } else {
            // SAFETY: By the type invariants, the handle is owned by this, so it may be put.
            unsafe { bindings::regulator_put(self.raw) };
        }
    }
}
