// SPDX-License-Identifier: GPL-2.0

//! Carrying out steps.

use crate::{card::Card, host, load::Load, modules, system};
use anyhow::{ensure, Context, Result};
use guest_agent::{Actor, Step};
use std::{
    fs,
    process::{Child, Command, Stdio},
    thread::sleep,
    time::{Duration, Instant},
};

#[derive(Default)]
pub(crate) struct Runner {
    card: Option<Card>,
    load: Load,
}

impl Runner {
    /// Returns the output of the last step.
    pub(crate) fn run(&mut self, steps: &[Step]) -> Result<String> {
        steps.iter().try_fold(String::new(), |_, step| {
            self.step(step).with_context(|| format!("{step:?}"))
        })
    }

    fn step(&mut self, step: &Step) -> Result<String> {
        match step {
            Step::Shell(script) => return output(spawn("/bin/sh", &["-ec", script])?),
            Step::Read(path) => return Ok(fs::read_to_string(path)?),
            Step::Drain(path) => {
                let text = fs::read_to_string(path)?;
                fs::File::create(path)?;
                return Ok(text);
            }
            Step::KernelLog => return system::take_kernel_log(),
            Step::Probe => return Ok(serde_json::to_string(&self.card()?.probe()?)?),
            Step::Property(name) => return self.card()?.choice(name),
            Step::Race(actors) => return race(actors),
            Step::Write(path, text) => fs::write(path, text)?,
            Step::Coldplug => modules::coldplug()?,
            Step::Fetch(from, to) => fs::write(to, host::read(&*from.to_string_lossy())?)?,
            Step::StayAwake => {}
            Step::Sleep(millis) => sleep(Duration::from_millis(*millis)),
            Step::Open(number) => {
                self.card = None;
                self.card = Some(Card::open(*number)?);
            }
            Step::Close => self.card = None,
            Step::Modeset(index) => self.card()?.modeset(*index)?,
            Step::Blank => self.card()?.set_power(false)?,
            Step::Unblank => self.card()?.set_power(true)?,
            Step::Spin(threads) => self.load = Load::start(*threads)?,
            Step::Kexec { kernel, initramfs } => system::kexec(kernel, initramfs)?,
            Step::Repeat(times, steps) => {
                for _ in 0..*times {
                    self.run(steps)?;
                }
            }
        }
        Ok(String::new())
    }

    fn card(&mut self) -> Result<&mut Card> {
        self.card.as_mut().context("no card is open")
    }
}

fn spawn(program: &str, arguments: &[&str]) -> Result<Child> {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::null());
    Ok(command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?)
}

fn output(child: Child) -> Result<String> {
    let output = child.wait_with_output()?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}: {errors}", output.status);
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn race(actors: &[Actor]) -> Result<String> {
    let start = |actor| spawn("/init", &[&serde_json::to_string(actor)?]);
    let children: Vec<Child> = actors.iter().map(start).collect::<Result<_>>()?;
    children.into_iter().map(output).collect()
}

/// The whole life of an actor's process.
pub(crate) fn act(actor: &Actor) -> Result<()> {
    let mut random = fastrand::Rng::with_seed(actor.seed);
    let mut runner = Runner::default();
    let mut successes: Vec<u32> = vec![0; actor.moves.len()];

    let start = Instant::now();
    while start.elapsed() < Duration::from_millis(actor.duration_ms) {
        sleep(Duration::from_micros(random.u64(..=actor.pause_ms * 1000)));
        let choice = random.usize(..actor.moves.len());
        successes[choice] += u32::from(runner.run(&actor.moves[choice]).is_ok());
    }
    println!("{}", serde_json::to_string(&successes)?);
    Ok(())
}
