// SPDX-License-Identifier: GPL-2.0

//! The lines that the power sequence switches.

use super::moment::Moment;
use core::ops::{
    Index,
    IndexMut, //
};

/// A regulator, GPIO, PWM or backlight that is switched on and off. A board may lack any of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Line {
    /// The regulator for VDD.
    VddSupply,
    /// A load switch between that regulator and VDD.
    VddSwitch,
    /// Another driver's backlight device. Beside VLED or LED_EN, it takes the place of the PWM.
    Backlight,
    /// The supply of the built-in LED driver.
    Vled,
    /// The PWM input of the built-in LED driver.
    Pwm,
    /// The enable input of the built-in LED driver.
    LedEnable,
    /// The input that enables dynamic contrast.
    Dcr,
    /// The input that starts the panel's self test.
    SelfTest,
    /// A supply for the EDID that is fed from VDD.
    EdidSupply,
}

impl Line {
    /// VDD is on while all of these are on. They go on in this order, and off in reverse.
    pub(crate) const VDD: &[Self] = &[Self::VddSupply, Self::VddSwitch];

    /// The backlight is on while all of these are on. They go on in this order, and off in reverse.
    pub(crate) const BACKLIGHT: &[Self] =
        &[Self::Vled, Self::Backlight, Self::Pwm, Self::LedEnable];

    /// The pins of the panel's built-in LED driver.
    pub(crate) const LED_DRIVER: &[Self] = &[Self::Vled, Self::Pwm, Self::LedEnable];

    /// The datasheets give no timing for these, but they may be on only while VDD is on.
    pub(crate) const UNTIMED: &[Self] = &[Self::Dcr, Self::SelfTest, Self::EdidSupply];

    pub(crate) const ALL: &[Self] = &[
        Self::VddSupply,
        Self::VddSwitch,
        Self::Backlight,
        Self::Vled,
        Self::Pwm,
        Self::LedEnable,
        Self::Dcr,
        Self::SelfTest,
        Self::EdidSupply,
    ];

    pub(crate) fn is_vdd(self) -> bool {
        matches!(self, Self::VddSupply | Self::VddSwitch)
    }
}

/// What the driver knows about a line.
///
/// Hardware often reports a wrong state. A reading may therefore prevent a switch-off, but it never
/// replaces a write.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum LineState {
    /// The driver has switched the line off, or it is a regulator that nobody has enabled.
    Off,
    /// The driver has switched the line on.
    On,
    /// The line reads as off. It is switched off at once, so that it really is off.
    FoundOff,
    /// The line reads as on. It is switched on at the time when that would be legal if it were off.
    FoundOn,
    /// Something else keeps the line on, as with a shared or always-on supply. The driver cannot
    /// switch it off.
    OnByOthers,
    /// The line may be on or off, for example after a failed write.
    Unknown,
}

impl LineState {
    pub(crate) fn of(is_on: bool) -> Self {
        if is_on {
            Self::On
        } else {
            Self::Off
        }
    }

    pub(crate) fn is_off(self) -> bool {
        matches!(self, Self::Off | Self::FoundOff)
    }

    pub(crate) fn is_certainly_on(self) -> bool {
        matches!(self, Self::On | Self::OnByOthers)
    }

    pub(crate) fn seems_on(self) -> bool {
        self.is_certainly_on() || self == Self::FoundOn
    }

    /// Returns whether switching the line off may make an edge.
    pub(crate) fn needs_switch_off(self) -> bool {
        matches!(self, Self::On | Self::FoundOn | Self::Unknown)
    }
}

/// What the hardware reports about a line that has been read or switched.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub(crate) state: LineState,
    /// The time of the line's last edge, if the hardware reports it.
    pub(crate) changed_at: Option<Moment>,
}

impl From<LineState> for Reading {
    fn from(state: LineState) -> Self {
        Self {
            state,
            changed_at: None,
        }
    }
}

/// A `T` for each [`Line`].
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct PerLine<T>([T; Line::ALL.len()]);

impl<T> PerLine<T> {
    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut()
    }
}

impl<T> Index<Line> for PerLine<T> {
    type Output = T;

    fn index(&self, line: Line) -> &T {
        &self.0[line as usize]
    }
}

impl<T> IndexMut<Line> for PerLine<T> {
    fn index_mut(&mut self, line: Line) -> &mut T {
        &mut self.0[line as usize]
    }
}
