// SPDX-License-Identifier: GPL-2.0

//! What is wanted of the panel.

use super::line::Line;

/// A new fact. Any may come at any time.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Event {
    /// The display needs power.
    Prepare,
    /// The display has been told that it has power, and may start its video.
    Prepared,
    /// Video has started, or will after [`Self::Prepared`] if that is still to come.
    Enable,
    /// Video may stop once the machine rests.
    Disable,
    /// The display no longer needs power.
    Unprepare,
    /// Whether the AUX channel has to work.
    Aux(bool),
    Brightness(u8),
    Dcr(bool),
    SelfTest(bool),
    /// The system is about to sleep or shut down, and video may stop unannounced.
    Quiesce,
    /// Our suppliers are about to be suspended.
    Suspend(Display),
    /// Our suppliers are about to be shut down, and then firmware may power the panel at once.
    Shutdown(Display),
    /// The system is back from hibernation. Other software has had the pins.
    Restore,
    /// Our suppliers work again.
    Resume,
    /// Every device works again, or the sleep was aborted.
    Wake,
    Unbind,
}

/// Where the display stands when it is the panel's turn to be suspended or shut down.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Display {
    /// It has had its turn, so its video has stopped whether or not it told us.
    Stopped,
    /// Its turn may be still to come, so it is left to give up VDD itself.
    MayRun,
}

/// How much the system lets the panel do.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum System {
    Running,
    /// Nothing may be left for later.
    Stopping,
    /// No VDD until the system or the display resumes.
    Asleep,
    /// No VDD ever again.
    Gone,
}

/// The latest of each fact.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Wanted {
    pub(crate) prepared: bool,
    pub(crate) enabled: bool,
    /// The bootloader's picture is showing, and no display has turned it off yet.
    pub(crate) hand_off: bool,
    pub(crate) aux: bool,
    pub(crate) brightness: u8,
    pub(crate) dcr: bool,
    pub(crate) self_test: bool,
    /// Video cannot be relied on, until the system wakes or the display starts it again.
    pub(crate) quiesced: bool,
    pub(crate) system: System,
    /// Other software comes next, so the off time is ours to wait out.
    pub(crate) handing_over: bool,
}

impl Wanted {
    pub(super) fn new(hand_off: bool, brightness: u8) -> Self {
        Self {
            prepared: false,
            enabled: false,
            hand_off,
            aux: false,
            brightness,
            dcr: false,
            self_test: false,
            quiesced: false,
            system: System::Running,
            handing_over: false,
        }
    }

    pub(super) fn apply(&mut self, event: Event) {
        let mut system = self.system;
        match event {
            Event::Prepare => {
                self.prepared = true;
                self.quiesced &= !self.enabled;
                if system == System::Asleep {
                    system = System::Stopping;
                }
            }
            Event::Enable => (self.enabled, self.quiesced) = (true, false),
            Event::Disable => (self.enabled, self.hand_off) = (false, false),
            Event::Unprepare => (self.prepared, self.hand_off) = (false, false),
            Event::Aux(is_needed) => self.aux = is_needed && system == System::Running,
            Event::Brightness(level) => self.brightness = level,
            Event::Dcr(on) => self.dcr = on,
            Event::SelfTest(on) => self.self_test = on,
            Event::Quiesce => self.quiesced = true,
            Event::Suspend(Display::Stopped) => {
                // The display's driver will not bring the bootloader's video back.
                (system, self.quiesced, self.hand_off) = (System::Asleep, true, false);
            }
            Event::Suspend(Display::MayRun) => (system, self.quiesced) = (System::Stopping, true),
            Event::Shutdown(display) => {
                (self.quiesced, self.handing_over) = (true, true);
                system = match display {
                    Display::Stopped => System::Gone,
                    Display::MayRun => System::Stopping,
                };
            }
            Event::Prepared | Event::Restore => {}
            Event::Resume => system = System::Running,
            Event::Wake => (system, self.quiesced) = (System::Running, false),
            Event::Unbind => system = System::Gone,
        }
        if self.system != System::Gone {
            self.system = system;
        }
    }

    /// Returns whether anything needs VDD, and the system allows it.
    pub(crate) fn power(&self) -> bool {
        let is_allowed = matches!(self.system, System::Running | System::Stopping);
        is_allowed && (self.prepared || self.hand_off || self.aux)
    }

    /// Returns whether there is video to show.
    pub(crate) fn picture(&self) -> bool {
        self.power() && !self.quiesced && (self.hand_off || (self.prepared && self.enabled))
    }

    /// Returns whether one of [`Line::EXTRAS`] is to be on while there is video.
    pub(crate) fn extra(&self, line: Line) -> bool {
        match line {
            Line::Dcr => self.dcr,
            Line::SelfTest => self.self_test,
            _ => true,
        }
    }
}
