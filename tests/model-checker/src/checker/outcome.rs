// SPDX-License-Identifier: GPL-2.0

//! What must be true at the end of every call.

use super::{
    maxima::is_in_time,
    rule::{require, Rule, Verdict},
    system::Phase,
    world::{Run, World},
};
use crate::{
    datasheet::units::Millis,
    sequence::{line::Line, moment::Moment},
};

impl Run<'_> {
    /// Returns whether the driver keeps VDD on although nothing needs it and nothing has failed.
    pub(super) fn is_vdd_idle(&self) -> bool {
        let World {
            hardware, system, ..
        } = &self.world;
        let is_ours = |line| hardware.is_ours(line);
        let holds_vdd = hardware.pins.vdd.on && self.board.wired(Line::VDD).any(is_ours);
        holds_vdd && !system.needs_vdd() && !self.world.has_failed
    }

    pub(crate) fn check_outcome(&self) -> Verdict {
        let board = self.board;
        let world = &self.world;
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
        let is_stuck = hardware.stuck.is_some() && world.met_lasting_failure;

        if system.phase == Phase::ShutDown && !pins.vdd.on && !is_stuck {
            let has_rested = pins.vdd.has_been(false, board.limits.off_time, self.now);
            require(has_rested, Rule::OffTime)?;
        }
        if !world.has_failed {
            self.deadlines.require_led_pin_by(world.timer)?;
        }
        if let Some(due) = world.timer {
            let video_end = pins.video.since;
            if self.is_vdd_idle() && video_end != Moment::LONG_AGO {
                let latest = video_end + Millis(board.limits.video_off_to_vdd_off_max);
                require(due <= latest, Rule::VideoOffToVddOff)?;
            }
            let is_in_time = is_in_time(
                Some(due),
                self.deadlines.idle_vdd.or(self.deadlines.previous_timer),
            );
            return require(is_in_time || !self.is_vdd_idle(), Rule::VddWithoutVideo);
        }

        let wants_backlight = pins.video.on && system.brightness > 0;
        if !is_stuck {
            require(wants_backlight || !pins.is_lit(board), Rule::NotOff)?;
            let holds_any = board.wired(Line::ALL).any(is_ours);
            require(system.needs_vdd() || !holds_any, Rule::NotOff)?;
        }

        // Between a display's `prepare` and `enable`, the bootloader's video may stop and start.
        let is_settled = system.phase == Phase::Running && (system.enabled || !system.prepared);
        // Only a modeset corrects a line that has been misreported.
        let is_modeset_due = hardware.misreport.is_some() && !(system.prepared && system.enabled);
        let is_excused = world.has_failed || system.is_user_blanked || is_modeset_due;
        if wants_backlight && is_settled && !is_excused {
            let shows_brightness =
                !board.has(Line::Pwm) || world.pwm_brightness == system.brightness;
            let mut lines = board.wired(Line::BACKLIGHT);
            let mut settings = board.wired(&[Line::Dcr, Line::SelfTest]);
            let is_lit = pins.vdd.on
                && shows_brightness
                && lines.all(|line| pins.lines[line].on)
                && settings.all(|line| pins.lines[line].on == system.setting);
            require(is_lit, Rule::NotLit)?;
        }
        Ok(())
    }
}
