// SPDX-License-Identifier: GPL-2.0

//! The module's version, for which `module!` has no key.
//!
//! C header: [`include/linux/module.h`](srctree/include/linux/module.h)

/// The one line of the `VERSION` file.
pub(crate) const VERSION: &str = include_str!("../VERSION").trim_ascii();

#[cfg(MODULE)]
const _: () = {
    const KEY: &[u8] = b"version=";

    /// What C's `MODULE_VERSION()` gives `modinfo`: the key, the value and a NUL.
    #[link_section = ".modinfo"]
    #[used(compiler)]
    static ENTRY: [u8; KEY.len() + VERSION.len() + 1] = {
        let mut entry = [0; KEY.len() + VERSION.len() + 1];
        let mut index = 0;
        while index < KEY.len() + VERSION.len() {
            entry[index] = match index.checked_sub(KEY.len()) {
                Some(index) => VERSION.as_bytes()[index],
                None => KEY[index],
            };
            index += 1;
        }
        entry
    };
};
