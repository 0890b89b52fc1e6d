// SPDX-License-Identifier: GPL-2.0

//! What the set-up scripts print while they wait.

use packaging_tests::{files::Scratch, project::top, run};

/// One shell builds under a lock, unseen, while a second shell waits for that lock. The build ends
/// when the second shell has reported it, or else after a minute.
const WAIT_FOR_A_BUILD: &str = r#"
    export PANEL_AUO_CACHE=$1
    . "$0"
    build() {
        echo 'CC slow.o'
        touch "$cache/started"
        for _ in {1..60}; do
            ! grep -qs slow.o "$cache/shown" || break
            sleep 1
        done
    }
    (lock kernel && step kernel Building build) 2>/dev/null &
    until [[ -f $cache/started ]] || ! kill -0 $!; do sleep 0.1; done
    lock kernel 2>"$cache/shown"
    cat "$cache/shown"
"#;

#[test]
fn a_script_that_waits_for_a_build_shows_the_progress_of_that_build() {
    let cache = Scratch::default();
    let library = top("scripts/lib.sh");
    let shown = run!("bash", "-c", WAIT_FOR_A_BUILD, library, *cache).succeeds();
    assert!(shown.contains("to finish with kernel"), "{shown}");
    assert!(shown.contains(" s  CC slow.o"), "{shown}");
}
