// SPDX-License-Identifier: GPL-2.0

//! One panel, shared by the display, user space, the PM core and a timer.

use super::{
    controller::Controller,
    runner::Runner, //
};
use crate::{
    devicetree::config::Config,
    edid::reader::Reader,
    kapi::{
        sync,
        thread,
        time::Jiffies, //
    },
    pins::clock,
    sequence::wanted::Event, //
};
use kernel::{
    device::Device,
    new_condvar,
    new_mutex,
    prelude::*,
    sync::{
        aref::ARef,
        Arc,
        CondVar,
        Mutex, //
    }, //
};

/// The timer is set this much early, since it can be that late. The rest is slept precisely.
const TIMER_LEAD: Jiffies = 2;

#[pin_data]
pub(super) struct Panel {
    pub(super) dev: ARef<Device>,
    pub(super) config: Config,
    pub(super) edid: Arc<Reader>,
    /// Held until the sequence rests, sleeps included.
    #[pin]
    pub(super) runner: Mutex<Runner>,
    #[pin]
    pub(super) controller: Mutex<Controller>,
    /// Tells the timer that the sequence has left something for later.
    #[pin]
    is_due: CondVar,
}

impl Panel {
    pub(super) fn new(
        dev: &Device,
        config: Config,
        mut runner: Runner,
        edid: Arc<Reader>,
    ) -> Result<Arc<Self>> {
        // Our own backlight's locks are taken before this one and an external backlight's after
        // it. To lockdep all backlights are alike, so the two cases need a class each.
        let runner = match runner.pins.dimmer() {
            Some(_) => new_mutex!(runner, "runner, own backlight"),
            None => new_mutex!(runner, "runner, external backlight"),
        };
        let panel = pin_init!(Self {
            dev: dev.into(),
            config,
            edid,
            runner <- runner,
            controller <- new_mutex!(Controller::default(), "controller"),
            is_due <- new_condvar!("is_due"),
        });
        Arc::pin_init(panel, GFP_KERNEL)
    }

    /// Calls `f` with the runner, and sets the timer for anything that it leaves for later.
    pub(super) fn with_runner<R>(&self, f: impl FnOnce(&mut Runner) -> R) -> R {
        let mut runner = self.runner.lock();
        let result = f(&mut runner);
        if runner.due.is_some() {
            self.is_due.notify_one();
        }
        result
    }

    /// See [`Runner::request`].
    pub(super) fn request(&self, event: Event) -> Result {
        self.with_runner(|runner| runner.request(event))
    }

    /// Like [`Self::request`], for a caller that can do nothing about a failure.
    pub(super) fn inform(&self, event: Event) {
        let _ = self.request(event);
    }
}

/// The timer. Its lateness counts against a datasheet's maximum, so it has a thread of its own: a
/// work queue, even of high priority, may first wait for an ordinary task to start a worker.
impl thread::Job for Panel {
    fn run(&self) {
        let mut runner = self.runner.lock();
        let Some(due) = runner.due else {
            let _ = self.is_due.wait_interruptible(&mut runner);
            return;
        };

        if let ticks @ 1.. = clock::jiffies_until(due).saturating_sub(TIMER_LEAD) {
            let _ = sync::wait_timeout(&self.is_due, &mut runner, ticks);
        } else if clock::now() < due {
            // Without the lock, so that a display that comes back meanwhile finds VDD still on.
            drop(runner);
            clock::sleep_until(due);
        } else {
            let _ = runner.run();
        }
    }
}
