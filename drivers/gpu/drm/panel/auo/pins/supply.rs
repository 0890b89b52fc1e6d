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
    /// A fixed regulator without a GPIO always reads as enabled. This parent switches it.
    ancestor: Option<Regulator>,
    /// How much of the datasheet's rise time passes while the regulator core waits for the ramp.
    rise_overlap_us: u32,
    /// The state to report while the regulator cannot be read, as RPMh's cannot before first use.
    assumed_state: LineState,
}

impl Supply {
    pub(crate) fn new(
        regulator: Regulator,
        ancestor: Option<Regulator>,
        rise_overlap_us: u32,
    ) -> Self {
        Self {
            regulator,
            ancestor,
            rise_overlap_us,
            assumed_state: LineState::Unknown,
        }
    }

    pub(super) fn read(&self) -> Reading {
        let regulator = self.ancestor.as_ref().unwrap_or(&self.regulator);
        let state = if self.regulator.is_held() {
            LineState::On
        } else {
            match regulator.is_enabled() {
                Ok(true) => LineState::OnByOthers,
                Ok(false) => LineState::Off,
                Err(_) => self.assumed_state,
            }
        };
        Reading {
            state,
            changed_at: regulator.switched_ns().map(Moment),
        }
    }

    /// Enables or disables the regulator. Other consumers may keep the rail on.
    pub(super) fn switch(&mut self, on: bool) -> Result<Reading> {
        if !on {
            self.regulator.disable()?;
            self.assumed_state = LineState::Off;
            return Ok(self.read());
        }

        let before = self.read();
        let start = clock::now();
        self.regulator.enable()?;

        // Only the ramp is known to follow the edge. Other time in the call, such as an
        // `off-on-delay-us` or a parent's ramp, comes before the edge.
        let overlap_ns = i64::from(self.rise_overlap_us).wrapping_mul(1000);
        let edge = clock::now()
            .plus_nanos(overlap_ns.wrapping_neg())
            .max(start);
        let was_on = before.state.is_certainly_on() && before.changed_at == self.read().changed_at;

        Ok(Reading {
            state: LineState::On,
            changed_at: (!was_on).then_some(edge),
        })
    }
}
