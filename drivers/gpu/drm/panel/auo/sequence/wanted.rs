// SPDX-License-Identifier: GPL-2.0

//! What has been asked of the panel.

use super::{
    event::Display,
    line::Line, //
};

/// How far the system has gone to sleep or shut down. Timers run only while it is awake.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Phase {
    Awake,
    /// The panel has been suspended, and has not been used since.
    Asleep(Display),
    /// The display driver has resumed before the panel, and is using it.
    Waking,
    /// Firmware or another kernel runs next, so the driver waits for VDD's off time to end.
    ShutDown(Display),
    Unbound(Display),
}

/// What user space has chosen.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Settings {
    pub(crate) brightness: u8,
    pub(crate) dcr: bool,
    pub(crate) self_test: bool,
}

/// The latest request of each kind.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Wanted {
    pub(crate) prepared: bool,
    pub(crate) enabled: bool,
    /// The bootloader's picture may be showing, and no display driver has turned it off yet.
    pub(crate) boot_splash: bool,
    pub(crate) aux: bool,
    pub(crate) settings: Settings,
    /// Video may stop at any time. This lasts until the resume is complete or video is restarted.
    pub(crate) video_may_stop: bool,
    pub(crate) phase: Phase,
}

impl Wanted {
    pub(super) fn new(boot_splash: bool, brightness: u8) -> Self {
        Self {
            prepared: false,
            enabled: false,
            boot_splash,
            aux: false,
            settings: Settings {
                brightness,
                dcr: false,
                self_test: false,
            },
            video_may_stop: false,
            phase: Phase::Awake,
        }
    }

    pub(super) fn is_awake(&self) -> bool {
        self.phase == Phase::Awake
    }

    pub(super) fn has_unclaimed_splash(&self) -> bool {
        self.boot_splash && !self.prepared
    }

    /// Returns whether the panel is never to be lit again.
    pub(super) fn is_closed(&self) -> bool {
        matches!(
            self.phase,
            Phase::ShutDown(Display::Stopped) | Phase::Unbound(_)
        )
    }

    /// Returns whether something needs VDD, and the system allows VDD to be on.
    pub(super) fn power(&self) -> bool {
        let display = match self.phase {
            Phase::Awake | Phase::Waking => Display::MayRun,
            Phase::Asleep(display) | Phase::ShutDown(display) | Phase::Unbound(display) => display,
        };
        display == Display::MayRun && (self.prepared || self.boot_splash || self.aux)
    }

    /// Returns whether there is video to show.
    pub(super) fn picture(&self) -> bool {
        let has_video = self.boot_splash || (self.prepared && self.enabled);
        has_video && self.power() && !self.video_may_stop && !self.is_closed()
    }

    /// Returns whether `line`, one of [`Line::UNTIMED`], is to be on while there is video.
    pub(super) fn untimed(&self, line: Line) -> bool {
        match line {
            Line::Dcr => self.settings.dcr,
            Line::SelfTest => self.settings.self_test,
            _ => true,
        }
    }
}
