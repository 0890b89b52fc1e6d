// SPDX-License-Identifier: GPL-2.0

//! The lines that are not timed, but may be on only while the panel has power.

use crate::line::Line;
use kernel::prelude::*;

/// What user space can switch.
#[derive(Clone, Copy)]
pub(crate) enum Feature {
    Dcr,
    SelfTest,
}

struct Strap {
    line: Option<KBox<Line>>,
    wanted: bool,
}

/// DCR_EN, self test, and an EDID supply that is fed from VDD.
pub(crate) struct Straps([Strap; 3]);

impl Straps {
    pub(crate) fn new(
        dcr: Option<KBox<Line>>,
        self_test: Option<KBox<Line>>,
        edid_supply: Option<KBox<Line>>,
    ) -> Self {
        let strap = |line, wanted| Strap { line, wanted };
        Self([
            strap(dcr, false),
            strap(self_test, false),
            strap(edid_supply, true),
        ])
    }

    /// Takes control of the lines, and drives them off.
    pub(crate) fn adopt(&mut self) -> Result {
        for strap in &mut self.0 {
            strap
                .line
                .as_mut()
                .map_or(Ok(()), |line| line.drive(false))?;
        }
        Ok(())
    }

    /// Switches on what is wanted, or everything off. Returns whether all of it would.
    pub(crate) fn apply(&mut self, is_powered: bool) -> bool {
        let mut is_done = true;
        for strap in &mut self.0 {
            if let Some(line) = &mut strap.line {
                is_done &= line.set(strap.wanted && is_powered).is_ok();
            }
        }
        is_done
    }

    /// Returns whether `feature` is wanted, if its pin is wired.
    pub(crate) fn is_wanted(&mut self, feature: Feature) -> Option<bool> {
        let strap = self.strap(feature);
        strap.line.as_ref().map(|_| strap.wanted)
    }

    /// Switches `feature`, or remembers to once there is power.
    pub(crate) fn set(&mut self, feature: Feature, wanted: bool, is_powered: bool) -> Result {
        let strap = self.strap(feature);
        if is_powered || !wanted {
            strap.line.as_mut().ok_or(ENODEV)?.set(wanted)?;
        }
        strap.wanted = wanted;
        Ok(())
    }

    fn strap(&mut self, feature: Feature) -> &mut Strap {
        let [dcr, self_test, _] = &mut self.0;
        match feature {
            Feature::Dcr => dcr,
            Feature::SelfTest => self_test,
        }
    }
}
