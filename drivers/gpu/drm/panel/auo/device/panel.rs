// SPDX-License-Identifier: GPL-2.0

//! One panel, shared by the display, user space, the PM core and a timer.

use super::{
    controller::Controller,
    runner::Runner, //
};
use crate::{
    devicetree::config::Config,
    edid::reader::Reader,
    kapi::workqueue::reschedule,
    pins::clock,
    sequence::wanted::Event, //
};
use kernel::{
    device::Device,
    new_mutex,
    prelude::*,
    static_lock_class,
    sync::{
        aref::ARef,
        Arc,
        ArcBorrow,
        Mutex, //
    },
    time::Jiffies,
    workqueue::{
        self,
        impl_has_delayed_work,
        new_delayed_work,
        DelayedWork,
        WorkItem, //
    },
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
    /// Runs what the sequence has left for later.
    #[pin]
    timer: DelayedWork<Self>,
}

impl_has_delayed_work! {
    impl HasDelayedWork<Self> for Panel { self.timer }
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
        let (name, class) = match runner.pins.dimmer() {
            Some(_) => (c"runner, own backlight", static_lock_class!()),
            None => (c"runner, external backlight", static_lock_class!()),
        };
        let panel = pin_init!(Self {
            dev: dev.into(),
            config,
            edid,
            runner <- Mutex::new(runner, name, class),
            controller <- new_mutex!(Controller::default(), "controller"),
            timer <- new_delayed_work!("timer"),
        });
        Arc::pin_init(panel, GFP_KERNEL)
    }

    /// Calls `f` with the runner, and sets the timer for anything that it leaves for later.
    pub(super) fn with_runner<R>(this: ArcBorrow<'_, Self>, f: impl FnOnce(&mut Runner) -> R) -> R {
        let mut runner = this.runner.lock();
        let result = f(&mut runner);
        Self::set_timer(this, &runner);
        result
    }

    /// See [`Runner::request`].
    pub(super) fn request(this: ArcBorrow<'_, Self>, event: Event) -> Result {
        Self::with_runner(this, |runner| runner.request(event))
    }

    /// Like [`Self::request`], for a caller that can do nothing about a failure.
    pub(super) fn inform(this: ArcBorrow<'_, Self>, event: Event) {
        let _ = Self::request(this, event);
    }

    fn set_timer(this: ArcBorrow<'_, Self>, runner: &Runner) {
        // High priority, because lateness here counts against a datasheet's maximum.
        if let Some(due) = runner.due {
            let delay = clock::jiffies_until(due).saturating_sub(TIMER_LEAD);
            reschedule(workqueue::system_highpri(), this.into(), delay);
        }
    }
}

impl WorkItem for Panel {
    type Pointer = Arc<Self>;

    fn run(this: Arc<Self>) {
        // Without the lock, so that a display that comes back meanwhile finds VDD still on.
        let due = this.runner.lock().due;
        if let Some(due) = due.filter(|&due| clock::jiffies_until(due) <= TIMER_LEAD + 1) {
            clock::sleep_until(due);
        }
        Self::with_runner(this.as_arc_borrow(), |runner| {
            if runner.due.is_some_and(|due| due <= clock::now()) {
                let _ = runner.run();
            }
        });
    }
}
