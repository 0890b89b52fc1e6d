// SPDX-License-Identifier: GPL-2.0

//! What an init script would do with `mount`, `stty`, `dmesg` and `kexec`.

use anyhow::{ensure, Context, Result};
use rustix::{
    mount::{mount, MountFlags},
    system::{reboot, RebootCommand},
    termios::{tcgetattr, tcsetattr, ControlModes, OptionalActions},
};
use std::{
    ffi::CString,
    fs::{self, File},
    io,
    os::fd::AsRawFd,
    process::Command,
};

pub(crate) fn set_up() -> Result<()> {
    for (kind, path) in [
        ("proc", "/proc"),
        ("sysfs", "/sys"),
        ("devtmpfs", "/dev"),
        ("debugfs", "/sys/kernel/debug"),
        ("tracefs", "/sys/kernel/tracing"),
    ] {
        mount(kind, path, kind, MountFlags::empty(), "").context(path)?;
    }
    let install = ["--install", "-s", "/bin"];
    let status = Command::new("/bin/busybox").args(install).status()?;
    ensure!(status.success(), "installing busybox failed");
    Ok(())
}

pub(crate) fn open_raw(path: &str) -> Result<File> {
    let tty = File::options().read(true).write(true).open(path)?;
    let mut modes = tcgetattr(&tty)?;
    modes.make_raw();
    modes.control_modes |= ControlModes::CLOCAL;
    modes.set_speed(115_200)?;
    tcsetattr(&tty, OptionalActions::Now, &modes)?;
    Ok(tty)
}

pub(crate) fn take_kernel_log() -> Result<String> {
    const READ_CLEAR: i32 = 4;
    /// More than the kernel's buffer holds, even with each line's level and time spelled out.
    const SIZE: i32 = 4 << 20;

    let mut text = vec![0_u8; SIZE as usize];
    // SAFETY: The kernel writes at most `SIZE` bytes, which `text` has.
    let length = unsafe { libc::klogctl(READ_CLEAR, text.as_mut_ptr().cast(), SIZE) };
    let length = usize::try_from(length).map_err(|_| io::Error::last_os_error())?;
    Ok(String::from_utf8_lossy(&text[..length]).into_owned())
}

/// Starts `kernel` with this one's command line and device tree. Returns only if that fails.
pub(crate) fn kexec(kernel: &str, initramfs: &str) -> Result<()> {
    /// `libc` lacks it for 32-bit Arm.
    const KEXEC_FILE_LOAD: libc::c_long = if cfg!(target_arch = "arm") { 401 } else { 294 };

    let (kernel, initramfs) = (File::open(kernel)?, File::open(initramfs)?);
    let command_line = CString::new(fs::read_to_string("/proc/cmdline")?.trim())?;
    let command_line = command_line.as_bytes_with_nul();
    // SAFETY: Both files are open, and the kernel reads only the given length of the command line.
    let status = unsafe {
        libc::syscall(
            KEXEC_FILE_LOAD,
            kernel.as_raw_fd(),
            initramfs.as_raw_fd(),
            command_line.len(),
            command_line.as_ptr(),
            0_usize,
        )
    };
    ensure!(status == 0, io::Error::last_os_error());
    Ok(reboot(RebootCommand::Kexec)?)
}
