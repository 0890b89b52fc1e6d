// SPDX-License-Identifier: GPL-2.0

//! Reading an EDID before a DRM connector exists.
//!
//! C header: [`include/drm/drm_edid.h`](srctree/include/drm/drm_edid.h)

use crate::kapi::{
    bindings,
    driver_core::fwnode, //
};
use core::ptr::NonNull;
use kernel::{
    device::property::FwNode,
    error::to_result,
    prelude::*, //
};

/// The length of the base block and of each extension.
pub(crate) const BLOCK_LEN: usize = bindings::EDID_LENGTH as usize;

/// The offset of the number of extensions in the base block.
const EXTENSION_COUNT: usize = 126;

/// An EDID that the DRM core accepts.
///
/// # Invariants
///
/// The pointer came from `drm_edid_alloc()` and is owned by this. The EDID has as many blocks as
/// its base block states, and is never written to.
pub(crate) struct Edid(NonNull<bindings::drm_edid>);

// SAFETY: It is plain memory, which any thread may free.
unsafe impl Send for Edid {}

// SAFETY: By the type invariants, it is immutable.
unsafe impl Sync for Edid {}

/// Why there is no [`Edid`].
pub(crate) enum ReadError {
    /// The EEPROM answers, but not with an EDID.
    Corrupt,
    Failed(Error),
}

impl From<Error> for ReadError {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Edid {
    /// Reads an EDID of one or two blocks, which is all that fits a panel's EEPROM.
    ///
    /// A longer EDID counts as corrupt. This function logs nothing.
    ///
    /// # Safety
    ///
    /// `adapter` must be valid and initialised.
    pub(super) unsafe fn read(adapter: *mut bindings::i2c_adapter) -> Result<Self, ReadError> {
        let mut blocks = [[0; BLOCK_LEN]; 2];
        let [base, extension] = &mut blocks;

        // SAFETY: The caller guarantees that `adapter` is valid.
        unsafe { read_block(adapter, 0, base) }?;
        let len = match base[EXTENSION_COUNT] {
            0 => BLOCK_LEN,
            1 => {
                // SAFETY: As above.
                unsafe { read_block(adapter, BLOCK_LEN as u8, extension) }?;
                2 * BLOCK_LEN
            }
            _ => return Err(ReadError::Corrupt),
        };

        // SAFETY: `blocks` is readable for `len` bytes, which are copied.
        let raw = unsafe { bindings::drm_edid_alloc(blocks.as_ptr().cast(), len) };

        // INVARIANT: `raw` was just allocated, with the blocks that the base block counts.
        let edid = Self(NonNull::new(raw.cast_mut()).ok_or(ENOMEM)?);

        // SAFETY: By the type invariants, the pointer is valid.
        let valid = unsafe { bindings::drm_edid_valid(edid.as_raw()) };
        valid.then_some(edid).ok_or(ReadError::Corrupt)
    }

    pub(super) fn as_raw(&self) -> *const bindings::drm_edid {
        self.0.as_ptr()
    }

    pub(crate) fn base_block(&self) -> &[u8; BLOCK_LEN] {
        // SAFETY: By the type invariants the EDID is complete, so this gives its first block, which
        // stays unchanged for as long as `self` lives.
        unsafe { &*bindings::drm_edid_raw(self.as_raw()).cast() }
    }

    /// Returns the packed vendor code in the upper half and the product code in the lower.
    pub(crate) fn panel_id(&self) -> u32 {
        // SAFETY: By the type invariants, the pointer is valid.
        unsafe { bindings::drm_edid_get_panel_id(self.as_raw()) }
    }
}

impl Drop for Edid {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, this owns the allocation.
        unsafe { bindings::drm_edid_free(self.as_raw()) };
    }
}

/// # Safety
///
/// `adapter` must be valid and initialised.
unsafe fn read_block(
    adapter: *mut bindings::i2c_adapter,
    mut offset: u8,
    block: &mut [u8; BLOCK_LEN],
) -> Result {
    let message = |flags: u32, len: usize, buf: *mut u8| bindings::i2c_msg {
        addr: bindings::DDC_ADDR as u16,
        flags: flags as u16,
        len: len as u16,
        buf,
    };
    let mut messages = [
        message(0, 1, &mut offset),
        message(bindings::I2C_M_RD, BLOCK_LEN, block.as_mut_ptr()),
    ];

    // SAFETY: The caller guarantees that `adapter` is valid, and each message's buffer is valid for
    // its length. Without `I2C_M_DMA_SAFE`, a buffer may be on the stack.
    let done = unsafe { bindings::i2c_transfer(adapter, messages.as_mut_ptr(), 2) };
    to_result(done)?;
    (done == 2).then_some(()).ok_or(EIO)
}

/// A reference to an I2C bus with an EDID on it.
///
/// Unbinding the bus's driver waits for this to be dropped, so keep it only briefly.
///
/// # Invariants
///
/// The pointer came from `i2c_get_adapter_by_fwnode()` and has not been put.
pub(crate) struct DdcBus(NonNull<bindings::i2c_adapter>);

impl DdcBus {
    /// Finds the bus that is registered for `node`, if any is.
    pub(crate) fn find(node: &FwNode) -> Option<Self> {
        // SAFETY: `node` is valid.
        let adapter = unsafe { bindings::i2c_get_adapter_by_fwnode(fwnode::as_raw(node)) };

        // INVARIANT: The lookup took the references, and this now owns them.
        NonNull::new(adapter).map(Self)
    }

    /// See [`Edid::read`].
    pub(crate) fn read_edid(&self) -> Result<Edid, ReadError> {
        // SAFETY: By the type invariants, the adapter is valid.
        unsafe { Edid::read(self.0.as_ptr()) }
    }
}

impl Drop for DdcBus {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, the references are owned by this, so they may be put.
        unsafe { bindings::i2c_put_adapter(self.0.as_ptr()) };
    }
}
