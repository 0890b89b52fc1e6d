// SPDX-License-Identifier: GPL-2.0

//! Models of the kernel and the hardware around the state machine, and the rules that it must keep.

pub(crate) mod board;
mod example;
pub(crate) mod examples;
pub(crate) mod fault;
mod hardware;
mod maxima;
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

/// Visits every state on `board`, and returns the number of states.
pub(crate) fn check(board: &Board) -> Result<usize, Finding> {
    let space = Space {
        board: board.clone(),
        fault: None,
        rule: None,
    };
    let checker = space.checker().finish_when(HasDiscoveries::AnyFailures);
    let checker = checker.spawn_bfs().join();

    if let Some(path) = checker.discovery(KEEPS_THE_RULES) {
        let rule = path.last_state().broken_rule;
        return Err((rule.expect("a rule is broken"), path.into_actions()));
    }
    assert!(checker.discovery(SHOWS_A_PICTURE).is_some(), "no picture");
    Ok(checker.unique_state_count())
}

/// Returns whether `fault` breaks `rule`, or else any rule, within `most_calls` of a start.
pub(crate) fn finds(fault: Option<usize>, rule: Option<Rule>, most_calls: usize) -> bool {
    let boards = board::typical();
    // Most faults show after a few calls, on some of the boards only.
    (1..=most_calls).any(|calls| {
        boards.iter().cloned().any(|board| {
            let checker = Space { board, fault, rule }.checker();
            // stateright counts the start as a level, and does not check the last level.
            let checker = checker.target_max_depth(calls + 2);
            let checker = checker.finish_when(HasDiscoveries::AnyFailures);
            checker
                .spawn_bfs()
                .join()
                .discovery(KEEPS_THE_RULES)
                .is_some()
        })
    })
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
