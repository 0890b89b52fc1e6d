// SPDX-License-Identifier: GPL-2.0

//! The state machine, the hardware and the system together, and what one call does to them.

use super::{
    board::Board,
    hardware::{is_regulator, Disturbance, Hardware, Operation},
    maxima::Deadlines,
    pins::Signal,
    rule::{require, Rule, Verdict},
    system::{Call, Phase, System},
};
use crate::{
    datasheet::units::Millis,
    sequence::{
        event::{Display, Event},
        line::Line,
        moment::Moment,
        step::Step,
        StateMachine,
    },
};

/// The longest that a display which enables first takes from `prepare` to video.
pub(crate) const LATE_VIDEO_MS: u16 = 100;

/// Everything at one moment between calls. That moment is 0.
#[derive(Clone, Eq, Hash, PartialEq)]
pub(crate) struct World {
    pub(crate) machine: StateMachine,
    pub(crate) timer: Option<Moment>,
    pub(crate) hardware: Hardware,
    pub(crate) system: System,
    /// The brightness that the PWM has.
    pub(crate) pwm_brightness: u8,
    /// Something has failed, and no whole modeset has come since it was over.
    pub(crate) has_failed: bool,
    /// The last run of the state machine met a lasting failure.
    pub(crate) met_lasting_failure: bool,
    pub(crate) broken_rule: Option<Rule>,
}

/// One call under way.
pub(crate) struct Run<'a> {
    pub(crate) board: &'a Board,
    pub(crate) world: World,
    pub(crate) now: Moment,
    /// Which of the operations is disturbed, and how.
    pub(super) disturbance: Option<(usize, Disturbance)>,
    /// The operations so far, each with its start.
    pub(crate) operations: Vec<(Moment, Operation)>,
    pub(super) deadlines: Deadlines,
}

impl<'a> Run<'a> {
    pub(crate) fn of(
        board: &'a Board,
        world: &World,
        now: Moment,
        call: Call,
        disturbance: Option<(usize, Disturbance)>,
    ) -> Self {
        let mut run = Self {
            board,
            world: world.clone(),
            now,
            disturbance,
            deadlines: Deadlines::default(),
            operations: Vec::new(),
        };
        if run.is_vdd_idle() && world.system.phase == Phase::Running {
            run.deadlines.previous_timer = run.next_timer();
        }
        run.world.broken_rule = run.whole_call(call).err();
        run
    }

    fn whole_call(&mut self, call: Call) -> Verdict {
        self.call(call)?;
        if let Some((_, Disturbance::Brightness(_) | Disturbance::TogglesSetting)) = self.disturbance {
            self.apply_settings()?;
        }
        self.check_outcome()
    }

    fn apply_settings(&mut self) -> Verdict {
        self.handle(Event::Set(self.world.system.settings(self.board)))
    }

    fn call(&mut self, call: Call) -> Verdict {
        let board = self.board;
        let World {
            system, hardware, ..
        } = &mut self.world;
        let display = |has_stopped| match has_stopped {
            true => Display::Stopped,
            false => Display::MayRun,
        };

        let had_vdd = hardware.pins.vdd.on && board.wired(Line::VDD).all(|it| hardware.is_ours(it));

        match call {
            Call::Wait => return self.wait(),
            Call::Prepare => return self.prepare(),
            Call::AbortedModeset => {
                self.prepare()?;
                if self.world.system.prepared {
                    self.call(Call::Unprepare)?;
                }
            }
            Call::UseAux => return self.use_aux(),
            Call::Enable => {
                system.enabled = true;
                system.is_user_blanked &= !system.prepared;
                self.start_video(0);
                self.handle(Event::Enable)?;
            }
            Call::Disable => {
                system.enabled = false;
                system.has_splash = false;
                self.stop_video(Event::Disable)?;
            }
            Call::Unprepare => {
                system.prepared = false;
                system.has_splash = false;
                self.stop_video(Event::Unprepare)?;
            }
            Call::Brightness(level) => {
                system.brightness = level;
                self.apply_settings()?;
            }
            Call::Setting(on) => {
                system.setting = on;
                self.apply_settings()?;
            }
            Call::UserBlanks => {
                system.is_user_blanked |= hardware.pins.lines[Line::Backlight].on;
                hardware.pins.set(board, Line::Backlight, false, self.now);
            }
            Call::SplashUnused if system.prepared => self.handle(Event::SplashUnused)?,
            Call::SplashUnused => {
                system.has_splash = false;
                self.stop_video(Event::SplashUnused)?;
            }
            Call::NeighbourSwitches => hardware.switch_neighbour(board, self.now),
            Call::Repair => hardware.broken = None,
            Call::PmPrepare => {
                system.phase = Phase::PmPrepared;
                self.stop_video(Event::PmPrepare)?;
            }
            Call::Suspend(has_stopped) => {
                system.phase = Phase::Suspended;
                system.has_splash &= !has_stopped;
                self.stop_video(Event::PmSuspend(display(has_stopped)))?;
            }
            Call::Shutdown(has_stopped) => {
                system.phase = Phase::ShutDown;
                self.stop_video(Event::Shutdown(display(has_stopped)))?;
            }
            Call::WakeFromSleep => system.phase = Phase::Resuming,
            Call::WakeFromDeepSleep => {
                system.phase = Phase::Resuming;
                hardware.pins.interrupt_vdd(self.now);
            }
            Call::WakeFromHibernation(is_high) => {
                system.phase = Phase::Resuming;
                self.restore(is_high);
            }
            Call::Resume => {
                system.phase = Phase::Resumed;
                self.handle(Event::PmResume)?;
            }
            Call::Complete => {
                system.phase = Phase::Running;
                if !hardware.pins.video.on {
                    self.start_video(0);
                }
                self.handle(Event::PmComplete)?;
            }
            Call::Unbind(has_stopped) => {
                system.phase = Phase::Unbound;
                system.prepared &= !has_stopped;
                system.has_splash &= !has_stopped;
                self.stop_video(Event::Unbind(display(has_stopped)))?;
            }
        }

        // The rules for the backlight take video to stop here, but it may also run on.
        let World { system, hardware, has_failed, .. } = &self.world;
        let may_run = matches!(call, Call::Suspend(false) | Call::Shutdown(false) | Call::Unbind(false));
        let has_cut_vdd = had_vdd && !hardware.pins.vdd.on && !has_failed;
        require(!(may_run && system.needs_vdd() && has_cut_vdd), Rule::VddOffUnderVideo)
    }

