// SPDX-License-Identifier: GPL-2.0

//! What has to be so whenever the driver rests.

use crate::{
    judge::{require, Rule, Verdict},
    sequence::{line::Line, moment::Moment},
    system::Phase,
    world::{Run, World},
};

impl Run<'_> {
    pub(crate) fn judge_rest(&self) -> Verdict {
        let (board, world) = (self.board, &self.world);
        let World {
            hardware, system, ..
        } = world;
        let pins = &hardware.pins;

        let is_awake = !matches!(
            system.phase,
            Phase::Suspended | Phase::ShutDown | Phase::Unbound
        );
        require(is_awake || world.timer.is_none(), Rule::TimerWhileAsleep)?;
        // The pins are as firmware left them until the driver next runs.
        if system.phase == Phase::Resuming {
            return Ok(());
        }

        let is_ours = |line| hardware.is_ours(line);
        let holds_vdd = pins.vdd.on && board.wired(Line::VDD).any(is_ours);
        let needs_vdd = system.phase != Phase::Unbound && (system.prepared || system.has_splash);
        let is_stuck = hardware.stuck.is_some() && world.was_hindered;

        if system.phase == Phase::ShutDown && !pins.vdd.on && !is_stuck {
            let has_rested = pins.vdd.has_been(false, board.limits.off_time, self.now);
            require(has_rested, Rule::OffTime)?;
        }
        if let Some(due) = world.timer {
            let video_end = pins.video.since;
            let is_lingering =
                holds_vdd && !needs_vdd && !world.has_failed && video_end != Moment::LONG_AGO;
            let latest = video_end.plus_ms(board.limits.video_off_to_vdd_off_max);
            return require(!is_lingering || due <= latest, Rule::VideoOffToVddOff);
        }

        let wants_light = pins.video.on && system.brightness > 0;
        if !is_stuck {
            require(wants_light || !pins.is_lit(board), Rule::NotOff)?;
            let holds_any = board.wired(Line::ALL).any(is_ours);
            require(needs_vdd || !holds_any, Rule::NotOff)?;
        }

        // Between a display's `prepare` and `enable`, the bootloader's video may stop and start.
        let is_settled = system.phase == Phase::Running && (system.enabled || !system.prepared);
        if wants_light && is_settled && !world.has_failed && !system.is_user_blanked {
            let shows_level = !board.has(Line::Pwm) || world.shown == system.brightness;
            let mut lines = board.wired(Line::LIGHT);
            let mut extras = board.wired(&[Line::Dcr, Line::SelfTest]);
            let is_lit = pins.vdd.on
                && shows_level
                && lines.all(|line| pins.lines[line].on)
                && extras.all(|line| pins.lines[line].on == system.extra);
            require(is_lit, Rule::NotLit)?;
        }
        Ok(())
    }
}
