// SPDX-License-Identifier: GPL-2.0

//! The test guest's init process: sets the guest up, then does what the host asks.

mod card;
mod runner;

use anyhow::Result;
use guest_agent::{Reply, Step};
use runner::Runner;
use std::{
    env,
    fs::File,
    io::{BufRead, BufReader, Write},
    process::Command,
};

const SET_UP: &str = r#"
    /bin/busybox --install -s /bin
    mount -t proc proc /proc
    mount -t sysfs sysfs /sys
    mount -t devtmpfs devtmpfs /dev
    mount -t debugfs debugfs /sys/kernel/debug
    mount -t tracefs tracefs /sys/kernel/tracing
    stty -F "$host_tty" raw -echo clocal 115200
"#;

fn main() -> Result<()> {
    if let Some(actor) = env::args().nth(1).filter(|_| std::process::id() != 1) {
        return runner::act(&serde_json::from_str(&actor)?);
    }

    env::set_var("PATH", "/bin");
    let status = Command::new("/bin/busybox")
        .args(["sh", "-ec", SET_UP])
        .status()?;
    anyhow::ensure!(status.success(), "setting the guest up failed");

    // The kernel hands its unknown parameters to init as variables.
    let tty = File::options()
        .read(true)
        .write(true)
        .open(env::var("host_tty")?)?;
    let send = |reply: Reply| -> Result<()> {
        let line = serde_json::to_string(&reply)? + "\n";
        Ok((&tty).write_all(line.as_bytes())?)
    };

    let mut runner = Runner::default();
    send(Ok(String::new()))?;
    for line in BufReader::new(&tty).lines() {
        let steps: Vec<Step> = serde_json::from_str(&line?)?;
        send(runner.run(&steps).map_err(|error| format!("{error:#}")))?;
    }
    Ok(())
}
