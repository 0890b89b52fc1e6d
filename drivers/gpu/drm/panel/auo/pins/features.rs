// SPDX-License-Identifier: GPL-2.0

//! The lines that are not timed, but may be on only while the panel has power.

use crate::pins::line::Line;
use kernel::prelude::*;

/// What user space can switch.
#[derive(Clone, Copy)]
pub(crate) enum Feature {
    Dcr,
    SelfTest,
}

struct Switch {
    line: Option<KBox<Line>>,
    wanted: bool,
}

/// DCR_EN, self test, and an EDID supply that is fed from VDD.
pub(crate) struct Features([Switch; 3]);

impl Features {
    pub(crate) fn new(
        dcr: Option<KBox<Line>>,
        self_test: Option<KBox<Line>>,
        edid_supply: Option<KBox<Line>>,
    ) -> Self {
        let switch = |line, wanted| Switch { line, wanted };
        Self([
            switch(dcr, false),
            switch(self_test, false),
            switch(edid_supply, true),
        ])
    }

    /// Takes control of the lines, and drives them off.
    pub(crate) fn adopt(&mut self) -> Result {
        for switch in &mut self.0 {
            switch
                .line
                .as_mut()
                .map_or(Ok(()), |line| line.drive(false))?;
        }
        Ok(())
    }

    /// Switches on what is wanted, or everything off. Returns whether all of it would.
    pub(crate) fn apply(&mut self, is_powered: bool) -> bool {
        let mut is_done = true;
        for switch in &mut self.0 {
            if let Some(line) = &mut switch.line {
                is_done &= line.set(switch.wanted && is_powered).is_ok();
            }
        }
        is_done
    }

    /// Returns whether `feature` is wanted, if its pin is wired.
    pub(crate) fn is_wanted(&mut self, feature: Feature) -> Option<bool> {
        let switch = self.switch(feature);
        switch.line.as_ref().map(|_| switch.wanted)
    }

    /// Switches `feature`, or remembers to once there is power.
    pub(crate) fn set(&mut self, feature: Feature, wanted: bool, is_powered: bool) -> Result {
        let switch = self.switch(feature);
        if is_powered || !wanted {
            switch.line.as_mut().ok_or(ENODEV)?.set(wanted)?;
        }
        switch.wanted = wanted;
        Ok(())
    }

    fn switch(&mut self, feature: Feature) -> &mut Switch {
        let [dcr, self_test, _] = &mut self.0;
        match feature {
            Feature::Dcr => dcr,
            Feature::SelfTest => self_test,
        }
    }
}
