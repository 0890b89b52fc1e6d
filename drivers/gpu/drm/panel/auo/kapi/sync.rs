// SPDX-License-Identifier: GPL-2.0

//! Synchronisation primitives whose `kernel` crate versions differ between kernels.

use super::time::Jiffies;
use core::cell::UnsafeCell;
use kernel::sync::{
    atomic::{
        Acquire,
        Atomic,
        Relaxed,
        Release, //
    },
    CondVar,
    CondVarTimeoutResult,
    MutexGuard, //
};

/// Unlocks `guard` and sleeps until `condvar` is notified, a signal arrives or `timeout` passes.
///
/// Returns whether a signal is pending.
#[must_use]
pub(crate) fn wait_timeout<T>(
    condvar: &CondVar,
    guard: &mut MutexGuard<'_, T>,
    timeout: Jiffies,
) -> bool {
    let result = condvar.wait_interruptible_timeout(guard, timeout);
    matches!(result, CondVarTimeoutResult::Signal { .. })
}

const EMPTY: u32 = 0;
const WRITING: u32 = 1;
const SET: u32 = 2;

/// A value that is set at most once, and can then be read without a lock.
///
/// Linux 6.18 has no `kernel::sync::SetOnce`.
///
/// # Invariants
///
/// `state` only goes from [`EMPTY`] to [`WRITING`] to [`SET`]. Only the thread that took the first
/// step writes `value`, before it takes the second. Other threads read `value` only in [`SET`].
pub(crate) struct SetOnce<T> {
    state: Atomic<u32>,
    value: UnsafeCell<Option<T>>,
}

// SAFETY: Through a shared reference, a thread can move a `T` in or borrow it. By the type
// invariants, the write never overlaps a read.
unsafe impl<T: Send + Sync> Sync for SetOnce<T> {}

impl<T> SetOnce<T> {
    pub(crate) const fn new() -> Self {
        // INVARIANT: The state starts as `EMPTY`.
        Self {
            state: Atomic::new(EMPTY),
            value: UnsafeCell::new(None),
        }
    }

    /// Returns the value, if it has been set.
    pub(crate) fn as_ref(&self) -> Option<&T> {
        if self.state.load(Acquire) != SET {
            return None;
        }
        // SAFETY: By the type invariants, the value has been written and never changes again.
        unsafe { &*self.value.get() }.as_ref()
    }

    /// Sets the value, unless that has been done before. Returns whether this call set it.
    pub(crate) fn populate(&self, value: T) -> bool {
        if self.state.cmpxchg(EMPTY, WRITING, Relaxed).is_err() {
            return false;
        }
        // SAFETY: This thread took the step to `WRITING`, so by the type invariants no other
        // thread accesses the value. The `None` that this overwrites needs no drop.
        unsafe { self.value.get().write(Some(value)) };
        self.state.store(SET, Release);
        true
    }
}
