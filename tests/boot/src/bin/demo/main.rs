// SPDX-License-Identifier: GPL-2.0

//! Lights a panel on an emulated board, and shows what happened. `scripts/demo.sh` runs this.
//!
//! The Makefile's `PANEL`, `DISPLAY_DRIVER` and `DTB` are in the environment. So is `KDIR`, with
//! the `OWN_MODULES` that `scripts/own-kernel.sh` has built for that kernel.

mod display_driver;
mod output;
mod own_tree;

use boot_tests::{datasheet, Board, Controller, Kernel, Panel, Pins, Trial};
use std::{env, fs, path::PathBuf, process::ExitCode};

const USUAL_PANEL: &str = "b101ew05";

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

fn main() -> ExitCode {
    match run() {
        Ok(has_passed) => ExitCode::from(u8::from(!has_passed)),
        Err(message) => {
            eprintln!("panel-auo: {message}");
            ExitCode::from(2)
        }
    }
}

fn run() -> Result<bool, String> {
    let panel = variable("PANEL").map(|name| name.to_lowercase());
    let panels = panel.as_deref().map(panels).transpose()?;
    if let Some(driver) = variable("DISPLAY_DRIVER") {
        return display_driver::show(&driver.to_lowercase(), panels.as_deref());
    }
    let machine = Machine::new(variable("KDIR").map(PathBuf::from))?;
    if let Some(file) = variable("DTB") {
        return own_tree::show(&file, panels.as_deref(), &machine);
    }

    let show = |panel: &&'static Panel| {
        println!("\n== {} on {} ==\n", panel.name, machine.name());
        let trial = Trial::of(&machine.board(panel).built_in_backlight_if_any());
        output::show(trial, panel.id)
    };
    let panels = panels.map_or_else(|| self::panels(USUAL_PANEL), Ok)?;
    Ok(all_pass(panels.iter().map(show)))
}

/// Unlike `all`, this goes on after a failure.
fn all_pass(results: impl Iterator<Item = bool>) -> bool {
    results.filter(|has_passed| !has_passed).count() == 0
}

fn list(panels: &[&Panel]) -> String {
    Vec::from_iter(panels.iter().map(|panel| panel.id)).join(", ")
}

fn panels(name: &str) -> Result<Vec<&'static Panel>, String> {
    match datasheet::find(name) {
        Some(panel) => Ok(vec![panel]),
        None if name == "all" => Ok(datasheet::ALL.into()),
        None => Err(format!(
            "no panel \"{name}\"; set PANEL to one of {} or all",
            list(&datasheet::ALL)
        )),
    }
}

/// The kernel to boot, and the emulated machine that suits it.
struct Machine {
    kernel: Kernel,
    /// The user's build directory.
    directory: Option<PathBuf>,
}

impl Machine {
    fn new(directory: Option<PathBuf>) -> Result<Self, String> {
        let config = directory
            .as_ref()
            .map(|directory| fs::read(directory.join(".config")));
        let config = config
            .transpose()
            .map_err(|error| format!("KDIR: {error}"))?;
        let kernel = match config.as_deref().map(String::from_utf8_lossy) {
            None => Kernel::Hz100,
            Some(config) if config.contains("\nCONFIG_ARM64=y\n") => Kernel::OwnArm64,
            Some(_) => Kernel::OwnArm,
        };
        Ok(Self { kernel, directory })
    }

    fn name(&self) -> String {
        let machine = match self.kernel {
            Kernel::OwnArm64 => "QEMU's virt machine",
            _ => "an emulated i.MX6UL",
        };
        match &self.directory {
            Some(directory) => format!("{machine}, with the kernel in {}", directory.display()),
            None => machine.to_owned(),
        }
    }

    fn board(&self, panel: &'static Panel) -> Board {
        let board = Board::new(panel).kernel(self.kernel);
        match self.kernel {
            Kernel::Hz100 => board,
            // The user's kernel may have drivers built in. On the rig's pins, those drivers wait
            // until the pins are traced.
            Kernel::OwnArm => Board {
                pins: Pins::Rig,
                ..board
            },
            _ => Board {
                pins: Pins::Rig,
                controller: Controller::Rig,
                ..board
            },
        }
    }
}
