// SPDX-License-Identifier: GPL-2.0

//! Requires that the model checker finds each fault in `build/planted.rs`, by the expected rule.

#[allow(warnings, clippy::all)]
mod sequence {
    include!(concat!(env!("OUT_DIR"), "/sequence.rs"));
}

include!("root.rs");

use checker::{finds, rule::Rule};
use strum::VariantArray;

const MOST_CALLS: usize = 8;

fn is_found(fault: usize, places: usize, rule: Rule) {
    assert_ne!(places, 0, "sequence/ no longer has the code to replace");
    assert!(
        finds(Some(fault), Some(rule), MOST_CALLS),
        "{rule:?} was not broken"
    );
}

macro_rules! planted_faults {
    ($(($name:ident, $number:expr, $places:expr, $rule:expr)),*) => {
        $(
            #[test]
            fn $name() {
                is_found($number, $places, $rule);
            }
        )*

        #[test]
        fn every_rule_has_a_planted_fault() {
            for rule in Rule::VARIANTS {
                assert!([$($rule),*].contains(rule), "{rule:?}");
            }
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/planted.rs"));
