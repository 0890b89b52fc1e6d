// SPDX-License-Identifier: GPL-2.0

//! Moving and cancelling delayed work.
//!
//! C header: [`include/linux/workqueue.h`](srctree/include/linux/workqueue.h)

use kernel::{
    bindings, container_of,
    sync::Arc,
    time::Jiffies,
    workqueue::{
        HasDelayedWork,
        Queue,
        Work,
        WorkItem, //
    },
};

/// Queues `item` to run after `delay`, instead of when it was queued for before.
pub(crate) fn reschedule<T>(queue: &Queue, item: Arc<T>, delay: Jiffies)
where
    T: WorkItem<Pointer = Arc<T>> + HasDelayedWork<T> + Send + Sync + 'static,
{
    cancel_with(&item, bindings::cancel_delayed_work);

    // This fails only if another thread has queued or is cancelling the item, and then that stands.
    let _ = queue.enqueue_delayed(item, delay);
}

/// Takes `item` off its queue, and waits for it if it is running.
pub(crate) fn cancel_sync<T>(item: &Arc<T>)
where
    T: WorkItem<Pointer = Arc<T>> + HasDelayedWork<T>,
{
    cancel_with(item, bindings::cancel_delayed_work_sync);
}

/// Calls `cancel`, which is one of the two C functions that return whether work was pending.
fn cancel_with<T>(item: &Arc<T>, cancel: unsafe extern "C" fn(*mut bindings::delayed_work) -> bool)
where
    T: WorkItem<Pointer = Arc<T>> + HasDelayedWork<T>,
{
    let ptr = Arc::as_ptr(item);

    // SAFETY: `ptr` points at a live `T`, and `HasDelayedWork` guarantees that its `work_struct`
    // is part of a `delayed_work`.
    let was_pending = unsafe {
        let work = Work::raw_get(T::raw_get_work(ptr.cast_mut()));
        cancel(container_of!(work, bindings::delayed_work, work))
    };

    if was_pending {
        // SAFETY: Queueing an `Arc<T>` gives up one reference with `Arc::into_raw()`, for the work
        // function to take back. That run has been cancelled, so the reference is ours.
        drop(unsafe { Arc::from_raw(ptr) });
    }
}
