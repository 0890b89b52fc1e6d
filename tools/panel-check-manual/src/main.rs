// SPDX-License-Identifier: GPL-2.0

//! Writes `panel-check`'s manual page and shell completions, from the definition of its options.

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use panel_check::Options;
use std::{
    env, fs, io,
    path::{Path, PathBuf},
    process::ExitCode,
};

/// The file in which each shell looks for the completions.
const COMPLETIONS: [(Shell, &str); 3] = [
    (Shell::Bash, "panel-check"),
    (Shell::Fish, "panel-check.fish"),
    (Shell::Zsh, "_panel-check"),
];

fn main() -> ExitCode {
    let arguments = Vec::from_iter(env::args_os().skip(1).map(PathBuf::from));
    let [directory] = &arguments[..] else {
        eprintln!("usage: panel-check-manual DIRECTORY");
        return ExitCode::FAILURE;
    };
    match write_all(directory) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("panel-check-manual: {}: {error}", directory.display());
            ExitCode::FAILURE
        }
    }
}

fn write_all(directory: &Path) -> io::Result<()> {
    fs::create_dir_all(directory)?;
    Man::new(Options::command()).generate_to(directory)?;
    for (shell, name) in COMPLETIONS {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Options::command(), "panel-check", &mut script);
        fs::write(directory.join(name), script)?;
    }
    Ok(())
}
