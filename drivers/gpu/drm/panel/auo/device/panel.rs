// SPDX-License-Identifier: GPL-2.0

//! One panel, shared by the display driver, user space, the PM core and a timer.

use super::{
    controller::Controller,
    inbox::Inbox,
    runner::Runner, //
};
use crate::{
    devicetree::config::Config,
    edid::reader::Reader,
    kapi::{
        thread,
        time::{
            self,
            Jiffies, //
        },
    },
    pins::clock,
    sequence::{
        event::Event,
        moment::Moment,
        wanted::Settings, //
    },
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

/// How often the timer's thread looks for a display driver, while the bootloader's picture shows.
const SPLASH_POLL_MS: u32 = 2000;

/// Returns the longest time-out that is certain to end before `due`.
///
/// The kernel's timer wheel may be late by two ticks, and by an eighth of a long time-out.
fn timeout_before(due: Moment) -> Jiffies {
    let ticks = clock::jiffies_until(due).saturating_sub(2);
    ticks.saturating_sub(ticks / 4)
}

#[pin_data]
pub(super) struct Panel {
    pub(super) dev: ARef<Device>,
    pub(super) config: Config,
    /// The end of the off time that follows the probe.
    pub(super) first_power_on: Moment,
    /// Held only for a moment, and after every other lock.
    pub(super) inbox: Arc<Mutex<Inbox>>,
    /// Held until the state machine is done, including while it sleeps.
    #[pin]
    pub(super) runner: Mutex<Runner>,
    /// Whether the eDP controller can wait for HPD, if the panel is on its AUX bus.
    pub(super) aux_waits_for_hpd: Option<bool>,
    /// Taken after the runner.
    #[pin]
    pub(super) edid: Mutex<Reader>,
    #[pin]
    pub(super) controller: Mutex<Controller>,
    /// Wakes the timer's thread when the timer has been set.
    #[pin]
    timer_set: CondVar,
}

impl Panel {
    pub(super) fn new(
        dev: &Device,
        config: Config,
        mut runner: Runner,
        edid: Reader,
    ) -> Result<Arc<Self>> {
        let aux = runner.pins.edp.as_ref().and_then(|edp| edp.aux.as_ref());
        let aux_waits_for_hpd = aux.map(|aux| aux.can_wait_for_hpd());
        let first_power_on = runner
            .machine()
            .earliest_power_on(config.model, clock::now());
        let inbox = runner.inbox.clone();

        // The built-in backlight's locks are taken before this one, and an external backlight's
        // after it. Lockdep cannot tell backlights apart, so the two cases need a class each.
        let runner = match runner.pins.dimmer() {
            Some(_) => new_mutex!(runner, "runner, built-in backlight"),
            None => new_mutex!(runner, "runner, external backlight"),
        };
        let panel = pin_init!(Self {
            dev: dev.into(),
            config,
            first_power_on,
            inbox,
            aux_waits_for_hpd,
            edid <- new_mutex!(edid, "edid"),
            runner <- runner,
            controller <- new_mutex!(Controller::default(), "controller"),
            timer_set <- new_condvar!("timer_set"),
        });
        Arc::pin_init(panel, GFP_KERNEL)
    }

    /// Calls `f` with the runner, and wakes the timer's thread if the timer is set afterwards.
    pub(super) fn with_runner<R>(&self, f: impl FnOnce(&mut Runner) -> R) -> R {
        let mut runner = self.runner.lock();
        self.inbox.lock().attend();
        let result = f(&mut runner);
        while !self.inbox.lock().try_to_leave() {
            let _ = runner.apply_settings();
        }
        if runner.timer().is_some() {
            self.timer_set.notify_one();
        }
        result
    }

    /// Changes the settings. During a modeset this returns at once, and the modeset applies them.
    pub(super) fn change(&self, change: impl FnOnce(&mut Settings)) -> Result {
        if self.inbox.lock().post(change) {
            return Ok(());
        }
        self.with_runner(Runner::apply_settings)
    }

    /// See [`Runner::handle`]. Most callers can do nothing about a failure, and ignore it.
    pub(super) fn handle(&self, event: Event) -> Result {
        self.with_runner(|runner| runner.handle(event))
    }
}

/// The timer. Its lateness counts against a datasheet's maximum, so it has a thread of its own: a
/// work queue, even of high priority, may first wait for an ordinary task to start a worker.
impl thread::Job for Panel {
    fn run(&self) {
        let mut runner = self.runner.lock();
        let Some(due) = runner.timer() else {
            if !runner.machine().has_unclaimed_splash() {
                let _ = self.timer_set.wait_interruptible(&mut runner);
                return;
            }
            let pause = time::msecs_to_jiffies(SPLASH_POLL_MS);
            time::wait_timeout(&self.timer_set, &mut runner, pause);
            drop(runner);
            if self.controller.lock().has_had_its_chance(&self.dev) {
                let _ = self.handle(Event::SplashUnused);
            }
            return;
        };

        if let ticks @ 1.. = timeout_before(due) {
            time::wait_timeout(&self.timer_set, &mut runner, ticks);
        } else if clock::now() < due {
            // Sleep without the lock, so that a `prepare` meanwhile finds VDD still on.
            drop(runner);
            clock::sleep_until(due);
        } else {
            drop(runner);
            // A suspend may have cleared the timer meanwhile.
            self.with_runner(|runner| runner.timer().map(|_| runner.run()));
        }
    }
}
