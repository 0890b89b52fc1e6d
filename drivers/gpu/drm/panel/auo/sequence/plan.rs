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
    state::Goal,
    step::{
        Step,
        HPD_ATTEMPTS, //
    },
    video::Video,
    wanted::{
        Phase,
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

/// Returns whether the line is not switched on again until the next request.
fn has_given_up(record: &Record) -> bool {
    record.on_failures >= IMMEDIATE_TRIES
}

/// The inputs for choosing one step.
pub(super) struct Plan<'a> {
    model: &'a Model,
    wanted: &'a Wanted,
    known: &'a Known,
    now: Moment,
    goal: Goal,
}

impl<'a> Plan<'a> {
    pub(super) fn new(model: &'a Model, wanted: &'a Wanted, known: &'a Known, now: Moment) -> Self {
        let mut plan = Self {
            model,
            wanted,
            known,
            now,
            goal: Goal::Off,
        };
        plan.goal = plan.choose_goal();
        plan
    }

    pub(super) fn goal(&self) -> Goal {
        self.goal
    }

    pub(super) fn next_step(&self) -> Step {
        match self.reach_goal() {
            Break(step) => step,
            Continue(()) if self.goal == Goal::PowerOffDelay => self.done(self.power_off_time()),
            Continue(()) => self.done(None),
        }
    }

    fn choose_goal(&self) -> Goal {
        let Self { wanted, known, .. } = self;
        let hpd_attempts = if wanted.prepared { HPD_ATTEMPTS } else { 1 };
        // A second try to switch VDD on would have to wait for the off time, with VDD perhaps on.
        let has_vdd_failed = known.any(Line::VDD, |record| record.on_failures > 0);
        // An external backlight stays unblanked after a failure, so a brightness write revives it.
        let has_led_driver_failed = known.any(Line::LED_DRIVER, has_given_up);
        // A display driver that takes over from the bootloader is about to restart video.
        let awaits_enable = wanted.prepared && !wanted.enabled && !known.may_be_lit();

        if known.needs_power_cycle || known.hpd_failures >= hpd_attempts || has_vdd_failed {
            Goal::Off
        } else if !wanted.power() {
            match self.power_off_time() {
                Some(time) if self.now < time => Goal::PowerOffDelay,
                _ => Goal::Off,
            }
        } else if !wanted.picture() || awaits_enable {
            Goal::Powered
        } else if wanted.settings.brightness == 0 || has_led_driver_failed {
            Goal::Video
        } else {
            Goal::Lit
        }
    }

    /// The whole power sequence.
    fn reach_goal(&self) -> Progress {
        self.confirm_lines()?;
        self.power_down()?;
        if self.goal != Goal::Off {
            self.claim_lines()?;
            if self.needs_power_up() {
                self.power_up()?;
            }
        }
        if matches!(self.wanted.phase, Phase::ShutDown(_)) {
            self.sleep_until(self.earliest_power_on())?;
        }
        Continue(())
    }

    /// Reads the lines that others may have switched, and makes sure of those that read as off.
    fn confirm_lines(&self) -> Progress {
        for (line, record) in self.known.wired(Line::ALL) {
            if record.needs_reading {
                return Break(Step::Read(line));
            }
            if record.state == LineState::FoundOff {
                return Break(Step::Switch { line, on: false });
            }
        }
        Continue(())
    }

    /// Switches off what the goal does not include.
    fn power_down(&self) -> Progress {
        if self.goal < Goal::Lit {
            self.switch_backlight_off()?;
        }
        if self.goal < Goal::Video && !self.known.is_vdd_off() {
            self.sleep_until(self.earliest_video_stop())?;
        }
        for (line, record) in self.known.wired(Line::UNTIMED) {
            if self.goal == Goal::Off
                || self.wanted.is_closed()
                || !self.wants_untimed(line, record)
            {
                self.switch_off(line, record, self.now)?;
            }
        }
        if self.goal == Goal::Off {
            self.switch_vdd_off()?;
        }
        Continue(())
    }

    /// Switches on what the goal includes.
    fn power_up(&self) -> Progress {
        self.switch_vdd_on()?;
        for (line, record) in self.known.wired(Line::UNTIMED) {
            if self.goal >= Goal::Video && self.wants_untimed(line, record) {
                self.switch_on(line, record, self.now)?;
            }
        }
        // A backlight that only reads as on is not switched on until there certainly is video.
        let has_display_video = self.wanted.prepared && self.wanted.enabled;
        if self.goal == Goal::Lit && (has_display_video || self.lacks_backlight()) {
            self.switch_backlight_on()?;
        }
        Continue(())
    }

    /// Keeps on what is already on, and updates the brightness.
    ///
    /// A regulator or a PWM that the bootloader left on cannot wait for the first modeset. Another
    /// consumer may disable the regulator, and some PWMs lose their clock unless they are written.
    fn claim_lines(&self) -> Progress {
        let is_lit = self.goal == Goal::Lit;
        let has_found_pwm = self
            .known
            .any(&[Line::Pwm], |pwm| pwm.state == LineState::FoundOn);

        for (line, record) in self.known.wired(Line::ALL) {
            let is_due = match (line, record.state) {
                (Line::VddSupply, LineState::OnByOthers) => !self.known.is_vdd_off(),
                (Line::Vled, LineState::OnByOthers) => is_lit && has_found_pwm,
                (Line::Pwm, LineState::FoundOn) => is_lit,
                (Line::Pwm, LineState::On) => {
                    is_lit && self.known.brightness != self.wanted.settings.brightness
                }
                _ => false,
            };
            if is_due {
                return Break(Step::Switch { line, on: true });
            }
        }
        Continue(())
    }

    /// Under the bootloader's picture, nothing more is written until some line has to go on.
    fn needs_power_up(&self) -> bool {
        let mut untimed = self.known.wired(Line::UNTIMED);
        let lacks_untimed =
            untimed.any(|(line, it)| self.wants_untimed(line, it) && !it.state.seems_on());

        self.wanted.prepared
            || self.wanted.aux
            || (self.goal >= Goal::Video && (lacks_untimed || self.known.is_vdd_off()))
            || (self.goal == Goal::Lit && self.lacks_backlight())
    }

    fn lacks_backlight(&self) -> bool {
        self.known
            .any(Line::BACKLIGHT, |record| !record.state.seems_on())
    }

    fn wants_untimed(&self, line: Line, record: &Record) -> bool {
        self.wanted.untimed(line) && !has_given_up(record)
    }

    /// Returns when an idle VDD is switched off. `None` means immediately.
    fn power_off_time(&self) -> Option<Moment> {
        if !self.wanted.is_awake() || self.known.is_vdd_off() {
            return None;
        }
        match self.known.video {
            Video::NotStarted { keep_vdd_until } => keep_vdd_until,
            _ => self
                .video_end()
                .map(|video_end| video_end + self.model.sequence.power_off_delay),
        }
    }

    /// Returns when video is due to stop, if it has run while the driver keeps VDD on.
    fn video_end(&self) -> Option<Moment> {
        match self.known.video {
            // The driver does not enable a rail again only to delay switching it off.
            Video::Stopping { disabled_at } if self.known.holds_vdd() => {
                Some(disabled_at.max(self.earliest_video_stop()))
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
        if record.state == LineState::On || has_given_up(record) {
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
        self.wanted.is_awake().then(|| record.changed_at + *pause)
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
            timer: timer.filter(|_| self.wanted.is_awake()),
        }
    }
}
