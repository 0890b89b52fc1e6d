// SPDX-License-Identifier: GPL-2.0

//! The bindings generated from `bindings.h`, together with those of the `kernel` crate. Where both
//! have a name, the generated one is used.

#![allow(
    clippy::all,
    clippy::as_underscore,
    clippy::cast_lossless,
    clippy::ptr_as_ptr,
    clippy::ref_as_ptr,
    clippy::undocumented_unsafe_blocks,
    dead_code,
    improper_ctypes,
    missing_docs,
    non_camel_case_types,
    non_snake_case,
    non_upper_case_globals,
    unknown_lints,
    unnecessary_transmutes,
    unreachable_pub,
    unsafe_op_in_unsafe_fn
)]

pub(super) use kernel::bindings::*;

type __kernel_size_t = usize;
type __kernel_ssize_t = isize;

/// Control flow integrity hashes the name of an enum that a callback returns, and bindgen would
/// make this a plain integer. C never passes a value of this type to Rust.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) enum drm_panel_orientation {
    Unknown = kapi_ORIENTATION_UNKNOWN as isize,
    Normal = kapi_ORIENTATION_NORMAL as isize,
    BottomUp = kapi_ORIENTATION_BOTTOM_UP as isize,
    LeftUp = kapi_ORIENTATION_LEFT_UP as isize,
    RightUp = kapi_ORIENTATION_RIGHT_UP as isize,
}

include!(env!("BINDINGS_FILE"));
