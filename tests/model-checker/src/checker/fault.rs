// SPDX-License-Identifier: GPL-2.0

//! Selects one of the faults in the copy of `sequence/` that the build script makes.

use std::cell::Cell;

thread_local! {
    static ACTIVE: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Switches `fault` on for this thread, and any other fault off.
pub(crate) fn activate(fault: Option<usize>) {
    ACTIVE.set(fault);
}

pub(crate) fn is_active(fault: usize) -> bool {
    ACTIVE.get() == Some(fault)
}
