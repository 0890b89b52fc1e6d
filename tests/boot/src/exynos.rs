// SPDX-License-Identifier: GPL-2.0

//! QEMU's smdkc210, on which the i.MX6UL's kernel also boots.

use std::{
    fs,
    path::{Path, PathBuf},
};

/// The machine's own tree.
pub(crate) const DEVICE_TREE: &str = include_str!("../exynos4210.dts");

/// Where the kernel goes in this machine's memory.
const KERNEL_ADDRESS: u32 = 0x4000_8000;

/// Copies `image` into `directory`, with this machine's address in its U-Boot header.
pub(crate) fn relocate(image: &Path, directory: &Path) -> PathBuf {
    let mut bytes = fs::read(image).unwrap();
    let load_and_entry = [KERNEL_ADDRESS.to_be_bytes(); 2];
    bytes[16..24].copy_from_slice(load_and_entry.as_flattened());

    let copy = directory.join("Image");
    fs::write(&copy, bytes).unwrap();
    copy
}
