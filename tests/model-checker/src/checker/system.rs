// SPDX-License-Identifier: GPL-2.0

//! The kernel around the driver: which calls can come next.

use super::board::{Board, Rail};
use crate::sequence::{line::Line, wanted::Settings};

/// One thing that happens.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Call {
    /// Time passes until the driver's timer, or a long time if there is none.
    Wait,
    Prepare,
    Enable,
    Disable,
    Unprepare,
    /// The display driver prepares the panel, and unprepares it at once.
    AbortedModeset,
    UseAux,
    Brightness(u8),
    /// User space sets DCR or the self test.
    Setting(bool),
    /// User space writes 4 to an external backlight's `bl_power`.
    UserBlanks,
    /// A display driver has arrived, and does not use the panel.
    SplashUnused,
    NeighbourSwitches,
    /// A lasting failure ends.
    Repair,
    PmPrepare,
    /// Whether the display controller went first.
    Suspend(bool),
    Shutdown(bool),
    WakeFromSleep,
    /// The power controller has switched VDD's regulator off during the sleep, without notice.
    WakeFromDeepSleep,
    /// Whether firmware has left every pin high, or else all low.
    WakeFromHibernation(bool),
    Resume,
    Complete,
    /// Whether video stops too.
    Unbind(bool),
}

#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub(crate) enum Phase {
    Probing,
    Running,
    PmPrepared,
    Suspended,
    /// Devices are resuming, and the panel has not yet.
    Resuming,
    Resumed,
    ShutDown,
    Unbound,
}

#[derive(Clone, Eq, Hash, PartialEq)]
pub(crate) struct System {
    pub(crate) phase: Phase,
    /// As the DRM core has them.
    pub(crate) prepared: bool,
    pub(crate) enabled: bool,
    /// The bootloader's video is still running.
    pub(crate) has_splash: bool,
    pub(crate) brightness: u8,
    /// The setting of DCR or the self test.
    pub(crate) setting: bool,
    pub(crate) is_user_blanked: bool,
}

impl System {
    /// Returns whether there is video to show, if the system is running.
    pub(crate) fn has_picture(&self) -> bool {
        self.has_splash || (self.prepared && self.enabled)
    }

    pub(crate) fn settings(&self, board: &Board) -> Settings {
        Settings {
            brightness: self.brightness,
            dcr: self.setting && board.has(Line::Dcr),
            self_test: self.setting && board.has(Line::SelfTest),
        }
    }

    pub(crate) fn needs_vdd(&self) -> bool {
        self.prepared || self.has_splash
    }

    pub(crate) fn calls(&self, board: &Board, is_broken: bool) -> Vec<Call> {
        use {Call::*, Phase::*};

        let mut calls = match self.phase {
            Probing => return vec![Wait],
            Unbound => return vec![],
            Running => vec![PmPrepare, Unbind(true), Unbind(false)],
            PmPrepared => vec![
                Complete,
                Suspend(true),
                Suspend(false),
                Shutdown(true),
                Shutdown(false),
            ],
            Suspended => vec![
                WakeFromSleep,
                WakeFromDeepSleep,
                WakeFromHibernation(false),
                WakeFromHibernation(true),
            ],
            Resuming => vec![Resume],
            Resumed => vec![Complete],
            ShutDown => vec![],
        };

        let is_going_down = matches!(self.phase, Suspended | ShutDown);
        let has_users = matches!(self.phase, Running | PmPrepared);
        let has_setting = board.has(Line::Dcr) || board.has(Line::SelfTest);
        let has_pwm = board.has(Line::Pwm);
        let others = [
            (Wait, true),
            (Repair, is_broken),
            (Prepare, !self.prepared && !is_going_down),
            (
                AbortedModeset,
                !self.prepared && !self.enabled && self.phase == Running,
            ),
            (Enable, !self.enabled && !is_going_down),
            (Disable, self.enabled),
            (Unprepare, self.prepared),
            (UseAux, board.limits.vdd_to_hpd.is_some() && !is_going_down),
            (Brightness(0), has_users && has_pwm),
            (Brightness(3), has_users && has_pwm),
            (Setting(!self.setting), has_users && has_setting),
            (
                UserBlanks,
                self.phase == Running && board.has(Line::Backlight),
            ),
            (SplashUnused, self.phase == Running && self.has_splash),
            (NeighbourSwitches, has_users && board.rail == Rail::Shared),
        ];
        calls.extend(others.iter().filter(|it| it.1).map(|it| it.0));
        calls
    }
}
