// SPDX-License-Identifier: GPL-2.0

//! Queueing and cancelling delayed work.
//!
//! C header: [`include/linux/workqueue.h`](srctree/include/linux/workqueue.h)

use kernel::{
    bindings, container_of,
    sync::Arc,
    workqueue::{
        self,
        HasDelayedWork,
        Work,
        WorkItem, //
    },
};

/// Queues `item` to run at once, unless it is already queued. It does not run during system sleep.
pub(crate) fn enqueue_freezable<T>(item: &Arc<T>)
where
    T: WorkItem<Pointer = Arc<T>> + HasDelayedWork<T> + Send + Sync + 'static,
{
    let _ = workqueue::system_freezable().enqueue_delayed(item.clone(), 0);
}

/// Takes `item` off its queue, and waits for it if it is running.
pub(crate) fn cancel_sync<T>(item: &Arc<T>)
where
    T: WorkItem<Pointer = Arc<T>> + HasDelayedWork<T>,
{
    let ptr = Arc::as_ptr(item);

    // SAFETY: `ptr` points at a live `T`, and `HasDelayedWork` guarantees that its `work_struct`
    // is part of a `delayed_work`.
    let was_pending = unsafe {
        let work = Work::raw_get(T::raw_get_work(ptr.cast_mut()));
        bindings::cancel_delayed_work_sync(container_of!(work, bindings::delayed_work, work))
    };

    if was_pending {
        // SAFETY: Queueing an `Arc<T>` gives up one reference with `Arc::into_raw()`, for the work
        // function to take back. That run has been cancelled, so this function must drop the
        // reference.
        drop(unsafe { Arc::from_raw(ptr) });
    }
}
