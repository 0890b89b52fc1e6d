// SPDX-License-Identifier: GPL-2.0

//! The lines that the sequence switches.

use core::ops::{
    Index,
    IndexMut, //
};

/// Something that is switched on and off. A board may lack any of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Line {
    /// The regulator for VDD.
    Supply,
    /// A switch between that regulator and VDD.
    Switch,
    /// Another driver's backlight device.
    Backlight,
    Vled,
    Pwm,
    LedEnable,
    Dcr,
    SelfTest,
    /// A supply for the EDID that is fed from VDD.
    EdidSupply,
}

impl Line {
    /// VDD is up while all of these are. They go on in this order, and off in reverse.
    pub(crate) const VDD: &[Self] = &[Self::Supply, Self::Switch];

    /// There is light while all of these are on. They go on in this order, and off in reverse.
    pub(crate) const LIGHT: &[Self] = &[Self::Backlight, Self::Vled, Self::Pwm, Self::LedEnable];

    /// These are not timed, but may be on only while VDD is.
    pub(crate) const EXTRAS: &[Self] = &[Self::Dcr, Self::SelfTest, Self::EdidSupply];

    pub(crate) const ALL: &[Self] = &[
        Self::Supply,
        Self::Switch,
        Self::Backlight,
        Self::Vled,
        Self::Pwm,
        Self::LedEnable,
        Self::Dcr,
        Self::SelfTest,
        Self::EdidSupply,
    ];

    pub(crate) fn is_vdd(self) -> bool {
        matches!(self, Self::Supply | Self::Switch)
    }
}

/// What a line is doing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Level {
    Off,
    /// On without our hold, like a shared or always-on supply. We cannot switch it off.
    Borrowed,
    On,
    /// On or off, as after a failure or on a pin that nobody drives. Only switching it tells.
    Unknown,
}

impl Level {
    pub(crate) fn of(is_on: bool) -> Self {
        match is_on {
            true => Self::On,
            false => Self::Off,
        }
    }

    pub(crate) fn is_surely_on(self) -> bool {
        matches!(self, Self::On | Self::Borrowed)
    }

    /// Returns whether switching the line off may change anything.
    pub(crate) fn may_be_held(self) -> bool {
        matches!(self, Self::On | Self::Unknown)
    }
}

/// A `T` for each [`Line`].
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct PerLine<T>([T; Line::ALL.len()]);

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
