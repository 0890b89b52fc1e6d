// SPDX-License-Identifier: GPL-2.0

//! Tables of compatibles.

/// [`kernel::of_device_table`], without the second name that it takes in Linux 7.2.
macro_rules! device_table {
    ($name:ident, $info:ty, $($entries:tt)*) => {
        #[cfg(has_separate_module_table)]
        kernel::of_device_table!($name, MODULE_OF_TABLE, $info, $($entries)*);
        #[cfg(not(has_separate_module_table))]
        kernel::of_device_table!($name, $info, $($entries)*);
    };
}
pub(crate) use device_table;
