// SPDX-License-Identifier: GPL-2.0

//! The `panel-check` command.

mod progress;

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use panel_check::{judge, Error, Options, Remark, Report, Topic, Verdict};
use progress::Progress;
use serde::Serialize;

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
    if let Some(panel) = options.print_limits {
        return print(panel.limits()).map(|()| ExitCode::SUCCESS);
    }
    if options.dtb.is_some() {
        let review = panel_check::review(options).map_err(|error| error.to_string())?;
        print(&render(&review, options)?)?;
        return Ok(ExitCode::from(u8::from(review.has_errors())));
    }
    protect_inputs(options)?;
    let report = match options.file.as_deref() {
        _ if options.on_board => match judge_board(options) {
            Ok(report) => report,
            Err(cause) => return review_alone(options, cause),
        },
        Some(path) if path != Path::new("-") => judge_file(options, path)?,
        None if io::stdin().is_terminal() => {
            return Err("name a capture file, pipe one in, or give --on-board".into());
        }
        _ => judge(options, Progress::new(io::stdin().lock(), None))
            .map_err(|error| error.to_string())?,
    };
    print(&render(&report, options)?)?;
    match report.verdict {
        Verdict::Pass => Ok(ExitCode::SUCCESS),
        Verdict::Fail => Ok(ExitCode::FAILURE),
        _ if options.strict => Ok(ExitCode::FAILURE),
        _ if is_blank(&report) => {
            Err("nothing could be judged; capture at least one whole power cycle".into())
        }
        _ => Ok(ExitCode::from(3)),
    }
}

/// The device tree often shows why a board cannot be measured.
fn review_alone(options: &Options, cause: String) -> Result<ExitCode, String> {
    let review = panel_check::review(options).ok();
    let Some(review) = review.filter(|review| !review.panels.is_empty()) else {
        return Err(cause);
    };
    print(&match options.json {
        true => format!("{:#}\n", serde_json::json!({ "review": review })),
        false => review.to_string(),
    })?;
    if !review.has_errors() {
        return Err(cause);
    }
    let _ = writeln!(io::stderr(), "panel-check: {cause}");
    Ok(ExitCode::FAILURE)
}

fn render(result: &(impl Serialize + Display), options: &Options) -> Result<String, String> {
    Ok(match options.json {
        true => serde_json::to_string_pretty(result).map_err(|error| error.to_string())? + "\n",
        false => result.to_string(),
    })
}

/// Whether there is neither a measurement nor a reason why one is open.
fn is_blank(report: &Report) -> bool {
    let is_absence = |gap: &Remark| {
        matches!(
            gap.topic,
            Topic::StillSignal | Topic::NotSeen | Topic::FirstCycle | Topic::MissingSignal
        )
    };
    report.is_empty() && report.incomplete.iter().all(is_absence)
}

fn protect_inputs(options: &Options) -> Result<(), String> {
    let real = |path: &PathBuf| fs::canonicalize(path).ok();
    let diagram = options.svg.as_ref().and_then(real);
    let mut inputs = (options.file.iter().chain(&options.with)).chain(&options.limits);
    match inputs.find(|input| diagram.is_some() && real(input) == diagram) {
        Some(input) => Err(format!("--svg would overwrite {}", input.display())),
        None => Ok(()),
    }
}

fn judge_file(options: &Options, path: &Path) -> Result<Report, String> {
    let name = path.display();
    let file = File::open(path).map_err(|error| format!("{name}: {error}"))?;
    let size = file.metadata().ok().map(|metadata| metadata.len());
    judge(options, Progress::new(file, size)).map_err(|error| match error {
        Error::Read(_) | Error::Capture { .. } => format!("{name}: {error}"),
        _ => error.to_string(),
    })
}

/// A signal that would end the program first lets it put the board back.
#[cfg(target_os = "linux")]
fn judge_board(options: &Options) -> Result<Report, String> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use signal_hook::{flag, low_level};
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
    use std::sync::Arc;

    let (stop, caught) = (Arc::<AtomicBool>::default(), Arc::<AtomicUsize>::default());
    for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
        flag::register_usize(signal, caught.clone(), signal as usize)
            .and_then(|_| flag::register(signal, stop.clone()))
            .map_err(|error| format!("cannot catch signals: {error}"))?;
    }
    if io::stderr().is_terminal() {
        let _ = writeln!(
            io::stderr(),
            "Blanking and unblanking the display, for about 15 seconds"
        );
    }
    let result = panel_check::judge_board(options, &stop);
    if stop.load(Ordering::SeqCst) {
        let _ = low_level::emulate_default_handler(caught.load(Ordering::SeqCst) as i32);
    }
    result.map_err(|error| error.to_string())
}

#[cfg(not(target_os = "linux"))]
fn judge_board(_: &Options) -> Result<Report, String> {
    Err("--on-board works only on Linux".into())
}

fn print(text: &str) -> Result<(), String> {
    match io::stdout().write_all(text.as_bytes()) {
        // A reader such as `head` may leave early; the verdict stands.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the report: {error}"))
        }
        _ => Ok(()),
    }
}
