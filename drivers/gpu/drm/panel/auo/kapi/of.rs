// SPDX-License-Identifier: GPL-2.0

//! Tables of device tree compatibles.
//!
//! C header: [`include/linux/of_device.h`](srctree/include/linux/of_device.h)

use core::{
    ffi::CStr,
    ptr, //
};
use kernel::{
    bindings,
    device_id::IdArray,
    of::DeviceId,
    prelude::*, //
};

/// Defines the constant `$name`, an [`IdTable`], and makes the module load for its compatibles.
macro_rules! device_table {
    ($name:ident, $info:ty, [$(($compatible:literal, $value:expr)),* $(,)?]) => {
        pub(crate) const $name: $crate::kapi::of::IdTable<$info> = {
            use $crate::kapi::of::device_id;

            #[cfg(has_separate_module_table)]
            kernel::of_device_table!(IDS, MODULE_IDS, (), [$((device_id($compatible), ())),*]);
            #[cfg(not(has_separate_module_table))]
            kernel::of_device_table!(IDS, (), [$((device_id($compatible), ())),*]);

            $crate::kapi::of::IdTable::new(&IDS, &[$($value),*])
        };
    };
}
pub(crate) use device_table;

/// Makes an entry for [`device_table`].
pub(crate) const fn device_id(compatible: &'static CStr) -> DeviceId {
    DeviceId::new(super::cstr::to_kernel(compatible))
}

/// The compatibles that a driver binds to, with a `T` for each.
///
/// The values are kept beside the `kernel` crate's table, because the lookup in that table differs
/// between kernels, and can panic before Linux 7.3.
///
/// # Invariants
///
/// `ids` points to a static array that ends with an empty entry.
pub(crate) struct IdTable<T: 'static> {
    ids: *const bindings::of_device_id,
    values: &'static [T],
}

impl<T> IdTable<T> {
    pub(crate) const fn new<const N: usize>(
        ids: &'static IdArray<DeviceId, (), N>,
        values: &'static [T; N],
    ) -> Self {
        // INVARIANT: `IdArray` is `repr(C)`, and starts with its entries and the empty one.
        Self {
            ids: ptr::from_ref(ids).cast(),
            values,
        }
    }

    /// Returns the table for a driver's `of_match_table`.
    pub(crate) const fn as_ptr(&self) -> *const bindings::of_device_id {
        self.ids
    }

    /// Returns the value of the compatible that matches `dev` best.
    ///
    /// # Safety
    ///
    /// `dev` must be valid.
    pub(super) unsafe fn lookup(&self, dev: *const bindings::device) -> Option<&'static T> {
        // SAFETY: `dev` is valid, and by the type invariants so is the table.
        let id = unsafe { bindings::of_match_device(self.ids, dev) };

        // A null pointer, for no match, is below the table.
        let offset = id.addr().checked_sub(self.ids.addr())?;
        self.values
            .get(offset / size_of::<bindings::of_device_id>())
    }
}
