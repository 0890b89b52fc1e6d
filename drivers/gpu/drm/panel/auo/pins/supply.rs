// SPDX-License-Identifier: GPL-2.0

//! A regulator that feeds one of the panel's rails.

use super::clock;
use crate::{
    kapi::regulator::Regulator,
    sequence::{
        known::Reading,
        line::Level,
        moment::Moment, //
    },
};
use kernel::prelude::*;

pub(crate) struct Supply {
    pub(crate) regulator: Regulator,
    /// How long the regulator core waits after switching it on.
    pub(crate) ramp_us: u32,
    /// For one with no switch of its own, which always counts as enabled: what it follows.
    pub(crate) ancestor: Option<Regulator>,
}

impl Supply {
    pub(super) fn read(&self) -> Reading {
        let regulator = self.ancestor.as_ref().unwrap_or(&self.regulator);
        Reading {
            level: match regulator.is_enabled() {
                _ if self.regulator.is_held() => Level::On,
                Ok(true) => Level::Borrowed,
                _ => Level::Off,
            },
            edge: regulator.switched_ns().map_or(Moment::LONG_AGO, Moment),
        }
    }

    /// Takes or gives up our hold on the rail.
    pub(super) fn switch(&mut self, on: bool) -> Result<Reading> {
        if !on {
            return self.regulator.disable().map(|()| self.read());
        }

        let (before, start) = (self.read(), clock::now());
        self.regulator.enable()?;
        // Only the ramp is known to follow the edge. Other time in the call, such as an
        // `off-on-delay-us` or a parent's ramp, comes before it.
        let edge = clock::now().plus_ns(i64::from(self.ramp_us).wrapping_mul(-1000));
        let has_risen = before.level == Level::Off || before.edge != self.read().edge;

        Ok(Reading {
            level: Level::On,
            edge: if has_risen {
                edge.max(start)
            } else {
                Moment::LONG_AGO
            },
        })
    }
}
