// SPDX-License-Identifier: GPL-2.0

//! Chooses the next step from what is wanted, what is known and the time.
//!
//! # How to read this module
//!
//! The methods that return [`Progress`] read like a script, such as "wait for the off time, then
//! switch VDD on". But a method never acts. If its part of the script is already complete, it
//! returns `Continue`, and `?` moves on to the next line. Otherwise it returns `Break` with the
//! step that is missing, and `?` hands that step to the caller. The caller performs the step, and
//! the script is then read again from the top.
//!
//! For example, [`Plan::switch_vdd_on`] is read four times during a `prepare`. It returns a sleep
//! for the off time, then the switch, then a sleep for the rise time, and finally `Continue`. The
//! script keeps no position, so an event or a failure may come between any two steps.

mod backlight;
mod vdd;

use super::{
    known::{
        Known,
        Record, //
    },
    line::{
        Line,
        LineState, //
    },
    moment::Moment,
    state::State,
    step::{
        Step,
        HPD_ATTEMPTS, //
    },
    video::Video,
    wanted::{
        System,
        Wanted, //
    },
};
use crate::datasheet::{
    model::Model,
    units::Millis, //
};
use core::ops::ControlFlow::{
    self,
    Break,
    Continue, //
};

/// How many times a write is tried at once, before the sequence goes on without it.
const IMMEDIATE_TRIES: u8 = 2;

/// The pauses before further tries to switch a line off.
const RETRY_PAUSES: &[Millis] = &[
    Millis(10),
    Millis(30),
    Millis(100),
    Millis(300),
    Millis(1000),
    Millis(3000),
];

/// `Continue` if a part of the sequence is complete, or else `Break` with the step that it needs.
type Progress = ControlFlow<Step>;

/// The inputs for choosing one step.
pub(super) struct Plan<'a> {
    model: &'a Model,
    wanted: &'a Wanted,
    known: &'a Known,
    now: Moment,
    goal: State,
}

impl<'a> Plan<'a> {
    pub(super) fn new(model: &'a Model, wanted: &'a Wanted, known: &'a Known, now: Moment) -> Self {
        let mut plan = Self {
            model,
            wanted,
            known,
            now,
            goal: State::Off,
        };
        plan.goal = plan.choose_goal();
        plan
    }

    /// Returns the state that the steps lead to.
    pub(super) fn goal(&self) -> State {
        self.goal
    }

    pub(super) fn next_step(&self) -> Step {
        match self.reach_goal() {
            Break(step) => step,
            Continue(()) if self.goal == State::PowerOffDelay => self.done(self.power_off_time()),
            Continue(()) => self.done(None),
        }
    }

    fn choose_goal(&self) -> State {
        let Self { wanted, known, .. } = self;
        let hpd_attempts = if wanted.prepared { HPD_ATTEMPTS } else { 1 };
        let has_failed = |lines| known.any(lines, |record| record.on_failed);
        // A display driver that takes over from the bootloader is about to restart video.
        let awaits_enable = wanted.prepared && !wanted.enabled && !known.may_be_lit();

        if known.needs_power_cycle || known.hpd_failures >= hpd_attempts || has_failed(Line::VDD) {
            State::Off
        } else if !wanted.power() {
            match self.power_off_time() {
                Some(time) if self.now < time => State::PowerOffDelay,
                _ => State::Off,
            }
        } else if !wanted.picture() || awaits_enable {
            State::Powered
        } else if wanted.brightness == 0 || has_failed(Line::BACKLIGHT) {
            State::Video
        } else {
            State::Lit
        }
    }

    /// The whole power sequence.
    fn reach_goal(&self) -> Progress {
        self.read_lines()?;
        self.power_down()?;
        if self.goal != State::Off {
            self.claim_lines()?;
            if self.needs_power_up() {
                self.power_up()?;
            }
        }
        if self.wanted.shutting_down && !self.known.is_vdd_on() {
            self.sleep_until(self.off_time_end())?;
        }
        Continue(())
    }

    fn read_lines(&self) -> Progress {
        for (line, record) in self.known.wired(Line::ALL) {
            if record.needs_reading {
                return Break(Step::Read(line));
            }
        }
        Continue(())
    }

    /// Switches off what the goal does not include.
    fn power_down(&self) -> Progress {
        if self.goal < State::Lit {
            self.switch_backlight_off()?;
        }
        if self.goal < State::Video && !self.known.is_vdd_off() {
            self.sleep_until(self.earliest_video_stop())?;
        }
        for (line, record) in self.known.wired(Line::UNTIMED) {
            if self.goal == State::Off || !self.wants_untimed(line, record) {
                self.switch_off(line, record, self.now)?;
            }
        }
        if self.goal == State::Off {
            self.switch_vdd_off()?;
        }
        Continue(())
    }

