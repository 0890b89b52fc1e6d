// SPDX-License-Identifier: GPL-2.0

//! Keeping every CPU busy.

use anyhow::Result;
use rustix::process::{sched_getaffinity, sched_setaffinity, CpuSet};
use std::{
    sync::{
        atomic::{AtomicBool, Ordering::Relaxed},
        Arc,
    },
    thread,
};

/// Threads that spin until this is dropped.
#[derive(Default)]
pub(crate) struct Load {
    is_over: Arc<AtomicBool>,
}

impl Load {
    pub(crate) fn start(threads_per_cpu: u32) -> Result<Self> {
        let load = Self::default();
        let all = sched_getaffinity(None)?;
        for cpu in (0..CpuSet::MAX_CPU).filter(|cpu| all.is_set(*cpu)) {
            // A thread inherits this.
            let mut one = CpuSet::new();
            one.set(cpu);
            sched_setaffinity(None, &one)?;
            for _ in 0..threads_per_cpu {
                let is_over = load.is_over.clone();
                // With a hint that it is spinning, QEMU would give way to the other CPU at once.
                #[allow(clippy::missing_spin_loop)]
                thread::spawn(move || while !is_over.load(Relaxed) {});
            }
        }
        sched_setaffinity(None, &all)?;
        Ok(load)
    }
}

impl Drop for Load {
    fn drop(&mut self) {
        self.is_over.store(true, Relaxed);
    }
}
