// SPDX-License-Identifier: GPL-2.0

//! Debian's `sigrok-cli`, for the tests and the benchmark.

use std::process::Command;

const SCRIPTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts");

/// Fetches it if need be. It sees the checkout and the cache.
pub(crate) fn sigrok_cli() -> Command {
    let fetched = Command::new(format!("{SCRIPTS}/debian.sh"))
        .args(["host", "sigrok-cli"])
        .output()
        .unwrap();
    assert!(
        fetched.status.success(),
        "{}",
        String::from_utf8_lossy(&fetched.stderr)
    );
    let root = String::from_utf8(fetched.stdout).unwrap();
    let mut command = Command::new(format!("{SCRIPTS}/toolchain.sh"));
    let script =
        r#"LD_LIBRARY_PATH=$(echo "$0"/usr/lib/*-linux-gnu) exec "$0/usr/bin/sigrok-cli" "$@""#;
    command.args(["sh", "-c", script, root.trim()]);
    command
}
