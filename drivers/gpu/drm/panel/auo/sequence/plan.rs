// SPDX-License-Identifier: GPL-2.0

//! From what is wanted, what is so and the time, to the next step.

mod backlight;
mod vdd;

use crate::{
    datasheet::model::Model,
    sequence::{
        known::{
            Known,
            Record,
            Video, //
        },
        line::{
            Level,
            Line, //
        },
        moment::Moment,
        step::{
            State,
            Step, //
        },
        wanted::{
            System,
            Wanted, //
        },
        Machine,
    },
};
use core::ops::ControlFlow::{
    self,
    Break,
    Continue, //
};

/// How many power cycles a modeset gives a panel whose HPD stays low. AUX alone gets one.
pub(crate) const HPD_ATTEMPTS: u8 = 3;

/// How often a line that fails to switch off is tried at once, before the sequence goes on.
const FIRST_TRIES: u8 = 2;

/// The pauses, in milliseconds, before further tries.
const RETRY_PAUSES: &[u16] = &[10, 30, 100, 300, 1000, 3000];

/// A part of the sequence breaks off with the step that it needs, or continues once it is done.
type Next = ControlFlow<Step>;

/// Returns the next step toward what is wanted.
pub(crate) fn next(model: &Model, machine: &Machine, now: Moment) -> Step {
    let plan = Plan::new(model, machine, now);
    match plan.finish() {
        Break(step) => step,
        Continue(()) => plan.rest(plan.linger_end().filter(|_| plan.goal == State::Lingering)),
    }
}

/// Returns the state that the steps lead to.
pub(crate) fn goal(model: &Model, machine: &Machine, now: Moment) -> State {
    Plan::new(model, machine, now).goal
}

struct Plan<'a> {
    model: &'a Model,
    wanted: &'a Wanted,
    known: &'a Known,
    now: Moment,
    goal: State,
}

