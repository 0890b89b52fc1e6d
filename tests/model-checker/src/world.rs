// SPDX-License-Identifier: GPL-2.0

//! The machine, the hardware and the system together, and what one call does to them.

use crate::{
    board::Board,
    datasheet::model::Model,
    hardware::{is_regulator, Failure, Hardware, Operation},
    judge::{require, Rule, Signal, Verdict},
    sequence::{
        line::Line,
        moment::Moment,
        plan,
        step::{State, Step},
        wanted::{Display, Event},
        Machine,
    },
    system::{Call, Phase, System},
};

/// The driver's planner, or a copy with a fault planted in it.
pub(crate) type Planner = fn(&Model, &Machine, Moment) -> Step;

/// The longest that a display which enables first takes from `prepare` to video.
pub(crate) const LATE_VIDEO_MS: u16 = 100;

/// More steps than any call needs.
const MOST_STEPS: usize = 200;

/// Everything at one moment between calls. That moment is 0.
#[derive(Clone, Eq, Hash, PartialEq)]
pub(crate) struct World {
    pub(crate) machine: Machine,
    pub(crate) timer: Option<Moment>,
    pub(crate) hardware: Hardware,
    pub(crate) system: System,
    /// The brightness that the PWM has.
    pub(crate) shown: u8,
    /// Something has failed, and no whole modeset has come since it was over.
    pub(crate) has_failed: bool,
    /// The last run met a failure that is still there, or was.
    pub(crate) was_hindered: bool,
    pub(crate) broken_rule: Option<Rule>,
}

/// One call under way.
pub(crate) struct Run<'a> {
    pub(crate) board: &'a Board,
    planner: Planner,
    pub(crate) world: World,
    pub(crate) now: Moment,
    /// Which of the operations fails, and how.
    failure: Option<(usize, Failure)>,
    pub(crate) operations: Vec<Operation>,
}

impl<'a> Run<'a> {
    pub(crate) fn of(
        (board, planner): (&'a Board, Planner),
        world: &World,
        call: Call,
        failure: Option<(usize, Failure)>,
    ) -> Self {
        let mut run = Self {
            board,
            planner,
            world: world.clone(),
            now: Moment(0),
            failure,
            operations: Vec::new(),
        };
        run.world.broken_rule = run.call(call).and_then(|()| run.judge_rest()).err();
        run
    }

    fn call(&mut self, call: Call) -> Verdict {
        let (
            board,
            World {
                system, hardware, ..
            },
        ) = (self.board, &mut self.world);
        let display = |has_stopped| match has_stopped {
            true => Display::Stopped,
            false => Display::MayRun,
        };

        match call {
            Call::Wait => return self.wait(),
            Call::Prepare => return self.prepare(),
            Call::UseAux => return self.use_aux(),
            Call::Enable => {
                (system.enabled, system.is_user_blanked) = (true, false);
                self.start_video(0);
                self.request(Event::Enable)?;
            }
            Call::Disable => {
                (system.enabled, system.has_splash) = (false, false);
                self.stop_video(Event::Disable)?;
            }
            Call::Unprepare => {
                (system.prepared, system.has_splash) = (false, false);
                self.stop_video(Event::Unprepare)?;
            }
            Call::Brightness(level) => {
                system.brightness = level;
                self.request(Event::Brightness(level))?;
            }
            Call::Extra(on) => {
                system.extra = on;
                let has_dcr = board.has(Line::Dcr);
                self.request(if has_dcr {
                    Event::Dcr(on)
                } else {
                    Event::SelfTest(on)
                })?;
            }
            Call::UserBlanks => {
                system.is_user_blanked |= hardware.pins.lines[Line::Backlight].on;
                hardware.pins.set(board, Line::Backlight, false, self.now);
            }
            Call::NeighbourSwitches => {
                hardware.neighbour_holds ^= true;
                let on = hardware.neighbour_holds || hardware.held[Line::Supply];
                hardware.pins.set(board, Line::Supply, on, self.now);
            }
            Call::Mend => hardware.broken = None,
            Call::Quiesce => {
                system.phase = Phase::Quiesced;
                self.stop_video(Event::Quiesce)?;
            }
            Call::Suspend(has_stopped) => {
                system.phase = Phase::Suspended;
                system.has_splash &= !has_stopped;
                self.stop_video(Event::Suspend(display(has_stopped)))?;
            }
            Call::Shutdown(has_stopped) => {
                system.phase = Phase::ShutDown;
                self.stop_video(Event::Shutdown(display(has_stopped)))?;
            }
            Call::WakeFromSleep => system.phase = Phase::Resuming,
            Call::WakeFromHibernation(is_high) => {
                system.phase = Phase::Resuming;
                self.restore(is_high);
            }
            Call::Resume => {
                system.phase = Phase::Resumed;
                self.request(Event::Resume)?;
            }
            Call::Complete => {
                system.phase = Phase::Running;
                if !hardware.pins.video.on {
                    self.start_video(0);
                }
                self.request(Event::Wake)?;
            }
            Call::Unbind => {
                system.phase = Phase::Unbound;
                self.stop_video(Event::Unbind)?;
            }
        }
        Ok(())
    }

    fn wait(&mut self) -> Verdict {
        if self.world.system.phase == Phase::Probing {
            self.world.system.phase = Phase::Running;
        }
        if self.world.timer.is_none() {
            self.now = self.now.plus_ms(u16::MAX);
            return Ok(());
        }
        // Rounding the ages has moved the moment that the timer is for.
        if let Step::Rest(Some(due)) =
            (self.planner)(self.board.model, &self.world.machine, self.now)
        {
            self.now = due;
        }
        self.run()
    }

    fn prepare(&mut self) -> Verdict {
        let world = &mut self.world;
        world.has_failed &= world.hardware.broken.is_some() || world.system.has_splash;
        self.request(Event::Prepare)?;

        if !self.require_ready()? {
            self.world.system.has_splash = false;
            return self.stop_video(Event::Unprepare);
        }
        self.world.system.prepared = true;
        if self.world.system.enabled && !self.world.hardware.pins.video.on {
            self.start_video(LATE_VIDEO_MS);
        }
        self.request(Event::Prepared)
    }

    fn use_aux(&mut self) -> Verdict {
        self.request(Event::Aux(true))?;
        if self.world.machine.wanted.aux {
            self.require_ready()?;
        }
        self.request(Event::Aux(false))
    }

    /// Returns whether the driver says that the panel is ready.
    fn require_ready(&self) -> Result<bool, Rule> {
        let is_ready =
            plan::goal(self.board.model, &self.world.machine, self.now) >= State::Powered;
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
            let since = self.now.plus_ms(delay_ms);
            self.world.hardware.pins.video = Signal { on: true, since };
        }
    }

