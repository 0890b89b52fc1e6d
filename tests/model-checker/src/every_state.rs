// SPDX-License-Identifier: GPL-2.0

//! Checks every state that the driver's power sequence can reach, on every board.
//!
//! `sequence` and `datasheet` are the files that the kernel module is built from.

#[path = "../../../drivers/gpu/drm/panel/auo"]
#[allow(dead_code, unexpected_cfgs, unused_imports)]
mod driver {
    pub(crate) mod sequence;
}

include!("root.rs");

use checker::{board, check, in_parallel};
use driver::sequence;

#[test]
fn every_order_of_calls_keeps_every_rule() {
    let results = in_parallel(board::all(), |board| {
        let result = check(&board, None);
        println!("{}: {result:?}", board.name);
        result.map_err(|finding| (board.name, finding))
    });

    let states: usize = results.iter().flatten().sum();
    println!("{states} states on {} boards", results.len());
    let findings: Vec<_> = results.into_iter().filter_map(Result::err).collect();
    assert!(findings.is_empty(), "{findings:?}");
}
