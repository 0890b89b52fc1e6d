// SPDX-License-Identifier: GPL-2.0

//! The test guest's init process: sets the guest up, then does what the host asks.

mod card;
mod modules;
mod runner;
mod system;

use anyhow::Result;
use guest_agent::{Reply, Step};
use runner::Runner;
use std::{
    env,
    io::{BufRead, BufReader, Write},
};

fn main() -> Result<()> {
    if let Some(actor) = env::args().nth(1).filter(|_| std::process::id() != 1) {
        return runner::act(&serde_json::from_str(&actor)?);
    }

    env::set_var("PATH", "/bin");
    system::set_up()?;

    // The kernel hands its unknown parameters to init as variables.
    let tty = system::open_raw(&env::var("host_tty")?)?;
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
