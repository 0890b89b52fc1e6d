// SPDX-License-Identifier: GPL-2.0

//! The state machine's input.

/// A call from the display driver, user space or the driver core. Events may come in any order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Event {
    /// The display driver needs the panel to be powered.
    Prepare,
    /// `prepare` is about to return, after which the display driver may start video.
    PrepareDone,
    /// Video has started. If the panel is not prepared yet, video starts after `prepare`.
    Enable,
    /// Video may stop as soon as `disable` returns.
    Disable,
    /// The display driver no longer needs the panel to be powered.
    Unprepare,
    /// The panel has to answer on the AUX channel, until [`Self::AuxEnd`].
    AuxBegin,
    AuxEnd,
    SetBrightness(u8),
    SetDcr(bool),
    SetSelfTest(bool),
    /// The system is about to sleep or shut down, and video may stop without a `disable`.
    PmPrepare,
    /// The panel's regulators, GPIOs and PWM are about to be suspended.
    PmSuspend(Display),
    /// The system is back from hibernation. Other software has controlled the pins meanwhile.
    PmRestoreEarly,
    /// The panel's regulators, GPIOs and PWM work again.
    PmResume,
    /// Every device works again, or the suspend was aborted.
    PmComplete,
    /// The system is shutting down. Firmware may power the panel immediately afterwards.
    Shutdown(Display),
    Unbind,
}

impl Event {
    /// Returns whether the event may ask for a line to be switched on.
    pub(super) fn is_request(self) -> bool {
        matches!(
            self,
            Self::Prepare
                | Self::Enable
                | Self::AuxBegin
                | Self::SetBrightness(_)
                | Self::SetDcr(_)
                | Self::SetSelfTest(_)
                | Self::PmResume
                | Self::PmComplete
        )
    }
}

/// The display controller's state at the time when the panel is suspended or shut down.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Display {
    /// The controller went first, so video has stopped even if it did not disable the panel.
    Stopped,
    /// The controller may go after the panel, so VDD stays on until it unprepares the panel.
    MayRun,
}
