// SPDX-License-Identifier: GPL-2.0

//! The video signal. The driver cannot see it, and infers it from the display driver's calls.

use super::moment::Moment;

/// What the display driver's calls imply about video.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Video {
    /// There has been no video since VDD was switched on.
    NotStarted {
        /// Until when VDD stays on, once nothing needs it, in case a modeset follows.
        keep_vdd_until: Option<Moment>,
    },
    /// The display driver has prepared a panel that was already enabled or lit. Video starts soon.
    Starting { prepared_at: Moment },
    /// Video is running.
    Running { started_at: Moment },
    /// Video may stop as soon as the backlight has been off for long enough.
    Stopping { disabled_at: Moment },
}

impl Video {
    pub(super) const NONE: Self = Self::NotStarted {
        keep_vdd_until: None,
    };

    /// Starts a new power cycle. Video that is wanted stays as it is.
    pub(super) fn forget_last_cycle(&mut self) {
        if let Self::NotStarted { .. } | Self::Stopping { .. } = self {
            *self = Self::NONE;
        }
    }

    /// Keeps VDD on until `deadline` at least, if video has not started.
    pub(super) fn keep_vdd_until(&mut self, deadline: Moment) {
        if let Self::NotStarted { keep_vdd_until } = self {
            *keep_vdd_until = Some(deadline).max(*keep_vdd_until);
        }
    }
}
