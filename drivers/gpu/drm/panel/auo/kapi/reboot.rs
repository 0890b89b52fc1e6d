// SPDX-License-Identifier: GPL-2.0

//! Reboot notifiers.
//!
//! C header: [`include/linux/reboot.h`](srctree/include/linux/reboot.h)

use super::bindings;
use kernel::{
    container_of,
    prelude::*,
    sync::Arc,
    types::Opaque, //
};

/// Something that must act before any device is shut down.
pub(crate) trait Listener: Send + Sync + 'static {
    /// The system is about to restart, halt or power off. This may sleep.
    fn going_down(&self);
}

struct Entry<T> {
    block: Opaque<bindings::notifier_block>,
    listener: Arc<T>,
}

/// A registered [`Listener`].
///
/// # Invariants
///
/// The entry's block is on the reboot notifier chain.
pub(crate) struct Registration<T: Listener>(Pin<KBox<Entry<T>>>);

// SAFETY: A notifier may be unregistered from any thread, and `T` is `Send` and `Sync`.
unsafe impl<T: Listener> Send for Registration<T> {}

// SAFETY: A shared reference gives access to nothing.
unsafe impl<T: Listener> Sync for Registration<T> {}

impl<T: Listener> Registration<T> {
    pub(crate) fn new(listener: Arc<T>) -> Result<Self> {
        let block = Opaque::new(bindings::notifier_block {
            notifier_call: Some(Self::notify),
            ..Default::default()
        });
        let entry = KBox::pin(Entry { block, listener }, GFP_KERNEL)?;

        // SAFETY: The block is pinned, and `drop()` unregisters it before it is freed. This fails
        // only for a block that is already registered.
        unsafe { bindings::register_reboot_notifier(entry.block.get()) };

        // INVARIANT: The block was just registered.
        Ok(Self(entry))
    }

    /// # Safety
    ///
    /// Only the notifier chain may call this, with the block of an `Entry<T>`.
    unsafe extern "C" fn notify(
        block: *mut bindings::notifier_block,
        _action: c_ulong,
        _command: *mut c_void,
    ) -> c_int {
        // SAFETY: `block` is part of an `Entry<T>`, and unregistering waits for this call.
        let entry = unsafe { &*container_of!(Opaque::cast_from(block), Entry<T>, block) };
        entry.listener.going_down();
        bindings::NOTIFY_DONE as c_int
    }
}

impl<T: Listener> Drop for Registration<T> {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, the block is registered.
        unsafe { bindings::unregister_reboot_notifier(self.0.block.get()) };
    }
}
