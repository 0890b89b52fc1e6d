// SPDX-License-Identifier: GPL-2.0

//! Device attributes.
//!
//! C header: [`include/linux/device.h`](srctree/include/linux/device.h)

use super::{
    super::{
        bindings,
        device, //
    },
    Attribute,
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
    str::kstrtobool,
    sync::aref::ARef,
    types::Opaque, //
};

struct Entry<T> {
    raw: Opaque<bindings::device_attribute>,
    attribute: T,
}

/// A file in a device's sysfs directory.
///
/// # Invariants
///
/// The file was created on `dev` from `entry`.
pub(crate) struct File<T: Attribute> {
    dev: ARef<Device>,
    entry: Pin<KBox<Entry<T>>>,
}

// SAFETY: The file may be removed from any thread, and `T` is `Send`.
unsafe impl<T: Attribute> Send for File<T> {}

// SAFETY: A shared reference gives access to nothing.
unsafe impl<T: Attribute> Sync for File<T> {}

impl<T: Attribute> File<T> {
    pub(crate) fn new(dev: &Device<Bound>, name: &'static CStr, attribute: T) -> Result<Self> {
        let mut raw = bindings::device_attribute::default();
        raw.attr.name = name.as_char_ptr();
        raw.attr.mode = super::mode::<T>();
        raw.__bindgen_anon_1.show = Some(Self::show);
        raw.__bindgen_anon_2.store = Some(Self::store);
        // SAFETY: `raw.attr` is writable.
        unsafe { bindings::kapi_sysfs_attr_init(&mut raw.attr) };

        let raw = Opaque::new(raw);
        let entry = KBox::pin(Entry { raw, attribute }, GFP_KERNEL)?;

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
    /// `raw` must be that of an `Entry<T>` that outlives `'a`.
    unsafe fn attribute<'a>(raw: *mut bindings::device_attribute) -> &'a T {
        // SAFETY: The caller vouches for `raw`.
        unsafe { &(*container_of!(Opaque::cast_from(raw), Entry<T>, raw)).attribute }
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
        let attribute = unsafe { Self::attribute(raw) };

        // SAFETY: `page` is the buffer that sysfs gave, and `%pA` takes a pointer to
        // `fmt::Arguments`.
        let len = unsafe {
            bindings::sysfs_emit(
                page,
                c"%pA".as_char_ptr(),
                ptr::from_ref(&fmt!("{}", attribute)).cast::<c_void>(),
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
        // SAFETY: Removing the file waits for this call, so the entry outlives it. sysfs ends the
        // input with a NUL.
        let (attribute, input) = unsafe { (Self::attribute(raw), CStr::from_char_ptr(input)) };

        from_result(|| {
            attribute.store(kstrtobool(input)?)?;
            Ok(len as isize)
        })
    }
}

impl<T: Attribute> Drop for File<T> {
    fn drop(&mut self) {
        // SAFETY: `dev` and the entry are valid. If the device has been deleted, the file went
        // with it and this finds nothing to remove.
        unsafe { bindings::device_remove_file(device::as_raw(&self.dev), self.entry.raw.get()) };
    }
}
