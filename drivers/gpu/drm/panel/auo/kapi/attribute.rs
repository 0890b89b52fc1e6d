// SPDX-License-Identifier: GPL-2.0

//! Small text files in sysfs and debugfs.

pub(crate) mod debugfs;
pub(crate) mod sysfs;

use kernel::{
    fmt,
    prelude::*, //
};

/// What stands behind a file. Reading the file displays it.
pub(crate) trait Attribute: fmt::Display + Send + Sync + 'static {
    /// Whether root may write a boolean to the file.
    const WRITABLE: bool = false;

    /// Takes the boolean that was written.
    fn store(&self, _value: bool) -> Result {
        Err(EPERM)
    }
}

/// Returns the permissions of the file for a `T`.
const fn mode<T: Attribute>() -> u16 {
    if T::WRITABLE {
        0o644
    } else {
        0o444
    }
}
