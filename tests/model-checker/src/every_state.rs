// SPDX-License-Identifier: GPL-2.0

//! Checks every state that the driver's power sequence can reach.
//!
//! `sequence` and `datasheet` are the files that the kernel module is built from.

#[path = "../../../drivers/gpu/drm/panel/auo"]
#[allow(dead_code, unexpected_cfgs, unused_imports)]
mod driver {
    pub(crate) mod sequence;
}

include!("root.rs");

use checker::{
    board::{self, Board},
    check, examples, in_parallel,
};
use driver::sequence;

fn keep_every_rule(boards: Vec<Board>) {
    let results = in_parallel(boards, |board| {
        let result = check(&board);
        println!("{}: {result:?}", board.name);
        result.map_err(|finding| (board.name, finding))
    });

    let states: usize = results.iter().flatten().sum();
    println!("{states} states on {} boards", results.len());
    let findings: Vec<_> = results.into_iter().filter_map(Result::err).collect();
    assert!(findings.is_empty(), "{findings:?}");
}

#[test]
fn every_order_of_calls_keeps_every_rule() {
    keep_every_rule(board::typical());
}

#[test]
#[ignore = "make test-all runs it"]
fn every_wiring_keeps_every_rule() {
    keep_every_rule(board::all());
}

#[test]
fn each_example_has_its_exact_times() {
    let errors = examples::errors();
    assert!(errors.is_empty(), "{errors}");
}
