// SPDX-License-Identifier: GPL-2.0

//! What the host and the guest's agent say to each other, in JSON.
//!
//! The host writes a list of [`Step`]s to [`REQUEST_FILE`]. The agent runs them back to back, so
//! that no time passes between them but their own, and writes one [`Reply`] to [`REPLY_FILE`].
//! Each then sends an empty line. The serial line carries no more, as QEMU's Exynos UART loses a
//! burst that fills its FIFO.

use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// In QEMU's working directory.
pub const REQUEST_FILE: &str = "request.json";
/// Likewise.
pub const REPLY_FILE: &str = "reply.json";

/// Something for the guest to do.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub enum Step {
    /// Runs a script, and gives its output. It fails if any command in it does.
    Shell(String),
    /// Gives a file's text.
    Read(String),
    /// Gives a file's text, and empties the file.
    Drain(String),
    /// Gives the kernel's messages, as `dmesg -r` does, and clears them.
    KernelLog,
    /// Loads the module for every device, as udev would.
    Coldplug,
    /// Writes text to a file.
    Write(String, String),
    /// Copies a file from the host to the guest.
    Fetch(PathBuf, String),
    /// As the last step, keeps the guest's clock from racing ahead until the next request.
    StayAwake,
    /// Sleeps for that many milliseconds.
    Sleep(u64),
    /// Opens the card with that number, on which the steps below then act.
    Open(u32),
    /// Closes the card, which turns its display off.
    Close,
    /// Probes the connector, and gives a [`Connector`] as JSON.
    Probe,
    /// Gives the choice of one of the connector's enumerated properties, without probing it.
    Property(String),
    /// Sets the mode with that index, probing first unless that has been done.
    Modeset(usize),
    /// Turns the display off.
    Blank,
    /// Turns the display on again.
    Unblank,
    /// From now on, keeps that many threads spinning on each CPU.
    Spin(u32),
    /// Starts another kernel, whose agent replies.
    Kexec {
        /// The path of its image.
        kernel: String,
        /// The path of its initramfs.
        initramfs: String,
    },
    /// Runs the steps that many times.
    Repeat(u32, Vec<Step>),
    /// Starts a process for each [`Actor`], and waits for them all.
    Race(Vec<Actor>),
}

/// A process that makes random moves. A move may fail, because another process has changed the state.
///
/// Its output is how often each move succeeded, as one line of JSON.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Actor {
    /// Decides the moves and the pauses.
    pub seed: u64,
    /// How long it goes on.
    pub duration_ms: u64,
    /// The longest pause between moves.
    pub pause_ms: u64,
    /// What it chooses from.
    pub moves: Vec<Vec<Step>>,
}

/// The output of the last step, or why one failed.
pub type Reply = Result<String, String>;

/// A connector, as the DRM interface shows it.
#[derive(Debug, Deserialize, Serialize)]
pub struct Connector {
    /// `LVDS` or `eDP`.
    pub kind: String,
    /// Whether a display is attached.
    pub connected: bool,
    /// Width and height.
    pub size_mm: (u32, u32),
    /// The order of the subpixels.
    pub subpixel: String,
    /// In the kernel's order.
    pub modes: Vec<Mode>,
    /// Empty if there is none.
    pub edid: Vec<u8>,
}

/// A display mode.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Mode {
    /// The pixel clock.
    pub clock_khz: u32,
    /// Active, front porch, sync and back porch.
    pub horizontal: [u32; 4],
    /// Likewise.
    pub vertical: [u32; 4],
    /// The `DRM_MODE_FLAG_*` bits.
    pub flags: u32,
    /// Whether user space is told to use this one.
    pub preferred: bool,
}
