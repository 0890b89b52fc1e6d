// SPDX-License-Identifier: GPL-2.0

//! An interval from one edge to another, as data. The intervals that have a key of their own and
//! the intervals that a user names are the same type, and the same code measures them.

use super::limit::Limit;
use crate::model::wiring::Role;

/// One kind of edge of one signal.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Event {
    pub(crate) role: Role,
    pub(crate) is_on: bool,
    /// The edge of a supply is at 10 % of its voltage, not at 90 %.
    pub(crate) at_10_percent: bool,
}

const fn on(role: Role) -> Event {
    Event {
        role,
        is_on: true,
        at_10_percent: false,
    }
}

const fn off(role: Role) -> Event {
    Event {
        is_on: false,
        ..on(role)
    }
}

/// When an interval that has not ended fails its maximum.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Overdue {
    /// The end is optional, or another check covers it.
    Never,
    Always,
    /// While video runs, one backlight pin may stay off for any time to dim the backlight.
    OnceVideoStops,
}

/// What happens if the level of the end signal becomes known only after the interval's start.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum LateLevel {
    /// The signal is taken to have had that level since the start.
    Continue,
    /// The interval may have ended already, so it can no longer be proved too short.
    Doubt,
    /// The interval counts from that moment, as a bound.
    Restart,
}

/// Which two edges an interval lies between, and when it is measured.
#[derive(Clone, Copy)]
pub(crate) struct Definition {
    pub(crate) from: Event,
    pub(crate) to: Event,
    pub(crate) overdue: Overdue,
    pub(crate) late_level: LateLevel,
    /// The interval starts only if the end signal is known not to have switched yet.
    pub(crate) needs_known_end: bool,
    /// The interval does not start at a signal's first event, which may not be an edge.
    pub(crate) needs_seen_start: bool,
    /// The interval exists only while this signal is on.
    pub(crate) only_while: Option<Role>,
    /// An end before the start is a negative interval. Otherwise a rule checks the order.
    pub(crate) checks_order: bool,
    /// Every whole power cycle shows the interval.
    pub(crate) is_in_every_cycle: bool,
}

impl Definition {
    const fn new(from: Event, to: Event) -> Self {
        Self {
            from,
            to,
            overdue: Overdue::Never,
            late_level: LateLevel::Continue,
            needs_known_end: false,
            needs_seen_start: false,
            only_while: None,
            checks_order: false,
            is_in_every_cycle: true,
        }
    }

    /// An interval from the table `[intervals]`.
    pub(super) fn named(from: Event, to: Event) -> Self {
        Self {
            overdue: Overdue::Always,
            checks_order: from.role != to.role,
            ..Self::new(from, to)
        }
    }

    /// The time that a supply stays under 10 %.
    pub(super) fn off_time(role: Role) -> Self {
        let at_10_percent = |event| Event {
            at_10_percent: true,
            ..event
        };
        Self::new(at_10_percent(off(role)), at_10_percent(on(role)))
    }

    /// Two backlight pins come on in turn.
    pub(super) fn led_step_on(first: Role, second: Role, limit: &Limit) -> Self {
        // If the capture misses the start of the sequence, a long wait may be a brightness of 0.
        let has_max = limit.max.is_some();
        Self {
            overdue: Overdue::Always,
            needs_known_end: has_max,
            needs_seen_start: has_max,
            ..Self::new(on(first), on(second))
        }
    }

    /// Two backlight pins go off in turn.
    pub(super) fn led_step_off(first: Role, second: Role) -> Self {
        Self {
            overdue: Overdue::OnceVideoStops,
            ..Self::new(off(first), off(second))
        }
    }

    pub(super) const VDD_TO_HPD: Self = Self::new(on(Role::Vdd), on(Role::Hpd));
    pub(super) const HPD_TO_VIDEO: Self = Self {
        overdue: Overdue::Always,
        ..Self::new(on(Role::Hpd), on(Role::Video))
    };
    pub(super) const VDD_TO_VIDEO: Self = Self {
        overdue: Overdue::Always,
        late_level: LateLevel::Restart,
        needs_known_end: true,
        ..Self::new(on(Role::Vdd), on(Role::Video))
    };
    pub(super) const VIDEO_TO_LIGHT: Self = Self {
        late_level: LateLevel::Doubt,
        ..Self::new(on(Role::Video), on(Role::BacklightActive))
    };
    pub(super) const LIGHT_OFF_TO_VIDEO_OFF: Self =
        Self::new(off(Role::BacklightActive), off(Role::Video));
    pub(super) const VIDEO_OFF_TO_VDD_OFF: Self = Self {
        needs_known_end: true,
        needs_seen_start: true,
        ..Self::new(off(Role::Video), off(Role::Vdd))
    };
    pub(super) const VDD_WITHOUT_VIDEO: Self = Self {
        overdue: Overdue::Always,
        needs_seen_start: true,
        only_while: Some(Role::Vdd),
        is_in_every_cycle: false,
        ..Self::new(off(Role::Video), on(Role::Video))
    };
}

/// An interval with its id and its limit.
#[derive(Clone)]
pub(crate) struct Interval {
    pub(crate) id: String,
    pub(crate) definition: Definition,
    pub(crate) limit: Limit,
}
