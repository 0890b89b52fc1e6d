// SPDX-License-Identifier: GPL-2.0

//! Real-time kernel threads.
//!
//! C header: [`include/linux/kthread.h`](srctree/include/linux/kthread.h)

use super::{
    bindings,
    cstr, //
};
use core::ffi::CStr;
use kernel::{
    error::from_err_ptr,
    prelude::*,
    sync::Arc, //
};

/// What a [`Thread`] does.
pub(crate) trait Job: Send + Sync + 'static {
    /// The thread calls this in a loop, so it must sleep. Dropping the thread ends an interruptible
    /// sleep.
    fn run(&self);
}

/// A thread that runs ahead of all ordinary tasks, until it is dropped.
///
/// # Invariants
///
/// `task` is a kernel thread that has not been stopped, and runs [`Self::main`] on `_job`.
pub(crate) struct Thread<T: Job> {
    task: *mut bindings::task_struct,
    _job: Arc<T>,
}

// SAFETY: Any thread may stop the kernel thread, and `T` is `Send` and `Sync`.
unsafe impl<T: Job> Send for Thread<T> {}

// SAFETY: No method takes `&self`, so a shared reference allows no access.
unsafe impl<T: Job> Sync for Thread<T> {}

impl<T: Job> Thread<T> {
    pub(crate) fn spawn(name: &CStr, job: Arc<T>) -> Result<Self> {
        // SAFETY: The format takes one C string, which is copied. `job` is kept until the thread
        // has been stopped, and `main()` is never called if creating the thread fails.
        let task = from_err_ptr(unsafe {
            bindings::kthread_create_on_node(
                Some(Self::main),
                Arc::as_ptr(&job).cast_mut().cast(),
                bindings::NUMA_NO_NODE,
                cstr::as_ptr(c"%s"),
                cstr::as_ptr(name),
            )
        })?;

        // SAFETY: `task` is valid, since the thread ends only when it is stopped.
        unsafe {
            bindings::sched_set_fifo_low(task);
            bindings::wake_up_process(task);
        }

        // INVARIANT: The thread was just created to run `main()` on `job`.
        Ok(Self { task, _job: job })
    }

    /// # Safety
    ///
    /// This must be the function of a kernel thread, and `job` a `T` that lives until it returns.
    unsafe extern "C" fn main(job: *mut c_void) -> c_int {
        // SAFETY: The caller guarantees that `job` is a live `T`.
        let job = unsafe { &*job.cast::<T>() };

        // SAFETY: This is a kernel thread.
        while !unsafe { bindings::kthread_should_stop() } {
            job.run();
        }
        0
    }
}

impl<T: Job> Drop for Thread<T> {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, the thread has not been stopped, and therefore has not
        // ended. This call waits until the thread has left `main()`.
        unsafe { bindings::kthread_stop(self.task) };
    }
}
