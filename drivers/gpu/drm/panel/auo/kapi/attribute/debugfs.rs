// SPDX-License-Identifier: GPL-2.0

//! debugfs files that pin their module while they are open.
//!
//! Those of [`kernel::debugfs`] have no owner, so closing one after its module has been unloaded
//! reads freed file operations.
//!
//! C header: [`include/linux/debugfs.h`](srctree/include/linux/debugfs.h)

use super::{
    super::bindings,
    Attribute, //
};
use core::ptr;
use kernel::{
    error::{
        from_result,
        to_result, //
    },
    module::this_module,
    prelude::*,
    seq_file::SeqFile,
    seq_print, //
};

/// A directory at the top of debugfs. As in C, failing to create it or its files is no error.
///
/// # Invariants
///
/// `dentry` came from `debugfs_create_dir()` and has not been removed. The data of each file in it
/// is in `attributes`.
pub(crate) struct Dir {
    dentry: *mut bindings::dentry,
    attributes: KVec<KBox<dyn Send>>,
}

// SAFETY: The directory may be removed from any thread, and the attributes are `Send`.
unsafe impl Send for Dir {}

// SAFETY: A shared reference gives access to nothing.
unsafe impl Sync for Dir {}

impl Dir {
    pub(crate) fn new(name: &CStr) -> Self {
        // INVARIANT: The directory is created here, and has no files.
        Self {
            // SAFETY: `name` is a C string, which is copied, and a null parent is the root.
            dentry: unsafe { bindings::debugfs_create_dir(name.as_char_ptr(), ptr::null_mut()) },
            attributes: KVec::new(),
        }
    }

    pub(crate) fn add<T: Attribute>(&mut self, name: &CStr, attribute: T) -> Result {
        // INVARIANT: The data goes into `attributes` before its file exists.
        let attribute = KBox::new(attribute, GFP_KERNEL)?;
        let data = ptr::from_ref::<T>(&attribute);
        self.attributes.push(attribute, GFP_KERNEL)?;

        // SAFETY: `name` is copied, debugfs accepts a parent that is an error, and `data` is the
        // `T` that the operations expect. It stays where it is until the file has been removed.
        unsafe {
            bindings::kapi_debugfs_create_file(
                name.as_char_ptr(),
                super::mode::<T>(),
                self.dentry,
                data.cast_mut().cast(),
                Operations::<T>::TABLE,
            )
        };
        Ok(())
    }
}

impl Drop for Dir {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, the directory is ours to remove. This waits for running
        // operations and refuses later ones, apart from `release`, which leaves the data alone.
        unsafe { bindings::debugfs_remove(self.dentry) };
    }
}

/// The operations of a file whose data is a `T`.
struct Operations<T>(T);

impl<T: Attribute> Operations<T> {
    const TABLE: &'static bindings::file_operations = &bindings::file_operations {
        owner: this_module::<crate::LocalModule>().as_ptr(),
        open: Some(Self::open),
        read: Some(bindings::seq_read),
        write: Some(Self::write),
        llseek: Some(bindings::seq_lseek),
        release: Some(bindings::single_release),
        ..pin_init::zeroed()
    };

    /// # Safety
    ///
    /// Only debugfs may call this, for a file whose data is a `T`.
    unsafe extern "C" fn open(inode: *mut bindings::inode, file: *mut bindings::file) -> c_int {
        // SAFETY: Both are valid, and `show()` gets the data that it expects.
        unsafe { bindings::single_open(file, Some(Self::show), (*inode).i_private) }
    }

    /// # Safety
    ///
    /// Only `seq_read()` may call this, for a file that [`Self::open`] opened.
    unsafe extern "C" fn show(seq: *mut bindings::seq_file, _item: *mut c_void) -> c_int {
        // SAFETY: `seq` is valid and locked for this thread. Its private data is a `T`, which
        // outlives this call since removing the file waits for it.
        let (attribute, seq) = unsafe { (&*(*seq).private.cast::<T>(), SeqFile::from_raw(seq)) };
        seq_print!(seq, "{}", attribute);
        0
    }

    /// # Safety
    ///
    /// Only debugfs may call this, for a file that [`Self::open`] opened.
    unsafe extern "C" fn write(
        file: *mut bindings::file,
        input: *const c_char,
        len: usize,
        _position: *mut bindings::loff_t,
    ) -> isize {
        // SAFETY: `single_open()` made the file's private data a `seq_file` whose own is a `T`,
        // which outlives this call since removing the file waits for it.
        let attribute = unsafe {
            let seq = (*file).private_data.cast::<bindings::seq_file>();
            &*(*seq).private.cast::<T>()
        };

        from_result(|| {
            let mut value = false;
            // SAFETY: The user pointer is checked as it is read, and `value` is writable.
            to_result(unsafe { bindings::kstrtobool_from_user(input, len, &mut value) })?;
            attribute.store(value)?;
            Ok(len as isize)
        })
    }
}
