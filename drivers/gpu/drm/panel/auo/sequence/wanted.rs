// SPDX-License-Identifier: GPL-2.0

//! What has been asked of the panel.

use super::{
    event::{
        Display,
        Event, //
    },
    line::Line,
};

/// What the system's power state allows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum System {
    Running,
    /// Devices are being suspended, resumed or shut down. VDD may be on, but no timer may be set.
    InTransition,
    /// VDD stays off until the panel resumes or the display driver prepares it.
    Suspended,
    /// The driver has been unbound or shut down. VDD stays off permanently.
    Closed,
}

/// The latest request of each kind.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Wanted {
    pub(crate) prepared: bool,
    pub(crate) enabled: bool,
    /// The bootloader's picture may be showing, and no display driver has turned it off yet.
    pub(crate) boot_splash: bool,
    pub(crate) aux: bool,
    pub(crate) brightness: u8,
    pub(crate) dcr: bool,
    pub(crate) self_test: bool,
    /// Video may stop at any time. This lasts until the resume is complete or video is restarted.
    pub(crate) video_may_stop: bool,
    pub(crate) system: System,
    /// Firmware or another kernel runs next, so the driver waits for VDD's off time to end.
    pub(crate) shutting_down: bool,
}

impl Wanted {
    pub(super) fn new(boot_splash: bool, brightness: u8) -> Self {
        Self {
            prepared: false,
            enabled: false,
            boot_splash,
            aux: false,
            brightness,
            dcr: false,
            self_test: false,
            video_may_stop: false,
            system: System::Running,
            shutting_down: false,
        }
    }

    pub(super) fn handle(&mut self, event: Event) {
        match event {
            Event::Prepare => {
                self.prepared = true;
                if self.enabled {
                    self.video_may_stop = false;
                }
                if self.system == System::Suspended {
                    self.enter(System::InTransition);
                }
            }
            Event::Enable => {
                self.enabled = true;
                self.video_may_stop = false;
            }
            Event::Disable => {
                self.enabled = false;
                self.boot_splash = false;
            }
            Event::Unprepare => {
                self.prepared = false;
                self.boot_splash = false;
            }
            Event::AuxBegin => self.aux = self.system == System::Running,
            Event::AuxEnd => self.aux = false,
            Event::SetBrightness(brightness) => self.brightness = brightness,
            Event::SetDcr(on) => self.dcr = on,
            Event::SetSelfTest(on) => self.self_test = on,
            Event::PmPrepare => self.video_may_stop = true,
            Event::PmSuspend(Display::Stopped) => {
                self.video_may_stop = true;
                // The display driver will not bring the bootloader's video back.
                self.boot_splash = false;
                self.enter(System::Suspended);
            }
            Event::PmSuspend(Display::MayRun) => {
                self.video_may_stop = true;
                self.enter(System::InTransition);
            }
            Event::PmResume => self.enter(System::Running),
            Event::PmComplete => self.video_may_stop = false,
            Event::Shutdown(display) => {
                self.video_may_stop = true;
                self.shutting_down = true;
                self.enter(match display {
                    Display::Stopped => System::Closed,
                    Display::MayRun => System::InTransition,
                });
            }
            Event::Unbind => self.enter(System::Closed),
            Event::PrepareDone | Event::PmRestoreEarly => {}
        }
    }

    fn enter(&mut self, system: System) {
        if self.system != System::Closed {
            self.system = system;
        }
    }

    /// Returns whether something needs VDD, and the system allows VDD to be on.
    pub(super) fn power(&self) -> bool {
        let is_allowed = matches!(self.system, System::Running | System::InTransition);
        is_allowed && (self.prepared || self.boot_splash || self.aux)
    }

    /// Returns whether there is video to show.
    pub(super) fn picture(&self) -> bool {
        let has_video = self.boot_splash || (self.prepared && self.enabled);
        has_video && self.power() && !self.video_may_stop
    }

    /// Returns whether `line`, one of [`Line::UNTIMED`], is to be on while there is video.
    pub(super) fn untimed(&self, line: Line) -> bool {
        match line {
            Line::Dcr => self.dcr,
            Line::SelfTest => self.self_test,
            _ => true,
        }
    }
}
