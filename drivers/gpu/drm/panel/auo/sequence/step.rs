// SPDX-License-Identifier: GPL-2.0

//! The state machine's output.

use super::{
    line::Line,
    moment::Moment, //
};

/// How many power cycles a modeset gives a panel whose HPD stays low. An AUX transfer gets one.
pub(crate) const HPD_ATTEMPTS: u8 = 3;

/// What the caller of the state machine has to do next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    /// Read a line's state.
    Read(Line),
    /// Switch a line on or off. The PWM goes on at the brightness that is wanted.
    Switch { line: Line, on: bool },
    /// Wait until HPD is high, or until the datasheet's maximum has passed.
    WaitForHpd { vdd_on_at: Moment },
    /// Sleep, without returning to the sender of the event.
    Sleep { until: Moment },
    /// Return to the sender of the event. If there is a `timer`, ask for steps again at that time.
    Done { timer: Option<Moment> },
}
