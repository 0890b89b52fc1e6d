// SPDX-License-Identifier: GPL-2.0

//! What is known before a capture is judged: the limits, the wiring and the kind of capture.

use std::path::PathBuf;

use super::datasheet::Datasheet;
use super::limit::LogicLevels;
use crate::model::time::Nanos;
use crate::model::wiring::{Role, Wire, Wiring};

/// The panel's limits, and the user's options.
pub(crate) struct Setup {
    pub(crate) sheet: Datasheet,
    pub(crate) wiring: Wiring,
    pub(crate) vdd_rise: Option<Nanos>,
    pub(crate) vdd_fall: Option<Nanos>,
    pub(crate) vled_rise: Option<Nanos>,
    /// The levels from `--logic-levels`, each for one role or for all.
    pub(crate) given_levels: Vec<(Option<Role>, LogicLevels)>,
    pub(crate) starts_off: bool,
    pub(crate) spike: Nanos,
    /// The user has said that the spikes on logic signals are no edges.
    pub(crate) excuses_spikes: bool,
    pub(crate) is_strict: bool,
    pub(crate) svg: Option<PathBuf>,
}

impl Setup {
    pub(super) fn given_rise(&self, role: Role) -> Option<Nanos> {
        match role {
            Role::Vdd => self.vdd_rise,
            Role::Vled => self.vled_rise,
            _ => None,
        }
    }

    pub(super) fn given_fall(&self, role: Role) -> Option<Nanos> {
        self.vdd_fall.filter(|_| role == Role::Vdd)
    }

    /// Whether a wire in volts is a supply itself, and not the control of the supply's switch.
    pub(crate) fn may_be_rail(&self, wire: &Wire) -> bool {
        let sharers = self
            .wiring
            .wires
            .iter()
            .filter(|other| other.role == wire.role);
        self.sheet.supply(wire.role).is_some()
            && sharers.count() == 1
            && !wire.signal.inverted
            && self.given_rise(wire.role).unwrap_or(0) == 0
            && !self
                .given_levels
                .iter()
                .any(|(role, _)| *role == Some(wire.role))
    }

    /// The levels of a logic wire, as far as the options or the datasheet give them.
    pub(crate) fn logic_levels(&self, wire: &Wire) -> LogicLevels {
        let given = |wanted| {
            let found = self.given_levels.iter().rfind(|(role, _)| *role == wanted);
            found.map(|&(_, levels)| levels)
        };
        // An inverted wire is probed ahead of an inverter, so it is not the panel's own pin.
        let stated = self
            .sheet
            .logic_levels(wire.role)
            .filter(|_| !wire.signal.inverted);
        given(Some(wire.role))
            .or(given(None))
            .or(stated)
            .unwrap_or_default()
    }
}

/// What kind of capture is judged.
#[derive(Default)]
pub(crate) struct CaptureInfo {
    /// The capture lists calls, so a signal's first event may or may not be an edge.
    pub(crate) is_log: bool,
    /// An edge can be earlier than its timestamp, so the order of the timestamps proves nothing.
    pub(crate) is_sampled: bool,
    /// The supplies that the capture shows in volts.
    pub(crate) rails: Vec<Role>,
    /// How far a PWM's edges may be from their true times.
    pub(crate) pwm_step: Nanos,
    /// The eDP controller waits for an HPD that the capture does not show.
    pub(crate) hides_hpd: bool,
    /// The signals whose edges may not be the pin's: a guessed video signal, or an aliased PWM.
    /// They decide no failure.
    pub(crate) doubtful: Vec<Role>,
    /// The unit of the times may be wrong, so no length of time decides a failure.
    pub(crate) has_doubtful_unit: bool,
}

impl CaptureInfo {
    pub(crate) fn of_log() -> Self {
        Self {
            is_log: true,
            ..Self::default()
        }
    }
}
