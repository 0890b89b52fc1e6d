// SPDX-License-Identifier: GPL-2.0

//! Models of the kernel and the hardware around the state machine, and the rules that it must keep.

pub(crate) mod board;
pub(crate) mod fault;
mod hardware;
mod outcome;
mod pins;
mod rounding;
pub(crate) mod rule;
mod runner;
mod space;
mod start;
mod system;
mod world;

use board::Board;
use rule::Rule;
use space::{Action, Space, KEEPS_THE_RULES, SHOWS_A_PICTURE};
use stateright::{Checker, HasDiscoveries, Model};
use std::{sync::Mutex, thread};

/// A broken rule, and a short list of calls that breaks it.
pub(crate) type Finding = (Rule, Vec<Action>);

/// Visits every state on `board`, with `fault` switched on, and returns the number of states.
pub(crate) fn check(board: &Board, fault: Option<usize>) -> Result<usize, Finding> {
    let space = Space {
        board: board.clone(),
        fault,
    };
    let checker = space.checker().finish_when(HasDiscoveries::AnyFailures);
    let checker = checker.spawn_bfs().join();

    if let Some(path) = checker.discovery(KEEPS_THE_RULES) {
        let rule = path.last_state().broken_rule;
        return Err((rule.expect("a rule is broken"), path.into_actions()));
    }
    match checker.discovery(SHOWS_A_PICTURE) {
        Some(_) => Ok(checker.unique_state_count()),
        None => Err((Rule::NotLit, Vec::new())),
    }
}

/// Calls `work` for each of `inputs`, on all cores. The results are in any order.
pub(crate) fn in_parallel<T: Send, R: Send>(
    inputs: Vec<T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let inputs = Mutex::new(inputs.into_iter());
    let next = || inputs.lock().unwrap().next();
    let cores = thread::available_parallelism().map_or(1, usize::from);

    thread::scope(|scope| {
        let worker = || std::iter::from_fn(next).map(&work).collect::<Vec<R>>();
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(worker)).collect();
        workers
            .into_iter()
            .flat_map(|it| it.join().unwrap())
            .collect()
    })
}
