// SPDX-License-Identifier: GPL-2.0

//! `test,imx27-pwm-block`: a register block with the two things that the i.MX27's PWM does itself.
//!
//! Its reset bit clears. While it runs, a new duty waits in a FIFO until the period ends, and the
//! sample register reads as the old duty until then. The model always waits one whole period.

use super::register_block::{
    self,
    Behaviour,
    Block, //
};
use crate::bindings::{
    self,
    hrtimer,
    hrtimer_mode_HRTIMER_MODE_REL as RELATIVE,
    hrtimer_restart, //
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

const CONTROL: usize = 0;
const ENABLE: u32 = 1 << 0;
const RESET: u32 = 1 << 3;
const SAMPLE: usize = 3;
const PERIOD: usize = 4;
const PERIOD_AFTER_RESET: u32 = 0xfffe;

/// The driver sets the reset bit just after it starts the clock, and looks 200 us later.
const RESET_NS: u64 = 100_000;
const EMPTY: u32 = u32::MAX;

#[pin_data]
struct Imx27 {
    #[pin]
    timer: Opaque<hrtimer>,
    block: Block,
    was_running: Atomic<u32>,
    sample_in_use: Atomic<u32>,
    fifo: Atomic<u32>,
}

// SAFETY: The timer does its own locking, and the other fields are `Sync`.
unsafe impl Sync for Imx27 {}

impl Imx27 {
    fn start_timer(&self, nanos: u64) {
        // SAFETY: `probe` set the timer up.
        unsafe { bindings::hrtimer_start_range_ns(self.timer.get(), nanos as i64, 0, RELATIVE) };
    }

    fn period_ns(&self) -> u64 {
        let prescaler = (self.block.read(CONTROL) >> 4 & 0xfff) + 1;
        let cycles = u64::from(self.block.read(PERIOD) + 2) * u64::from(prescaler);
        // SAFETY: The tests give no clock a rate of zero.
        unsafe { bindings::div64_u64(cycles * 1_000_000_000, self.block.clock_hz.into()) }
    }

    fn use_sample(&self, sample: u32) {
        self.sample_in_use.store(sample, Relaxed);
        self.block.write(SAMPLE, sample);
    }

    fn timer_expired(&self) {
        let next_sample = self.fifo.xchg(EMPTY, Relaxed);
        if self.block.read(CONTROL) & RESET != 0 {
            self.block.write(CONTROL, 0);
            self.block.write(PERIOD, PERIOD_AFTER_RESET);
            self.use_sample(0);
        } else if next_sample != EMPTY {
            self.use_sample(next_sample);
        }
        self.block.trace();
    }
}

impl Behaviour for Imx27 {
    fn block(&self) -> &Block {
        &self.block
    }

    fn clock_started(&self) {
        self.start_timer(RESET_NS);
    }

    fn registers_written(&self) {
        let sample = self.block.read(SAMPLE);
        let is_running = self.block.read(CONTROL) & ENABLE;
        let was_running = self.was_running.xchg(is_running, Relaxed);
        if was_running & is_running == 0 {
            self.fifo.store(EMPTY, Relaxed);
            self.use_sample(sample);
            return;
        }
        self.block.write(SAMPLE, self.sample_in_use.load(Relaxed));
        if self.fifo.xchg(sample, Relaxed) == EMPTY {
            self.start_timer(self.period_ns());
        }
    }
}

/// # Safety
///
/// Only for the timer of an [`Imx27`].
unsafe extern "C" fn expire(timer: *mut hrtimer) -> hrtimer_restart {
    // SAFETY: The timer is in a model, which is never freed.
    unsafe { &*container_of!(Opaque::cast_from(timer), Imx27, timer) }.timer_expired();
    hrtimer_restart::HRTIMER_NORESTART
}

fn probe(dev: &Device<Bound>) -> Result {
    let block = Block::new(dev)?;
    let is_running = block.read(CONTROL) & ENABLE;
    let sample = block.read(SAMPLE);
    let chip = super::make_permanent(try_pin_init!(Imx27 {
        // SAFETY: The slot is the pinned timer, which this initialises.
        timer <- Opaque::ffi_init(|timer| unsafe {
            let clock = bindings::CLOCK_MONOTONIC as c_int;
            bindings::hrtimer_setup(timer, Some(expire), clock, RELATIVE)
        }),
        block,
        was_running: Atomic::new(is_running),
        sample_in_use: Atomic::new(sample),
        fifo: Atomic::new(EMPTY),
    }))?;
    register_block::register(dev, chip)
}

crate::platform_driver!(c"test,imx27-pwm-block", probe);
