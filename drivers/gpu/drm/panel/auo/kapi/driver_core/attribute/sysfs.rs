// SPDX-License-Identifier: GPL-2.0

//! Device attributes.
//!
//! C header: [`include/linux/device.h`](srctree/include/linux/device.h)

use super::{
    Attribute,
    Instance, //
};
use crate::kapi::{
    bindings,
    cstr,
    driver_core::device, //
};
use core::ptr;
use kernel::{
    container_of,
    device::{
        Bound,
        Device, //
    },
    error::{
        from_result,
        to_result, //
    },
    prelude::*,
    sync::{
        aref::ARef,
        Arc, //
    },
    types::Opaque, //
};

struct Entry<T: 'static> {
    raw: Opaque<bindings::device_attribute>,
    instance: Instance<T>,
}

/// A file in a device's sysfs directory.
///
/// # Invariants
///
/// The file was created on `dev` from `entry`.
pub(crate) struct File<T: Send + Sync + 'static> {
    dev: ARef<Device>,
    entry: Pin<KBox<Entry<T>>>,
}

// SAFETY: The file may be removed from any thread, and `T` is `Send` and `Sync`.
unsafe impl<T: Send + Sync + 'static> Send for File<T> {}

// SAFETY: No method takes `&self`, so a shared reference allows no access.
unsafe impl<T: Send + Sync + 'static> Sync for File<T> {}

impl<T: Send + Sync + 'static> File<T> {
    pub(crate) fn new(
        dev: &Device<Bound>,
        attribute: &'static Attribute<T>,
        data: Arc<T>,
    ) -> Result<Self> {
        let instance = Instance { attribute, data };
        let mut raw = bindings::device_attribute::default();
        raw.attr.name = cstr::as_ptr(attribute.name);
        raw.attr.mode = instance.mode();
        // SAFETY: `raw` is writable.
        unsafe { bindings::kapi_device_attr_init(&mut raw, Some(Self::show), Some(Self::store)) };

        let raw = Opaque::new(raw);
        let entry = KBox::pin(Entry { raw, instance }, GFP_KERNEL)?;

        // SAFETY: A bound device is registered. The entry is pinned, and `drop()` removes the file
        // before it is freed.
        to_result(unsafe { bindings::device_create_file(device::as_raw(dev), entry.raw.get()) })?;

        // INVARIANT: The file was just created.
        Ok(Self {
            dev: dev.into(),
            entry,
        })
    }

    /// # Safety
    ///
    /// `raw` must point to the `raw` field of an `Entry<T>` that outlives `'a`.
    unsafe fn instance<'a>(raw: *mut bindings::device_attribute) -> &'a Instance<T> {
        // SAFETY: The caller guarantees that `raw` is part of a live `Entry<T>`.
        unsafe { &(*container_of!(Opaque::cast_from(raw), Entry<T>, raw)).instance }
    }

    /// # Safety
    ///
    /// Only sysfs may call this, for the file of a `File<T>`.
    unsafe extern "C" fn show(
        _dev: *mut bindings::device,
        raw: *mut bindings::device_attribute,
        page: *mut c_char,
    ) -> isize {
        // SAFETY: Removing the file waits for this call, so the entry outlives it.
        let instance = unsafe { Self::instance(raw) };

        // SAFETY: `page` is the buffer that sysfs gave, and `%pA` takes a pointer to
        // `fmt::Arguments`.
        let len = unsafe {
            bindings::kapi_sysfs_emit(
                page,
                cstr::as_ptr(c"%pA"),
                ptr::from_ref(&fmt!("{}", instance)).cast::<c_void>(),
            )
        };
        len as isize
    }

    /// # Safety
    ///
    /// Only sysfs may call this, for the file of a `File<T>`.
    unsafe extern "C" fn store(
        _dev: *mut bindings::device,
        raw: *mut bindings::device_attribute,
        input: *const c_char,
        len: usize,
    ) -> isize {
        // SAFETY: Removing the file waits for this call, so the entry outlives it.
        let instance = unsafe { Self::instance(raw) };

        from_result(|| {
            let mut value = false;
            // SAFETY: sysfs ends the input with a NUL, and `value` is writable.
            to_result(unsafe { bindings::kstrtobool(input, &mut value) })?;
            instance.store(value)?;
            Ok(len as isize)
        })
    }
}

impl<T: Send + Sync + 'static> Drop for File<T> {
    fn drop(&mut self) {
        // SAFETY: `dev` and the entry are valid. If the device has been deleted, the file was
        // deleted with it, and this call only logs a warning.
        unsafe { bindings::device_remove_file(device::as_raw(&self.dev), self.entry.raw.get()) };
    }
}
