// SPDX-License-Identifier: GPL-2.0

//! The bindings generated from `bindings.h`, laid over the `kernel` crate's.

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

pub(crate) use kernel::bindings::*;

type __kernel_size_t = usize;
type __kernel_ssize_t = isize;

/// CFI tells an enum from an integer, and knows a `repr(C)` type by its name alone.
#[repr(C)]
pub struct drm_bridge_attach_flags(pub kernel::ffi::c_uint);

/// The same. Before Linux 7.3, the `kernel` crate has an integer.
#[repr(C)]
pub enum hrtimer_restart {
    HRTIMER_NORESTART,
}

/// Older kernels have another name for it.
#[cfg(not(has_drm_atomic_commit))]
pub type drm_atomic_commit = drm_atomic_state;

include!(env!("BINDINGS_FILE"));