    /// Makes a request, after which video may stop at once.
    fn stop_video(&mut self, event: Event) -> Verdict {
        let had_video = std::mem::take(&mut self.world.hardware.pins.video).on;
        self.request(event)?;

        let hardware = &mut self.world.hardware;
        if had_video {
            hardware.pins.video.since = self.now;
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
        hardware.is_floating = false;
        self.world.machine.tell(Event::Restore, self.now);
    }

    fn request(&mut self, event: Event) -> Verdict {
        self.world.machine.tell(event, self.now);
        self.run()
    }

    /// The runner.
    fn run(&mut self) -> Verdict {
        self.world.was_hindered = false;
        for _ in 0..MOST_STEPS {
            let step = (self.planner)(self.board.model, &self.world.machine, self.now);
            let failure = Operation::of(step).and_then(|operation| self.failure_of(operation));
            let (machine, hardware) = (&mut self.world.machine, &mut self.world.hardware);

            match step {
                Step::Rest(due) => {
                    self.world.timer = due;
                    return Ok(());
                }
                Step::Wait(due) => self.now = self.now.max(due),
                Step::Read(line) => {
                    let reading = failure.is_none().then(|| hardware.read(line));
                    machine.read(line, reading, self.now);
                }
                Step::Switch(line, on) => {
                    let had_vdd = hardware.pins.vdd.on;
                    let reading = hardware.switch(self.board, (line, on), failure, self.now)?;
                    if line == Line::Pwm && on && reading.is_some() {
                        self.world.shown = machine.wanted.brightness;
                    }
                    machine.switched(line, on, reading, self.now);
                    if line.is_vdd() && !hardware.pins.video.on {
                        hardware.pins.video = Signal::default();
                    }

                    if had_vdd && !hardware.pins.vdd.on {
                        let mut inputs = self.board.wired(Line::ALL).filter(|it| !it.is_vdd());
                        require(
                            !inputs.any(|it| hardware.is_ours(it)),
                            Rule::InputWhileUnpowered,
                        )?;
                        // After hibernation a rail that is held may be down, and has to be cycled.
                        let must_cut =
                            self.world.has_failed || self.world.system.phase == Phase::Resuming;
                        require(!hardware.pins.video.on || must_cut, Rule::VddCutUnderVideo)?;
                    }
                }
                Step::AwaitHpd(_) => {
                    let is_high;
                    (is_high, self.now) =
                        hardware.await_hpd(self.board, failure.is_some(), self.now);
                    machine.awaited_hpd(self.board.model, is_high, self.now);
                }
            }
        }
        Err(Rule::Endless)
    }

    fn failure_of(&mut self, operation: Operation) -> Option<Failure> {
        let world = &mut self.world;
        let planned = self.failure.filter(|it| it.0 == self.operations.len());
        self.operations.push(operation);

        let failure = match planned {
            _ if world.hardware.broken == Some(operation) => Failure::Lasting,
            planned => planned?.1,
        };
        if failure == Failure::Lasting {
            (world.hardware.broken, world.was_hindered) = (Some(operation), true);
        }
        world.has_failed = true;
        Some(failure)
    }
}
