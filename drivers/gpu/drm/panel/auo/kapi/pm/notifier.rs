// SPDX-License-Identifier: GPL-2.0

//! Notifiers for reboot and system sleep.
//!
//! C headers: [`include/linux/reboot.h`](srctree/include/linux/reboot.h),
//! [`include/linux/suspend.h`](srctree/include/linux/suspend.h)

use crate::kapi::bindings;
use kernel::{
    container_of,
    prelude::*,
    sync::Arc,
    types::Opaque, //
};

/// An object that must act before any device is suspended or shut down. Its methods may sleep.
pub(crate) trait Listener: Send + Sync + 'static {
    /// The system is about to restart, halt or power off.
    fn prepare_shutdown(&self);

    /// A suspend, hibernation or restore is about to begin (`true`), or has completely finished
    /// (`false`).
    fn sleep_transition(&self, is_under_way: bool);
}

struct Entry<T> {
    reboot: Opaque<bindings::notifier_block>,
    sleep: Opaque<bindings::notifier_block>,
    listener: Arc<T>,
}

/// A registered [`Listener`].
///
/// # Invariants
///
/// The entry's blocks are on the reboot chain and the PM chain.
pub(crate) struct Registration<T: Listener>(Pin<KBox<Entry<T>>>);

// SAFETY: A notifier may be unregistered from any thread, and `T` is `Send` and `Sync`.
unsafe impl<T: Listener> Send for Registration<T> {}

// SAFETY: No method takes `&self`, so a shared reference allows no access.
unsafe impl<T: Listener> Sync for Registration<T> {}

/// Returns a block, not yet on any chain, that calls `call`.
pub(in crate::kapi) fn block(call: bindings::notifier_fn_t) -> Opaque<bindings::notifier_block> {
    Opaque::new(bindings::notifier_block {
        notifier_call: call,
        ..Default::default()
    })
}

impl<T: Listener> Registration<T> {
    pub(crate) fn new(listener: Arc<T>) -> Result<Self> {
        let entry = Entry {
            reboot: block(Some(Self::notify_reboot)),
            sleep: block(Some(Self::notify_sleep)),
            listener,
        };
        let entry = KBox::pin(entry, GFP_KERNEL)?;

        // SAFETY: The blocks are pinned, and `drop()` unregisters them before they are freed. These
        // calls fail only for a block that is already registered.
        unsafe {
            bindings::register_reboot_notifier(entry.reboot.get());
            bindings::register_pm_notifier(entry.sleep.get());
        }

        // INVARIANT: The blocks were just registered.
        Ok(Self(entry))
    }

    /// # Safety
    ///
    /// Only the reboot chain may call this, with the block of an `Entry<T>`.
    unsafe extern "C" fn notify_reboot(
        block: *mut bindings::notifier_block,
        _action: c_ulong,
        _command: *mut c_void,
    ) -> c_int {
        // SAFETY: `block` is part of an `Entry<T>`, and unregistering waits for this call.
        let entry = unsafe { &*container_of!(Opaque::cast_from(block), Entry<T>, reboot) };
        entry.listener.prepare_shutdown();
        bindings::NOTIFY_DONE as c_int
    }

    /// # Safety
    ///
    /// Only the PM chain may call this, with the block of an `Entry<T>`.
    unsafe extern "C" fn notify_sleep(
        block: *mut bindings::notifier_block,
        action: c_ulong,
        _unused: *mut c_void,
    ) -> c_int {
        // SAFETY: `block` is part of an `Entry<T>`, and unregistering waits for this call.
        let entry = unsafe { &*container_of!(Opaque::cast_from(block), Entry<T>, sleep) };
        entry.listener.sleep_transition(matches!(
            action as u32,
            bindings::PM_SUSPEND_PREPARE
                | bindings::PM_HIBERNATION_PREPARE
                | bindings::PM_RESTORE_PREPARE
        ));
        bindings::NOTIFY_DONE as c_int
    }
}

impl<T: Listener> Drop for Registration<T> {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, the blocks are registered.
        unsafe {
            bindings::unregister_pm_notifier(self.0.sleep.get());
            bindings::unregister_reboot_notifier(self.0.reboot.get());
        }
    }
}
