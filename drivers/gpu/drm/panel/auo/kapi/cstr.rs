// SPDX-License-Identifier: GPL-2.0

//! C strings.
//!
//! The driver uses [`core::ffi::CStr`], which is the type of a `c"..."` literal. Linux 6.18 has a
//! `CStr` type of its own in its prelude. A file that names the type therefore imports it from
//! `core`, and these functions convert it where the `kernel` crate needs its own.

use core::ffi::CStr;
use kernel::{
    ffi::c_char,
    fmt, //
};

/// Returns `string` as the type that the `kernel` crate takes.
pub(super) const fn to_kernel(string: &CStr) -> &kernel::str::CStr {
    // SAFETY: The bytes of a C string end with a NUL and contain no other.
    unsafe { kernel::str::CStr::from_bytes_with_nul_unchecked(string.to_bytes_with_nul()) }
}

/// Returns `string` as a pointer for a C function. It is valid for as long as `string` is.
pub(super) const fn as_ptr(string: &CStr) -> *const c_char {
    string.to_bytes_with_nul().as_ptr()
}

/// Lets `string` be formatted with `{}`.
pub(crate) fn display(string: &CStr) -> impl fmt::Display + '_ {
    to_kernel(string)
}
