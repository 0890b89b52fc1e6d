// SPDX-License-Identifier: GPL-2.0

//! The video signal. The driver cannot see it, and infers it from the display driver's calls.

use super::{
    event::Event,
    moment::Moment, //
};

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

    /// Follows `event`, given whether a picture was wanted before it and is wanted after it.
    pub(super) fn handle(
        &mut self,
        event: Event,
        had_picture: bool,
        has_picture: bool,
        now: Moment,
    ) {
        let is_stopping = matches!(self, Self::Stopping { .. });

        if has_picture {
            match event {
                // The display driver starts video after `prepare`, even over the bootloader's.
                Event::Prepare => *self = Self::NONE,
                Event::PrepareDone => *self = Self::Starting { prepared_at: now },
                _ if event == Event::Enable || !had_picture => {
                    *self = Self::Running { started_at: now }
                }
                _ => {}
            }
        } else if had_picture {
            *self = Self::Stopping { disabled_at: now };
        } else if event == Event::Disable && is_stopping {
            // The backlight went off early, for a suspend or a shutdown, and video kept running.
            *self = Self::Stopping { disabled_at: now };
        }
    }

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
