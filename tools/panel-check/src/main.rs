// SPDX-License-Identifier: GPL-2.0

//! The `panel-check` command.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use panel_check::{check, Error, Options, Report, Verdict};

fn main() -> ExitCode {
    match run(&Options::parse()) {
        Ok(status) => status,
        Err(message) => {
            let _ = writeln!(io::stderr(), "panel-check: {message}");
            ExitCode::from(2)
        }
    }
}

fn run(options: &Options) -> Result<ExitCode, String> {
    let report = match options.file.as_deref() {
        Some(path) if path != Path::new("-") => check_file(options, path)?,
        None if io::stdin().is_terminal() => {
            return Err("name a capture file, or pipe one in".into());
        }
        _ => check(options, io::stdin().lock()).map_err(|error| error.to_string())?,
    };
    match print(&report, options.json) {
        // A reader such as `head` may leave early; the verdict stands.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            return Err(format!("cannot write the report: {error}"));
        }
        _ => {}
    }
    match report.verdict {
        Verdict::Pass => Ok(ExitCode::SUCCESS),
        Verdict::Fail => Ok(ExitCode::FAILURE),
        Verdict::NotObserved => {
            Err("nothing could be judged; capture at least one whole power cycle".into())
        }
    }
}

fn check_file(options: &Options, path: &Path) -> Result<Report, String> {
    let name = path.display();
    let file = File::open(path).map_err(|error| format!("{name}: {error}"))?;
    let diagram = options.svg.as_deref().map(fs::canonicalize);
    if matches!((diagram, fs::canonicalize(path)), (Some(Ok(a)), Ok(b)) if a == b) {
        return Err(format!("--svg would overwrite the capture {name}"));
    }
    check(options, file).map_err(|error| match error {
        Error::Read(_) | Error::Capture { .. } => format!("{name}: {error}"),
        _ => error.to_string(),
    })
}

fn print(report: &Report, json: bool) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if json {
        serde_json::to_writer_pretty(&mut out, report)?;
        writeln!(out)
    } else {
        write!(out, "{report}")
    }
}
