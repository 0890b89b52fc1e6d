// SPDX-License-Identifier: GPL-2.0

//! Regulator consumers that also see what others do to their rail.
//!
//! [`kernel::regulator`] takes a disable that fails to have kept its hold. But if it is the parent
//! that fails, the core has by then dropped the hold and cut the rail. Only a notifier tells which.
//!
//! C header: [`include/linux/regulator/consumer.h`](srctree/include/linux/regulator/consumer.h)

use super::{
    bindings,
    cstr,
    device,
    fwnode,
    notifier,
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
    sync::atomic::{
        Atomic,
        Relaxed, //
    },
    types::Opaque, //
};

/// Written under the regulator's lock.
struct Watch {
    block: Opaque<bindings::notifier_block>,
    /// When the core last switched the rail, or 0.
    switched_ns: Atomic<i64>,
    /// How often that was to switch it off.
    cuts: Atomic<u32>,
}

/// A handle on a regulator, with at most one hold on it.
///
/// # Invariants
///
/// `raw` came from the regulator core and has not been put; it is null without `CONFIG_REGULATOR`.
/// The block in `watch` is on its notifier chain. Its enable count is 1 if `is_held`, and else 0.
pub(crate) struct Regulator {
    raw: *mut bindings::regulator,
    watch: Pin<KBox<Watch>>,
    is_held: bool,
}

// SAFETY: A regulator may be used and put from any thread.
unsafe impl Send for Regulator {}

impl Regulator {
    /// Gets `<name>-supply` of `dev`, without switching it.
    pub(crate) fn get(dev: &Device, name: &CStr) -> Result<Self> {
        // SAFETY: `dev` is valid and `name` is a C string, which the core copies.
        Self::new(|| unsafe { bindings::regulator_get(device::as_raw(dev), cstr::as_ptr(name)) })
    }

    /// Gets `<name>-supply` of another node for `dev`. Fails with `ENODEV` if there is none.
    pub(crate) fn get_of(dev: &Device, node: &FwNode, name: &CStr) -> Result<Self> {
        let node = NonNull::new(fwnode::as_of_node(node)).ok_or(ENODEV)?;
        // SAFETY: `dev` and `node` are valid, and `name` is a C string, which the core copies.
        Self::new(|| unsafe {
            bindings::of_regulator_get_optional(
                device::as_raw(dev),
                node.as_ptr(),
                cstr::as_ptr(name),
            )
        })
    }

    /// Takes the handle or the error that `get` has from the core.
    fn new(get: impl FnOnce() -> *mut bindings::regulator) -> Result<Self> {
        let watch = Watch {
            block: notifier::block(Some(Self::notify)),
            switched_ns: Atomic::new(0),
            cuts: Atomic::new(0),
        };
        let watch = KBox::pin(watch, GFP_KERNEL)?;

        let raw = from_err_ptr(get())?;
        // SAFETY: `raw` was just got. The block is pinned, and `drop()` unregisters it before it is
        // freed. This fails only for a block that is already registered.
        unsafe { bindings::regulator_register_notifier(raw, watch.block.get()) };

        // INVARIANT: As just established.
        Ok(Self {
            raw,
            watch,
            is_held: false,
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

    /// Returns whether the core takes the rail to be up, whoever holds it so.
    pub(crate) fn is_enabled(&self) -> Result<bool> {
        // SAFETY: By the type invariants, `raw` is a live handle.
        let state = unsafe { bindings::regulator_is_enabled(self.raw) };
        to_result(state).map(|()| state > 0)
    }

    /// Returns when any consumer last had the rail switched, on `CLOCK_BOOTTIME`.
    pub(crate) fn switched_ns(&self) -> Option<i64> {
        Some(self.watch.switched_ns.load(Relaxed)).filter(|&nanos| nanos != 0)
    }

    /// Takes the hold, unless this has it.
    pub(crate) fn enable(&mut self) -> Result {
        if !self.is_held {
            // SAFETY: By the type invariants, `raw` is a live handle.
            to_result(unsafe { bindings::regulator_enable(self.raw) })?;
            // INVARIANT: The count has gone from 0 to 1.
            self.is_held = true;
        }
        Ok(())
    }

    /// Gives up the hold, if this has it. It may be gone even after a failure.
    pub(crate) fn disable(&mut self) -> Result {
        if !self.is_held {
            return Ok(());
        }
        let cuts = self.watch.cuts.load(Relaxed);
        // SAFETY: By the type invariants, `raw` is a live handle with a count to give up.
        let result = to_result(unsafe { bindings::regulator_disable(self.raw) });
        // INVARIANT: The core drops the count once it has given notice of the cut.
        self.is_held = result.is_err() && self.watch.cuts.load(Relaxed) == cuts;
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
            watch.cuts.add((events & OFF != 0).into(), Relaxed);
        }
        bindings::NOTIFY_DONE as c_int
    }
}

impl Drop for Regulator {
    fn drop(&mut self) {
        // The core warns of a hold that cannot be given up even now.
        let _ = self.disable();

        // SAFETY: By the type invariants the block is registered, and the handle is ours to put.
        unsafe {
            bindings::regulator_unregister_notifier(self.raw, self.watch.block.get());
            bindings::regulator_put(self.raw);
        }
    }
}
