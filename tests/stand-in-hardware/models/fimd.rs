// SPDX-License-Identifier: GPL-2.0

//! `test,fimd-scanout`: a video pin and a frame rate for QEMU's Exynos FIMD, which has neither.
//!
//! Video is the enable bit in the `VIDCON0` of the FIMD whose `reg` this shares. A write to it
//! cannot be trapped, so it is polled, and its fall is seen up to a millisecond late. Its rise has
//! to be exact, as VDD may follow in microseconds. So this is also the system register that routes
//! FIMD to the pins, which the driver reads a few instructions before each start. That raises the
//! line, and the next poll drops it again unless the bit is then set.
//!
//! Polling never stops. QEMU's Exynos timer takes twice as long as it is asked to, and this keeps
//! every wait that it is asked for short.

use super::{
    line::Video,
    syscon, //
};
use crate::{
    bindings::{
        self,
        hrtimer,
        hrtimer_mode_HRTIMER_MODE_REL as RELATIVE,
        hrtimer_restart, //
    },
    support::{
        self,
        Shared, //
    }, //
};
use kernel::{
    container_of,
    device::{
        Bound,
        Device, //
    },
    prelude::*,
    sync::atomic::{
        Atomic,
        Relaxed, //
    },
    types::Opaque, //
};

const VIDCON0: usize = 0x000;
const VIDEO_ENABLE: u32 = 1 << 1;
const VIDINTCON0: usize = 0x130;
const FRAME_INTERRUPT: u32 = 1 << 12 | 1 << 0;
const WIN4MAP: usize = 0x190;
const MAP_ENABLE: u32 = 1 << 24;

/// A millisecond, on that timer.
const POLL_NS: i64 = 500_000;
const POLLS_PER_FRAME: u32 = 16;

#[pin_data]
struct Scanout {
    #[pin]
    timer: Opaque<hrtimer>,
    fimd: Shared<c_void>,
    video: Video,
    routing: Atomic<u32>,
    polls: Atomic<u32>,
}

// SAFETY: The timer does its own locking, and the other fields are `Sync`.
unsafe impl Sync for Scanout {}

impl Scanout {
    fn fimd_read(&self, offset: usize) -> u32 {
        // SAFETY: The registers are mapped for good, and the offsets above are among them.
        unsafe { bindings::readl(self.fimd.get().byte_add(offset)) }
    }

    /// QEMU draws a frame, and raises the frame interrupt, only for a window on the host or when
    /// a colour map is switched. The last window's map can be switched, as that window is off.
    fn end_frame(&self) {
        let map = self.fimd_read(WIN4MAP) ^ MAP_ENABLE;
        // SAFETY: As in `fimd_read`.
        unsafe { bindings::writel(map, self.fimd.get().byte_add(WIN4MAP)) };
    }

    fn sample(&self) -> bool {
        let is_on = self.fimd_read(VIDCON0) & VIDEO_ENABLE != 0;
        self.video.set(is_on);
        is_on
    }

    /// Puts off any poll that is due sooner.
    fn poll_later(&self) {
        // SAFETY: `probe` set the timer up.
        unsafe { bindings::hrtimer_start_range_ns(self.timer.get(), POLL_NS, 0, RELATIVE) };
    }
}

/// # Safety
///
/// Only for the timer of a [`Scanout`].
unsafe extern "C" fn poll(timer: *mut hrtimer) -> hrtimer_restart {
    // SAFETY: The timer is in a scanout, which is never freed.
    let scanout = unsafe { &*container_of!(Opaque::cast_from(timer), Scanout, timer) };
    if scanout.sample() {
        let is_last_of_frame = (scanout.polls.fetch_add(1, Relaxed) + 1) % POLLS_PER_FRAME == 0;
        // Drawing is slow, so frames that nobody waits for are left out.
        if is_last_of_frame && scanout.fimd_read(VIDINTCON0) & FRAME_INTERRUPT == FRAME_INTERRUPT {
            scanout.end_frame();
        }
    }
    scanout.poll_later();
    hrtimer_restart::HRTIMER_NORESTART
}

impl syscon::Registers for Scanout {
    fn read(&self, _offset: u32) -> u32 {
        self.poll_later();
        // Video may have stopped since the last poll.
        self.sample();
        self.video.set(true);
        self.polls.store(0, Relaxed);
        self.routing.load(Relaxed)
    }

    fn write(&self, _offset: u32, value: u32) {
        self.routing.store(value, Relaxed);
    }
}

fn probe(dev: &Device<Bound>) -> Result {
    let video = Video::new(dev)?;
    // SAFETY: The node is valid.
    let fimd = unsafe { bindings::of_iomap(support::of_node(dev), 0) };
    if fimd.is_null() {
        return Err(EINVAL);
    }
    let scanout = super::make_permanent(try_pin_init!(Scanout {
        // SAFETY: The slot is the pinned timer, which this initialises.
        timer <- Opaque::ffi_init(|timer| unsafe {
            bindings::hrtimer_setup(timer, Some(poll), bindings::CLOCK_MONOTONIC as c_int, RELATIVE)
        }),
        fimd: Shared(fimd),
        video,
        routing: Atomic::new(0),
        polls: Atomic::new(0),
    }))?;
    scanout.poll_later();
    syscon::register(dev, scanout)
}

crate::platform_driver!(c"test,fimd-scanout", probe);
