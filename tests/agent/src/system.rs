// SPDX-License-Identifier: GPL-2.0

//! What an init script would do with `mount`, `stty` and `dmesg`.

use anyhow::{ensure, Context, Result};
use rustix::{
    mount::{mount, MountFlags},
    termios::{tcgetattr, tcsetattr, ControlModes, OptionalActions},
};
use std::{fs::File, io, process::Command};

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
