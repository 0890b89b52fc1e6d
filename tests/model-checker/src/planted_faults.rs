// SPDX-License-Identifier: GPL-2.0

//! Requires that the model checker finds each fault in `build/planted.rs`, by the expected rule.

#[allow(unused, clippy::all)]
mod sequence {
    include!(concat!(env!("OUT_DIR"), "/sequence.rs"));
}

include!("root.rs");

use checker::{board, check, rule::Rule};

fn is_found(fault: usize, places: usize, rule: Rule) {
    assert_ne!(places, 0, "sequence/ no longer has the code to replace");

    let mut findings = board::fullest()
        .into_iter()
        .map(|it| check(&it, Some(fault)));
    let (found, calls) = findings
        .find_map(Result::err)
        .expect("the fault was not found");
    assert_eq!(found, rule, "{calls:?}");
}

macro_rules! planted_faults {
    ($(($name:ident, $number:expr, $places:expr, $rule:expr)),*) => {
        $(
            #[test]
            fn $name() {
                is_found($number, $places, $rule);
            }
        )*
    };
}

include!(concat!(env!("OUT_DIR"), "/planted.rs"));
