// SPDX-License-Identifier: GPL-2.0

//! Passes settings to the runner, so that a write does not wait for a modeset.

use crate::sequence::wanted::Settings;

pub(super) struct Inbox {
    settings: Settings,
    /// The runner has not collected the settings yet.
    is_new: bool,
    /// A thread is using the runner, and looks here before each step and before it leaves.
    is_attended: bool,
}

impl Inbox {
    pub(super) fn new(settings: Settings) -> Self {
        Self {
            settings,
            is_new: false,
            is_attended: false,
        }
    }

    pub(super) fn settings(&self) -> Settings {
        self.settings
    }

    /// Changes the settings. Returns whether another thread is going to apply them.
    pub(super) fn post(&mut self, change: impl FnOnce(&mut Settings)) -> bool {
        change(&mut self.settings);
        self.is_new = true;
        self.is_attended
    }

    pub(super) fn collect(&mut self) -> Settings {
        self.is_new = false;
        self.settings
    }

    pub(super) fn attend(&mut self) {
        self.is_attended = true;
    }

    /// Returns whether the attending thread may leave. If not, it has to apply new settings first.
    pub(super) fn try_to_leave(&mut self) -> bool {
        self.is_attended = self.is_new;
        !self.is_new
    }
}
