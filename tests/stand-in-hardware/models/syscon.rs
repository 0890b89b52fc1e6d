// SPDX-License-Identifier: GPL-2.0

//! A block of 32-bit registers that other drivers reach through its node.

use crate::{
    bindings,
    support::{
        self,
        table, //
    }, //
};
use core::ptr;
use kernel::{
    device::Device,
    error::{
        from_err_ptr,
        to_result, //
    },
    prelude::*, //
};

/// What is behind the block.
pub(crate) trait Registers: Sync {
    fn read(&self, offset: u32) -> u32;
    fn write(&self, offset: u32, value: u32);
}

/// # Safety
///
/// Only for the regmap that `register` made for a `T`.
unsafe extern "C" fn read<T: Registers>(block: *mut c_void, offset: u32, value: *mut u32) -> c_int {
    // SAFETY: The context is a static `T`, and regmap passes room for the value.
    unsafe { *value = (*block.cast::<T>()).read(offset) };
    0
}

/// # Safety
///
/// As for [`read`].
unsafe extern "C" fn write<T: Registers>(block: *mut c_void, offset: u32, value: u32) -> c_int {
    // SAFETY: The context is a static `T`.
    unsafe { &*block.cast::<T>() }.write(offset, value);
    0
}

/// Makes `block` the syscon of the node of `dev`, for good.
pub(crate) fn register<T: Registers>(dev: &Device, block: &'static T) -> Result {
    let config = table!(regmap_config {
        reg_bits: 32,
        val_bits: 32,
        reg_stride: 4,
        reg_read: Some(read::<T>),
        reg_write: Some(write::<T>),
    });
    let context = ptr::from_ref(block).cast_mut().cast();
    // SAFETY: The context suits the callbacks, and regmap copies what it needs from `config`.
    let regmap = from_err_ptr(unsafe { bindings::rig_regmap_init(context, &config) })?;
    // SAFETY: Neither the board's node nor the regmap is ever freed.
    to_result(unsafe { bindings::of_syscon_register_regmap(support::of_node(dev), regmap) })
}
