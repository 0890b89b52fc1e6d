// SPDX-License-Identifier: GPL-2.0

//! The test guest's init process: sets the guest up, then does what the host asks.

mod card;
#[cfg(any(target_arch = "arm", target_arch = "aarch64"))]
mod host;
mod load;
mod modules;
mod runner;
mod system;

use anyhow::{Context, Result};
use guest_agent::{Reply, Step, REPLY_FILE, REQUEST_FILE};
use runner::Runner;
use std::{
    env,
    io::{BufRead, BufReader, Write},
    thread::sleep,
    time::Duration,
};

// Only so that the whole workspace builds on any machine.
#[cfg(not(any(target_arch = "arm", target_arch = "aarch64")))]
use std::fs as host;

fn main() -> Result<()> {
    if let Some(actor) = env::args().nth(1).filter(|_| std::process::id() != 1) {
        return runner::act(&serde_json::from_str(&actor)?);
    }

    env::set_var("PATH", "/bin");
    system::set_up()?;

    // The kernel hands its unknown parameters to init as variables.
    let tty = system::open_raw(&env::var("host_tty")?)?;
    let send = |reply: Reply| -> Result<()> {
        host::write(REPLY_FILE, &serde_json::to_vec(&reply)?)?;
        Ok((&tty).write_all(b"\n")?)
    };

    let mut runner = Runner::default();
    let mut requests = BufReader::new(&tty).lines();
    let mut stays_awake = true;
    send(Ok(String::new()))?;
    loop {
        // An idle guest skips ahead to its next timer.
        while stays_awake && rustix::io::ioctl_fionread(&tty)? == 0 {
            sleep(Duration::from_micros(20));
        }
        requests.next().context("the host has gone")??;
        let steps: Vec<Step> = serde_json::from_slice(&host::read(REQUEST_FILE)?)?;
        stays_awake = matches!(steps.last(), Some(Step::StayAwake));
        send(runner.run(&steps).map_err(|error| format!("{error:#}")))?;
    }
}
