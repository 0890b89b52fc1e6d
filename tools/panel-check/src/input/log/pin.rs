// SPDX-License-Identifier: GPL-2.0

//! Follows one wire through the kernel's calls on it.

use super::event::{Action, PwmState};
use crate::model::sample::{Reading, Value, Waveform};
use crate::model::time::SECOND;
use crate::model::wiring::{Role, Wire};

/// How a GPIO is driven, as far as its events have shown.
#[derive(Clone, Copy, Default, PartialEq)]
enum Drive {
    #[default]
    Unknown,
    /// It was made an output at this level, and has not been written since.
    Output(bool),
    PushPull,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Pin {
    pub(super) is_mentioned: bool,
    pub(super) is_sampled: bool,
    /// The one level that it drives, if it has been seen to switch by its direction.
    pub(super) emulated: Option<bool>,
    drive: Drive,
    /// The event before, which some have to be read with.
    previous: Option<Action>,
}

impl Pin {
    /// `is_known` says that the checks have a level for the wire even before its first event.
    pub(super) fn follow(
        &mut self,
        action: Action,
        wire: &Wire,
        is_known: bool,
        sink: &mut dyn FnMut(Value),
    ) {
        self.is_mentioned = true;
        let previous = self.previous.replace(action);
        // Making a line an output is traced as a write, and then the direction.
        if let Some(Action::Set(high)) = previous {
            if matches!(action, Action::Direction { is_input: false }) {
                if self.drive != Drive::PushPull {
                    self.drive = Drive::Output(high);
                }
                return;
            }
            self.drive = Drive::PushPull;
        }

        let is_first = !self.is_sampled && !is_known;
        let inverted = wire.signal.inverted;
        let driven = |high: bool| Value::Driven(Some(high != inverted));
        let mut emit = |value| {
            self.is_sampled = true;
            sink(value);
        };
        match (action, previous) {
            (Action::Set(high), _) => emit(driven(high)),
            (Action::Stop, _) => {
                if is_first {
                    emit(driven(true));
                }
                emit(driven(false));
            }
            (Action::Get(high), _) => emit(Value::Polled(high != inverted)),
            (Action::Direction { .. }, _) if wire.role == Role::Hpd => {}
            // A floating pin does not drive the panel, but an inverter makes anything of it.
            (Action::Direction { is_input: true }, _) if self.drive == Drive::PushPull => {
                emit(Value::Driven((!inverted).then_some(false)));
            }
            // The kernel emulates an open drain or source by switching the direction alone.
            (Action::Direction { is_input }, _) => {
                let active = self.drive == Drive::Output(true);
                self.emulated = Some(active);
                let high = active != is_input;
                // Until it has driven, it may be a plain input, whose reads then count.
                match is_input && is_first {
                    true => emit(Value::Polled(high != inverted)),
                    false => emit(driven(high)),
                }
            }
            (Action::ReadBack(pwm), _) => emit(Value::Polled(waveform(pwm, inverted).is_some())),
            (Action::Apply(pwm), _) | (Action::Write, Some(Action::Convert(pwm))) => {
                let waveform = waveform(pwm, inverted);
                emit(Value::Driven(Some(waveform.is_some())));
                waveform.map(Value::Waveform).into_iter().for_each(emit);
            }
            (Action::Convert(_) | Action::Write | Action::Nothing, _) => {}
        }
    }
}

/// What the panel's pin gets, unless that is nothing.
fn waveform(pwm: PwmState, inverted: bool) -> Option<Waveform> {
    let active = if inverted {
        pwm.period - pwm.high
    } else {
        pwm.high
    };
    (active > 0).then(|| Waveform {
        duty_percent: Reading::exact(100.0 * active as f64 / pwm.period as f64),
        hertz: Some(Reading::exact(SECOND as f64 / pwm.period as f64)),
    })
}
