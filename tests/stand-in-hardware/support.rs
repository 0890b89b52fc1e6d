// SPDX-License-Identifier: GPL-2.0

//! What all the drivers need from the driver core.

use crate::bindings;
use core::ptr;
use kernel::{
    debugfs::{
        Scope,
        ScopedDir, //
    },
    device::{
        property::FwNode,
        Bound,
        Device, //
    },
    devres, fmt,
    prelude::*,
    str::CString,
    sync::atomic::{
        Atomic,
        Relaxed, //
    },
};

/// C's `THIS_MODULE`, as a constant.
pub(crate) const THIS_MODULE: *mut bindings::module = &raw mut bindings::__this_module;

/// A C table of callbacks or settings, with zero in every field that is not named.
macro_rules! table {
    ($type:ident { $($(#[$condition:meta])? $field:ident: $value:expr),* $(,)? }) => {
        $crate::bindings::$type {
            $($(#[$condition])? $field: $value,)*
            // SAFETY: Bindgen's types hold only integers, raw pointers and optional functions.
            ..unsafe { core::mem::zeroed() }
        }
    };
}
pub(crate) use table;

/// Returns `name` for a C table, also in a constant.
pub(crate) const fn c_name(name: &'static core::ffi::CStr) -> *const c_char {
    name.to_bytes_with_nul().as_ptr()
}

pub(crate) fn raw(dev: &Device) -> *mut bindings::device {
    // `Device` is a transparent wrapper with interior mutability.
    ptr::from_ref(dev).cast_mut().cast()
}

pub(crate) fn of_node(dev: &Device) -> *mut bindings::device_node {
    // SAFETY: `dev` is valid, and its node is set before it is registered.
    unsafe { (*raw(dev)).of_node }
}

pub(crate) fn properties(dev: &Device) -> Result<&FwNode> {
    dev.fwnode().ok_or(ENODEV)
}

/// Keeps `value` until `dev` is unbound. Like all managed resources, the last kept goes first.
pub(crate) fn keep<T: Send + 'static>(dev: &Device<Bound>, value: T) -> Result {
    devres::register(dev, value, GFP_KERNEL)
}

/// Runs `action` when `dev` is unbound, in the order of [`keep`], or at once on failure.
pub(crate) fn on_unbind(dev: &Device<Bound>, action: impl FnMut() + Send + 'static) -> Result {
    struct Action<F: FnMut()>(F);

    impl<F: FnMut()> Drop for Action<F> {
        fn drop(&mut self) {
            self.0();
        }
    }

    keep(dev, Action(action))
}

/// Makes the debugfs directory of `dev`, which lasts until it is unbound.
pub(crate) fn add_controls<T: Send + 'static>(
    dev: &Device<Bound>,
    data: T,
    add_files: impl for<'data, 'dir> FnOnce(&'data T, &'dir ScopedDir<'data, 'dir>),
) -> Result {
    // SAFETY: `dev` is valid, and has a name since it is registered.
    let name = unsafe { CStr::from_char_ptr(bindings::dev_name(raw(dev))) };
    let name = CString::try_from_fmt(fmt!("rig-{}", name))?;
    devres::register(dev, Scope::dir(data, &name, add_files), GFP_KERNEL)
}

/// Adds a file that shows `number` in decimal.
pub(crate) fn add_read_only_number<'data>(
    dir: &ScopedDir<'data, '_>,
    name: &CStr,
    number: &'data Atomic<u32>,
) {
    dir.read_callback_file(name, number, &show_number);
}

/// Adds a file that shows and sets `number` in decimal.
pub(crate) fn add_number<'data>(
    dir: &ScopedDir<'data, '_>,
    name: &CStr,
    number: &'data Atomic<u32>,
) {
    dir.read_write_callback_file(name, number, &show_number, &|number, input| {
        let mut buffer = [0; 16];
        let text = buffer.get_mut(..input.len()).ok_or(EINVAL)?;
        input.read_slice(text)?;
        let text = core::str::from_utf8(text).map_err(|_| EINVAL)?;
        number.store(text.trim().parse().map_err(|_| EINVAL)?, Relaxed);
        Ok(())
    });
}

fn show_number(number: &Atomic<u32>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    writeln!(f, "{}", number.load(Relaxed))
}

/// Moves a C structure to memory that lasts until `dev` is unbound, in the order of [`keep`].
pub(crate) fn allocate<T: 'static>(dev: &Device<Bound>, value: T) -> Result<*mut T> {
    const { assert!(!core::mem::needs_drop::<T>()) };
    let memory = KBox::<T>::new_uninit(GFP_KERNEL)?;
    let pointer = KBox::into_raw(KBox::write(memory, value));
    let address = Shared(pointer);
    // SAFETY: The pointer is from `into_raw`, and the action runs once.
    on_unbind(dev, move || drop(unsafe { KBox::from_raw(address.get()) }))?;
    Ok(pointer)
}

/// Unlike `fsleep`, this adds no slack.
pub(crate) fn sleep_us(time: usize) {
    // SAFETY: Any time is valid.
    unsafe { bindings::usleep_range(time, time) };
}

/// A pointer to a C object that is not tied to one thread.
pub(crate) struct Shared<T>(pub(crate) *mut T);

// SAFETY: This is only an address; whoever follows it answers for the access.
unsafe impl<T> Send for Shared<T> {}
// SAFETY: As for `Send`.
unsafe impl<T> Sync for Shared<T> {}

impl<T> Shared<T> {
    pub(crate) fn get(&self) -> *mut T {
        self.0
    }
}

/// The buffer of a bus message, whose pointer may be null when it is empty.
///
/// # Safety
///
/// Unless `length` is zero, that many bytes at `data` must be the caller's to read for `'a`.
pub(crate) unsafe fn payload<'a>(data: *const u8, length: usize) -> &'a [u8] {
    match length {
        0 => &[],
        // SAFETY: The caller guarantees that the bytes are valid.
        _ => unsafe { core::slice::from_raw_parts(data, length) },
    }
}

/// Like [`payload`], for a buffer to fill.
///
/// # Safety
///
/// Unless `length` is zero, that many bytes at `data` must be the caller's to write for `'a`.
pub(crate) unsafe fn blank_payload<'a>(data: *mut u8, length: usize) -> &'a mut [u8] {
    match length {
        0 => &mut [],
        // SAFETY: The caller guarantees that the bytes are valid. They are initialised first.
        _ => unsafe {
            data.write_bytes(0, length);
            core::slice::from_raw_parts_mut(data, length)
        },
    }
}
