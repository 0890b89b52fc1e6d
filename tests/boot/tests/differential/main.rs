// SPDX-License-Identifier: GPL-2.0

//! Boots generated boards twice, with this driver and with mainline's, and compares what happens.
//!
//! A seed decides the board and its history. `SEEDS=17` or `SEEDS=200..1000` replaces a test's own
//! seeds, and `DRIVER_MODULE` names another `panel_auo.ko`, such as an earlier release's.

mod allowed;
mod case;
mod compare;
mod history;
mod outcome;
mod tree;

use allowed::RULES;
use case::{Case, Driver};
use compare::{differences, Difference};
use outcome::Outcome;
use std::{
    collections::BTreeMap,
    env,
    ops::Range,
    panic::{catch_unwind, AssertUnwindSafe},
    sync::Mutex,
    thread,
};

/// How many cases needed each rule.
type Uses = BTreeMap<&'static str, u32>;

/// Returns the rules that `seed` needs, or a report of what no rule allows.
fn judge(seed: u64) -> Result<Vec<&'static str>, String> {
    let case = Case::new(seed);
    let run = |driver| {
        catch_unwind(AssertUnwindSafe(|| Outcome::of(&case, driver)))
            .map_err(|_| format!("{case:?}\nThe guest did not last with {driver:?}."))
    };
    let (ours, theirs) = (run(Driver::Auo)?, run(case.control)?);

    let (mut used, mut faults) = (Vec::new(), String::new());
    if theirs.done.len() < case.history.len() {
        faults += &format!("seed {seed}: the control fails, so little is compared\n");
    }
    for difference in differences(&case, &ours, &theirs) {
        let applies = |rule: &&allowed::Rule| (rule.applies)(&case, &ours, &difference);
        match RULES.iter().find(applies) {
            Some(rule) => used.push(rule.name),
            None => faults += &format!("seed {seed}: {difference:?}\n"),
        }
    }
    if faults.is_empty() {
        used.sort_unstable();
        used.dedup();
        return Ok(used);
    }
    let tree = tree::source(&case);
    Err(format!(
        "{faults}{case:?}\n{tree}\nWith this driver:\n{ours}\nWith {:?}:\n{theirs}",
        case.control
    ))
}

fn chosen_seeds() -> Option<Range<u64>> {
    let text = env::var("SEEDS").ok()?;
    let number = |text: &str| text.parse().expect("SEEDS is a number, or FIRST..END");
    Some(match text.split_once("..") {
        Some((first, end)) => number(first)..number(end),
        None => number(&text)..number(&text) + 1,
    })
}

fn assert_no_worse(seeds: Range<u64>) -> Uses {
    let seeds = Mutex::new(seeds);
    let results: Mutex<(Uses, Vec<u64>)> = Mutex::default();
    let next_seed = || seeds.lock().unwrap().next();
    let work = || {
        while let Some(seed) = next_seed() {
            let result = judge(seed);
            let (uses, failed) = &mut *results.lock().unwrap();
            match result {
                Ok(rules) => rules
                    .iter()
                    .for_each(|it| *uses.entry(it).or_default() += 1),
                Err(report) => {
                    println!("{report}\nRepeat it: SEEDS={seed} make test T=a_few_boards\n");
                    failed.push(seed);
                }
            }
        }
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(work);
        }
    });

    let (uses, failed) = results.into_inner().unwrap();
    for rule in RULES {
        let count = uses.get(rule.name).unwrap_or(&0);
        println!("{count:4} {}: {}", rule.name, rule.reason);
    }
    assert!(failed.is_empty(), "mainline does better on {failed:?}");
    uses
}

#[test]
fn is_no_worse_than_mainline_on_a_few_boards() {
    assert_no_worse(chosen_seeds().unwrap_or(0..8));
}

#[test]
#[ignore = "make test-all runs it"]
fn is_no_worse_than_mainline_on_many_boards() {
    let uses = assert_no_worse(chosen_seeds().unwrap_or(0..200));
    if chosen_seeds().is_none() {
        let unused = RULES.iter().filter(|rule| !uses.contains_key(rule.name));
        let unused = Vec::from_iter(unused.map(|rule| rule.name));
        assert!(unused.is_empty(), "no board needs {unused:?}");
    }
}

#[test]
fn panel_lvds_is_found_to_be_worse_than_this_driver() {
    let case = Case::plain();
    let (lvds, auo) = (
        Outcome::of(&case, Driver::Lvds),
        Outcome::of(&case, Driver::Auo),
    );
    let broken = Difference::BreaksLimit("video-to-light".to_owned());
    assert!(differences(&case, &lvds, &auo).contains(&broken));
}