    /// Switches on what the goal includes.
    fn power_up(&self) -> Progress {
        self.switch_vdd_on()?;
        for (line, record) in self.known.wired(Line::UNTIMED) {
            if self.goal >= State::Video && self.wants_untimed(line, record) {
                self.switch_on(line, record, self.now)?;
            }
        }
        if self.goal == State::Lit {
            self.switch_backlight_on()?;
        }
        Continue(())
    }

    /// Takes a reference on each needed line that others keep on, and updates the brightness.
    fn claim_lines(&self) -> Progress {
        for (line, record) in self.known.wired(Line::ALL) {
            let is_due = match (line, record.state) {
                (Line::VddSupply, LineState::OnByOthers) => !self.known.is_vdd_off(),
                (Line::Backlight | Line::Vled, LineState::OnByOthers) => self.goal == State::Lit,
                (Line::Pwm, LineState::On) => {
                    self.goal == State::Lit && self.known.brightness != self.wanted.brightness
                }
                _ => false,
            };
            if is_due {
                return Break(Step::Switch { line, on: true });
            }
        }
        Continue(())
    }

    /// A panel that the bootloader left on is not touched until some line has to be switched on.
    fn needs_power_up(&self) -> bool {
        let lacks_untimed = self.known.wired(Line::UNTIMED).any(|(line, record)| {
            self.wants_untimed(line, record) && !record.state.is_certainly_on()
        });
        let lacks_backlight = self
            .known
            .any(Line::BACKLIGHT, |record| !record.state.is_certainly_on());

        self.wanted.prepared
            || self.wanted.aux
            || (self.goal >= State::Video && (lacks_untimed || self.known.is_vdd_off()))
            || (self.goal == State::Lit && lacks_backlight)
    }

    fn wants_untimed(&self, line: Line, record: &Record) -> bool {
        self.wanted.untimed(line) && !record.on_failed
    }

    /// Returns when an idle VDD is switched off. `None` means immediately.
    fn power_off_time(&self) -> Option<Moment> {
        if self.wanted.system != System::Running || self.known.is_vdd_off() {
            return None;
        }
        match self.known.video {
            Video::NotStarted { keep_vdd_until } => keep_vdd_until,
            // The driver does not enable a rail again only to delay switching it off.
            Video::Stopping { disabled_at } if self.known.holds_vdd() => {
                let video_end = disabled_at.max(self.earliest_video_stop());
                Some(video_end + self.model.sequence.power_off_delay)
            }
            _ => None,
        }
    }

    fn sleep_until(&self, until: Moment) -> Progress {
        if self.now < until {
            return Break(Step::Sleep { until });
        }
        Continue(())
    }

    fn switch_on(&self, line: Line, record: &Record, earliest: Moment) -> Progress {
        if record.state == LineState::On {
            return Continue(());
        }
        self.sleep_until(earliest)?;
        Break(Step::Switch { line, on: true })
    }

    /// Skips a line that has failed to switch off, until it is time to try again.
    fn switch_off(&self, line: Line, record: &Record, earliest: Moment) -> Progress {
        let may_try = record.off_failures < IMMEDIATE_TRIES
            || self.retry_time(record).is_some_and(|time| time <= self.now);
        if !record.state.needs_switch_off() || !may_try {
            return Continue(());
        }
        self.sleep_until(earliest)?;
        Break(Step::Switch { line, on: false })
    }

    /// Returns when a line that has failed to switch off is tried again, if any try is left.
    fn retry_time(&self, record: &Record) -> Option<Moment> {
        let retries = record.off_failures.checked_sub(IMMEDIATE_TRIES)?;
        let pause = RETRY_PAUSES.get(usize::from(retries))?;
        (self.wanted.system == System::Running).then(|| record.changed_at + *pause)
    }

    /// Ends the steps, and sets the timer for `wake_at` or the next retry, whichever is sooner.
    fn done(&self, wake_at: Option<Moment>) -> Step {
        let retries = self
            .known
            .wired(Line::ALL)
            .filter_map(|(_, record)| self.retry_time(record))
            .filter(|&time| self.now < time);
        let timer = retries.chain(wake_at).min();

        // The lines' providers may be suspended by the time that a timer would fire.
        Step::Done {
            timer: timer.filter(|_| self.wanted.system == System::Running),
        }
    }
}
