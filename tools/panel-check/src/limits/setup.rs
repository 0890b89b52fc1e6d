// SPDX-License-Identifier: GPL-2.0

//! What is settled before a capture is read.

use std::path::PathBuf;

use crate::limits::datasheet::Datasheet;
use crate::model::time::Nanos;
use crate::model::wiring::{Role, Wiring};

pub(crate) struct Setup {
    pub(crate) sheet: Datasheet,
    pub(crate) wiring: Wiring,
    pub(crate) vdd_rise: Option<Nanos>,
    pub(crate) vdd_fall: Option<Nanos>,
    pub(crate) vled_rise: Option<Nanos>,
    pub(crate) starts_off: bool,
    pub(crate) spike: Nanos,
    pub(crate) is_strict: bool,
    pub(crate) svg: Option<PathBuf>,
}

impl Setup {
    /// Whether a wire in volts is a rail itself, and not the control of its switch.
    pub(crate) fn may_be_rail(&self, wire: usize) -> bool {
        let wires = &self.wiring.wires;
        let role = wires[wire].role;
        let rise = match role {
            Role::Vdd => self.vdd_rise,
            Role::Vled => self.vled_rise,
            _ => return false,
        };
        let is_alone = wires.iter().filter(|other| other.role == role).count() == 1;
        is_alone && !wires[wire].signal.inverted && rise.unwrap_or(0) == 0
    }
}

/// What kind of view a capture gives of the pins.
#[derive(Default)]
pub(crate) struct CaptureInfo {
    /// It lists calls, so a signal's first event may or may not be an edge.
    pub(crate) is_log: bool,
    /// The supplies that it shows in volts.
    pub(crate) rails: Vec<Role>,
    /// The time between samples, if it is known.
    pub(crate) sample_period: Option<Nanos>,
    /// How far a PWM's edges may be from their true times.
    pub(crate) pwm_step: Nanos,
    /// The source waits for an HPD that the capture does not show.
    pub(crate) hides_hpd: bool,
}

impl CaptureInfo {
    pub(crate) fn of_log() -> Self {
        Self {
            is_log: true,
            ..Self::default()
        }
    }
}
