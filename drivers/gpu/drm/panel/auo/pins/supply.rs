// SPDX-License-Identifier: GPL-2.0

//! A regulator that feeds one of the panel's rails.

use super::clock;
use crate::{
    kapi::regulator::Regulator,
    sequence::{
        line::{
            LineState,
            Reading, //
        },
        moment::Moment, //
    },
};
use kernel::prelude::*;

pub(crate) struct Supply {
    pub(crate) regulator: Regulator,
    /// How long the regulator core waits after switching it on.
    pub(crate) ramp_us: u32,
    /// A fixed regulator without a GPIO always reads as enabled. This is the parent that switches it.
    pub(crate) ancestor: Option<Regulator>,
}

impl Supply {
    pub(super) fn read(&self) -> Reading {
        let regulator = self.ancestor.as_ref().unwrap_or(&self.regulator);
        Reading {
            state: match regulator.is_enabled() {
                _ if self.regulator.is_held() => LineState::On,
                Ok(true) => LineState::OnByOthers,
                _ => LineState::Off,
            },
            changed_at: regulator.switched_ns().map(Moment),
        }
    }

    /// Enables or disables the regulator. Other consumers may keep the rail on.
    pub(super) fn switch(&mut self, on: bool) -> Result<Reading> {
        if !on {
            return self.regulator.disable().map(|()| self.read());
        }

        let before = self.read();
        let start = clock::now();
        self.regulator.enable()?;
        // Only the ramp is known to follow the edge. Other time in the call, such as an
        // `off-on-delay-us` or a parent's ramp, comes before it.
        let edge = clock::now().plus_nanos(i64::from(self.ramp_us).wrapping_mul(-1000));
        let has_risen =
            before.state == LineState::Off || before.changed_at != self.read().changed_at;

        Ok(Reading {
            state: LineState::On,
            changed_at: has_risen.then_some(edge.max(start)),
        })
    }
}