impl<'a> Plan<'a> {
    fn new(model: &'a Model, Machine { wanted, known }: &'a Machine, now: Moment) -> Self {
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

    fn choose_goal(&self) -> State {
        let (wanted, known) = (self.wanted, self.known);
        let hpd_attempts = if wanted.prepared { HPD_ATTEMPTS } else { 1 };
        let has_failed = |lines| known.any(lines, |line| line.wont_rise);
        // A display that takes over from the bootloader is about to restart video.
        let awaits_enable = wanted.prepared && !wanted.enabled && !known.may_be_lit();

        if known.needs_restart || known.hpd_failures >= hpd_attempts || has_failed(Line::VDD) {
            State::Off
        } else if !wanted.power() {
            match self.linger_end() {
                Some(end) if self.now < end => State::Lingering,
                _ => State::Off,
            }
        } else if !wanted.picture() || awaits_enable {
            State::Powered
        } else if wanted.brightness == 0 || has_failed(Line::LIGHT) {
            State::Video
        } else {
            State::Lit
        }
    }

    fn finish(&self) -> Next {
        self.close_gap()?;
        if self.wanted.handing_over && !self.known.is_vdd_up() {
            self.wait_until(self.off_time_end())?;
        }
        Continue(())
    }

    /// Goes down as far as the goal, and then up to it.
    fn close_gap(&self) -> Next {
        if let Some((line, _)) = self.known.wired(Line::ALL).find(|(_, it)| it.is_stale) {
            return Break(Step::Read(line));
        }

        if self.goal < State::Lit {
            self.lower_light()?;
        }
        if self.goal < State::Video {
            self.let_video_stop()?;
        }
        for (line, record) in self.known.wired(Line::EXTRAS) {
            if self.goal == State::Off || !self.wants_extra(line, record) {
                self.lower(line, record, Moment::LONG_AGO)?;
            }
        }
        if self.goal == State::Off {
            return self.lower_vdd();
        }

        self.keep_what_is_on()?;
        if !self.needs_a_ready_panel() {
            return Continue(());
        }
        self.raise_vdd()?;
        for (line, record) in self.known.wired(Line::EXTRAS) {
            if self.goal >= State::Video && self.wants_extra(line, record) {
                self.raise(line, record, Moment::LONG_AGO)?;
            }
        }
        if self.goal == State::Lit {
            self.raise_light()?;
        }
        Continue(())
    }

    /// Takes hold of what the goal needs and others have on, and follows the brightness.
    fn keep_what_is_on(&self) -> Next {
        for (line, record) in self.known.wired(Line::ALL) {
            let is_due = match (line, record.level) {
                (Line::Supply, Level::Borrowed) => !self.known.is_vdd_down(),
                (Line::Backlight | Line::Vled, Level::Borrowed) => self.goal == State::Lit,
                (Line::Pwm, Level::On) => {
                    self.goal == State::Lit && self.known.dimmed_to != self.wanted.brightness
                }
                _ => false,
            };
            if is_due {
                return Break(Step::Switch(line, true));
            }
        }
        Continue(())
    }

    /// A panel that the bootloader left on is not touched until something has to rise.
    fn needs_a_ready_panel(&self) -> bool {
        let mut extras = self.known.wired(Line::EXTRAS);
        let lacks_extra =
            extras.any(|(line, it)| self.wants_extra(line, it) && !it.level.is_surely_on());
        let lacks_light = self.known.any(Line::LIGHT, |it| !it.level.is_surely_on());

        self.wanted.prepared
            || self.wanted.aux
            || (self.goal >= State::Video && (lacks_extra || self.known.is_vdd_down()))
            || (self.goal == State::Lit && lacks_light)
    }

    fn wants_extra(&self, line: Line, record: &Record) -> bool {
        self.wanted.extra(line) && !record.wont_rise
    }

    /// Returns until when VDD may stay up for nobody, in case video comes.
    fn linger_end(&self) -> Option<Moment> {
        if self.wanted.system != System::Running || self.known.is_vdd_down() {
            return None;
        }
        match self.known.video {
            Video::Awaited(until) => Some(until),
            // A rail that we have let go of is not taken back for this.
            Video::Ending(_) if !self.known.holds_vdd() => None,
            Video::Ending(since) => {
                let video_end = since.max(self.video_may_stop());
                Some(video_end.plus_ms(self.model.sequence.linger))
            }
            Video::Promised(_) | Video::Running(_) => None,
        }
    }

    fn wait_until(&self, due: Moment) -> Next {
        match self.now < due {
            true => Break(Step::Wait(due)),
            false => Continue(()),
        }
    }

    fn raise(&self, line: Line, record: &Record, earliest: Moment) -> Next {
        if record.level == Level::On {
            return Continue(());
        }
        self.wait_until(earliest)?;
        Break(Step::Switch(line, true))
    }

    /// Passes over a line that has refused to go off, until it is time to try again.
    fn lower(&self, line: Line, record: &Record, earliest: Moment) -> Next {
        let may_try = record.failed_falls < FIRST_TRIES
            || self.retry(record).is_some_and(|due| due <= self.now);
        if !record.level.may_be_held() || !may_try {
            return Continue(());
        }
        self.wait_until(earliest)?;
        Break(Step::Switch(line, false))
    }

    /// Returns when a line that has refused to go off is tried again, if it is.
    fn retry(&self, record: &Record) -> Option<Moment> {
        let pause = RETRY_PAUSES.get(usize::from(record.failed_falls.checked_sub(FIRST_TRIES)?))?;
        (self.wanted.system == System::Running).then(|| record.since.plus_ms(*pause))
    }

    /// Rests until `due` or the next retry, whichever is sooner.
    fn rest(&self, mut due: Option<Moment>) -> Step {
        for (_, record) in self.known.wired(Line::ALL) {
            if let Some(retry) = self.retry(record).filter(|&retry| self.now < retry) {
                due = Some(due.map_or(retry, |due| due.min(retry)));
            }
        }
        Step::Rest(due.filter(|_| self.wanted.system == System::Running))
    }
}
