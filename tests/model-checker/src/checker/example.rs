// SPDX-License-Identifier: GPL-2.0

//! Runs one list of calls with exact times, and compares every step with what is expected.
//!
//! The rules accept a sequence that is slower than it has to be. The examples do not.

use super::{
    board::{name_of, Board},
    hardware::{Disturbance, Failure, Misreport, Operation},
    start::{self, Start},
    system::Call,
    world::{Run, World},
};
use crate::{
    datasheet::units::Millis,
    sequence::{line::Line, moment::Moment},
};

enum Entry {
    /// A call at this time, or as soon as the previous call has returned.
    Call(Millis, Call, Option<(usize, Disturbance)>),
    /// The answers to the state machine's queries.
    Report,
}

pub(crate) struct Example {
    name: &'static str,
    board: Board,
    start: Start,
    misreport: Option<(Line, Misreport)>,
    entries: Vec<(Entry, &'static str)>,
}

impl Example {
    pub(super) fn new(name: &'static str, board: Board, start: Start) -> Self {
        Self {
            name,
            board,
            start,
            misreport: None,
            entries: Vec::new(),
        }
    }

    pub(super) fn with(mut self, line: Line, misreport: Misreport) -> Self {
        self.misreport = Some((line, misreport));
        self
    }

    /// Makes `call` at `millis`. See [`describe_call`] for the form of `expected`.
    pub(super) fn at(mut self, millis: u16, call: Call, expected: &'static str) -> Self {
        self.entries
            .push((Entry::Call(Millis(millis), call, None), expected));
        self
    }

    /// Makes `call` as soon as the previous call has returned.
    pub(super) fn then(self, call: Call, expected: &'static str) -> Self {
        self.at(0, call, expected)
    }

    /// Disturbs one operation of the last call. Sleeps count as operations.
    pub(super) fn during(mut self, operation: usize, disturbance: Disturbance) -> Self {
        if let Some((Entry::Call(.., planned), _)) = self.entries.last_mut() {
            *planned = Some((operation, disturbance));
        }
        self
    }

    pub(super) fn failing(self, operation: usize, failure: Failure) -> Self {
        self.during(operation, Disturbance::Fails(failure))
    }

    /// See [`describe_queries`] for the form of `expected`.
    pub(super) fn reports(mut self, expected: &'static str) -> Self {
        self.entries.push((Entry::Report, expected));
        self
    }

    pub(super) fn errors(&self) -> String {
        let mut world = start::world(&self.board, self.start, self.misreport);
        let mut now = Moment(0);
        let mut errors = String::new();

        for (index, (entry, expected)) in self.entries.iter().enumerate() {
            let actual = match *entry {
                Entry::Report => describe_queries(&self.board, &world, now),
                Entry::Call(millis, call, disturbance) => {
                    let start = now.max(Moment(0) + millis);
                    let run = Run::of(&self.board, &world, start, call, disturbance);
                    let description = describe_call(&run);
                    now = run.now;
                    world = run.world;
                    description
                }
            };
            if actual != *expected {
                errors += &format!(
                    "\n{}, entry {index}:\n  {actual}\n  {expected} was expected",
                    self.name
                );
            }
        }
        errors
    }
}

fn millis(moment: Moment) -> String {
    match moment < Moment(0) {
        true => "long ago".into(),
        false => (moment.0 / 1_000_000).to_string(),
    }
}

/// Lists each operation with its time, and then the time and state at the end, and the timer.
fn describe_call(run: &Run<'_>) -> String {
    let mut items = Vec::new();
    for &(time, operation) in &run.operations {
        let operation = match operation {
            Operation::Read(line) => format!("?{}", name_of(line)),
            Operation::Switch(line, true) => format!("+{}", name_of(line)),
            Operation::Switch(line, false) => format!("-{}", name_of(line)),
            Operation::WaitForHpd => "hpd".into(),
            Operation::Sleep => continue,
        };
        items.push(format!("{} {operation}", millis(time)));
    }

    let world = &run.world;
    let is_dark = world.system.is_user_blanked;
    let state = world.machine.status(run.board.model, is_dark, run.now);
    items.push(format!("{} {}", millis(run.now), state.name()));
    items.extend(world.timer.map(|time| format!("timer {}", millis(time))));
    items.extend(world.broken_rule.map(|rule| format!("breaks {rule:?}")));
    items.join(", ")
}

/// Lists each query whose answer is a time or is true.
fn describe_queries(board: &Board, world: &World, now: Moment) -> String {
    let machine = &world.machine;
    let dark_since = machine.backlight_off_at(board.model);
    let power_on = machine.earliest_power_on(board.model, now);
    let times = [
        ("vdd on", machine.vdd_on_since()),
        ("vdd off", machine.vdd_off_since()),
        ("lit", machine.backlight_on_since()),
        ("dark", Some(dark_since).filter(|&it| it >= Moment(0))),
        ("may power", Some(power_on).filter(|&it| it > now)),
    ];
    let flags = [
        ("holds vdd", machine.holds_vdd()),
        ("power", machine.is_closed() && machine.wants_power()),
        ("picture", machine.wants_picture()),
        ("splash", machine.has_unclaimed_splash()),
        ("dcr", machine.settings().dcr),
        ("aux", machine.is_ready_for_aux(board.model, now)),
        ("failed", machine.has_failed()),
        ("no hpd", machine.has_given_up_on_hpd()),
        ("closed", machine.is_closed()),
    ];

    let times = times
        .into_iter()
        .filter_map(|(name, time)| Some(format!("{name} {}", millis(time?))));
    let flags = flags
        .into_iter()
        .filter(|it| it.1)
        .map(|it| it.0.to_owned());
    Vec::from_iter(times.chain(flags)).join(", ")
}
