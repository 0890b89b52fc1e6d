// SPDX-License-Identifier: GPL-2.0

//! Searches every state that the driver's power sequence can reach, on every board.
//!
//! `sequence` and `datasheet` are the very files that the module is built from.

// The models name the `kernel` crate.
extern crate self as kernel;

#[path = "../../../drivers/gpu/drm/panel/auo"]
#[allow(dead_code, unexpected_cfgs, unused_imports)]
mod driver {
    pub(crate) mod datasheet;
    pub(crate) mod sequence;
}

mod board;
mod hardware;
mod judge;
mod outcome;
mod rounding;
mod space;
#[path = "../../panel-data/src/stand_ins.rs"]
#[allow(dead_code)]
mod stand_ins;
mod system;
mod world;

use driver::{datasheet, sequence};
use judge::Rule;
use space::{Action, Space, KEEPS_THE_RULES};
use stand_ins::{kapi, of, prelude};
use stateright::{Checker, HasDiscoveries, Model};
use std::{fmt, sync::Mutex, thread};
use world::Planner;

/// A broken rule, and a short way to it.
type Finding = (Rule, Vec<Action>);

/// Returns how many states `space` has, unless one of them breaks a rule.
fn search(space: Space) -> Result<usize, Finding> {
    let checker = space.checker().finish_when(HasDiscoveries::AnyFailures);
    let checker = checker.spawn_bfs().join();

    if let Some(path) = checker.discovery(KEEPS_THE_RULES) {
        return Err((path.last_state().broken_rule.unwrap(), path.into_actions()));
    }
    assert!(
        checker.discovery("lights").is_some(),
        "the search never lit the panel"
    );
    Ok(checker.unique_state_count())
}

#[test]
fn every_order_of_calls_keeps_every_rule() {
    let boards = Mutex::new(board::all().into_iter());
    let results: Mutex<Vec<(String, Result<usize, Finding>)>> = Mutex::default();
    let work = || {
        while let Some(board) = { boards.lock().map(|mut boards| boards.next()).unwrap() } {
            let (name, planner) = (board.name.clone(), sequence::plan::next);
            let result = search(Space { board, planner });
            println!("{name}: {result:?}");
            results.lock().unwrap().push((name, result));
        }
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(work);
        }
    });

    let (kept, findings): (Vec<_>, Vec<_>) = results
        .into_inner()
        .unwrap()
        .into_iter()
        .partition(|it| it.1.is_ok());
    let states: usize = kept.iter().filter_map(|it| it.1.as_ref().ok()).sum();
    println!("{states} states on {} boards", kept.len());
    assert!(findings.is_empty(), "{findings:?}");
}

mod planted {
    use super::*;

    /// Requires that the search catches `planner` breaking `rule`, on the first board where it errs.
    fn is_found(planner: Planner, rule: Rule) {
        let mut boards = board::all();
        // Each model's fullest wiring, which is enough for these and keeps them quick.
        boards.dedup_by_key(|board| board.model.name);
        let mut findings = boards
            .into_iter()
            .map(|board| search(Space { board, planner }));
        let (found, path) = findings
            .find_map(Result::err)
            .expect("the fault went unnoticed");
        assert_eq!(found, rule, "{path:?}");
    }

    include!(concat!(env!("OUT_DIR"), "/planted.rs"));
}
