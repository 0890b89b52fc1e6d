// SPDX-License-Identifier: GPL-2.0

//! debugfs files that pin their module while they are open.
//!
//! The files of [`kernel::debugfs`] have no owning module, so closing one after its module has been
//! unloaded reads freed file operations.
//!
//! C header: [`include/linux/debugfs.h`](srctree/include/linux/debugfs.h)

use super::{
    Attribute,
    Instance, //
};
use crate::kapi::{
    bindings,
    cstr,
    driver_core::device,
    module::THIS_MODULE, //
};
use core::ptr;
use kernel::{
    device::{
        Bound,
        Device, //
    },
    error::{
        from_result,
        to_result, //
    },
    prelude::*,
    seq_file::SeqFile,
    seq_print,
    sync::Arc, //
};

/// A directory at the top of debugfs, with up to `N` files. As in C, a failure of debugfs itself is
/// not reported.
///
/// # Invariants
///
/// `dentry` came from `debugfs_create_dir()` and has not been removed. The data of each file in it
/// is one of `_instances`.
pub(crate) struct Dir<T: 'static, const N: usize> {
    dentry: *mut bindings::dentry,
    _instances: KBox<[Option<Instance<T>>; N]>,
}

// SAFETY: The directory may be removed from any thread, and `T` is `Send` and `Sync`.
unsafe impl<T: Send + Sync, const N: usize> Send for Dir<T, N> {}

// SAFETY: No method takes `&self`, so a shared reference allows no access.
unsafe impl<T: Send + Sync, const N: usize> Sync for Dir<T, N> {}

impl<T: Send + Sync, const N: usize> Dir<T, N> {
    /// Creates `<driver>-<device>` for `dev`.
    pub(crate) fn new(
        dev: &Device<Bound>,
        attributes: [Option<&'static Attribute<T>>; N],
        data: &Arc<T>,
    ) -> Result<Self> {
        let mut instances = KBox::new([const { None }; N], GFP_KERNEL)?;

        let (dev, mut name) = (device::as_raw(dev), [0; 128]);
        // SAFETY: `dev` is valid and bound, so both of its names are C strings. `name` is writable
        // for the length given, ends up a C string, and is copied. A null parent is the root.
        let dentry = unsafe {
            let driver = bindings::dev_driver_string(dev);
            let device = bindings::dev_name(dev);
            bindings::scnprintf(
                name.as_mut_ptr(),
                name.len(),
                cstr::as_ptr(c"%s-%s"),
                driver,
                device,
            );
            bindings::debugfs_create_dir(name.as_ptr(), ptr::null_mut())
        };

        for (slot, attribute) in instances.iter_mut().zip(attributes) {
            let Some(attribute) = attribute else { continue };
            let data = data.clone();
            let instance: &Instance<T> = slot.insert(Instance { attribute, data });

            // SAFETY: The name is copied, and debugfs accepts a parent that is an error. The data
            // is what the operations expect, and stays unchanged until the file has been removed.
            unsafe {
                bindings::kapi_debugfs_create_file(
                    cstr::as_ptr(attribute.name),
                    instance.mode(),
                    dentry,
                    ptr::from_ref(instance).cast_mut().cast(),
                    Operations::<T>::TABLE,
                )
            };
        }

        // INVARIANT: The directory and its files were just created as the invariants describe.
        Ok(Self {
            dentry,
            _instances: instances,
        })
    }
}

impl<T, const N: usize> Drop for Dir<T, N> {
    fn drop(&mut self) {
        // SAFETY: By the type invariants, this owns the directory. This waits for running
        // operations and refuses later ones, apart from `release`, which does not use the data.
        unsafe { bindings::debugfs_remove(self.dentry) };
    }
}

/// The operations of a file whose data is an `Instance<T>`.
struct Operations<T>(T);

impl<T: Send + Sync + 'static> Operations<T> {
    const TABLE: &'static bindings::file_operations = &bindings::file_operations {
        owner: THIS_MODULE,
        open: Some(Self::open),
        read: Some(bindings::seq_read),
        write: Some(Self::write),
        llseek: Some(bindings::seq_lseek),
        release: Some(bindings::single_release),
        ..pin_init::zeroed()
    };

    /// # Safety
    ///
    /// Only debugfs may call this, for a file whose data is an `Instance<T>`.
    unsafe extern "C" fn open(inode: *mut bindings::inode, file: *mut bindings::file) -> c_int {
        // SAFETY: Both are valid, and `show()` gets the data that it expects.
        unsafe { bindings::single_open(file, Some(Self::show), (*inode).i_private) }
    }

    /// # Safety
    ///
    /// Only `seq_read()` may call this, for a file that [`Self::open`] opened.
    unsafe extern "C" fn show(seq: *mut bindings::seq_file, _item: *mut c_void) -> c_int {
        // SAFETY: `seq` is valid and locked for this thread. Its private data is an `Instance<T>`,
        // which outlives this call since removing the file waits for it.
        let (instance, seq) = unsafe {
            (
                &*(*seq).private.cast::<Instance<T>>(),
                SeqFile::from_raw(seq),
            )
        };
        seq_print!(seq, "{}", instance);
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
        // SAFETY: `single_open()` made the file's private data a `seq_file`, whose private data is
        // the instance. The instance outlives this call, because removing the file waits for it.
        let instance = unsafe {
            let seq = (*file).private_data.cast::<bindings::seq_file>();
            &*(*seq).private.cast::<Instance<T>>()
        };

        from_result(|| {
            let mut value = false;
            // SAFETY: The user pointer is checked as it is read, and `value` is writable.
            to_result(unsafe { bindings::kstrtobool_from_user(input, len, &mut value) })?;
            instance.store(value)?;
            Ok(len as isize)
        })
    }
}
