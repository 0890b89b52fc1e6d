// SPDX-License-Identifier: GPL-2.0

//! Mutation testing: every small change to `sequence/` must fail an example or break a rule.

#[allow(warnings, clippy::all)]
mod sequence {
    include!(concat!(env!("OUT_DIR"), "/sequence.rs"));
}

include!("root.rs");

use checker::{examples, fault, finds, in_parallel};
use std::{collections::BTreeSet, panic};

const MUTANTS: &[(usize, &str)] = &include!(concat!(env!("OUT_DIR"), "/mutants.rs"));

/// The mutants that change nothing. Each is followed by an indented reason.
const EQUIVALENT: &str = include_str!("../equivalent-mutants.txt");

/// A mutant that survives costs a whole search, so the search is cut short.
const MOST_CALLS: usize = 4;

fn is_caught(mutant: Option<usize>) -> bool {
    let fails = || {
        fault::activate(mutant);
        !examples::errors().is_empty() || finds(mutant, None, MOST_CALLS)
    };
    panic::catch_unwind(fails).unwrap_or(true)
}

#[test]
fn every_mutant_is_caught_or_changes_nothing() {
    assert!(!is_caught(None), "the sequence fails without any mutant");

    let survivors = in_parallel(MUTANTS.to_vec(), |(number, description)| {
        (!is_caught(Some(number))).then_some(description)
    });
    let survivors: Vec<&str> = survivors.into_iter().flatten().collect();
    println!("{} of {} mutants survive", survivors.len(), MUTANTS.len());

    let survivors = BTreeSet::from_iter(survivors);
    let is_mutant = |line: &&str| line.starts_with(char::is_alphabetic);
    let listed: BTreeSet<&str> = EQUIVALENT.lines().filter(is_mutant).collect();
    let unlisted = Vec::from_iter(survivors.difference(&listed));
    let outdated = Vec::from_iter(listed.difference(&survivors));
    assert!(unlisted.is_empty(), "not caught: {unlisted:#?}");
    assert!(
        outdated.is_empty(),
        "listed, but caught or gone: {outdated:#?}"
    );
}
