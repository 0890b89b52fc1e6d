// SPDX-License-Identifier: GPL-2.0

//! Times a review and `make demo DTB=` on the host's clock, and says which goals hold.

use boot_tests::{datasheet::B140HTT01, examples, output, top};
use std::{
    env, fs,
    path::Path,
    process::{Command, ExitCode},
    time::Instant,
};

const RUNS: usize = 3;
const REVIEW_GOAL_S: f64 = 0.1;
const DEMO_GOAL_S: f64 = 30.0;

/// Returns whether the slowest run meets the goal. An untimed run first fills the caches.
fn meets(goal: f64, what: &str, command: &mut Command) -> bool {
    output(command);
    let time = |_| {
        let start = Instant::now();
        output(command);
        start.elapsed().as_secs_f64()
    };
    let slowest = (0..RUNS).map(time).fold(0.0, f64::max);
    let verdict = if slowest < goal { "met" } else { "MISSED" };
    println!("{what}: {slowest:.3} s; the goal of {goal} s is {verdict}");
    slowest < goal
}

fn main() -> ExitCode {
    // This board's tree is the largest of the examples.
    let tree = examples::merged_tree(&B140HTT01);
    let kilobytes = fs::metadata(&tree).unwrap().len() / 1000;
    let target = env::var_os("CARGO_TARGET_DIR").expect("the toolchain sets this");

    let mut review = Command::new(Path::new(&target).join("debug/panel-check"));
    let what = format!("A review of a tree of {kilobytes} KB");
    let is_review_quick = meets(REVIEW_GOAL_S, &what, review.arg("--dtb").arg(&tree));

    let mut demo = Command::new("make");
    demo.current_dir(top("")).arg("demo").env("DTB", &tree);
    let is_demo_quick = meets(DEMO_GOAL_S, "make demo DTB=", &mut demo);
    ExitCode::from(u8::from(!(is_review_quick && is_demo_quick)))
}
