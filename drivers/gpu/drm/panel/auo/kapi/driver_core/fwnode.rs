// SPDX-License-Identifier: GPL-2.0

//! Firmware nodes: their properties, and the references between them.
//!
//! C header: [`include/linux/property.h`](srctree/include/linux/property.h)

use crate::kapi::{
    bindings,
    cstr, //
};
use core::{
    ffi::CStr,
    ptr::{
        self,
        NonNull, //
    }, //
};
use kernel::{
    device::property::{
        FwNode,
        Property, //
    },
    error::from_err_ptr,
    prelude::*,
    str::CString,
    sync::aref::ARef, //
};

/// Returns the `struct fwnode_handle` behind `node`, valid for as long as `node` is.
pub(in crate::kapi) fn as_raw(node: &FwNode) -> *mut bindings::fwnode_handle {
    // CAST: `FwNode` is a transparent wrapper of `Opaque<bindings::fwnode_handle>`.
    ptr::from_ref(node).cast_mut().cast()
}

/// Returns the device tree node behind `node`, valid for as long as `node` is, or null if it is
/// another kind of node.
pub(in crate::kapi) fn as_of_node(node: &FwNode) -> *mut bindings::device_node {
    // SAFETY: `node` is valid.
    unsafe { bindings::kapi_to_of_node(as_raw(node)) }
}

/// Returns whether `node` has the property `name`.
pub(crate) fn has(node: &FwNode, name: &CStr) -> bool {
    node.property_present(cstr::to_kernel(name))
}

/// Returns the length of the property `name`, in bytes.
pub(crate) fn length(node: &FwNode, name: &CStr) -> Result<usize> {
    node.property_count_elem::<u8>(cstr::to_kernel(name))
}

/// Returns the first cell of the property `name`.
pub(crate) fn read_u32(node: &FwNode, name: &CStr) -> Option<u32> {
    node.property_read(cstr::to_kernel(name)).optional()
}

/// Returns the first `N` cells of the property `name`.
pub(crate) fn read_cells<const N: usize>(node: &FwNode, name: &CStr) -> Option<[u32; N]> {
    node.property_read(cstr::to_kernel(name)).optional()
}

/// Returns the first string of the property `name`.
pub(crate) fn read_string(node: &FwNode, name: &CStr) -> Result<CString> {
    CString::read_from_fwnode_property(node, cstr::to_kernel(name))
}

/// Returns the child node called `name`.
pub(crate) fn child(node: &FwNode, name: &CStr) -> Option<ARef<FwNode>> {
    node.get_child_by_name(cstr::to_kernel(name))
}

/// Returns the node that the first cell of the property `name` refers to.
pub(crate) fn reference(node: &FwNode, name: &CStr) -> Result<ARef<FwNode>> {
    // SAFETY: `node` is valid and `name` is a C string.
    let found = unsafe { bindings::fwnode_find_reference(as_raw(node), cstr::as_ptr(name), 0) };
    let found = NonNull::new(from_err_ptr(found)?).ok_or(ENOENT)?;

    // SAFETY: `fwnode_find_reference()` took a reference that the `ARef` now owns, and `FwNode` is
    // a transparent wrapper.
    Ok(unsafe { ARef::from_raw(found.cast()) })
}

/// Returns whether the `status` of `node` allows a device to be created for it.
pub(crate) fn is_available(node: &FwNode) -> bool {
    // SAFETY: `node` is valid.
    unsafe { bindings::fwnode_device_is_available(as_raw(node)) }
}

fn parent(node: &FwNode) -> Option<ARef<FwNode>> {
    // SAFETY: `node` is valid.
    let parent = NonNull::new(unsafe { bindings::fwnode_get_parent(as_raw(node)) })?;
    // SAFETY: The lookup took a reference that the `ARef` now owns, and `FwNode` is a transparent
    // wrapper.
    Some(unsafe { ARef::from_raw(parent.cast()) })
}

/// Returns whether the platform or I2C device of `node`, or of a node above it, is being unbound.
pub(crate) fn is_being_unbound(node: ARef<FwNode>) -> bool {
    core::iter::successors(Some(node), |node| parent(node)).any(|node| {
        // SAFETY: `node` is valid, and the helper holds the device that it reads.
        unsafe { bindings::kapi_is_being_unbound(as_raw(&node)) }
    })
}

pub(crate) fn is_compatible(node: &FwNode, compatible: &CStr) -> bool {
    // SAFETY: `node` is valid and `compatible` is a C string.
    unsafe { bindings::fwnode_device_is_compatible(as_raw(node), cstr::as_ptr(compatible)) }
}

/// Calls `f` with each node of the device tree that has the property `name`.
pub(crate) fn for_each_with_property(name: &CStr, mut f: impl FnMut(&FwNode)) {
    let mut node = ptr::null_mut();
    loop {
        // SAFETY: `name` is a C string. `node` is null or the last result, whose reference this
        // puts.
        node = unsafe { bindings::of_find_node_with_property(node, cstr::as_ptr(name)) };
        if node.is_null() {
            return;
        }
        // SAFETY: The lookup took a reference that lasts until the next lookup, and `FwNode` is a
        // transparent wrapper of the handle inside the node.
        f(unsafe { &*bindings::kapi_of_fwnode_handle(node).cast() });
    }
}