    fn wait(&mut self) -> Verdict {
        if self.world.system.phase == Phase::Probing {
            self.world.system.phase = Phase::Running;
        }
        if self.world.timer.is_none() {
            self.now = self.now + Millis(u16::MAX);
            return Ok(());
        }
        // Rounding the ages has moved the moment that the timer is for.
        self.now = self.next_timer().unwrap_or(self.now);
        self.run()
    }

    /// Returns the timer that the state machine asks for now.
    fn next_timer(&self) -> Option<Moment> {
        match self.world.machine.next_step(self.board.model, self.now) {
            Step::Done { timer } => timer,
            _ => None,
        }
    }

    fn prepare(&mut self) -> Verdict {
        let world = &mut self.world;
        world.has_failed &= world.hardware.broken.is_some() || world.system.has_splash;
        self.handle(Event::Prepare)?;

        if !self.require_ready()? {
            self.world.system.has_splash = false;
            return self.stop_video(Event::Unprepare);
        }
        self.world.system.prepared = true;
        if self.world.system.enabled {
            self.start_video(LATE_VIDEO_MS);
        }
        self.handle(Event::PrepareDone)
    }

    fn use_aux(&mut self) -> Verdict {
        self.handle(Event::AuxBegin)?;
        let is_allowed = matches!(
            self.world.system.phase,
            Phase::Running | Phase::PmPrepared | Phase::Resumed
        );
        let is_ready = is_allowed && self.require_ready()?;
        let says_ready = self
            .world
            .machine
            .is_ready_for_aux(self.board.model, self.now);
        require(says_ready == is_ready, Rule::NotPowered)?;
        self.handle(Event::AuxEnd)
    }

    /// Returns whether the driver says that the panel is ready.
    fn require_ready(&self) -> Result<bool, Rule> {
        let is_ready = self.world.machine.is_ready(self.board.model, self.now);
        match is_ready {
            true => self
                .world
                .hardware
                .pins
                .require_ready(self.board, self.now)?,
            false => require(self.world.has_failed, Rule::NotPowered)?,
        }
        Ok(is_ready)
    }

    fn start_video(&mut self, delay_ms: u16) {
        if self.world.system.has_picture() {
            let since = self.now + Millis(delay_ms);
            self.world.hardware.pins.video = Signal { on: true, since };
        }
    }

    /// Makes a request, after which video may stop at once.
    fn stop_video(&mut self, event: Event) -> Verdict {
        let video = &mut self.world.hardware.pins.video;
        let had_video = video.on;
        // A suspend comes after the end of video, and must not hide when that was.
        if had_video || !matches!(event, Event::PmSuspend(_)) {
            *video = Signal::default();
        }
        self.handle(event)?;

        let hardware = &mut self.world.hardware;
        if had_video {
            // After a power cycle, the panel has had no video that could stop late.
            let is_cut = |it: &Operation| matches!(it, Operation::Switch(line, false) if line.is_vdd());
            if !self.operations.iter().any(|(_, it)| is_cut(it)) {
                hardware.pins.video.since = self.now;
            }
            if hardware.pins.vdd.on && hardware.stuck.is_none() && !hardware.is_vled_out_of_reach()
            {
                hardware.pins.require_dark(self.board, self.now)?;
            }
        }
        Ok(())
    }

    /// The boot kernel has cut every rail that it can a moment ago, whatever the image remembers.
    fn restore(&mut self, is_high: bool) {
        let hardware = &mut self.world.hardware;
        let stuck = hardware.stuck;
        for line in self.board.wired(Line::ALL).filter(|&it| Some(it) != stuck) {
            let rests_at = hardware.others_hold(self.board, line);
            hardware.pins.set(self.board, line, true, self.now);
            let on = rests_at || (is_high && !is_regulator(line));
            hardware.pins.set(self.board, line, on, self.now);
        }
        hardware.misreport = None;
        self.world.machine.handle(Event::PmRestoreEarly, self.now);
    }

    fn handle(&mut self, event: Event) -> Verdict {
        self.world.machine.handle(event, self.now);
        self.run()
    }
}
