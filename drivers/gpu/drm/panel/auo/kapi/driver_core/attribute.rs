// SPDX-License-Identifier: GPL-2.0

//! Small text files in sysfs and debugfs.

pub(crate) mod debugfs;
pub(crate) mod sysfs;

use core::ffi::CStr;
use kernel::{
    fmt,
    prelude::*,
    sync::Arc, //
};

/// A file that shows a property of a `T`. If it has `store`, root can write a boolean to it.
pub(crate) struct Attribute<T: 'static> {
    pub(crate) name: &'static CStr,
    pub(crate) show: fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
    pub(crate) store: Option<fn(&T, bool) -> Result>,
}

/// An [`Attribute`] together with its `T`. Formatting it gives the file's text.
struct Instance<T: 'static> {
    attribute: &'static Attribute<T>,
    data: Arc<T>,
}

impl<T> Instance<T> {
    fn mode(&self) -> u16 {
        self.attribute.store.map_or(0o444, |_| 0o644)
    }

    fn store(&self, value: bool) -> Result {
        self.attribute.store.ok_or(EPERM)?(&self.data, value)
    }
}

impl<T> fmt::Display for Instance<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.attribute.show)(&self.data, f)
    }
}
